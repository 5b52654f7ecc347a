"""A bound on the processor time of one method, so that the next method gets its turn.

Processor time does not grow when the machine is busy. Methods bound their own work by terms and
degrees first; this is for the SymPy calls that offer no such bound. Where the platform has no
processor timer, or outside the main thread, only the worker's time limit applies.
"""

import signal
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

Result = TypeVar("Result")

# A destructor or a bare `except` can swallow the interruption, so the timer keeps ringing.
_REPEAT_SECONDS = 0.05
_deadlines: list[float] = []


class _Spent(BaseException):
    """Not an Exception, which SymPy would catch."""


def attempt(method: Callable[..., Result], *arguments: Any, seconds: float) -> Result | None:
    """The method's result, or None if it needs more processor time. Attempts may nest."""
    if not hasattr(signal, "setitimer") or threading.current_thread() != threading.main_thread():
        return method(*arguments)
    depth = len(_deadlines)
    handler = signal.signal(signal.SIGPROF, _interrupt)
    try:
        try:
            _deadlines.append(time.process_time() + seconds)
            _set_timer()
            return method(*arguments)
        finally:
            del _deadlines[depth:]
    except _Spent:
        del _deadlines[depth:]
        if _overdue():
            raise
        return None
    finally:
        _set_timer()
        signal.signal(signal.SIGPROF, handler)


def _overdue() -> bool:
    return bool(_deadlines) and time.process_time() >= min(_deadlines)


def _interrupt(*_: object) -> None:
    if _overdue():
        raise _Spent


def _set_timer() -> None:
    remaining = max(min(_deadlines) - time.process_time(), 1e-3) if _deadlines else 0
    signal.setitimer(signal.ITIMER_PROF, remaining, _REPEAT_SECONDS)
