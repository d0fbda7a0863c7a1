"""The process behind Calc's buttons Find Inputs and Report. It starts here because a host imports no template."""

from base64 import b64encode
from collections.abc import Callable
from functools import partial
from typing import Any

from xlrel.cells import CellError
from xlrel.errors import InputError, RangeError
from xlrel.hosts.libreoffice.worker import Worker
from xlrel.templates import own_sheet_buttons
from xlrel.workbook.sources import Reference

_BUTTONS: dict[str, Callable[[Reference], Any]] = {
    "find_inputs": lambda selected: own_sheet_buttons.find_inputs(selected)._asdict(),
    "report": lambda selected: b64encode(own_sheet_buttons.report(selected)).decode(),
}


def _pressed(button: str, selected: Reference) -> Any:
    try:
        return _BUTTONS[button](selected)
    except (InputError, RangeError) as error:
        return CellError.of(error)
    except Exception as error:
        return CellError("#VALUE!", f"Internal error, please report it: {error!r}.")


if __name__ == "__main__":
    Worker({button: partial(_pressed, button) for button in _BUTTONS}).serve()
