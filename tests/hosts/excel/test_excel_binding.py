"""What the add-in does when a workbook opens: binding its formulas, and giving the Function Wizard its help."""

import pytest
from hosts.excel.excel_model import refusal
from pyopenvba.apps.excel._model import Range

from xlrel.functions import FUNCTIONS

THEIRS = "C:\\Users\\b\\XLSTART\\XLREL.xlam"


@pytest.fixture
def touched(excel, monkeypatch):
    """The cells whose formulas are read, and those that are entered, from now on."""
    log = {"read": [], "entered": []}
    get, put = Range.vba_get, Range.vba_set

    def vba_get(cells, name, *arguments):
        if name.lower() == "formula":
            log["read"].append(cells.sheet.name)
        return get(cells, name, *arguments)

    def vba_set(cells, name, *arguments, **named):
        log["entered"].append(get(cells, "Address"))
        return put(cells, name, *arguments, **named)

    def start():
        monkeypatch.setattr(Range, "vba_get", vba_get)
        monkeypatch.setattr(Range, "vba_set", vba_set)
        return log

    return start


@pytest.mark.parametrize(
    ("formula", "is_ours"),
    [
        ("=1+rel_beta(A1,2,3,4)", True),
        ('=IF(A1="x",UNIFSUM_PF(B:B),0)', True),
        ("=@REL_PF(1,2,3,4)", True),
        ("=MY_REL_BETA(1)", False),
        ('="REL_BETA("&A_1', False),
        ("=(a_1)*SUM(A1)", False),
        ("REL_BETA(", False),
        ("=other.xlam!REL_BETA(1)", False),
    ],
)
def test_only_xlrels_formulas_are_recognised(excel, formula, is_ours):
    assert excel.run("XlrelIsCalledBy", formula) is is_ours


def test_only_links_to_the_add_in_are_changed(excel):
    book = excel.workbook
    book.links, book.saved = ["C:\\loads.xlsx", THEIRS, "C:\\myxlrel.xlam"], True
    excel.run("XlrelOpened", book)
    assert book.links == ["C:\\loads.xlsx", excel.add_in.FullName(), "C:\\myxlrel.xlam"] and book.saved


def test_only_xlrels_formulas_are_entered_again_and_only_their_sheets_read(excel, touched):
    excel.enter(
        {"A1": "=REL_LAPLACE(0)", "A2": "=SUM(1,2)", "A3": "'=REL_LAPLACE(0)", "C5": "=2*FLANGE_SHAFT({20;30})"}
    )
    excel.evaluate("Worksheets.Add(, Worksheets(1))")
    excel.enter({"A1": "=SUM(1,2)", "A2": "=life_years*2"}, 2)
    log = touched()
    excel.run("XlrelOpened", excel.workbook)
    assert sorted(log["entered"]) == ["$A$1", "$C$5"] and set(log["read"]) == {"Sheet1"}
    assert excel.evaluate("Application.Calculation = xlCalculationAutomatic And Application.EnableEvents")
    assert excel.shown("C6") > excel.shown("C5") and "started: none" in excel.diagnosis()


def test_a_call_in_a_defined_name_is_entered_again(excel, monkeypatch):
    excel.evaluate('Names.Add("beta", "=REL_BETA(8,3,3,4)")')
    kind, entered = type(excel.evaluate('Names.Add("other", "=SUM(1,2)")')), []
    monkeypatch.setattr(kind, "vba_set", lambda name, member, value, *_, **__: entered.append(value))
    excel.run("XlrelOpened", excel.workbook)
    assert entered == ["=REL_BETA(8,3,3,4)"]


def test_repair_names_each_cell_with_its_own_obstacle(excel):
    excel.range("A1:A2").vba_set("FormulaArray", "=REL_LAPLACE({0;1})")
    excel.sheet().sheet.cells_[1, 1].formula += "+0" * 130  # as typed by hand: a macro could not
    excel.enter({"B1": "=REL_LAPLACE(0)"})
    excel.range("B1").vba_set("NumberFormat", "@")
    said = excel.press("Repair")
    assert "A1 holds an array formula that is too long" in said and "B1 is formatted as text" in said
    assert "protect" not in said
    excel.add_workbook()
    excel.enter({"C3": "=REL_LAPLACE(0)"})
    assert "are bound" in excel.press("Repair")
    excel.sheet().sheet.vba_get("Protect")
    assert "Sheet1!C3 is on a protected sheet" in excel.press("Repair")


def test_calculation_is_switched_on_again_whatever_fails(excel, monkeypatch):
    excel.enter({"A1": "=REL_LAPLACE(0)"})
    get = Range.vba_get

    def refusing(cells, name, *arguments):
        if name.lower() in ("hasformula", "worksheet"):
            raise refusal()
        return get(cells, name, *arguments)

    monkeypatch.setattr(Range, "vba_get", refusing)
    assert "cannot be entered again" in excel.press("Repair")
    assert excel.evaluate("Application.Calculation = xlCalculationAutomatic And Application.EnableEvents")


def test_binding_is_tried_again_after_protected_view(excel):
    book = excel.workbook
    book.links, book.is_leaving_protected_view = [THEIRS], True
    excel.run("XlrelOpened", book)
    assert book.links == [THEIRS] and not excel.dialogs
    book.is_leaving_protected_view = False
    excel.run("XlrelActivated", book)
    assert book.links == [excel.add_in.FullName()]
    assert "could not be bound" in (found := excel.diagnosis()) and "bound at a later try" in found
    book.links = [THEIRS]
    excel.run("XlrelActivated", book)
    assert book.links == [THEIRS], "a bound workbook is left alone"


def test_the_tries_come_to_an_end(excel):
    excel.workbook.is_leaving_protected_view, excel.help_refusals = True, 1000
    excel.run("XlrelOpened", excel.workbook)
    for _ in range(10):
        excel.run("XlrelActivated", excel.workbook)
    found = excel.diagnosis()
    assert found.count("could not be bound") == found.count("did not take the help") == 4
    assert excel.add_in.is_addin and excel.evaluate("Application.EnableEvents And Application.ScreenUpdating")


@pytest.mark.parametrize(("refusals", "needs_a_window", "activations"), [(0, False, 1), (0, True, 1), (2, False, 2)])
def test_the_wizard_gets_its_help(excel, refusals, needs_a_window, activations):
    excel.help_refusals, excel.help_needs_a_window = refusals, needs_a_window
    for _ in range(activations):
        assert not excel.described
        excel.run("XlrelActivated", excel.workbook)
    assert excel.described.keys() == FUNCTIONS.keys() and excel.add_in.is_addin and excel.add_in.saved
