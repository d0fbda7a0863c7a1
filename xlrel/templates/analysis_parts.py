"""The parts of a sheet that runs an analysis: its variables, its results and its design point."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from xlrel.probability.distributions import FAMILIES
from xlrel.structures.catalogue import MODELS
from xlrel.templates.kit import NON_NEGATIVE, NUMBER, SCIENTIFIC, Chart, Line, Page, Rule, Template, between, one_of
from xlrel.templates.kit.styles import BODY, NOTE, RULED
from xlrel.workbook.addresses import Address, Area

#: Gives the call of an analysis for one of its items.
Call = Callable[[str], str]
#: True in a row of the table that is not in use.
IS_SPARE = '(B#&C#&D#&E#&F#&G#&H#="")'
_NOTE_ROOM = "x " * 120


class Statistics(NamedTuple):
    """Columns C to H of a table of variables."""

    distribution: str | None = None
    mean: float | str | None = None
    cov: float | str | None = None
    sd: float | None = None
    characteristic: float | str | None = None
    model: str | None = None


def variables(
    book: Template,
    page: Page,
    name: str,
    first_columns: dict[str, Rule],
    rows: Sequence[tuple[str | None, str | None, Statistics]],
) -> list[Area]:
    """A table whose rows each have a model of the catalogue, or figures of their own. Returns its columns."""
    no_figures, has_model, no_family = '(D#&E#&F#="")', '(H#<>"")', '(C#="")'
    rules = (
        *first_columns.values(),
        one_of(*FAMILIES).optional(f"{has_model}+{no_figures}"),
        NUMBER.optional(f"{has_model}+{no_family}"),
        between(0, 10).optional(f'{has_model}+{no_family}+(C#="constant")+(F#<>"")'),
        NON_NEGATIVE.optional(),
        NUMBER.optional('(H#="")'),
        book.choices("catalogue_models", MODELS).optional(f'{IS_SPARE}+(C#&D#<>"")'),
    )
    page.name(name, page.area(1, len(rows) + 1, len(rules)))
    cells = [(first, second, *statistics) for first, second, statistics in rows]
    columns = page.table((*first_columns, *Statistics._fields), cells, rules, left=(1, 2, 3, 8))
    page.require(
        columns[-1], f'(H#="")+{no_figures}', "is a model, but its row has figures too: clear one or the other."
    )
    for cell in (page.sheet.cell(*at[1:]) for area in columns[3:5] for at in area):
        if cell.data_type == "f":
            cell.number_format = "0.000"
    page.note(
        "Give each row a model and its nominal value as the characteristic one, or else a distribution, a mean and a "
        "cov or an sd. Blank rows are spare."
    )
    return columns


def statistics_used(page: Page, names: Area) -> None:
    """What each row of the table with these names comes to."""
    page.heading("The statistics that the rows come to")
    page.header(("Variable", "", "Distribution", "Mean", "Cov", "Source"), left=(1, 3, 6), last_spans=True)
    for name in names:
        family, mean, cov, sd, nominal, model = (str(Address(name.sheet, name.row, column)) for column in range(3, 9))
        own_cov = f'IF({cov}<>"",{cov},IF({mean}=0,"",{sd}/ABS({mean})))'
        page.put(1, f'={name}&""')
        for column, item, own, numbers, align in (
            (3, "distribution", family, "General", "left"),
            (4, "mean", mean, "#,##0.000", "right"),
            (5, "cov", own_cov, "0.000", "right"),
            (6, "source", '"As entered"', "General", "left"),
        ):
            found = f'=IF({name}="","",IF({model}="",{own},REL_MODEL({model},{nominal},"{item}")))'
            span = len(page.widths) - 5 if item == "source" else 1
            page.put(column, found, numbers=numbers, align=align, span=span, font=NOTE if span > 1 else BODY)
        page.end_row(border=RULED)
    page.note("The catalogue's models are priors, for when nothing better is known. REL_MODEL gives each one's limits.")


def results(page: Page, call: Call, prefix: str = "") -> None:
    def step(label: str, symbol: str, name: str, item: str, numbers: str, note: str = "", **options: Any) -> None:
        page.step(label, symbol, prefix + name, "=" + call(item), numbers, note=note, **options)

    tail = f"=NORM.S.DIST(-{prefix}beta,TRUE)"
    step("Failure probability", "pf", "failure_probability", "pf", SCIENTIFIC, "P(margin < 0)", key=True, same_as=tail)
    step("Its 95 % interval, from", "", "pf_low", "pf_low", SCIENTIFIC)
    step("Its 95 % interval, to", "", "pf_high", "pf_high", SCIENTIFIC)
    step("Reliability index", "β", "beta", "beta", "0.000", "−Φ⁻¹(pf)", key=True)
    step("First-order index", "β₁", "form_beta", "form_beta", "0.000", "Distance to the design point")
    step("Method", "", "method", "method", "General")
    page.line("Note", "=" + call("note"), room_for=_NOTE_ROOM)


def design_point(page: Page, form: Call, names: Area) -> Chart:
    """A row for each variable. Returns the chart of their importances."""
    rows = []
    for i in range(1, names.size + 1):
        value, alpha, factor = (
            f'=IF(A#="","",INDEX({form(item)},{i}))' for item in ("design_value", "alpha", "partial_factor")
        )
        name = f'=IF(COUNTA({names})<{i},"",INDEX({form("name")},{i}))'
        rows.append((name, None, value, alpha, '=IF(A#="","",D#^2)', None, factor))
    titles = ("Variable", "", "Design value", "Alpha", "Importance", "", "Partial factor")
    labels, _, _, _, importances, *_ = page.table(
        titles, rows, ("General", "General", "0.000", "0.000", "0.0%", "General", "0.000")
    )
    page.note(
        "Alpha is positive for a resistance. A partial factor turns the characteristic value into the design value "
        "at this beam's own beta."
    )
    bars = [Line("Importance", labels, importances, "bars")]
    return Chart("Importance of the variables", "Variable", "Share of the uncertainty", bars, y_format="0%")
