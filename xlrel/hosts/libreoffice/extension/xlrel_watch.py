"""Keeps what was read of the documents until one of them changes.

Calc tells of a change when it is complete, and may have called a function before that, in the middle of a paste or
while loading. So at each notice the calls since the last one are looked at again, and if any would now be read
otherwise, the document is calculated again.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import unohelper
from com.sun.star.util import XModifyListener
from xlrel_disguises import Calls, Finding, Question, unmask


class _Listener(unohelper.Base, XModifyListener):
    """A document is silent while a macro holds it locked, and its sheets are silent about formats: both are heard."""

    def __init__(self, watch: Watch, document: Any) -> None:
        self._watch, self.document, self._key = watch, document, document.RuntimeUID
        self._sheets: list[Any] = []
        document.addModifyListener(self)

    def cover_the_sheets(self) -> None:
        if len(self._sheets) != self.document.Sheets.Count:
            for sheet in self._sheets:
                sheet.removeModifyListener(self)
            self._sheets = list(self.document.Sheets)
            for sheet in self._sheets:
                sheet.addModifyListener(self)

    def modified(self, event: Any) -> None:
        self._watch.changed(self.document)

    def disposing(self, event: Any) -> None:
        self._watch.closed(self._key)


class Watch:
    def __init__(self) -> None:
        self._calls: dict[str, Calls] = {}
        self._listeners: dict[str, _Listener] = {}
        #: By the document that asked, or by "" for a Basic function, which cannot say.
        self._answered: dict[tuple[str, Question], Finding] = {}
        self._is_paused = False

    def add(self, document: Any) -> str:
        """A document that is still loading has not been added."""
        key = document.RuntimeUID
        if key not in self._listeners:
            self._listeners[key] = _Listener(self, document)
        return key

    def finding(self, document: Any, question: Question) -> Finding:
        asker = self.add(document) if document else ""
        found = self._answered[asker, question] = self._unmasked(asker, question)
        return found

    def _unmasked(self, asker: str, question: Question) -> Finding:
        keys = [asker] if asker else list(self._listeners)
        for key in keys:
            if key not in self._calls:
                self._listeners[key].cover_the_sheets()
                self._calls[key] = Calls(self._listeners[key].document)
        return unmask([self._calls[key] for key in keys], question)

    def changed(self, document: Any) -> None:
        self._calls.clear()
        if self._is_paused or not self._answered:
            return
        askers = (self.add(document), "")
        with self.paused():
            outdated = [self._is_outdated(*asked) for asked in list(self._answered) if asked[0] in askers]
            if any(outdated):
                document.calculateAll()

    def _is_outdated(self, asker: str, question: Question) -> bool:
        before, now = self._answered.pop((asker, question)), self._unmasked(asker, question)
        if now.doubt and not now.doubt.cause:  # no cell makes that call any more
            return False
        # Calc does not compute a cell again for a new format, or when the cause of a doubt is mended elsewhere.
        if now.doubt or any(now.changes.values()):
            self._answered[asker, question] = now
        return now != before

    def closed(self, key: str) -> None:
        self._calls.pop(key, None)
        self._listeners.pop(key, None)
        self._answered = {asked: found for asked, found in self._answered.items() if asked[0] != key}

    @contextmanager
    def paused(self) -> Iterator[None]:
        """For changes that alter no value."""
        was_paused, self._is_paused = self._is_paused, True
        try:
            yield
        finally:
            self._is_paused = was_paused
            self._calls.clear()
