"""REL_SHEET and the two buttons in the real Calc, on a beam of two sheets whose margin is linear in normal inputs."""

import math
from pathlib import Path

import openpyxl
import pytest
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table
from support import close, make_book

pytestmark = pytest.mark.xdist_group("libreoffice")
LOADS = [["Span", 6], ["Load", 20], ["Moment", "=B2*B1^2/8"]]
SECTION = [["Yield stress", 300], ["Modulus", 500], ["Resistance", "=B1*B2/1000"], ["Utilisation", "=Loads!B3/B3"]]
TABLE = [["cell", "distribution", "mean", "sd"], ["B1", "normal", 300, 24], ["Loads!B2", "normal", 20, 3]]
CALL = '=REL_SHEET(B4,"utilisation",D1:G3,"beta",,"form")'
BETA = "The beam.D5"


def beta(span=6, modulus=500, divisor=8, sd_load=3, more=0):
    arm = span**2 / divisor
    return close((0.3 * modulus - 20 * arm - more) / math.hypot(0.024 * modulus, sd_load * arm), 1e-6)


def beam(user, section=None, loads=None, **options):
    sheets = {"Loads": {"A1": LOADS, **(loads or {})}, "The beam": {"A1": SECTION, "D1": TABLE, **(section or {})}}
    return make_book(user.home / "beam.xlsx", sheets, **options)


@pytest.fixture(params=["typed", "from a file"])
def live(request, calc, user):
    """An older Calc takes these two by different ways."""
    calc.open(beam(user, None if request.param == "typed" else {"D5": CALL}))
    if request.param == "typed":
        calc.type(BETA, CALL.replace(",", ";"))
    assert calc.value(BETA) == beta()
    return calc


def test_an_input_a_formula_and_the_table_each_take_effect(live):
    live.type("The beam.B2", 600)
    assert live.value(BETA) == beta(modulus=600)
    live.type("Loads.B3", "=B2*B1^2/10")
    assert live.value(BETA) == beta(modulus=600, divisor=10)
    live.type("The beam.G3", 5)
    assert live.value(BETA) == beta(modulus=600, divisor=10, sd_load=5)
    live.undo()
    assert live.value(BETA) == beta(modulus=600, divisor=10)


def test_edits_that_leave_the_results_value_as_it_was(live):
    utilisation = live.value("The beam.B4")
    live.type("Loads.B3", "=(B2+20)/2*B1^2/8")
    assert (live.value("The beam.B4"), live.value(BETA)) == (utilisation, beta(sd_load=1.5))
    # Calc itself never computes the branch that is not taken.
    live.type("Loads.C1", [[1], ["=C1*B2*B1^2/8"], ["=C2"]])
    live.type("Loads.B3", "=IF(B2<21;B2*B1^2/8;C3)")
    assert live.value(BETA) == close((150 - 90) / math.hypot(12, 13.5), 0.01)
    live.type("Loads.C1", 1.2)
    assert (live.value("The beam.B4"), live.value(BETA)) == (utilisation, close(42 / math.hypot(12, 16.2), 0.01))


def test_other_calls_upstream_and_downstream(live):
    live.type("Loads.B1", "=REL_BETA(C1;3;0.5;4)")
    live.type("The beam.D6", [["=REL_BETA_TO_PF(D5)"], ["=D5*2"]])
    live.type("Loads.C1", 25.5)
    assert live.value("The beam.D6") == close(math.erfc(beta(span=5).expected / math.sqrt(2)) / 2, 1e-4)
    assert live.value(BETA) == beta(span=5)


def test_a_long_chain(live):
    live.type("Loads.C1", [["=B2"], *([f"=C{row}+0.01"] for row in range(1, 1001))])
    live.type("Loads.B3", "=(C1001-10)*B1^2/8")
    assert live.value(BETA) == beta()
    live.type("Loads.C1", "=B2+1")
    assert live.value(BETA) == beta(more=4.5)


def test_a_table_that_points_at_its_cells_follows_them(live):
    live.type("The beam.D2", [["=B1"], ["=$Loads.B2"]])
    live.insert_row("Loads.A1")
    live.insert_row("The beam.A1")
    assert live.value("The beam.D6") == beta()


