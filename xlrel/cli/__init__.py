"""The command line. Each command imports what it needs, so that none waits for the others' libraries."""

import sys
from pathlib import Path
from typing import Any

import click

from xlrel import __version__
from xlrel import templates as workbooks
from xlrel.cli import installing, own_sheet, recalculating
from xlrel.cli.console import PATH, complain, prepare_streams, say
from xlrel.cli.progress import Progress
from xlrel.errors import FileError

_INTERRUPTED = 130


class Commands(click.Group):
    def main(self, *arguments: Any, **options: Any) -> Any:
        prepare_streams()
        # On Windows, click would take out[1].xlsx for a pattern, and $OS in a formula for a variable.
        return super().main(*arguments, **options, windows_expand_args=False)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except FileError as error:
            complain(error)
            ctx.exit(2)
        except ImportError as error:
            from xlrel.hosts.diagnosis import unloadable

            finding = unloadable(error)
            complain(f"{finding.text} {finding.remedy}")
            ctx.exit(2)
        except KeyboardInterrupt:
            complain("Interrupted.")
            ctx.exit(_INTERRUPTED)


@click.group(cls=Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(__version__, prog_name="xlrel")
def main() -> None:
    """Structural reliability as spreadsheet functions.

    Exit status: 0 all well; 1 a cell holds an error or a check failed; 2 bad usage or an unusable file.
    """


@main.command()
@click.argument("name", required=False)
@click.option("--markdown", is_flag=True, help="Print the whole reference page.")
def functions(name: str | None, markdown: bool) -> None:
    """List the worksheet functions, or show one function's help and example."""
    from xlrel.errors import suggestion
    from xlrel.functions import FUNCTIONS
    from xlrel.functions.machinery import reference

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
    with Progress("building the templates"):
        say(workbooks.write_templates(folder, force))


for _command in (
    recalculating.calc,
    recalculating.check,
    recalculating.evaluate,
    *own_sheet.COMMANDS,
    installing.addin,
    installing.doctor,
):
    main.add_command(_command)
