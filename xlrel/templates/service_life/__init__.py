"""service_life.xlsx: sudden failure by overload, gradual failure, and the sum of the risks."""

from xlrel.templates.kit import Template
from xlrel.templates.service_life import gradual, overload, published

SOURCE = (
    "Source: an excerpt of a paper on the resource safety index; our copy lacks its title and authors. "
    "Equation numbers are the paper's. Yellow cells are inputs."
)


def build() -> Template:
    book = Template("Service life", SOURCE)
    overload.write(
        book, book.page("Overload", "Life until a sudden failure by overload", (("New", "_new"), ("Degraded", "_worn")))
    )
    gradual.write(
        book,
        book.page("Gradual", "Gradual failure, and the sum of the risks", (("Wear", "_wear"), ("Fatigue", "_fatigue"))),
    )
    published.write(book)
    return book
