"""What the commands share: their paths, and their two output streams."""

import glob
import io
import json
import os
import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import click

PATH = click.Path(path_type=Path, readable=False)


def expanded(paths: Iterable[Path]) -> Iterator[Path]:
    """Each path, or what its * and ? match: Windows' shells leave that to the program. Brackets are plain letters."""
    for path in paths:
        matches = [] if os.path.lexists(path) else glob.glob(str(path).replace("[", "[[]"), recursive=True)
        # Excel keeps a lock file beside each open workbook.
        yield from [match for match in map(Path, sorted(matches)) if not match.name.startswith("~$")] or [path]


def prepare_streams() -> None:
    """Windows would give a pipe or a file its old code page, which has no β."""
    encoding = "utf-8" if sys.platform == "win32" and not os.environ.get("PYTHONIOENCODING") else None
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding=encoding, errors="backslashreplace")


def complain(message: object) -> None:
    print(" ".join(str(message).splitlines()), file=sys.stderr)


def warn(lines: Iterable[str]) -> None:
    sys.stderr.write("".join(line + "\n" for line in lines))


def say(lines: Iterable[str]) -> None:
    sys.stdout.write("".join(line + "\n" for line in lines))
    sys.stdout.flush()


def as_json_text(value: Any) -> str:
    return json.dumps(value, default=lambda error: error.as_json())
