"""When a search must stop, and how it reports on its way."""

import threading
import time
from collections.abc import Callable
from typing import Literal

from optidrive.deadline import FIRST_ROUND_GRACE

Stop = Literal["time_limit", "interrupted", "memory", "work"]


class Stopped(Exception):
    def __init__(self, why: Stop) -> None:
        self.why = why


class Limits:
    """Counts the `ratings` of all threads. `report` is called from the thread that made this, and from no other.

    `max_ratings`, unlike the `deadline` of `time.monotonic()`, stops equal input at the same point.
    """

    def __init__(self, deadline: float, max_ratings: float, report: Callable[[], None]) -> None:
        self.deadline, self.max_ratings, self.report = deadline, max_ratings, report
        self.ratings, self.grace = 0, FIRST_ROUND_GRACE
        self._caller, self._lock = threading.current_thread(), threading.Lock()

    def tick(self, ratings: int = 0) -> None:
        """To be called between pieces of work."""
        with self._lock:
            self.ratings += ratings
        if threading.current_thread() is self._caller:
            self.report()
        if time.monotonic() > self.deadline + self.grace:
            raise Stopped("time_limit")

    def check_work(self, to_come: int = 0) -> None:
        """With so many ratings more. Only where no thread is at work, so that the count is the same in every run."""
        if self.ratings + to_come > self.max_ratings:
            raise Stopped("work")

    def close(self) -> None:
        """Stop all threads at their next tick, and let go of the search, so that its memory is freed at once."""
        self.deadline, self.report = float("-inf"), lambda: None
