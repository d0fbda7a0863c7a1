"""Tells the Function Wizard's preview, which it computes at every key, from the call of a cell."""

from __future__ import annotations

from itertools import zip_longest
from typing import Any

import uno
import unohelper
import xlrel_cells
import xlrel_text
from com.sun.star.frame import XStatusListener
from xlrel_survey import Place, Survey

PLACEHOLDER = "Computed on OK"


def is_preview(document: Any, name: str, given: tuple[Any, ...]) -> bool:
    """The Solver's dialog computes real cells, so a dialog alone does not tell: no cell may hold such a call."""
    if not _has_a_dialog_open(document):
        return False
    survey = Survey(document)
    return not any(
        all(_may_give(survey, call.place, *pair) for pair in zip_longest(call.arguments, given))
        for call in survey.calls(name)
    )


def _may_give(survey: Survey, place: Place, text: str | None, value: Any) -> bool:
    if not text:
        return value is None
    if xlrel_cells.is_range(value):
        return survey.area(text, place) in (None, xlrel_cells.area_of(value))
    typed = xlrel_text.literal(text)
    return value == typed if isinstance(typed, str) else value is not None


class _Status(unohelper.Base, XStatusListener):
    is_enabled = True

    def statusChanged(self, event: Any) -> None:
        self.is_enabled = event.IsEnabled

    def disposing(self, event: Any) -> None:
        pass


def _has_a_dialog_open(document: Any) -> bool:
    """A dialog that takes references turns off every command of the window, even Save As."""
    command = uno.createUnoStruct("com.sun.star.util.URL")
    command.Protocol, command.Path = ".uno:", "SaveAs"
    command.Complete = command.Main = command.Protocol + command.Path
    frame = document.CurrentController and document.CurrentController.Frame
    dispatch, status = frame and frame.queryDispatch(command, "", 0), _Status()
    if dispatch:
        dispatch.addStatusListener(status, command)
        dispatch.removeStatusListener(status, command)
    return not status.is_enabled
