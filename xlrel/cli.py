"""The command line. Each command imports what it needs, so that none waits for the others' libraries."""

import io
import json
import sys
import time
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any

import click

from xlrel import __version__
from xlrel import templates as workbooks
from xlrel.hosts.files import FileError, check_output, make_folder, write_atomically
from xlrel.hosts.memory import without_garbage_collection
from xlrel.limit_state import METHODS

PATH = click.Path(path_type=Path, readable=False)
_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")
_INTERRUPTED = 130


class Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="backslashreplace")
        try:
            return super().invoke(ctx)
        except FileError as error:
            complain(error)
            ctx.exit(2)
        except KeyboardInterrupt:
            complain("Interrupted.")
            ctx.exit(_INTERRUPTED)


def complain(message: object) -> None:
    print(" ".join(str(message).splitlines()), file=sys.stderr)


def say(lines: Iterable[str]) -> None:
    sys.stdout.write("".join(line + "\n" for line in lines))
    sys.stdout.flush()


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="xlrel")
def main() -> None:
    """Structural reliability as spreadsheet functions.

    Exit status: 0 all well; 1 a cell holds an error or a check failed; 2 bad usage or an unusable file.
    """


@main.command()
@click.argument("book", type=PATH)
@click.option("-o", "--output", type=PATH, help="Write a copy of the workbook with fresh values.")
@without_garbage_collection()
def calc(book: Path, output: Path | None) -> None:
    """Recalculate a workbook without Excel, and print its xlrel results and its errors."""
    from xlrel.hosts.headless import listing
    from xlrel.hosts.headless.package import Package
    from xlrel.hosts.headless.reading import read_book
    from xlrel.hosts.headless.recalculation import recalculate

    package = Package.open(book)
    if output:
        check_output(output, book)
        if {book.suffix.lower(), output.suffix.lower()} == set(_WORKBOOK_SUFFIXES):
            raise FileError(
                f"Cannot write {output}: Excel would not open it; name the copy {book.suffix}, as the original."
            )
    result = recalculate(read_book(package))
    if output:
        write_atomically(output, result.saved(package))
    problems = list(listing.problem_lines(result))
    summary = (
        f"{listing.counted(len(result.xlrel_cells), 'xlrel formula')}, {listing.counted(len(problems), 'problem')}."
    )
    say(listing.result_lines(result))
    say([*(["", "Problems:"] if problems else []), *problems, *listing.note_lines(result.book)])
    say([summary + (f" Wrote {output}." if output else "")])
    sys.exit(1 if problems else 0)


@main.command()
@click.argument("paths", type=PATH, nargs=-1, required=True)
def check(paths: tuple[Path, ...]) -> None:
    """Recalculate workbooks or folders, and report failed checks and stale values."""
    from xlrel.hosts.headless import listing
    from xlrel.hosts.headless.recalculation import recalculate_file

    status = 0
    for path in paths:
        books = _workbooks_in(path) if path.is_dir() else [path]
        if not books:
            complain(f"{path} holds no .xlsx or .xlsm workbook: check the folder.")
            status = 2
        for book in books:
            try:
                result = recalculate_file(book)
            except FileError as error:
                complain(error)
                status = 2
                continue
            verdict = listing.check_workbook(result)
            say([f"{'FAILED' if verdict.failures else 'OK'}  {book}: {verdict.summary}"])
            say(f"  {line}" for line in (*verdict.failures, *listing.note_lines(result.book)))
            status = max(status, 1 if verdict.failures else 0)
    sys.exit(status)


def _workbooks_in(folder: Path) -> list[Path]:
    """Excel's ~$ lock files and hidden files are not workbooks."""
    return [
        path
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() in _WORKBOOK_SUFFIXES
        and not path.is_dir()
        and not any(part.startswith(("~$", ".")) for part in path.relative_to(folder).parts)
    ]


def _as_json(value: Any) -> str:
    return json.dumps(value, default=lambda error: error.as_json())


