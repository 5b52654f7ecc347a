"""The inverse of a Laplace transform at one time, with an estimated error."""

import math

from flint import acb, arb

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.balls import Function, Number, size
from symqueue.checking.numeric.extrapolation import agreed
from symqueue.checking.numeric.failures import Undefined, Unknown
from symqueue.checking.numeric.run import Run


def invert(transform: Function, time: Number, run: Run) -> Number:
    """Two sums along different lines must agree: a singularity that one passes sets them apart."""
    if balls.sign(time) != 1:
        raise Undefined("a transform is inverted at a time that is not positive")
    run.estimated = True
    goal = run.goal
    with run.refined(4 * goal + 64, 2 * goal):
        first = _euler(transform, time, goal, goal // 2)
        second = _euler(transform, time, 3 * goal // 2, (20 if run.careful else 2) * goal)
    value = agreed(first, second)
    if not value.is_finite() or size(value.rad()) > max(size(value), 0) - min(goal / 2, 30):
        raise Unknown("the inversion of a transform does not settle")
    return value


def _euler(transform: Function, time: Number, bits: int, plain_terms: int) -> Number:
    """The trapezoidal rule on Bromwich's line, whose alternating tail is averaged binomially."""
    damping, averaged = arb(bits) * arb.const_log2() / 2, 3 * bits // 2
    partial = total = arb(0)
    for k in range(plain_terms + averaged + 1):
        value = acb(transform(acb(damping, k * arb.pi()) / time)).real
        partial += (-1) ** k * value if k else value / 2
        if k >= plain_terms:
            total += math.comb(averaged, k - plain_terms) * partial
    return total * damping.exp() / time * balls.two_to(-averaged)
