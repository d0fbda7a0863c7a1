"""What the commands share: their paths, and their two output streams."""

import json
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

PATH = click.Path(path_type=Path, readable=False)


def complain(message: object) -> None:
    print(" ".join(str(message).splitlines()), file=sys.stderr)


def warn(lines: Iterable[str]) -> None:
    sys.stderr.write("".join(line + "\n" for line in lines))


def say(lines: Iterable[str]) -> None:
    sys.stdout.write("".join(line + "\n" for line in lines))
    sys.stdout.flush()


def as_json_text(value: Any) -> str:
    return json.dumps(value, default=lambda error: error.as_json())
