"""The pipe to the worker process, and Calc's values as they cross it."""

from __future__ import annotations

import json
import math
import os
import struct
import subprocess
import threading
from contextlib import suppress
from pathlib import Path
from typing import Any

#: Written when the extension is built.
SETTINGS = json.loads(Path(__file__).with_name("settings.json").read_text("utf-8"))
# Calc keeps an error in a number: a NaN whose low bits are the error's code.
_CALC_CODES = {"#NUM!": 503, "#VALUE!": 519, "#NULL!": 521, "#REF!": 524, "#NAME?": 525, "#DIV/0!": 532, "#N/A": 32767}
_CALC_ERRORS = {number: code for code, number in _CALC_CODES.items()}
_QUIET_NAN = 0x7FF8 << 48
# LibreOffice sets these for its own Python, and they would break another.
_NOT_PASSED_ON = ("PYTHONPATH", "PYTHONHOME", "LD_LIBRARY_PATH", "DYLD_LIBRARY_PATH")


def error(message: str) -> dict[str, str]:
    return {"error": "#VALUE!", "message": message}


def error_of(code: int) -> dict[str, str]:
    return {"error": _CALC_ERRORS.get(code, "#VALUE!")}


def from_calc(value: Any) -> Any:
    if isinstance(value, tuple):
        return [from_calc(part) for part in value]
    if isinstance(value, float) and math.isnan(value):
        return error_of(struct.unpack("<Q", struct.pack("<d", value))[0] & 0xFFFF)
    return value


def to_calc(value: Any, reasons: list[str]) -> Any:
    """The reasons of any errors are added to the list."""
    if isinstance(value, list):
        return tuple(to_calc(part, reasons) for part in value)
    if isinstance(value, dict):
        reasons.append(value["message"])
        return struct.unpack("<d", struct.pack("<Q", _QUIET_NAN | _CALC_CODES.get(value["error"], 519)))[0]
    return value


class Worker:
    """It ends with LibreOffice, because its input is then closed."""

    def __init__(self, command: list[str]) -> None:
        self._command = command
        self._process: Any = None
        self._failure = ""
        self._lock = threading.RLock()  # reading a cell for the worker may compute it, and so ask again

    def ask(self, name: str, arguments: list[Any], source: Any) -> Any:
        """`source` answers the questions that the worker has about the document."""
        with self._lock:
            for _ in range(0 if self._failure else 2):  # the second try starts a worker that has died
                try:
                    return self._exchange([name, arguments], source)
                except (OSError, ValueError) as problem:
                    self.stop()
                    cause = problem
            if not self._failure:
                self._failure = f"xlrel's Python does not answer ({cause}). Run: xlrel doctor --libreoffice"
            return error(self._failure)

    def try_again(self) -> None:
        """After a worker could not be started, calls fail at once until this is called."""
        self._failure = ""

    def _exchange(self, message: list[Any], source: Any) -> Any:
        if self._process is None:
            self._process = subprocess.Popen(
                self._command,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={name: value for name, value in os.environ.items() if name not in _NOT_PASSED_ON},
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        process = self._process
        while True:
            process.stdin.write(json.dumps(message).encode() + b"\n")
            process.stdin.flush()
            line = process.stdout.readline()
            if not line:
                raise OSError("the process ended")
            said = json.loads(line)
            if not (isinstance(said, dict) and "question" in said):
                return said
            try:
                message = ["reply", source.answer(said["question"], said["areas"])]
            except Exception as problem:  # the worker is waiting, whatever Calc raised
                message = ["reply", error(f"Calc could not hand over the cells ({problem!r}).")]

    def stop(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            with suppress(OSError, ValueError):
                process.communicate()
