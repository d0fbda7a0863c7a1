"""The paper's piecewise probabilities, as formulas of a sheet."""

import re
from collections.abc import Mapping, Sequence

#: Each piece's condition, its formula, and the widths that check it.
Pieces = Sequence[tuple[str, str, tuple[float, ...]]]
TWO: Pieces = (
    ("a+b<=1", "0", (0.3, 0.6)),
    ("b<=1", "(a+b-1)^2/(2*a*b)", (0.6, 0.8)),
    ("a<=1", "1-(2-a)/(2*b)", (0.5, 1.6)),
    ("TRUE", "1-1/(2*a*b)", (1.2, 1.5)),
)
THREE: Pieces = (
    ("a+b+c<=1", "0", (0.2, 0.4, 0.3)),
    ("b+c<=1", "(a+b+c-1)^3/(6*a*b*c)", (0.3, 0.5, 0.4)),
    ("a+b<=1", "(3*(b+c-1)*(a+b+c-1)+a^2)/(6*b*c)", (0.3, 0.6, 0.5)),
    ("a+c<=1", "(1+6*a*b*c-b^3+3*a^2*c+3*a*c^2-6*a*c+3*b^2-3*b)/(6*a*b*c)", (0.4, 0.8, 0.5)),
    ("b<=1", "(2+6*a*b*c-(a^3+b^3+c^3)+3*(a^2+b^2+c^2)-3*(a+b+c))/(6*a*b*c)", (0.5, 0.9, 0.7)),
    ("c<=1", "(1+6*a*b*c-(a^3+c^3)+3*(a^2+c^2-a-c))/(6*a*b*c)", (0.6, 1.2, 0.8)),
    ("a<=1", "(6*b*c-a^2+3*a-3)/(6*b*c)", (0.7, 1.5, 1.2)),
    ("TRUE", "1-1/(6*a*b*c)", (1.1, 1.5, 1.3)),
)
THREE_EQUAL: Pieces = (
    ("a<=1/3", "0", (0.3,)),
    ("a<=1/2", "(3*a-1)^3/(6*a^3)", (0.45,)),
    ("a<=1", "1/2+(2-9*a*(1-a))/(6*a^3)", (0.8,)),
    ("TRUE", "1-1/(6*a^3)", (1.3,)),
)
FOUR_EQUAL: Pieces = (
    ("a<=1/4", "0", (0.2,)),
    ("a<=1/3", "(4*a-1)^4/(24*a^4)", (0.3,)),
    ("a<=1/2", "(176*a^3-68*a^4-120*a^2+32*a-3)/(24*a^4)", (0.4,)),
    ("a<=1", "(28*a^4-16*a^3+24*a^2-16*a+3)/(24*a^4)", (0.7,)),
    ("TRUE", "1-1/(24*a^4)", (1.2,)),
)
MANY: Pieces = (
    ("a<=1/m", "0", (0.15, 6)),
    ("a*(m-1)<=1", "(m*a-1)^m/(FACT(m)*a^m)", (0.19, 6)),
    ("a>=1", "1-1/(FACT(m)*a^m)", (1.1, 6)),
)
NOT_GIVEN = '"not given"'


def with_letters(formula: str, letters: Mapping[str, object]) -> str:
    return re.sub(r"\b[abcm]\b", lambda match: str(letters[match[0]]), formula)


def piecewise(pieces: Pieces, **letters: str) -> str:
    formula = NOT_GIVEN
    for condition, value, _ in reversed(pieces):
        formula = value if condition == "TRUE" else f"IF({condition},{value},{formula})"
    return with_letters(formula, letters)
