"""assessment.xlsx: a corroding steel tie that fails the code check, as it stands and after evidence."""

from xlrel.templates.assessment import evidence, member
from xlrel.templates.kit import Template

SOURCE = (
    "An example. The target and the models of steel are from the JCSS Probabilistic Model Code; the loads and the "
    "corrosion are examples, not code values. Yellow cells are inputs."
)
_WIDTHS = (38, 10, 13, 11, 10, 12, 12, 12)


def build() -> Template:
    book = Template("Assessment of an existing member", SOURCE)
    member.write(book, book.page("Member", "A corroding steel tie, as it stands", widths=_WIDTHS))
    evidence.measurement(book, book.page("Measurement", "The tie after a thickness measurement", widths=_WIDTHS))
    evidence.proof_load(book, book.page("Proof load", "The tie after a proof load", widths=_WIDTHS))
    _checks(book)
    return book


def _checks(book: Template) -> None:
    """The examples have no published values, so these are problems whose answers are known by another route."""
    yearly = '{"name","distribution","mean","sd","renewed";"R","lognormal",300,30,"";"S","gumbel",90,15,"yearly"}'
    life = f'=REL_LIFETIME("R*(1-0.004*year)-S",{yearly},50'
    wall = '"t-50*rate-need",{"t","normal",10,0.3;"rate","normal",0.05,0.02;"need","normal",5,0.4}'
    pair = '"R-S",{"R","lognormal",300,45;"S","gumbel",120,20}'
    for label, call, pf, route in (
        ("Failure in 50 years", f'{life},"pf")', "1.0565E-4", "an integral over the strength"),
        ("Failure in year 50", f'{life},"annual_pf")', "8.7945E-6", "an integral over the strength"),
        ("Failure in years 41 to 50", f'{life},"pf",,,40)', "6.1542E-5", "an integral over the strength"),
        ("After a measurement", f'=REL_UPDATE({wall},{{"t-20*rate","=",8.8,0.15}},"pf")', "2.1251E-4", "normal theory"),
        (
            "After a proof load",
            f'=REL_UPDATE({pair},{{"R",">",260}},"pf")',
            "1.0972E-5",
            "an integral over the strength",
        ),
    ):
        book.check(f"{label}: pf ÷ true pf", "1.0", f"{call}/{pf}", f"A test problem: {pf}, by {route}.")
