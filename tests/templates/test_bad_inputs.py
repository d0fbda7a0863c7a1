"""No verdict passes on a bad input. A new template falls under these tests by being in TEMPLATES."""

import functools
from dataclasses import replace
from datetime import date
from importlib import import_module

import openpyxl
import pytest
from support import WORKBOOKS, named, run

from xlrel.cells import CellError
from xlrel.hosts.headless.calculating import evaluate, read_book
from xlrel.hosts.headless.listing import CHART_SHEET
from xlrel.templates import TEMPLATES
from xlrel.templates.kit import readable
from xlrel.workbook.addresses import Address, parse_area, split_sheet
from xlrel.workbook.dependencies import areas_read
from xlrel.workbook.recalculation import recalculate
from xlrel.workbook.xlsx.package import Package

WITH_INPUTS = [name for name in TEMPLATES if name != "self_test"]
A_DATE, ITS_SERIAL = date(2026, 5, 27), 46169.0
LONG_COLUMN = 12  # beyond this many cells, only the ends of a column are tried


class Sheets:
    """A committed template, in which an edit recalculates only what lies between it and the verdicts."""

    def __init__(self, name):
        self.book = read_book(Package.open(WORKBOOKS / f"{name}.xlsx"))
        pages = import_module(f"xlrel.templates.{name}").build().pages
        self.columns = {area: rule for page in pages for area, rule in page.inputs.items()}
        self.banners = {page.banner.area.first: page for page in pages if page.banner}
        self.reads = {
            cell: [precedent for area in areas_read(self.book, cell, also_by_reference=True) for precedent in area]
            for cell, _ in self.book.formulas()
            if cell.sheet not in (CHART_SHEET, "Checks")
        }
        self.readers = {}
        for cell, precedents in self.reads.items():
            for precedent in precedents:
                self.readers.setdefault(precedent, []).append(cell)

    def cell(self, name):
        sheet, cells = split_sheet(self.book.names.get((None, name), name))
        return parse_area(cells, sheet).first

    def inputs(self):
        for area, rule in self.columns.items():
            filled = [cell for cell in area if self.book.stored(cell) is not None]
            spare = [cell for cell in area if cell not in filled]
            for cell in (filled if len(filled) <= LONG_COLUMN else [filled[0], filled[-1]]) + spare[-1:]:
                yield cell, rule

    def downstream(self, cells):
        found, pending = set(), list(cells)
        while pending:
            new = set(self.readers.get(pending.pop(), ())) - found
            found |= new
            pending += new
        return found

    def after(self, edits):
        """The cells that the edits reach, with their new values."""
        reached = self.downstream(edits)
        live = set(reached)
        pending = [cell for cell in live if "REL_SHEET" in self.book.formula(cell).text]
        while pending:  # it follows the formulas upstream
            new = {cell for cell in self.reads[pending.pop()] if cell in self.reads} - live - edits.keys()
            live |= new
            pending += new
        needed = {cell for formula in live for cell in self.reads[formula]}
        sheets = {}
        for key, sheet in self.book.sheets.items():
            formulas = {at: formula for at, formula in sheet.formulas.items() if (sheet.name, *at) in live}
            values = {at: value for at, value in sheet.values.items() if (sheet.name, *at) in needed}
            sheets[key] = replace(sheet, formulas=formulas, values=values, dates=set())
        for cell, value in edits.items():
            sheet = sheets[cell.sheet.casefold()]
            sheet.values.pop(cell[1:], None)
            if value is not None:
                sheet.values[cell[1:]] = ITS_SERIAL if value == A_DATE else value
            if value == A_DATE:
                sheet.dates.add(cell[1:])
        return {at: x for at, x in recalculate(replace(self.book, sheets=sheets)).values.items() if at in reached}

    def named_after(self, **edits):
        values = self.after({self.cell(name): value for name, value in edits.items()})
        return lambda name: values.get(self.cell(name), self.book.stored(self.cell(name)))


sheets_of = functools.cache(Sheets)


def bad_values(rule, is_filled):
    if is_filled and rule.blank_when != "1":
        yield None
    if rule.kind != "textLength":
        yield "abc"
    yield A_DATE


@pytest.mark.parametrize("name", WITH_INPUTS)
def test_a_blank_a_word_or_a_date_in_any_input_stops_every_verdict_that_uses_it(name):
    sheets = sheets_of(name)
    assert sheets.columns
    for cell, rule in sheets.inputs():
        is_filled = sheets.book.stored(cell) is not None
        # An entry in a spare row makes the rest of that row wanting.
        start = f"CHECK INPUT: {cell} " if is_filled else "CHECK INPUT: "
        for value in bad_values(rule, is_filled):
            values = sheets.after({cell: value})
            for banner, page in sheets.banners.items():
                if banner.sheet == cell.sheet or any(step in values for step in page.steps):
                    if value is None and rule.blank_when and values[banner] == sheets.book.stored(banner):
                        continue  # this row does without it
                    assert values[banner].startswith(start), (cell, value, values[banner])
                    assert not {"Yes", "OK"} & {v for at, v in values.items() if at.sheet == banner.sheet}, cell


@pytest.mark.parametrize("name", WITH_INPUTS)
def test_every_yellow_cell_is_tested_and_the_template_itself_is_sound(name):
    sheets, book = sheets_of(name), openpyxl.load_workbook(WORKBOOKS / f"{name}.xlsx")
    yellow = {
        Address(sheet.title, cell.row, cell.column)
        for sheet in book
        for row in sheet.iter_rows()
        for cell in row
        if cell.fill.start_color.rgb.endswith("FFF9DB")
    }
    assert yellow == {cell for area in sheets.columns for cell in area}
    for banner in sheets.banners:
        assert not any(word in sheets.book.stored(banner) for word in ("CHECK INPUT", "warning")), banner


