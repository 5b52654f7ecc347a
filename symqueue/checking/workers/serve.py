"""The worker's side: run tasks until the parent goes away."""

import os
import queue
import signal
import sys
import threading
import traceback
from collections.abc import Iterator
from contextlib import suppress
from importlib import import_module
from inspect import isgenerator
from typing import IO, Any

from symqueue.checking.workers import wire
from symqueue.errors import SymqueueError

MEMORY_BYTES = 3 * 2**30


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    _limit_memory()
    sys.setrecursionlimit(5000)
    sys.set_int_max_str_digits(0)
    # What a task prints must not mix with the replies.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    tasks: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(sys.stdin.buffer, tasks), daemon=True).start()
    # Nearly every task needs the checker, and the parent is still loading SymPy.
    import_module("symqueue.checking.checker")
    while True:
        for reply in _replies(tasks.get()):
            wire.send(replies, reply)


def _listen(stream: IO[bytes], tasks: "queue.SimpleQueue[bytes]") -> None:
    while (packet := wire.receive(stream)) is not None:
        tasks.put(packet)
    os._exit(0)


def _replies(packet: bytes) -> Iterator[bytes]:
    try:
        function, arguments = wire.decode(packet)
        result: Any = function(*arguments)
        for value in result if isgenerator(result) else [result]:
            yield wire.encode(("result", value))
        yield wire.encode(("done", None))
    except SymqueueError as error:
        yield wire.encode(("refused", error))
    except MemoryError:
        yield wire.encode(("stopped", "the memory limit was reached"))
    except Exception as error:  # noqa: BLE001 - a fault in one task must cost that task alone
        if os.environ.get("SYMQUEUE_DEBUG"):
            traceback.print_exc()
        yield wire.encode(("stopped", f"{type(error).__name__} in the worker: {error}"[:300]))


def _limit_memory() -> None:
    # Windows has no such limit, and macOS or a lower limit already in force refuses it.
    with suppress(ImportError, ValueError, OSError):
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
