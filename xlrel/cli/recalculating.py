"""The commands calc, check and eval."""

import gc
import sys
from pathlib import Path

import click

from xlrel.cli.console import PATH, as_json_text, complain, expanded, say, warn
from xlrel.cli.progress import Progress
from xlrel.errors import FileError
from xlrel.hosts.files import check_output, write_atomically
from xlrel.workbook.memory import without_garbage_collection

_WORKBOOK_SUFFIXES = (".xlsx", ".xlsm")


@click.command()
@click.argument("book", type=PATH)
@click.option("-o", "--output", type=PATH, help="Write a copy of the workbook with fresh values.")
@click.option(
    "--brief", "is_brief", is_flag=True, help="Print the verdicts and results, and each cause of a problem once."
)
@without_garbage_collection()
def calc(book: Path, output: Path | None, is_brief: bool) -> None:
    """Recalculate a workbook without Excel, and print its xlrel results and its errors."""
    from xlrel.hosts.headless import brief, listing
    from xlrel.hosts.headless.calculating import read_book
    from xlrel.workbook.recalculation import recalculate
    from xlrel.workbook.xlsx.package import Package

    package = Package.open(book)
    if output:
        check_output(output, book)
        if {book.suffix.lower(), output.suffix.lower()} == set(_WORKBOOK_SUFFIXES):
            raise FileError(
                f"Cannot write {output}: Excel would not open it; name the copy {book.suffix}, as the original."
            )
    with Progress(f"recalculating {book}") as progress:
        result = recalculate(read_book(package))
        if output:
            progress.doing = f"writing {output}"
            write_atomically(output, result.saved(package))
        problems = list(listing.problem_lines(result))
    summary = (
        f"{listing.counted(len(result.xlrel_cells), 'xlrel formula')}, {listing.counted(len(problems), 'problem')}."
    )
    if is_brief:
        say(brief.lines(result))
    else:
        say([*listing.result_lines(result), *(["", "Problems:"] if problems else []), *problems])
    say(listing.note_lines(result.book))
    warn((brief if is_brief else listing).warning_lines(result))
    say([summary + (f" Wrote {output}." if output else "")])
    gc.freeze()  # the process is ending, and a last scan of every cell would find nothing to free
    sys.exit(1 if problems else 0)


@click.command()
@click.argument("paths", type=PATH, nargs=-1, required=True)
def check(paths: tuple[Path, ...]) -> None:
    """Recalculate workbooks or folders, and report failed checks and stale values."""
    status = 0
    for path in expanded(paths):
        books = _workbooks_in(path) if path.is_dir() else [path]
        if not books:
            complain(f"{path} holds no .xlsx or .xlsm workbook: check the folder.")
            status = 2
        with Progress(f"checking {path}") as progress:
            for number, book in enumerate(books, 1):
                progress.doing = f"checking {book}" + f", {number} of {len(books)}" * (len(books) > 1)
                status = max(status, _check_one(book))
    sys.exit(status)


def _check_one(book: Path) -> int:
    from xlrel.hosts.headless import listing
    from xlrel.hosts.headless.calculating import recalculate_file

    try:
        result = recalculate_file(book)
    except FileError as error:
        complain(error)
        return 2
    verdict = listing.check_workbook(result)
    say([f"{'FAILED' if verdict.failures else 'OK'}  {book}: {verdict.summary}"])
    say(f"  {line}" for line in (*verdict.failures, *listing.note_lines(result.book)))
    warn(listing.warning_lines(result))
    return 1 if verdict.failures else 0


def _workbooks_in(folder: Path) -> list[Path]:
    """Excel's ~$ lock files and hidden files are not workbooks."""
    return [
        path
        for path in sorted(folder.rglob("*"))
        if path.suffix.lower() in _WORKBOOK_SUFFIXES
        and not path.is_dir()
        and not any(part.startswith(("~$", ".")) for part in path.relative_to(folder).parts)
    ]


@click.command("eval", context_settings={"ignore_unknown_options": True})
@click.argument("formula")
@click.option("--json", "as_json", is_flag=True, help="Print the bare value, or the error, as JSON.")
def evaluate(formula: str, as_json: bool) -> None:
    """Compute one formula, such as "=REL_BETA(27, 2.7, 19, 3.8)"."""
    from xlrel.cells import to_grid
    from xlrel.errors import InputError
    from xlrel.formulas import syntax
    from xlrel.functions import CellError
    from xlrel.hosts.headless import calculating, listing

    text = syntax.from_semicolons(formula) if syntax.has_semicolons(formula) else formula
    try:
        syntax.parse(text)
    except InputError as error:
        raise click.UsageError(f"The formula cannot be read: {error}.") from None
    with Progress("computing the formula", is_shown=sys.stderr.isatty()):
        value, warnings = calculating.evaluate_with_warnings(text)
    warn(f"Warning: {listing.display(warning)}" for warning in warnings)
    rows = to_grid(value)
    errors = [cell for row in rows for cell in row if isinstance(cell, CellError)]
    if as_json:
        say([as_json_text(value)])
    elif isinstance(value, CellError):
        say([f"{value.code}  {value.message}"])
    else:
        texts = [[listing.display(cell) for cell in row] for row in rows]
        widths = [max(map(len, column)) for column in zip(*texts, strict=True)]
        say("  ".join(map(str.ljust, row, widths)).rstrip() for row in texts)
        say(dict.fromkeys(f"{error.code}  {error.message}" for error in errors))
    sys.exit(1 if errors else 0)
