"""The source's results, from the source's own companions, which it gives as a mean and an sd."""

from xlrel.templates.kit import Template

_LOADS = "(0.4*G + 0.6*Q1 + 0.3*Q2)"
_Q1_LEADS, _Q2_LEADS = (1, 0.77), (0.89, 1)
_CHARACTERISTIC = ('0.05,"lognormal",1,0.15', '0.5,"normal",1,0.1', '0.98,"gumbel",1,0.2', '0.98,"gumbel",1,0.4')
_R, _G, _Q1, _Q2 = range(4)


def _variables(means: tuple[float, float]) -> str:
    first, second = means
    loads = f'"Q1","gumbel",{first},0.2;"Q2","gumbel",{second},0.4'
    return f'{{"R","lognormal",1,0.15;"G","normal",1,0.1;{loads};"z","constant",3,0}}'


def _size(means: tuple[float, float]) -> str:
    return f'REL_DESIGN("z*R - {_LOADS}",{_variables(means)},"z",4.3,,"form")'


def _design_value(means: tuple[float, float], row: int) -> str:
    margin = f'FIXED({_size(means)},9,TRUE)&"*R - {_LOADS}"'
    return f'INDEX(REL_FORM({margin},{_variables(means)},"design_value"),{row + 1})'


def _factor(means: tuple[float, float], row: int) -> str:
    return f"={_design_value(means, row)}/REL_INV({_CHARACTERISTIC[row]})"


def write(book: Template) -> None:
    companions = (
        "With the source's companion, of mean 0.77. Half a year's maximum has the mean 0.784, so the sheet "
        "Calibration gives 3.05."
    )
    book.check("Size z where Q1 leads", "3.04", f"={_size(_Q1_LEADS)}", companions)
    book.check("Size z where Q2 leads", "3.05", f"={_size(_Q2_LEADS)}", "With the source's companion, of mean 0.89.")
    book.check("φ", "0.85", _factor(_Q2_LEADS, _R))
    book.check("γ_G", "1.04", _factor(_Q1_LEADS, _G))
    book.check("γ_Q1", "1.07", _factor(_Q1_LEADS, _Q1))
    book.check("γ_Q2", "1.10", _factor(_Q2_LEADS, _Q2))
    book.check("ψ_Q1", "0.93", f"={_design_value(_Q2_LEADS, _Q1)}/{_design_value(_Q1_LEADS, _Q1)}")
    book.check("ψ_Q2", "0.90", f"={_design_value(_Q1_LEADS, _Q2)}/{_design_value(_Q2_LEADS, _Q2)}")
    book.check("Mean of Q1 as a companion", "0.89", '=REL_MAXIMA("gumbel",1,0.2,0.5,"mean")', "Half a year's maximum.")
