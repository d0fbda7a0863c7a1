"""What the two sheets have in common."""

from collections.abc import Sequence
from typing import Any

from xlrel.templates.kit import Page, Template, styles
from xlrel.workbook.addresses import Area

_STRENGTHS = (41.6, 33.4, 39.6, 35.9, 36.3, 42.2, 31.8, 37.1, 34.9, 44.0, 38.9, 36.7)
_SNOW_LOADS = (
    *(0.66, 0.57, 0.49, 0.32, 0.77, 0.54, 0.51, 0.76, 1.38, 0.29, 0.76, 0.75, 0.39, 0.58, 0.64, 0.47, 1.15, 0.51),
    *(0.7, 1.02, 0.53, 0.35, 0.84, 0.55, 0.76, 0.49, 0.5, 0.83, 0.44, 0.54, 0.52, 0.44, 0.67, 0.48, 0.4, 1.0),
)
#: By the name of their range.
EXAMPLES = {"results": _STRENGTHS, "maxima": _SNOW_LOADS}
_FITS_SHOWN = 7
#: A plot has this many points: all of a small sample, and of a large one both ends and an even choice between them.
_POINTS, _AT_EACH_END = 100, 40
#: The steps of a fitted curve.
STEPS = 30
NUMBERS = "[>=1000]#,##0;[>=10]0.00;0.000"


def require_data(page: Page, data: str, least: str) -> None:
    page.require(data, f"COUNT({data})>={least}", "holds too few numbers: paste them there.")
    page.require(f"under_{data}", f"COUNT(under_{data})=0", "is under the yellow cells: insert more rows among them.")


def warnings(page: Page, data: str, formula: str) -> None:
    """A short paste over the example leaves the rest of it standing, which would pass for data."""
    first, *_, last = example = EXAMPLES[data]
    is_mixed = f"AND(INDEX({data},1)<>{first},INDEX({data},{len(example)})={last},COUNT({data})<={len(example)})"
    message = "The sheet Data seems to hold some of the example still: clear it."
    page.warnings(f'=TRIM({formula}&IF({is_mixed}," {message}",""))')


def variable_row(page: Page, name: str, cells: dict[str, str], note: str) -> None:
    page.heading("2. A row for a table of variables")
    page.name(name, page.area(1, 2, len(cells)))
    formats = ["General" if title in ("name", "distribution", "maxima_of") else NUMBERS for title in cells]
    page.table([*cells], [[*cells.values()]], formats, left=(1, 2))
    page.note(f"Copy it, and paste it as values under the same headers. {note}")


def ranked_fits(page: Page, data: str, title: str, note: str) -> None:
    """Too few values for a fit leave the table empty."""
    page.heading(title)
    page.header(("Distribution", "Mean", "Sd", "AIC", "A²", "Note"), left=(1, 6), last_spans=True)
    items = {
        "dist": "General",
        "mean": NUMBERS,
        "sd": NUMBERS,
        "aic": "0.0",
        "anderson_darling": "0.00",
        "note": "General",
    }
    for rank in range(1, _FITS_SHOWN + 1):
        for column, (item, numbers) in enumerate(items.items(), 1):
            options: dict[str, Any] = {"align": "right"} if numbers != "General" else {}
            span = len(page.widths) - column + 1 if item == "note" else 1
            formula = f'=IFERROR(INDEX(REL_FITS({data},"{item}"),{rank}),"")'
            page.put(column, formula, numbers=numbers, span=span, **options)
        page.end_row(border=styles.RULED)
    page.note(f"Lower is better. AICs less than 2 apart tell nothing, and an A² above 1.2 is a poor fit. {note}")


def plotted(book: Template, data: str, position: Sequence[str]) -> list[Area]:
    """The values, and a title and a formula for where each is plotted, in which A# is its rank from the smallest."""
    count, between = f"COUNT({data})", _POINTS - 2 * _AT_EACH_END
    middle = f"{_AT_EACH_END}+INT(({{i}}-{_AT_EACH_END - 1})*({count}-{2 * _AT_EACH_END - 1})/{between + 1})"
    of_many = (
        f"IF({{i}}<{_AT_EACH_END},{{i}}+1,IF({{i}}<{_POINTS - _AT_EACH_END},{middle},{count}-{_POINTS - 1}+{{i}}))"
    )
    return book.data.series(
        f"The {data}",
        _POINTS,
        ("Rank", f"=IF({count}<={_POINTS},MIN({{i}}+1,{count}),{of_many})", "0"),
        ("Value", f"=SMALL({data},A#)", NUMBERS),
        (position[0], position[1], "0.000"),
    )[1:]
