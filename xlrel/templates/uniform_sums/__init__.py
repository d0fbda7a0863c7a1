"""uniform_sums.xlsx: composite rods and seams under uniform forces and initial deflections."""

from xlrel.templates.kit import Template
from xlrel.templates.uniform_sums import closed_forms, published, rod, scenarios, seams

SOURCE = (
    'Source: Ya. Yeleiko and Yu. Zhernovyi, "Probability of a dangerous state of composite rods and joins with random '
    "forces and initial deflections\", 2005. Equation numbers are the paper's. Its example is symbolic, so the numbers "
    "here are ours. Yellow cells are inputs."
)


def build() -> Template:
    book = Template("Composite rods and seams", SOURCE)
    rod.write(book, book.page("Rod", "Composite rod with random forces and initial deflections"))
    closed_forms.write(
        book,
        book.page(
            "Closed forms", "The paper's closed forms beside the function", (("Function", ""), ("Paper", "_paper"))
        ),
    )
    scenarios.write(book, book.page("Scenarios", "Scenarios and the risk measure"))
    seams.write(book, book.page("Seams", "Critical values and seams", (("Force", "_force"), ("Deflection", "_bow"))))
    published.write(book)
    return book
