"""A calculation sheet: a verdict, inputs, steps and tables, with its figures beside them."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from openpyxl.drawing.spreadsheet_drawing import AnchorMarker, TwoCellAnchor
from openpyxl.formatting.rule import FormulaRule
from openpyxl.worksheet.worksheet import Worksheet

from xlrel.templates.kit import guards, printing, styles
from xlrel.templates.kit.banner import NO_WARNING, Banner
from xlrel.templates.kit.charts import Chart, Lookup, cell_end
from xlrel.templates.kit.guards import Guard
from xlrel.templates.kit.panel import Figure, Panel
from xlrel.templates.kit.rows import Rows
from xlrel.templates.kit.rules import REMARK, Rule
from xlrel.workbook.addresses import Address, Area

WIDTHS = (36, 9, 12, 13, 10, 10, 10, 10, 10)
_CHART_ROWS = 18
_WARNING_ROOM = "x " * 120


class Comparison(NamedTuple):
    """A step of a sheet, and a formula that must give the same by another route."""

    sheet: str
    label: str
    name: str
    formula: str


def _is_entry(value: Any, rule: object) -> bool:
    """What stands in an input is kept letter for letter."""
    return isinstance(rule, Rule) and not str(value).startswith("=")


class Page(Rows):
    """Each row of the calculation has a value for each of `cases`: its column header and the suffix of its names.

    In a formula, § stands for that suffix.
    """

    def __init__(
        self, sheet: Worksheet, widths: Sequence[float] = WIDTHS, cases: Sequence[tuple[str, str]] = (("Value", ""),)
    ) -> None:
        super().__init__(sheet, widths)
        self.cases = cases
        self.panel = Panel(sheet, len(widths) + 1)
        self.comparisons: list[Comparison] = []
        self.banner: Banner | None = None
        self.inputs: dict[Area, Rule] = {}
        #: The tests of the inputs, and the cells that must hold no error.
        self.guards: list[Guard] = []
        self.steps: list[Address] = []
        self._charts: list[tuple[Chart, TwoCellAnchor]] = []
        self._block_starts: list[int] = []

    def line(
        self, label: str, content: Any, *, rule: Rule | None = None, as_text: bool = False, **options: Any
    ) -> None:
        """A label, and a text or a value across the rest of the row."""
        self.put(1, label, as_text=True)
        cell = self.put(2, content, span=len(self.widths) - 1, as_text=as_text or _is_entry(content, rule), **options)
        if rule:
            self.as_input(cell, rule, label)
        else:
            self._note_steps(cell)
        self.end_row(border=styles.RULED)

    def caution(self, text: str) -> None:
        self.text(text, fill=styles.CAUTION_FILL)

    def verdict(self, formula: str, good: str, name: str) -> None:
        """A sentence, on green while the condition `good` holds and on red otherwise.

        It gives way to CHECK INPUT while an input that the sheet uses breaks its rule, or a step holds an error.
        """
        self.name(name, self.area(1))
        self.banner = Banner(self.area(1, 1, len(self.widths)), good)
        self.sheet.row_dimensions[self.row].height = 36
        self.text(formula, styles.VERDICT, fill=styles.HEADER_FILL)

    def warnings(self, formula: str, label: str = "Warnings") -> None:
        """A line for the warnings item of an analysis. The verdict turns amber, and they stand beside it."""
        assert self.banner, "warnings go with a verdict"
        self.banner.warnings.append(self.area(2).first)
        # In Calc, a text from an add-in equals no other text.
        self.line(label, f'=IF(LEN({formula[1:]})=0,"{NO_WARNING}",{formula[1:]})', room_for=_WARNING_ROOM)

    def echo(self, other: "Page") -> None:
        """Show another sheet's verdict beside this one's, so that it moves in view as the inputs here are changed."""
        assert other.banner, "there is no verdict to show"
        self.panel.echo(other.banner)

    def conclusion(self, label: str, name: str, formula: str, note: str = "") -> None:
        """A step that answers in words, such as Yes or No. It is silent while the banner says CHECK INPUT."""
        assert self.banner, "a conclusion goes with a verdict"
        silenced = f'=IF({self.banner.is_faulty},"Check input",{formula[1:]})'
        self._quantity(label, "", name, silenced, "General", "", "", note)

    def require(self, cells: str | Area, holds: str, complaint: str) -> None:
        """A rule between inputs. Unless it holds, the banner names these cells, which may be given by their name.

        Over a column of a table, B# stands for column B, + for or, and * for and.
        """
        if isinstance(cells, str):
            cells = self.named(cells)
        self.guards.append(Guard(cells, "", f"(({guards.over_rows(holds, cells)})*1>0)*1", guards.text(complaint)))

    def highlight(self, cells: str, fills: dict[str, Any]) -> None:
        """Colour the cells by the word that they hold."""
        for word, fill in fills.items():
            self.sheet.conditional_formatting.add(
                cells, FormulaRule([f'{cells.partition(":")[0]}="{word}"'], fill=fill)
            )

    def heading(self, title: str, *, keep_with_last: bool = False) -> None:
        self.sheet.row_dimensions[self.row].height = 8
        self.row += 1
        if not keep_with_last:
            self._block_starts.append(self.row)
        self.text(title, styles.SECTION, fill=styles.SECTION_FILL)

    def header(self, titles: Sequence[str], left: Sequence[int] = (1,), last_spans: bool = False) -> None:
        for column, title in enumerate(titles, 1):
            span = len(self.widths) - column + 1 if last_spans and column == len(titles) else 1
            self.put(column, title, span=span, font=styles.BOLD, align="left" if column in left else "right")
        self.end_row(fill=styles.HEADER_FILL)

    def section(self, title: str) -> None:
        """A heading over rows of inputs or steps."""
        self.heading(title)
        titles = ("Quantity", "Symbol", *(header for header, _ in self.cases), "Unit", "Equation", "Formula or note")
        self.header(titles, (1, 2, *range(len(titles) - 2, len(titles) + 1)), last_spans=True)

    def as_input(self, cell: Any, rule: Rule, label: str = "") -> None:
        self._paint_input(cell, rule)
        self._guard(Area.at(Address(self.sheet.title, cell.row, cell.column)), rule, label)

    def _paint_input(self, cell: Any, rule: Rule) -> None:
        cell.font = styles.INPUT
        if rule != REMARK:
            cell.fill, cell.border = styles.INPUT_FILL, styles.BOXED
            validation = rule.validation()
            validation.add(cell)
            self.sheet.add_data_validation(validation)

    def _guard(self, area: Area, rule: Rule, label: str) -> None:
        if rule != REMARK:
            self.inputs[area] = rule
            self.guards += guards.of_input(area, label, rule)

    def _note_steps(self, *cells: Any) -> None:
        self.steps += [Address(self.sheet.title, cell.row, cell.column) for cell in cells if cell.data_type == "f"]

    def input(self, label: str, symbol: str, name: str, value: Any, unit: str, rule: Rule, note: str = "") -> None:
        """A tuple gives each case its own input. One value is the first case's, and stays fixed in the others."""
        cells = self._quantity(label, symbol, name, value, "General", unit, "", note)
        for cell in cells if isinstance(value, tuple) else cells[:1]:
            self.as_input(cell, rule, label)

    def step(
        self,
        label: str,
        symbol: str,
        name: str,
        formula: Any,
        numbers: str,
        unit: str = "",
        equation: str = "",
        note: str = "",
        *,
        same_as: str = "",
        key: bool = False,
    ) -> None:
        """A result. `same_as` is another route to it, which the Checks sheet compares it with."""
        for cell in self._quantity(label, symbol, name, formula, numbers, unit, equation, note):
            self._note_steps(cell)
            if key and cell.data_type == "f":
                cell.font = styles.BOLD
        for header, suffix in self.cases if "§" in same_as else self.cases[: bool(same_as)]:
            where = f"{self.sheet.title}: {label}" + (f", {header}" if suffix else "")
            self.comparisons.append(Comparison(self.sheet.title, where, name + suffix, same_as.replace("§", suffix)))

    def _quantity(
        self, label: str, symbol: str, name: str, value: Any, numbers: str, unit: str, equation: str, note: str
    ) -> list[Any]:
        self.put(1, label)
        self.put(2, symbol)
        cells = []
        values = value if isinstance(value, tuple) else (value,) * len(self.cases)
        for column, ((_, suffix), content) in enumerate(zip(self.cases, values, strict=True), 3):
            content = content.replace("§", suffix) if isinstance(content, str) else content
            is_formula = str(content).startswith("=")
            font = styles.BODY if is_formula else styles.PRINTED
            cells.append(self.put(column, content, font=font, numbers=numbers, align="right", as_text=not is_formula))
            if content is not None:
                self.name(name + suffix, self.area(column))
        column = 3 + len(self.cases)
        self.put(column, unit or "–")
        self.put(column + 1, equation or None)
        self.put(
            column + 2, note or None, span=len(self.widths) - column - 1, font=styles.NOTE, as_text=note.startswith("=")
        )
        self.end_row(border=styles.RULED)
        return cells

    def table(
        self,
        titles: Sequence[str],
        rows: Sequence[Sequence[Any]],
        formats: Sequence[str | Rule],
        left: Sequence[int] = (1,),
        as_text: bool = False,
    ) -> list[Area]:
        """Its columns, without the header. A rule in place of a format makes inputs; # in a formula is its row."""
        self.header(titles, left)
        columns = [self.area(column, len(rows)) for column in range(1, len(titles) + 1)]
        for row in rows:
            for column, (value, form) in enumerate(zip(row, formats, strict=True), 1):
                if isinstance(value, str) and value.startswith("=") and not as_text:
                    value = value.replace("#", str(self.row))
                numbers = form if isinstance(form, str) else "General"
                align = "left" if column in left else "right"
                cell = self.put(column, value, numbers=numbers, align=align, as_text=as_text or _is_entry(value, form))
                if isinstance(form, Rule):
                    self._paint_input(cell, form)
                else:
                    self._note_steps(cell)
            self.end_row(border=styles.RULED)
        for title, area, form in zip(titles, columns, formats, strict=True):
            if isinstance(form, Rule):
                self._guard(area, form, title)
        return columns

    def series(self, title: str, count: int, *columns: tuple[str, str, str]) -> list[Area]:
        """Chart data: a header, a formula and a format for each column. In a formula {i} counts the rows from 0.

        Each cell has its own formula: LibreOffice drops the stored values of an array formula that it cannot compute.
        """
        self.heading(title)
        headers, formulas, formats = zip(*columns, strict=True)
        rows = [[formula.replace("{i}", str(i)) for formula in formulas] for i in range(count)]
        return self.table(headers, rows, formats, left=())

    def beside(self, *figures: Figure) -> None:
        """Charts and drawings for the right of the sheet. The first stands beside the inputs, in view."""
        self.panel.figures += figures

    def charts(self, title: str, *charts: Chart) -> None:
        """Under the rows so far: one chart across the page, or two side by side."""
        self.heading(title, keep_with_last=True)
        middle = min(range(len(self.widths)), key=lambda n: abs(2 * sum(self.widths[:n]) - sum(self.widths)))
        edges = (0, len(self.widths)) if len(charts) == 1 else (0, middle, len(self.widths))
        for chart, left, right in zip(charts, edges, edges[1:], strict=False):
            start = AnchorMarker(col=left, colOff=20000, row=self.row - 1, rowOff=60000)
            end = cell_end(self.row - 1 + _CHART_ROWS, right, self.widths[right - 1])
            self._charts.append((chart, TwoCellAnchor("twoCell", start, end)))
        for _ in range(_CHART_ROWS):
            self.sheet.row_dimensions[self.row].height = styles.ROW_POINTS + 1
            self.row += 1

    @property
    def has_panel(self) -> bool:
        return bool(self.inputs or self.panel.figures)

    def finish(self, values: Lookup) -> None:
        """Draw the figures, keep the verdict in view, and break the pages between blocks."""
        for chart, anchor in self._charts:
            self.sheet.add_chart(chart.drawn(values), anchor)
        widths = (*self.widths, *Panel.WIDTHS) if self.has_panel else self.widths
        paper = printing.Paper(self.sheet, widths, is_landscape=self.has_panel)
        pages = paper.pages(self._block_starts, self.row)
        drawn_to = self.panel.draw(pages, paper, values)
        paper.set_up(pages, max(self.row - 1, drawn_to))
        if self.banner and self.banner.area.top <= Panel.TOP_ROWS:
            self.sheet.freeze_panes = f"A{self.banner.area.top + 1}"
