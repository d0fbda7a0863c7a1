"""beam_check.xlsx: an ordinary design sheet with no xlrel function in it, and its reliability, live on another."""

from xlrel.templates.beam_check import beam, reliability
from xlrel.templates.kit import Template

SOURCE = (
    "An example of an office's own sheet: a simply supported, laterally restrained beam, checked by EN 1993-1-1, "
    "6.2.5 and 6.2.6. Yellow cells are inputs."
)


def build() -> Template:
    book = Template("Floor beam", SOURCE)
    check = book.page("Beam", "Floor beam in bending and shear")
    beam.write(book, check)
    beam.write_sections(book.page("Sections", "Rolled sections"))
    table = book.page("Variables", "What is uncertain", widths=reliability.TABLE_WIDTHS)
    live = book.page("Reliability", "Reliability of the floor beam", widths=reliability.WIDTHS)
    reliability.write(book, live, reliability.write_variables(book, table))
    check.echo(live)
    table.echo(live)

    lookup = '=VLOOKUP("IPE 300",sections,3,FALSE)'
    book.check("Plastic modulus of IPE 300, cm³", "628.4", lookup, "The section tables.")
    book.check("Its moment of resistance in S235, kN·m", "147.7", lookup + "*235/1000", "By hand.")
    return book