@pytest.mark.parametrize("name", ["flange", "silo", "uniform_sums", "service_life", "beam_check"])
def test_limits_keep_out_a_date_that_shows_as_a_number(name):
    """Except where 46,169 is an honest value: hours, or a variable in any unit."""
    sheets = sheets_of(name)
    hours = [key for _, key in sheets.book.names if "_hours_" in key]
    for cell, rule in sheets.inputs():
        if cell.sheet == "Variables" or cell in map(sheets.cell, hours):
            continue
        assert rule.kind != "decimal" or rule.high < ITS_SERIAL, cell


@pytest.mark.parametrize(
    ("name", "edits", "verdict", "words"),
    [
        ("silo", {"force_kn": 90.0}, "ring_verdict", "NOT MET"),
        ("silo", {"force_kn": 90.0, "cov_force": None}, "ring_verdict", "CHECK INPUT: Ring!C9 (Its coefficient of"),
        ("silo", {"force_kn": ITS_SERIAL}, "ring_verdict", "CHECK INPUT: Ring!C8 "),
        ("silo", {"force_kn": CellError("#N/A")}, "ring_verdict", "CHECK INPUT: Ring!C8 "),
        ("silo", {"length_mm": 2.5}, "ring_verdict", "CHECK INPUT: Ring!C10 "),
        ("silo", {"gap_mm": 250.0}, "ring_verdict", "CHECK INPUT: Ring!C13 is a gap"),
        ("silo", {"ribs": 12.5}, "rib_verdict", "CHECK INPUT: Rib!C11 "),
        ("silo", {"service_years": 1.0}, "rib_verdict", "CHECK INPUT: Snow!C21 holds an error"),
        ("silo", {"service_years": None}, "ring_verdict", "The ring meets"),
        ("flange", {"bolt_class": 5.6}, "verdict", "Use 6 bolts"),
        ("flange", {"bolt_class": "10.9"}, "verdict", "CHECK INPUT: Flange!C9 "),
        ("flange", {"torque_knm": 9000.0, "load_ratio": 5.0}, "verdict", "NOT MET"),
        ("uniform_sums", {"Rod!D8": CellError("#REF!")}, "rod_verdict", "CHECK INPUT: Rod!D8 "),
        ("uniform_sums", {"Rod!D7": 10.0}, "rod_verdict", "CHECK INPUT: Rod!D7 is an upper end"),
        ("uniform_sums", {"Scenarios!C12": 0.5}, "scenario_verdict", "CHECK INPUT: Scenarios!C11 and the"),
        ("uniform_sums", {f"Scenarios!B{row}": 0.1 for row in range(11, 15)}, "scenario_verdict", "Over all"),
        ("service_life", {"stress_mpa_worn": 290.0}, "overload_verdict", "NOT MET"),
        ("beam_check", {"Variables!H6": None}, "reliability_verdict", "CHECK INPUT: Variables!"),
        ("beam_check", {f"Variables!{c}8": None for c in "ABCDEFG"}, "reliability_verdict", "CHECK INPUT: Beam!C12 "),
        ("beam_check", {"Sections!B12": None}, "verdict", "CHECK INPUT: Sections!B12 "),
        ("limit_state", {"Beam!B18": None}, "verdict", "CHECK INPUT: Beam!B18 is blank"),
        ("limit_state", {"Beam!B20": "MR - "}, "verdict", "CHECK INPUT: Beam!C25 holds an error"),
        ("limit_state", {"Beam!B14": "x"}, "verdict", "CHECK INPUT: Beam!H14 "),
        ("limit_state", {"Beam!D7": 280.0}, "verdict", "CHECK INPUT: Beam!H7 is a model, but"),
    ],
)
def test_the_banner(name, edits, verdict, words):
    assert sheets_of(name).named_after(**edits)(verdict).startswith(words)


def test_no_line_passes_bolts_that_do_not_fit():
    value = sheets_of("flange").named_after(torque_knm=500.0, bolt_mm=20.0, trial_bolts=100.0)
    assert value("verdict").startswith("NOT MET")
    assert value("met").startswith("No") and value("trial_met").startswith("No")


def test_check_and_the_sign_off_follow_the_banner(tmp_path):
    book = openpyxl.load_workbook(WORKBOOKS / "silo.xlsx")
    named(book, "cov_yield").value = None
    book.save(tmp_path / "silo.xlsx")
    run("calc", tmp_path / "silo.xlsx", "-o", tmp_path / "out.xlsx")
    saved = openpyxl.load_workbook(tmp_path / "out.xlsx", data_only=True)
    assert named(saved, "checks_verdict").value.startswith("CHECK INPUT: Ring!C16 ")
    assert not any("pass" in str(cell.value) for cell in saved["Ring"]["A"])
    assert run("check", tmp_path / "out.xlsx").exit_code == 1


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0, "0"),
        (4.506e-5, "4.51E-5"),
        (9.996e-5, "1.00E-4"),
        (0.001, "0.00100"),
        (-0.01234, "-0.0123"),
        (1, "1.00"),
        (10893.6, "10,894"),
        (3.2e40, "3.20E40"),
    ],
)
def test_a_number_of_any_size_is_readable(number, text):
    assert evaluate(readable(repr(number))) == text
