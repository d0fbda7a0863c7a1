"""The commands on a user's own calculation sheet."""

import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click

from xlrel.cli.console import PATH, as_json_text, complain, say
from xlrel.errors import FileError
from xlrel.hosts.files import check_output, write_atomically
from xlrel.limit_state import METHODS


@click.command()
@click.argument("book", type=PATH)
@click.option("--margin", required=True, metavar="REF", help="The cell that is below zero at failure.")
@click.option("--variables", required=True, metavar="REF", help="The table of uncertain inputs.")
@click.option("--correlation", metavar="REF", help="Their correlation: a matrix, or rows of name, name, rho.")
@click.option("--target-beta", type=click.FloatRange(-40, 40), help="Add a verdict, and exit with 1 if it is not met.")
@click.option("--method", type=click.Choice(METHODS, case_sensitive=False), default="auto", show_default=True)
@click.option(
    "--target-cov",
    type=click.FloatRange(0.0001, 0.5),
    default=0.02,
    show_default=True,
    help="Where a simulation stops.",
)
@click.option("--seed", type=click.IntRange(0, 2**53 - 1), default=0, show_default=True)
@click.option("-o", "--output", type=PATH, help="Write a report workbook.")
@click.option("--json", "as_json", is_flag=True, help="Print the items of REL_ANALYZE as a JSON object.")
def analyze(output: Path | None, as_json: bool, **options: Any) -> None:
    """Find the reliability of your own calculation sheet. REF is a cell, a range or a defined name."""
    from xlrel.errors import InputError, RangeError
    from xlrel.hosts.headless.study import Request, study, summary_lines

    request = Request(**options)
    if output:
        check_output(output, request.book)
        if output.suffix.lower() != ".xlsx":
            raise FileError(f"Cannot write {output}: the report is a workbook, so end its name with .xlsx.")
    try:
        found = study(request, _progress())
    except (InputError, RangeError) as error:
        complain(error)
        sys.exit(2 if isinstance(error, InputError) else 1)
    for warning in found.warnings:
        complain(f"Warning: {warning}")
    verdict = {} if request.target_beta is None else {"verdict": found.verdict}
    say([as_json_text(found.items._asdict() | verdict)] if as_json else summary_lines(found))
    if output:
        from xlrel.templates.report import report

        write_atomically(output, report(found))
        say([] if as_json else [f"Wrote {output}."])
    sys.exit(0 if found.meets_target else 1)


def _progress() -> Callable[[int], None]:
    """A line on the error stream each second. The clock decides what is shown, never what is computed."""
    due = time.monotonic() + 1

    def show(evaluations: int) -> None:
        nonlocal due
        if time.monotonic() > due:
            due = time.monotonic() + 1
            complain(f"Working: {evaluations:,} evaluations so far.")

    return show


COMMANDS = (analyze,)
