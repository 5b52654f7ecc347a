"""Evidence that a sum or an integral diverges, from its terms very far out."""

from contextlib import suppress
from itertools import pairwise

from flint import fmpq

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import Function, Number, size
from symqueue.checking.numeric.failures import Diverges, NoValue, Unknown
from symqueue.checking.numeric.run import Run

# The samples lie just beyond 2^n for these n, far past the scale of any moderate parameter.
_OCTAVES = (96, 192, 384, 768)
# Unevenly spread and in every small residue class, so that no wave keeps its sign on them all.
_PLACES = [[fmpq(2**n * (64 + j * j) // 64 + j + 3) for n in _OCTAVES] for j in range(6)]
_PROBE_WORK = 600_000
_LEVEL = 2.0**-22


class FarSamples:
    """A function at huge integers: `rows` are samples across the octaves, or none if they fail."""

    def __init__(self, function: Function, run: Run) -> None:
        self._run = run
        self.rows: list[list[Number]] = []
        with suppress(NoValue), run.rationed(_PROBE_WORK), run.refined(2 * _OCTAVES[-1], 64):
            self.rows = [
                [run.accurately(function, x, 56, float("-inf"), retries=1) for x in places]
                for places in _PLACES
            ]

    def refuse_if_unbounded(self) -> None:
        """Raise Diverges if the function keeps its sign and falls no faster than 1/(x log x)."""
        samples = [x for row in self.rows for x in row]
        if not samples or any(map(balls.is_complex, samples)):
            return
        signs = set(map(balls.sign, samples)) - {0}
        if signs not in ({1}, {-1}):
            return
        columns = zip(*self.rows, strict=True)
        octaves = [sum(column) * 2**n for column, n in zip(columns, _OCTAVES, strict=True)]
        weighted = [size(x * n) for x, n in zip(octaves, _OCTAVES, strict=True)]
        if _never_shrinks(octaves) or all(
            0 <= b - a + _LEVEL < 0.01 for a, b in pairwise(weighted)
        ):
            self._run.estimated = True
            raise Diverges(signs.pop() or 0)

    def refuse_unless_vanishing(self) -> None:
        """For the terms of a series, which must tend to zero."""
        if any(map(_never_shrinks, self.rows)):
            raise Diverges(0)
        if (
            self.rows
            and max(size(r[-1]) for r in self.rows) > max(size(r[0]) for r in self.rows) - 1
        ):
            raise too_slow("a sum")


def _never_shrinks(samples: list[Number]) -> bool:
    if any(balls.accuracy(x) < 48 or x == 0 for x in samples):
        return False
    # The first sample may still feel the terms of lower order.
    first, *others = (abs(balls.ball(b / a)) for a, b in pairwise(samples))
    return bool(first > 1 - _LEVEL) and all(ratio > 1 - _LEVEL**2 for ratio in others)


def too_slow(what: str) -> Unknown:
    return Unknown(f"{what} converges too slowly, if at all")
