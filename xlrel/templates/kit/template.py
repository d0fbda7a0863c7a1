"""A workbook of pages, saved with its values in it."""

import io
import zipfile
from collections.abc import Iterable, Sequence
from datetime import datetime
from functools import cached_property
from typing import Any

from openpyxl import Workbook
from openpyxl.utils.indexed_list import IndexedList

from xlrel.hosts.headless.calculating import read_book
from xlrel.hosts.headless.listing import CHART_SHEET, GUARD_SHEET
from xlrel.templates.kit import checks, input_checks, styles
from xlrel.templates.kit.checks import Check
from xlrel.templates.kit.page import WIDTHS, Page
from xlrel.templates.kit.rules import Rule
from xlrel.templates.kit.sketch import WriterWithSketches
from xlrel.workbook.addresses import Area
from xlrel.workbook.recalculation import recalculate
from xlrel.workbook.results import Recalculation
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
        self.pages: list[Page] = []
        self._last_pages: list[Page] = []
        self._checks: list[Check] = []

    def page(
        self,
        name: str,
        title: str,
        cases: Sequence[tuple[str, str]] = (("Value", ""),),
        widths: Sequence[float] = WIDTHS,
    ) -> Page:
        page = Page(self.workbook.create_sheet(name, len(self.pages)), widths, cases)
        self.pages.append(page)
        page.text(title, styles.TITLE, as_text=True)
        page.text(self.source, styles.NOTE, as_text=True)
        return page

    @cached_property
    def data(self) -> Page:
        """The sheet of the charts' series."""
        return self._hidden_page(CHART_SHEET, (22,) * 5, "The charts are drawn from these formulas.")

    @cached_property
    def _lists(self) -> Page:
        return self._hidden_page("Lists", (60,), "The entries of the drop-down lists.")

    def _hidden_page(self, name: str, widths: Sequence[float], purpose: str) -> Page:
        """A hidden sheet is left out when the whole workbook is printed."""
        page = Page(self.workbook.create_sheet(name), widths)
        page.sheet.sheet_state = "hidden"
        self._last_pages.append(page)
        page.text(name, styles.TITLE)
        page.note(f"{purpose} There is nothing to enter here.")
        return page

    def choices(self, name: str, options: Iterable[str]) -> Rule:
        """A drop-down list of any length, kept in a range with this name."""
        if name not in self.workbook.defined_names:
            rows = [(option,) for option in options]
            self._lists.name(name, *self._lists.table((name,), rows, ("General",), as_text=True))
        return Rule("an entry of its list", "list", options=name)

    def check(self, label: str, printed: str, computed: str, reason: str = "", *, right: str = "") -> None:
        self._checks.append(Check(label, printed, computed, reason, right))

    def signatures(self, page: Page) -> None:
        page.heading("Sign-off", keep_with_last=True)
        page.text('="Computed with xlrel "&REL_VERSION()&". The workbook\'s own tests: "&checks_verdict', styles.NOTE)
        for role in ("Calculated by, date", "Checked by, date"):
            page.sheet.row_dimensions[page.row].height = 24
            page.text(role, border=styles.RULED)

    def content(self) -> bytes:
        self._write_verdicts()
        with_panel = [page for page in self.pages if page.has_panel]
        for page in with_panel:
            page.panel.write_top(with_panel[0].panel, page.banner)
        _, draft = self._computed()

        def values(area: Area) -> list[Any]:
            return [draft.value(cell) for cell in area]

        for page in (*self.pages, *self._last_pages):
            page.finish(values)
        package, result = self._computed()
        return result.saved(package)

    def _write_verdicts(self) -> None:
        faults = {}
        if any(page.guards for page in self.pages):
            sheet = self._hidden_page(GUARD_SHEET, input_checks.WIDTHS, input_checks.PURPOSE)
            faults = input_checks.write(sheet, self.pages, read_book(self._package()))
        for page in self.pages:
            if page.banner:
                page.banner.write(page.sheet, [faults[page.sheet.title]] if page.sheet.title in faults else [])
                page.banner.dim(page.sheet, page.steps)
        if self._checks:
            comparisons = [comparison for page in self.pages for comparison in page.comparisons]
            page = self.page("Checks", "Checks", widths=checks.WIDTHS)
            checks.write_checks(page, self._checks, comparisons, faults)
            assert page.banner
            page.banner.write(page.sheet, list(faults.values()))

    def _computed(self) -> tuple[Package, Recalculation]:
        package = self._package()
        return package, recalculate(read_book(package))

    def _package(self) -> Package:
        buffer = io.BytesIO()
        sketches = {page.sheet.title: page.panel.sketches for page in self.pages}
        WriterWithSketches(self.workbook, zipfile.ZipFile(buffer, "w"), sketches).save()
        return Package(buffer.getvalue(), self.workbook.properties.title)
