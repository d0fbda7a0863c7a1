"""Calc's formulas in Excel's syntax. Each pair is what Calc shows of a formula, and what an .xlsx file holds."""

import pytest

from xlrel.hosts.libreoffice.excel_syntax import translated


@pytest.mark.parametrize(
    ("shown", "held"),
    [
        ("=$'My s'.A2+$S.$B$1*Träger_1.C3", "='My s'!A2+'S'!$B$1*'Träger_1'!C3"),
        ("=SUM($'It''s 1.5; ok'.A2:B3;S.A1:S.B2)", "=SUM('It''s 1.5; ok'!A2:B3,'S'!A1:B2)"),
        ("=SUM($S.B1:$'My s'.B3)", "=SUM('S:My s'!B1:B3)"),
        ("=SUM(B:B)+SUM($S.$1:$2)", "=SUM(B:B)+SUM('S'!$1:$2)"),
        ('="a;""S.A1|"&B1', '="a;""S.A1|"&B1'),
        ("=SUM({1;2.5|3;4E-020})", "=SUM({1,2.5;3,4E-020})"),
        ("=SUM((B1~B2);A1:B2!B1:B3)+#REF!", "=SUM((B1,B2),A1:B2 B1:B3)+#REF!"),
        ("=NORM.S.DIST(LOG10(f.y);TRUE())+T.INV(0.1;2)", "=NORM.S.DIST(LOG10(f.y),TRUE())+T.INV(0.1,2)"),
        ("=COM.SUN.STAR.SHEET.ADDIN.ANALYSIS.GETERF(ORG.XLREL.FUNCTIONS.REL_LAPLACE(1))", "=ERF(REL_LAPLACE(1))"),
        ("=CEILING(2.3;1)+CEILING.XCL(2.3;1)", "=CEILING.MATH(2.3,1)+CEILING(2.3,1)"),
        ("=SUM(Tb[[#All];[a;b]])", "=SUM(Tb[[#All],[a;b]])"),
        ("='file:///loads.ods'#$Snow.A1", "='[1]Snow'!A1"),
    ],
)
def test_translation(shown, held):
    assert translated(shown) == held


def test_a_name_is_moved_to_a1():
    assert translated("$S.B2+$C5:D$7*10", up=2, left=2) == "'S'!XFD1048576+$C3:B$7*10"
