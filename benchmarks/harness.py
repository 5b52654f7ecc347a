"""What every benchmark shares: a row of the table, and a stopwatch."""

import timeit
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    work: str
    ours: str
    peer: str
    target: str
    met: bool


def seconds(work: Callable[[], object], repeat: int = 1) -> float:
    """The best wall time of several runs."""
    return min(timeit.repeat(work, number=1, repeat=repeat))
