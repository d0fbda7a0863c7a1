"""flange.xlsx: a bolted flange in torsion."""

from xlrel.templates.flange import published, sheet
from xlrel.templates.kit import Template

SOURCE = (
    'Source: V. P. Chichulin and K. V. Chichulina, "Probability calculation of flange connection". '
    "Equation numbers are the paper's. Yellow cells are inputs."
)


def build() -> Template:
    book = Template("Bolted flange in torsion", SOURCE)
    sheet.write(book, book.page("Flange", "Bolted flange in torsion"))
    published.write(book)
    return book
