"""The two xlwings functions through which XlrelTasks.bas runs a task and answers its questions."""

from pkgutil import resolve_name
from typing import Any

import xlwings

from xlrel.cells import CellError, to_grid
from xlrel.errors import FileError, InputError, RangeError
from xlrel.hosts.excel.cell_source import ExcelCells, area_of
from xlrel.hosts.excel.conversation import Ask, Conversation, Question
from xlrel.udfs import Arguments, Results
from xlrel.workbook.sources import Reference

_conversation: Conversation | None = None


@xlwings.func
@xlwings.arg("given", Arguments)
@xlwings.ret(Results)
def start(*given: Any) -> Any:
    """The task is "module:function". Each argument has its values, and its places if it is cells of the workbook."""
    global _conversation
    task, values, places, caller_places, details = given

    def work(ask: Ask) -> Any:
        source, caller = ExcelCells(ask), area_of(caller_places[0]) if caller_places else None
        arguments = [
            Reference(source, tuple(map(area_of, areas)), caller, to_grid(value) if len(areas) == 1 else None)
            if areas
            else value
            for value, areas in zip(values, places, strict=True)
        ]
        return resolve_name(task)(arguments, *details)

    if _conversation:
        _conversation.abandon()
    _conversation = Conversation(work)
    return _for_excel(_conversation.start())


@xlwings.func
@xlwings.arg("given", Arguments)
@xlwings.ret(Results)
def answer(given: Any) -> Any:
    if not (_conversation and _conversation.is_waiting):
        return CellError("#VALUE!", "Python was started again in the middle of this call: press Ctrl+Alt+F9.")
    return _for_excel(_conversation.answer(given))


def _for_excel(reply: Any) -> Any:
    if isinstance(reply, Question):
        return reply.text
    if isinstance(reply, InputError | RangeError | FileError):
        return CellError("#VALUE!", str(reply))
    if isinstance(reply, BaseException):
        return CellError("#VALUE!", f"Internal error, please report it: {reply!r}.")
    return reply
