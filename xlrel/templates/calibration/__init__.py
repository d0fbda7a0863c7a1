"""calibration.xlsx: partial factors for two variable loads, and the reliability that a set of factors gives."""

from xlrel.templates.calibration import design_values, factors, published
from xlrel.templates.kit import Template

SOURCE = (
    "Source: Sørensen, Notes in Structural Reliability Theory and Risk Analysis (2004), example 4, as corrected in "
    "Pystra's documentation. Yellow cells are inputs."
)
_WIDTHS = (39, 9, 13, 11, 11, 14, 14, 10)


def build() -> Template:
    book = Template("Calibration of partial factors", SOURCE)
    design_values.write(book, book.page("Calibration", "Partial factors for a target reliability", widths=_WIDTHS))
    factors.write(book, book.page("Factors", "The reliability that a set of factors gives", widths=_WIDTHS))
    published.write(book)
    return book
