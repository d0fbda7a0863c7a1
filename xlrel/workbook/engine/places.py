"""The engine passes values only, so a reference goes through it as a marked text."""

import json
from dataclasses import astuple
from typing import Any

from xlrel.workbook.addresses import Area
from xlrel.workbook.book import Book
from xlrel.workbook.resolving import Place
from xlrel.workbook.sources import Reference

_MARK = "xlrel.place:"


def as_text(place: Place) -> str:
    return _MARK + json.dumps([astuple(area) for area in (place.caller, *place.areas)])


def as_reference(book: Book, argument: Any) -> Any:
    """The reference that an argument stands for, or else the argument."""
    if not (isinstance(argument, str) and argument.startswith(_MARK)):
        return argument
    caller, *areas = (Area(*fields) for fields in json.loads(argument.removeprefix(_MARK)))
    return Reference(book.whole or book, tuple(areas), caller)
