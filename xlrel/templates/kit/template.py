"""A workbook of pages, saved with its values in it."""

import io
import zipfile
from collections.abc import Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

from openpyxl import Workbook
from openpyxl.utils.indexed_list import IndexedList
from openpyxl.writer.excel import ExcelWriter

from xlrel.hosts.headless.calculating import read_book
from xlrel.hosts.headless.listing import CHART_SHEET
from xlrel.templates.kit import checks, styles
from xlrel.templates.kit.checks import Check
from xlrel.templates.kit.page import WIDTHS, Page
from xlrel.workbook.addresses import Area
from xlrel.workbook.recalculation import Recalculation, recalculate
from xlrel.workbook.xlsx.package import Package

_CURRENT_EXCEL = 191029
_FIXED_DATE = datetime(2026, 1, 1)  # so that the same template is the same file


class Template:
    def __init__(self, title: str, source: str) -> None:
        self.source = source
        self.workbook = Workbook()
        self.workbook.remove(self.workbook.active)
        # Column widths are measured in the default font, and every system has Arial or a twin of the same width.
        self.workbook._fonts = IndexedList([styles.BODY])
        self.workbook._named_styles["Normal"].font = styles.BODY
        properties = self.workbook.properties
        properties.title, properties.creator, properties.created, properties.modified = (
            title,
            "xlrel",
            _FIXED_DATE,
            _FIXED_DATE,
        )
        # Otherwise Excel recalculates on opening, and a reader without the add-in loses the stored values.
        self.workbook.calculation.fullCalcOnLoad, self.workbook.calculation.calcId = False, _CURRENT_EXCEL
        self._pages: list[Page] = []
        self._last_pages: list[Page] = []
        self._checks: list[Check] = []

    def page(
        self,
        name: str,
        title: str,
        cases: Sequence[tuple[str, str]] = (("Value", ""),),
        widths: Sequence[float] = WIDTHS,
    ) -> Page:
        page = Page(self.workbook.create_sheet(name, len(self._pages)), widths, cases)
        self._pages.append(page)
        page.text(title, styles.TITLE, as_text=True)
        page.text(self.source, styles.NOTE, as_text=True)
        return page

    @cached_property
    def data(self) -> Page:
        """The sheet of the charts' series."""
        page = Page(self.workbook.create_sheet(CHART_SHEET), (22,) * 5)
        self._last_pages.append(page)
        page.text("Chart data", styles.TITLE)
        page.note("The charts are drawn from these formulas. There is nothing to enter here.")
        return page

    def check(self, label: str, printed: str, computed: str, reason: str = "", *, right: str = "") -> None:
        self._checks.append(Check(label, printed, computed, reason, right))

    def signatures(self, page: Page) -> None:
        page.heading("Sign-off")
        page.text('="Computed with xlrel "&REL_VERSION()&". "&checks_verdict', styles.NOTE)
        for role in ("Calculated by, date", "Checked by, date"):
            page.sheet.row_dimensions[page.row].height = 24
            page.text(role, border=styles.RULED)

    def content(self) -> bytes:
        if self._checks:
            comparisons = [comparison for page in self._pages for comparison in page.comparisons]
            checks.write_checks(self.page("Checks", "Checks", widths=checks.WIDTHS), self._checks, comparisons)
        _, draft = self._computed()

        def values(area: Area) -> list[Any]:
            return [draft.value(cell) for cell in area]

        for page in (*self._pages, *self._last_pages):
            page.finish(values)
        package, result = self._computed()
        return result.saved(package)

    def _computed(self) -> tuple[Package, Recalculation]:
        buffer = io.BytesIO()
        ExcelWriter(self.workbook, zipfile.ZipFile(buffer, "w")).save()
        package = Package(buffer.getvalue(), self.workbook.properties.title)
        return package, recalculate(read_book(package))
