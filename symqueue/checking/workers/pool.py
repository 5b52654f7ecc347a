"""The parent's side: hand tasks to workers, and kill those that overrun."""

import atexit
import os
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from symqueue.errors import InputError, SymqueueError

MOST_WORKERS = 8

_START = (
    "import sys; sys.path[:] = sys.argv[1:];"
    "from symqueue.checking.workers.serve import serve; serve()"
)
# A fixed hash seed fixes the order of SymPy's sets, and with it the verdicts' wording.
_ENVIRONMENT = {"PYTHONHASHSEED": "0", "OPENBLAS_NUM_THREADS": "1", "OMP_NUM_THREADS": "1"}


@dataclass(frozen=True)
class Stopped:
    """In place of a result: the task ran out of time or memory, or its worker failed."""

    reason: str


class _Worker:
    def __init__(self) -> None:
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            env=os.environ | _ENVIRONMENT,
        )

    def start(self, packet: bytes, post: Callable[[Any], None]) -> None:
        """Send a task, and post each reply from another thread."""
        threading.Thread(target=self._converse, args=(packet, post), daemon=True).start()

    def _converse(self, packet: bytes, post: Callable[[Any], None]) -> None:
        from symqueue.checking.workers import wire

        assert self.process.stdin and self.process.stdout
        with suppress(OSError, ValueError):
            wire.send(self.process.stdin, packet)
            while (reply := wire.receive(self.process.stdout)) is not None:
                kind, value = wire.decode(reply)
                post((kind, value))
                if kind != "result":
                    return
        post(("stopped", "the worker died, perhaps for want of memory"))

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()
        for stream in filter(None, (self.process.stdin, self.process.stdout)):
            with suppress(OSError):
                stream.close()


_idle: list[_Worker] = []


@atexit.register
def _dismiss_idle() -> None:
    while _idle:
        _idle.pop().kill()


def _hire() -> _Worker:
    with suppress(IndexError):
        while (worker := _idle.pop()).process.poll() is not None:
            worker.kill()
        return worker
    return _Worker()


def _cores() -> int:
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, MOST_WORKERS)


def warm_up(count: int = 1) -> None:
    """Start workers now, so that they load SymPy while the caller does."""
    _idle.extend(_Worker() for _ in range(min(count, _cores()) - len(_idle)))


def run(function: Callable[..., Any], *arguments: Any, seconds: float) -> Any:
    """`function(*arguments)` in a worker, or `Stopped`. A `SymqueueError` is raised here."""
    (result,) = run_each(function, [arguments], seconds=seconds)
    if isinstance(result, SymqueueError):
        raise result
    return result


def run_each(
    function: Callable[..., Any],
    calls: Iterable[tuple[Any, ...]],
    *,
    seconds: float,
    progress: Callable[[int, int], None] | None = None,
) -> list[Any]:
    """The function on each tuple of arguments, on all cores, with a time limit for each call.

    An entry is the result, `Stopped`, or the `SymqueueError` that the call raised. If the function
    is a generator, its result is the last value that it yielded in time.
    """
    from symqueue.checking.workers import wire

    if not (isinstance(seconds, int | float) and 0 < seconds < float("inf")):
        raise InputError(f"the timeout must be a positive number of seconds, not {seconds!r}")
    if not (progress is None or callable(progress)):
        raise InputError(f"progress must be a function, not {progress!r}")
    waiting = list(enumerate(calls))[::-1]
    total = len(waiting)
    results: dict[int, Any] = {}
    busy: dict[int, tuple[_Worker, float]] = {}
    inbox: queue.SimpleQueue[tuple[int, tuple[str, Any]]] = queue.SimpleQueue()

    def launch(index: int, arguments: tuple[Any, ...]) -> None:
        packet = wire.encode((function, arguments))
        busy[index] = (_hire(), time.monotonic() + seconds)
        busy[index][0].start(packet, lambda reply: inbox.put((index, reply)))

    def next_reply() -> tuple[int, tuple[str, Any]]:
        first = min(busy, key=lambda index: busy[index][1])
        # Short waits, because Ctrl-C does not end a wait on Windows.
        while (left := busy[first][1] - time.monotonic()) > 0:
            with suppress(queue.Empty):
                return inbox.get(timeout=min(left, 0.2))
        return first, ("stopped", f"no answer within the time limit of {seconds:g} s")

    try:
        while waiting or busy:
            while waiting and len(busy) < _cores():
                launch(*waiting.pop())
            index, (kind, value) = next_reply()
            if index not in busy:
                continue
            if kind in ("result", "refused"):
                results[index] = value
            if kind == "result":
                continue
            worker, _ = busy.pop(index)
            if kind == "stopped":
                worker.kill()
                results.setdefault(index, Stopped(value))
            else:
                _idle.append(worker)
            if progress:
                progress(total - len(waiting) - len(busy), total)
    finally:
        for worker, _ in busy.values():
            worker.kill()
    return [results.get(index) for index in range(total)]
