"""Evidence that a sum or an integral diverges, from its terms very far out."""

from itertools import pairwise

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import Function, Number, size
from symqueue.checking.numeric.failures import Diverges, NoValue, Unknown
from symqueue.checking.numeric.run import Run

# The samples lie at 2^n for these n, far beyond the scale of any moderate parameter.
OCTAVES = (96, 192, 384, 768)
_PROBE_WORK = 300_000
_LEVEL = 2.0**-22


def far_samples(sample: Function, run: Run) -> list[Number]:
    """The values of `sample(n)` for n in OCTAVES, or none if one of them is out of reach."""
    try:
        with run.rationed(_PROBE_WORK), run.refined(2 * OCTAVES[-1], 64):
            return [run.accurately(sample, n, 56, float("-inf"), retries=1) for n in OCTAVES]
    except NoValue:
        return []


def never_shrinks(samples: list[Number]) -> bool:
    if not samples or any(balls.accuracy(x) < 48 or x == 0 for x in samples):
        return False
    # The first sample may still feel the terms of lower order.
    first, *others = (abs(balls.ball(b / a)) for a, b in pairwise(samples))
    return bool(first > 1 - _LEVEL) and all(ratio > 1 - _LEVEL**2 for ratio in others)


def refuse_if_unbounded(octaves: list[Number], run: Run) -> None:
    """Raise Diverges if the octaves, x f(x) at the far samples, add up to infinity.

    They do if they keep their sign and shrink no faster than 1/log x.
    """
    if not octaves or any(map(balls.is_complex, octaves)):
        return
    signs = {balls.sign(x) for x in octaves}
    if signs not in ({1}, {-1}):
        return
    weighted = [x * n for x, n in zip(octaves, OCTAVES, strict=True)]
    harmonic = all(abs(size(b) - size(a)) < _LEVEL for a, b in pairwise(weighted))
    if harmonic or never_shrinks(octaves):
        run.estimated = True
        raise Diverges(signs.pop() or 0)


def too_slow(what: str) -> Unknown:
    return Unknown(f"{what} converges too slowly, if at all")
