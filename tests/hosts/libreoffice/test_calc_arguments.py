"""Calls that are typed in the real Calc, and arguments that it passes in disguise."""

import math

import openpyxl
import pytest
from support import close, make_book, run

from xlrel.functions import FUNCTIONS

pytestmark = pytest.mark.xdist_group("libreoffice")
MAY_27 = 46169


def beta(strength, load, sd_r=3, sd_s=4):
    return close((strength - load) / math.hypot(sd_r, sd_s))


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=REL_BETA(27;K1;19;3.8)", "#VALUE!"),
        ("=REL_BETA(27;(+K1);19;3.8)", "#VALUE!"),
        ("=REL_BETA(27;blank;19;3.8)", "#VALUE!"),
        ("=REL_BETA(27;;19;3.8)", "Err:502"),
        ("=REL_BETA(27;0;19;4)", 2),
        ("=FLANGE_BOLTS(20;16;5.6;;;;K1)", 6),
        ("=REL_BETA(27;INDEX(K1:K3;2);19;3)", "#VALUE!"),
        ("=REL_BETA(27;-2.7;19;3.8)", "#NUM!"),
    ],
)
def test_typed_formulas(calc, formula, expected):
    calc.new("S")
    calc.define("blank", "$S.$K$1")
    calc.type("S.A1", formula)
    assert calc.value("S.A1") == expected


def test_help_says_which_arguments_are_required(calc):
    shown = calc.help()
    for name, function in FUNCTIONS.items():
        arguments = ([p.name, p.help, not p.required or p.kind.may_be_blank] for p in function.parameters)
        assert shown[name] == [function.summary, *arguments]


def test_an_omitted_argument_is_told_from_a_blank_one(calc):
    calc.new("S")
    formulas = ["=REL_BETA(27;3;19;4)", "=REL_BETA(27;3;19;4;K1)", '=REL_CDF(112;"triangular";;;1;80;120;95)']
    calc.type("S.A1", [[formula] for formula in formulas])
    assert [calc.value(f"S.A{row}") for row in (1, 2, 3)] == [close(1.6), close(1.6), close(8**2 / (40 * 25))]


def test_the_manuals_ways_to_compare_a_text(calc):
    calc.new("S")
    fit = '=REL_FIT({2;4;4;5;7;9};"dist";"normal")'
    calc.type("S.A1", [[fit], [fit + '&""'], ['=A2="normal"'], ["=LEN(A1)"], ['=A2="gumbel"']])
    assert [calc.value(f"S.A{row}") for row in (3, 4, 5)] == [1, 6, 0]


def rows_of_calls(calc, count, strength=lambda row: 400 + row):
    calc.new("S")
    rows = range(1, count + 1)
    calc.type("S.B1", [[strength(r), 0 if r == 5 else r, f"=REL_BETA(B{r};3;C{r};4)"] for r in rows])
    calc.type("S.F1", [[{5: None, 8: 0}.get(r, r + 1)] for r in rows])


@pytest.mark.parametrize("how", ["paste", "paste into wrapped cells", "macro", "macro with a lock"])
def test_a_new_blank_is_never_taken_for_the_zero_that_was_there(calc, how):
    rows_of_calls(calc, 300)
    calc.set("S.A1:F300", "IsTextWrapped", "wrapped" in how)  # Calc then computes in the middle of the paste
    if "lock" in how:
        calc.do("lockControllers")
    assert calc.values("S.D1:D300")[4] == beta(405, 0)
    if "paste" in how:
        calc.paste("S.F1:F300", "S.C1")
    else:
        calc.type("S.C1", [[None if load == "" else load] for load in calc.values("S.F1:F300")])
    assert calc.values("S.D4:D9") == [beta(404, 5), "#VALUE!", beta(406, 7), beta(407, 8), beta(408, 0), beta(409, 10)]
    if "lock" in how:
        calc.do("unlockControllers")
    calc.undo()
    assert calc.value("S.D5") == beta(405, 0)


def test_a_doubt_names_its_cause_and_ends_with_it(calc):
    rows_of_calls(calc, 10, strength=lambda row: 400)
    calc.paste("S.F1:F10", "S.C1")
    assert (calc.value("S.D5"), calc.value("S.D8")) == ("#VALUE!", "#VALUE!")
    assert "S.D5 takes it from S.C5, which is blank" in calc.press("Explain", "S.D8")
    calc.type("S.G1", "another edit")
    calc.type("S.C5", 100)
    assert (calc.value("S.D5"), calc.value("S.D8")) == (beta(400, 100), beta(400, 0))


def test_a_blank_in_a_table_column(calc, user):
    def add_table(book):
        book["S"].add_table(openpyxl.worksheet.table.Table(displayName="Loads", ref="A1:B3"))

    cells = {"A1": [["strength", "load"], [30, None], [40, 0]]}
    calc.open(make_book(user.home / "table.xlsx", {"S": cells}, edit=add_table))
    calc.type("S.C2", [["=REL_BETA(Loads[[#This Row];[strength]];3;Loads[[#This Row];[load]];4)"]] * 2)
    assert calc.values("S.C2:C3") == ["#VALUE!", beta(40, 0)]