@main.command("eval", context_settings={"ignore_unknown_options": True})
@click.argument("formula")
@click.option("--json", "as_json", is_flag=True, help="Print the bare value, or the error, as JSON.")
def evaluate(formula: str, as_json: bool) -> None:
    """Compute one formula, such as "=REL_BETA(27, 2.7, 19, 3.8)"."""
    from xlrel.errors import InputError
    from xlrel.functions import CellError
    from xlrel.functions.cells import to_grid
    from xlrel.hosts.headless import listing, recalculation
    from xlrel.limit_state import syntax

    text = syntax.from_semicolons(formula) if syntax.has_semicolons(formula) else formula
    try:
        syntax.parse(text)
    except InputError as error:
        raise click.UsageError(f"The formula cannot be read: {error}.") from None
    value = recalculation.evaluate(text)
    rows = to_grid(value)
    errors = [cell for row in rows for cell in row if isinstance(cell, CellError)]
    if as_json:
        say([_as_json(value)])
    elif isinstance(value, CellError):
        say([f"{value.code}  {value.message}"])
    else:
        texts = [[listing.display(cell) for cell in row] for row in rows]
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        say("  ".join(map(str.ljust, row, widths)).rstrip() for row in texts)
        say(dict.fromkeys(f"{error.code}  {error.message}" for error in errors))
    sys.exit(1 if errors else 0)


@main.command()
@click.argument("name", required=False)
@click.option("--markdown", is_flag=True, help="Print the whole reference page.")
def functions(name: str | None, markdown: bool) -> None:
    """List the worksheet functions, or show one function's help and example."""
    from xlrel.errors import suggestion
    from xlrel.functions import FUNCTIONS, reference

    if name is None:
        say(reference.page() if markdown else reference.listing())
    elif (key := name.strip(" =()").upper()) in FUNCTIONS:
        say(reference.help_lines(FUNCTIONS[key]))
    else:
        complain(f"There is no function {name}{suggestion(key, FUNCTIONS)}; `xlrel functions` lists them all.")
        sys.exit(2)


@main.command()
@click.argument("folder", type=PATH)
@click.option("--force", is_flag=True, help="Replace workbooks of the same names that differ from the templates.")
def templates(folder: Path, force: bool) -> None:
    """Write the template workbooks into a folder."""
    say(workbooks.write_templates(folder, force))


@main.command()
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
    say([_as_json(found.items._asdict() | verdict)] if as_json else summary_lines(found))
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


LIBREOFFICE = click.option("--libreoffice", is_flag=True, help="LibreOffice Calc's extension, not Excel's add-in.")


@main.group()
def addin() -> None:
    """Build, install or remove the Excel add-in or the Calc extension."""


@addin.command()
@click.argument("folder", type=PATH)
@LIBREOFFICE
def build(folder: Path, libreoffice: bool) -> None:
    """Write xlrel.xlam or xlrel.oxt into a folder. It will run this Python."""
    if libreoffice:
        from xlrel.hosts.libreoffice.building import FILE_NAME, extension

        content = extension()
    else:
        from xlrel.hosts.excel import building
        from xlrel.hosts.excel.building import FILE_NAME

        content = building.addin(building.own_settings(folder), workbooks.TEMPLATES)
    make_folder(folder)
    write_atomically(folder / FILE_NAME, content)
    say([str(folder / FILE_NAME)])


@addin.command()
@LIBREOFFICE
def install(libreoffice: bool) -> None:
    """Install it for this user, or upgrade it."""
    if libreoffice:
        from xlrel.hosts.libreoffice import installing as calc_installing

        say([calc_installing.install()])
    else:
        from xlrel.hosts.excel import installing, machine

        say([installing.install(machine.Machine(), workbooks.TEMPLATES, workbooks.build)])


@addin.command()
@LIBREOFFICE
def uninstall(libreoffice: bool) -> None:
    """Remove what install made."""
    if libreoffice:
        from xlrel.hosts.libreoffice import installing as calc_installing

        say([calc_installing.uninstall()])
    else:
        from xlrel.hosts.excel import installing, machine

        say([installing.uninstall(machine.Machine(), workbooks.TEMPLATES)])


@main.command()
@LIBREOFFICE
def doctor(libreoffice: bool) -> None:
    """Look for what stops the add-in from working, and print a remedy for each fault."""
    if libreoffice:
        from xlrel.hosts.libreoffice import doctor as calc_doctor

        findings = list(calc_doctor.findings())
    else:
        from xlrel.hosts.excel import doctor as excel_doctor
        from xlrel.hosts.excel.machine import Machine

        findings = list(excel_doctor.findings(Machine()))
    say(map(str, findings))
    sys.exit(1 if any(finding.is_problem for finding in findings) else 0)
