"""The commands on a user's own calculation sheet."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from xlrel.cli.console import PATH, as_json_text, complain, say
from xlrel.cli.progress import Progress
from xlrel.errors import FileError, InputError, RangeError
from xlrel.hosts.files import check_output, write_atomically
from xlrel.limit_state import DEFAULT_TARGET_COV, MAX_SEED, MAX_TARGET_COV, METHODS, MIN_TARGET_COV


@click.command()
@click.argument("book", type=PATH)
@click.option(
    "--margin", metavar="REF", help="The result that is below 0 at failure; or several, of which any may fail."
)
@click.option(
    "--utilisation", "--utilization", "utilisation", metavar="REF", help="Or the one that is above 1 at failure."
)
@click.option("--safety-factor", metavar="REF", help="Or the one that is below 1 at failure.")
@click.option("--variables", required=True, metavar="REF|FILE", help="The table of uncertain inputs.")
@click.option("--correlation", metavar="REF|FILE", help="Their correlation: a matrix, or rows of name, name, rho.")
@click.option("--target-beta", type=click.FloatRange(-40, 40), help="Add a verdict, and exit with 1 if it is not met.")
@click.option("--method", type=click.Choice(METHODS, case_sensitive=False), default="auto", show_default=True)
@click.option(
    "--target-cov",
    type=click.FloatRange(MIN_TARGET_COV, MAX_TARGET_COV),
    default=DEFAULT_TARGET_COV,
    show_default=True,
    help="Where a simulation stops.",
)
@click.option("--seed", type=click.IntRange(0, MAX_SEED), default=0, show_default=True)
@click.option("-o", "--output", type=PATH, help="Write a report workbook.")
@click.option("--json", "as_json", is_flag=True, help="Print the items of REL_ANALYZE as a JSON object.")
def analyze(
    book: Path, variables: str, correlation: str | None, output: Path | None, as_json: bool, **options: Any
) -> None:
    """Find the reliability of your own calculation sheet.

    REF is a cell, a range or a defined name. FILE is a .csv or another workbook.
    """
    from xlrel.functions.analyses.study import KINDS, Settings
    from xlrel.hosts.headless.study import Request, study, summary_lines

    results = {kind: reference for kind in KINDS if (reference := options.pop(kind)) is not None}
    if len(results) != 1:
        raise click.UsageError("Name the result with one of --margin, --utilisation and --safety-factor.")
    ((kind, reference),) = results.items()
    if output:
        for source in (book, *(Path(text.partition("!")[0]) for text in (variables, correlation) if text)):
            check_output(output, source)
        if output.suffix.lower() != ".xlsx":
            raise FileError(f"Cannot write {output}: the report is a workbook, so end its name with .xlsx.")
    request = Request(book, reference, variables, correlation, kind, Settings(**options))
    with _refusals(), Progress(f"tracing {book}") as progress:
        found = study(request, lambda evaluations: setattr(progress, "doing", f"{evaluations:,} evaluations so far"))
    for warning in found.warnings:
        complain(f"Warning: {warning}")
    verdict = {} if found.settings.target_beta is None else {"verdict": found.verdict}
    more = {"stored_values": found.agreement} | verdict
    say([as_json_text(found.items._asdict() | more)] if as_json else summary_lines(found))
    if output:
        from xlrel.templates.report import report

        write_atomically(output, report(found, variables, correlation or "None"))
        say([] if as_json else [f"Wrote {output}."])
    sys.exit(0 if found.meets_target else 1)


@click.command()
@click.argument("book", type=PATH)
@click.argument("ref")
@click.option("-o", "--output", type=PATH, help="Write them as a table of variables to fill in: a .csv or an .xlsx.")
def inputs(book: Path, ref: str, output: Path | None) -> None:
    """List the typed numbers that feed the cell REF, and the per cent by which 1 % more of each changes it."""
    from xlrel.hosts.headless.study import input_lines, open_file
    from xlrel.workbook.tracing.locating import locate_several
    from xlrel.workbook.tracing.typed_numbers import typed_numbers

    if output:
        check_output(output, book)
        if output.suffix.lower() not in (".csv", ".xlsx"):
            raise FileError(f"Cannot write {output}: end its name with .csv or .xlsx.")
    with _refusals(), Progress(f"trying each input of {ref}"):
        host = open_file(book)
        numbers = typed_numbers(host, locate_several(host, ref, "REF"))
    say(input_lines(numbers))
    if output:
        from xlrel.templates import inputs_table

        if output.exists() and inputs_table.is_filled_in(output, host.saved):
            raise FileError(f"Cannot write {output}: it holds a table that was filled in; choose another name.")
        write = inputs_table.as_csv if output.suffix.lower() == ".csv" else inputs_table.as_workbook
        write_atomically(output, write(numbers))
        say([f"Wrote {output}. Give each uncertain input a model or a distribution, and pass the file to --variables."])


@contextmanager
def _refusals() -> Iterator[None]:
    try:
        yield
    except (InputError, RangeError) as error:
        complain(error)
        sys.exit(2 if isinstance(error, InputError) else 1)


COMMANDS = (analyze, inputs)
