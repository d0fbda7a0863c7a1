"""Work that needs answers from Excel, although Excel only ever calls Python and waits for it to return."""

from collections.abc import Callable
from queue import SimpleQueue
from threading import Thread
from typing import Any, NamedTuple

Ask = Callable[[str], Any]


class Question(NamedTuple):
    text: str


class _Abandoned(BaseException):
    """Not an Exception, so that the work unwinds and keeps no result."""


class Conversation:
    """The work runs on a thread of its own, but only while the caller waits: never two things at once."""

    def __init__(self, work: Callable[[Ask], Any]) -> None:
        self._answers: SimpleQueue[Any] = SimpleQueue()
        self._replies: SimpleQueue[Any] = SimpleQueue()
        self._thread = Thread(target=self._run, args=(work,), daemon=True)
        self.is_waiting = False

    def start(self) -> Any:
        """The first `Question`, or else what the work returns or raises."""
        self._thread.start()
        return self._reply()

    def answer(self, answer: Any) -> Any:
        """The next `Question`, or else what the work returns or raises."""
        self._answers.put(answer)
        return self._reply()

    def abandon(self) -> None:
        """Excel may drop a calculation at any point, as when the user presses a key."""
        if self.is_waiting:
            self.answer(_Abandoned())

    def _reply(self) -> Any:
        reply = self._replies.get()
        self.is_waiting = isinstance(reply, Question)
        return reply

    def _ask(self, text: str) -> Any:
        self._replies.put(Question(text))
        if isinstance(answer := self._answers.get(), _Abandoned):
            raise answer
        return answer

    def _run(self, work: Callable[[Ask], Any]) -> None:
        try:
            self._replies.put(work(self._ask))
        except BaseException as error:  # a panic in a Rust library is no Exception, and Excel would wait for ever
            self._replies.put(error)
