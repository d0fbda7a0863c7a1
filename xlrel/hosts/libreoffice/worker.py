"""The process that computes for Calc: a line of JSON in, a line of JSON out, until its input is closed.

A request is [name, arguments]. An error, either way, is {"error": code, "message": reason}.
"""

import json
import sys

from xlrel.functions import FUNCTIONS, CellError, call


def _error(fields: dict[str, str]) -> CellError:
    return CellError(fields["error"], fields.get("message", ""))


def answer(request: bytes) -> bytes:
    name, arguments = json.loads(request, object_hook=_error)
    return json.dumps(call(FUNCTIONS[name], arguments), default=CellError.as_json).encode() + b"\n"


def main() -> None:
    if "--check" in sys.argv:
        sys.exit(not isinstance(json.loads(answer(b'["REL_PF_TO_BETA", [0.001]]')), float))
    for request in sys.stdin.buffer:
        sys.stdout.buffer.write(answer(request))
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    main()
