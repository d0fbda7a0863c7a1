"""The process that computes for Calc: a line of JSON in, a line of JSON out, until its input is closed.

A request is [name, arguments]. While it is at work, the worker may put a question about the document, as
{"question": ..., "areas": ...}. To answer that, Calc may have to compute other cells, so further requests can come
before ["reply", answer]. An error, either way, is {"error": code, "message": reason}; a date is {"date": ISO text};
cells that are passed by reference are {"area": [sheet, top, left, bottom, right]}, with or without their "values".
"""

import json
import sys
from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple
from datetime import datetime
from typing import Any

from xlrel.cells import CellError
from xlrel.errors import InputError
from xlrel.functions import FUNCTIONS, call, warnings_of

Commands = Mapping[str, Callable[..., Any]]


class Worker:
    def __init__(self, commands: Commands) -> None:
        self._commands = commands

    def serve(self) -> Any:
        """Answers requests until a reply comes, and returns that."""
        for line in sys.stdin.buffer:
            name, content = json.loads(line, object_hook=self._decoded)
            if name == "reply":
                return content
            self._send(self._commands[name](*content) if name in self._commands else call(FUNCTIONS[name], content))
        sys.exit()

    def ask(self, question: str, areas: Sequence[Any]) -> Any:
        self._send({"question": question, "areas": areas})
        if isinstance(reply := self.serve(), CellError):
            raise InputError(reply.message)
        return reply

    def _decoded(self, fields: dict[str, Any]) -> Any:
        if "error" in fields:
            return CellError(fields["error"], fields.get("message", ""))
        if "date" in fields:
            return datetime.fromisoformat(fields["date"])
        if "area" in fields:
            from xlrel.hosts.libreoffice.source import reference

            return reference(self.ask, fields["area"], fields.get("values"))
        return fields

    def _send(self, content: Any) -> None:
        sys.stdout.buffer.write(json.dumps(content, default=_encoded).encode() + b"\n")
        sys.stdout.buffer.flush()


def _encoded(value: Any) -> Any:
    return value.as_json() if isinstance(value, CellError) else astuple(value)


def main() -> None:
    if "--check" in sys.argv:
        sys.exit(not isinstance(call(FUNCTIONS["REL_PF_TO_BETA"], [0.001]), float))
    Worker({"warnings": lambda name, arguments: warnings_of(FUNCTIONS[name], arguments)}).serve()


if __name__ == "__main__":
    main()