def test_saved_and_opened_again(live):
    for name in ("again.xlsx", "again.ods"):
        live.save(name)
        live.open(name, True)
        live.type("Loads.B1", 5)
        assert live.value(BETA) == beta(span=5)
        live.type("Loads.B1", 6)


def test_form_design_and_omitted_arguments(calc, user):
    calls = [
        '=REL_SHEET_FORM(B4,"utilisation",D1:G3,"beta")',
        '=REL_SHEET(B4,"utilisation",D1:G3,"beta",Z2:Z3,"form",Z1)',
        '=REL_SHEET_DESIGN(B4,"utilisation",D1:G3,"B1",2,,"form")',
    ]
    calc.open(beam(user, {"I1": [[call] for call in calls]}))
    calc.type("The beam.J1", [[call.replace(",", ";")] for call in calls])
    strength = close(2 * (90 + 2 * math.hypot(12, 13.5)), 1e-5)
    assert calc.values("The beam.I1:J3") == [beta()] * 4 + [strength] * 2


def test_names_tables_arrays_and_logical_values(calc, user):
    def add_table(book):
        book["Loads"].add_table(Table(displayName="Parts", ref="E1:F3"))

    loads = {
        "B3": '=IF(D1=TRUE,SUM(G1:G2),0)*span^2/SUM({1,3;2,2})+CEILING(CONVERT(SUM(Parts[mass t]),"m","km"),2)+below',
        "D1": True,
        "H4": 6,
        "E1": [["part", "mass t"], ["a", 1000], ["b", 2500]],
        "G1": ArrayFormula("G1:G2", "=B2*{0.25;0.75}"),
    }
    names = {"span": "Loads!$B$1", "below": "Loads!$H2"}
    calc.open(beam(user, {"D5": CALL}, loads, names=names, edit=add_table))
    assert calc.value(BETA) == beta(more=4 + 6)


@pytest.mark.parametrize(
    ("cell", "entry", "words"),
    [
        ("The beam.B4", '=IF(B3>$Loads.B3;"OK";"FAILS")', "must be a number"),
        ("The beam.B4", "=B2/1000", "depends on none"),
        ("Loads.B1", "=$'The beam'.D5", "circular reference"),
        ("Loads.B1", "=1/0", "#DIV/0!"),
        (BETA, '=REL_SHEET(B4*2;"utilisation";D1:G3;"beta")', "must be a reference"),
    ],
)
def test_bad_input(live, cell, entry, words):
    before = live.formula(cell)
    live.type(cell, entry)
    assert live.value(BETA).startswith(("#", "Err:"))
    assert words in live.press("Explain", BETA)
    live.type(cell, before)
    assert live.value(BETA) == beta()


def test_a_date_in_the_table(live):
    live.format("The beam.F3", "D-MMM")
    live.type("The beam.F3", 46169)
    assert live.value(BETA) == "#VALUE!"
    assert "date" in live.press("Explain", BETA)


def test_find_inputs_and_report(calc, user):
    calc.open(beam(user))
    assert "holds no formula" in calc.press("FindInputs", "The beam.A9")
    assert calc.press("FindInputs", "The beam.B4") == "Reliability"
    calc.undo()
    assert calc.sheets() == ["Loads", "The beam"]
    calc.press("FindInputs", "The beam.B4")
    labels, addresses = (calc.values(f"Reliability.{c}1:{c}20") for c in "AB")
    headers = calc.values("Reliability.A{0}:Z{0}".format(addresses.index("cell") + 1))
    for address, mean, sd in (("'The beam'!B1", 300, 24), ("Loads!B2", 20, 3)):
        for header, entry in {"distribution": "normal", "mean": mean, "sd": sd}.items():
            calc.type(f"Reliability.{chr(65 + headers.index(header))}{addresses.index(address) + 1}", entry)
    result = f"Reliability.B{labels.index('beta') + 1}"
    assert calc.value(result) == close(beta().expected, 0.005)
    paths = [Path(calc.press("Report", result)) for _ in range(2)]
    assert [path.name for path in paths] == ["beam report.xlsx", "beam report 2.xlsx"]
    numbers = [
        value for sheet in openpyxl.load_workbook(paths[0], data_only=True) for row in sheet.values for value in row
    ]
    assert close(beta().expected, 0.005) in numbers
