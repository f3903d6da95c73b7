"""A deadline for the work around a search: building its options, and explaining its result."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

GRACE = 3.0  # [s] past the time limit that building the options, or explaining a result, may take
FIRST_ROUND_GRACE = 10.0  # [s] past it that a search's first, coarse round may take
_DEADLINE = ContextVar("deadline", default=math.inf)


class OutOfTime(Exception):
    """The deadline has passed."""


@contextmanager
def until(deadline: float) -> Iterator[None]:
    """Inside, `check_deadline` raises once `time.monotonic()` is past this."""
    token = _DEADLINE.set(deadline)
    try:
        yield
    finally:
        _DEADLINE.reset(token)


def check_deadline() -> None:
    """For long work to call between its steps."""
    if (deadline := _DEADLINE.get()) < math.inf and time.monotonic() > deadline:
        raise OutOfTime
