"""silo.xlsx: the ring stiffener, the snow maxima and the roof rib, each beside the chain as published."""

from xlrel.templates.kit import Template
from xlrel.templates.silo import published, rib, ring, snow

SOURCE = (
    'Source: N. O. Makhinko, "Practical tasks of probability calculation of the elements of steel silos", 2019, '
    "doi:10.30838/J.BPSACEA.2312.260319.79.409. Equation numbers are the paper's. Yellow cells are inputs. The column "
    "\"As published\" stays on the paper's example; its grey figures are the paper's own, rounded or mistaken."
)
_CASES = (("Value", ""), ("As published", "_paper"))


def build() -> Template:
    book = Template("Steel silo: ring stiffener, snow and roof rib", SOURCE)
    ring.write(book, book.page("Ring", "Ring stiffener of a steel silo", _CASES))
    snow.write(book, book.page("Snow", "The greatest snow load in the service period", _CASES))
    rib.write(book, book.page("Rib", "Radial rib of the conical roof", _CASES))
    published.check_ring(book)
    published.check_snow_and_rib(book)
    return book
