"""A line on the error stream while a command is slow. The clock decides what is shown, never what is computed."""

import sys
import threading
import time

INTERVAL_SECONDS = 2.0


class Progress:
    """Within `with`, says every two seconds what `doing` holds by then."""

    def __init__(self, doing: str, is_shown: bool = True) -> None:
        self.doing, self._is_shown = doing, is_shown
        self._done = threading.Event()
        self._thread = threading.Thread(target=self._report, daemon=True)

    def __enter__(self) -> "Progress":
        self._thread.start()
        return self

    def __exit__(self, *_: object) -> None:
        self._done.set()
        self._thread.join()

    def _report(self) -> None:
        start = time.monotonic()
        while self._is_shown and not self._done.wait(INTERVAL_SECONDS):
            sys.stderr.write(f"Working: {self.doing} ({time.monotonic() - start:.0f} s).\n")
            sys.stderr.flush()