DATED = {
    "REL_BETA(A1;3;19;4)": "#VALUE!",
    "REL_BETA(A2;3;18;4)": "#VALUE!",  # a formula that shows a date
    "REL_BETA(A3;3;17;4)": beta(MAY_27, 17),  # the same number, shown as one
    "REL_BETA(A4;3;0.1;4)": "#VALUE!",  # a time
    "REL_BETA(N(A1)/1000;3;16;4)": beta(MAY_27 / 1000, 16),
    "REL_BETA(INDEX(A1:A3;1);3;15;4)": "#VALUE!",
    'REL_FIT(B1:B5;"mean";"normal")': "#VALUE!",
    'REL_FIT(C1:C5;"mean";"normal")': close(28),
}


@pytest.mark.parametrize("from_a_file", [False, True])
def test_a_date_is_refused(calc, user, from_a_file):
    formats = {"A1": "d-mmm", "A2": "yyyy-mm-dd", "A4": "hh:mm", "B3": "d-mmm"}
    numbers = [[MAY_27, 26, 26], ["=A1", 27, 27], [MAY_27, MAY_27, 28], [0.5, 29, 29], [None, 30, 30]]

    def dress(book):
        for address, code in formats.items():
            book["S"][address].number_format = code

    calls = [["=" + call.replace(";", ",")] for call in DATED] if from_a_file else None
    calc.open(make_book(user.home / "dates.xlsx", {"S": {"A1": numbers, "E1": calls}}, edit=dress))
    if not from_a_file:
        calc.type("S.E1", [["=" + call] for call in DATED])
    assert calc.values(f"S.E1:E{len(DATED)}") == list(DATED.values())
    assert "mean_r is the date" in calc.press("Explain", "S.E1")
    calc.type("S.A1", 27.5)
    assert calc.value("S.E1") == "#VALUE!"
    calc.format("S.A1", "0.0")
    assert calc.value("S.E1") == beta(27.5, 19)


def test_a_date_spoils_only_its_own_row_of_an_array(calc):
    calc.new("S")
    calc.type("S.A1", [[24], [MAY_27], [29]])
    calc.format("S.A2", "D-MMM")
    calc.type_array("S.B1:B3", "=REL_BETA(A1:A3;3;19;4)")
    assert calc.values("S.B1:B3") == [1, "#VALUE!", 2]


def test_saving_gives_plain_names_and_leaves_undo_alone(calc, user):
    rows_of_calls(calc, 2000)
    calc.type_array("S.H1:H2", "=REL_BETA({8|13};3;3;4)")
    steps = calc.undo_steps()
    calc.save("saved.xlsx")
    assert calc.undo_steps() == steps
    book = user.home / "saved.xlsx"
    sheet = openpyxl.load_workbook(book)["S"]
    assert (sheet["D2000"].value, sheet["H1"].value.text) == ("=REL_BETA(B2000,3,C2000,4)", "=REL_BETA({8;13},3,3,4)")
    assert openpyxl.load_workbook(book, data_only=True)["S"]["D5"].value == beta(405, 0)
    result = run("check", book)
    assert result.exit_code == 0, result.output


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        # A Gumbel maximum of 50 lies ln(50) scales higher.
        ('=REL_MAXIMA("gumbel";10;3;50;"mean")', close(10 + 3 * math.sqrt(6) / math.pi * math.log(50))),
        ('=REL_MODEL("rebar yield";500;"mean")', 560),
        # By scipy.stats.CensoredData.
        ('=REL_FIT({120;340;560;610;">800";">800"};"mean";"weibull")', close(666.216, 1e-3)),
        # By quadrature over R.
        ('=REL_UPDATE("R-S";{"R";"lognormal";300;45|"S";"gumbel";120;20};{"R";">";260};"pf")', close(1.0972e-5, 0.06)),
        (
            '=REL_LIFETIME("R*(1-0.004*year)-S";{"name";"distribution";"mean";"sd";"renewed"|"R";"lognormal";300;30;""|'
            '"S";"gumbel";90;15;"yearly"};50;"pf";;;40)',
            close(6.1542e-5, 0.06),
        ),
    ],
)
def test_models_test_data_and_existing_structures(calc, formula, expected):
    calc.new("S")
    calc.type("S.A1", formula)
    assert calc.value("S.A1") == expected


def test_the_wizard_previews_no_analysis_but_cells_are_still_computed(calc):
    table = [["R", "normal", 27, 3], ["S", "normal", 19, 4]]
    other_call = ("REL_FORM", [["R - S - 3"]], table, "beta", None)
    calc.new("S")
    calc.type("S.B1", table)
    calc.type("S.G1", '=REL_FORM("R - S";B1:E2;"beta")')
    assert calc.preview(*other_call) == close(1)
    calc.open_the_wizard()
    assert calc.preview(*other_call) == "Computed on OK"
    calc.type("S.D1", 29)
    assert calc.value("S.G1") == close(2)
