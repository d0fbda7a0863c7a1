"""Explain xlrel Error, in the real Calc."""

import pytest

pytestmark = pytest.mark.xdist_group("libreoffice")
REASON = "sd_r is -2.7, but it must be 0 or more."


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        ("=REL_BETA(27;-2.7;19;3.8)", REASON),
        ("=REL_BETA(27;2.7;19)", "sd_s is blank, but it is required."),
        ("=REL_BETA(27;;19;3.8)", "sd_r is blank, but it is required."),
        ("=REL_BETA(27;2.7;19;3.8)", "The selected cell holds no error."),
        ("=1/0", "xlrel did not make this error. #DIV/0! comes from the formula itself."),
    ],
)
def test_a_cell_of_its_own(calc, formula, expected):
    calc.new("S")
    calc.type("S.A1", formula)
    assert calc.press("Explain", "S.A1") == expected


def test_an_error_is_followed_to_where_it_starts(calc):
    calc.new("Front", "The sums")
    calc.define("index", "$'The sums'.$A$3")
    calc.type("The sums.A1", [[-2.7], ["=REL_BETA(27;A1;19;3.8)"], ["=MIN(A1:A2)"]])
    calc.type("Front.A1", [['=IF(index>3.8;"MET";"NOT MET")'], ['=IF(ISERROR(A1);"CHECK INPUT";A1)']])
    calc.save("explained.ods")
    calc.open("explained.ods")
    assert calc.press("Explain", "Front.A1") == f"The error starts in The sums.A2.\n\n{REASON}"
    assert calc.press("Explain", "Front.A2").endswith(f"starts in The sums.A2.\n\n{REASON}")
    assert (calc.undo_steps(), calc.do("isModified")) == (0, False)


def test_warnings_of_a_cell_with_no_error(calc):
    calc.new("S")
    calc.type(
        "S.A1", [["name", "distribution", "mean", "sd", "min"], ["R", "normal", 27, 3, 9], ["S", "normal", 19, 4, None]]
    )
    calc.type("S.G1", [['=REL_ANALYZE("R - S";A1:E3;"beta")'], ['=REL_ANALYZE("R - S";A1:E3;"warnings")']])
    warning = calc.value("S.G2")
    assert "min" in warning
    assert calc.press("Explain", "S.G1") == f"The selected cell holds no error.\n\nWarning: {warning}"
