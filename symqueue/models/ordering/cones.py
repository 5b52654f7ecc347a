"""An induction for discrete increments that are not themselves in order, as Lakatos gives one.

For a law p of the wait, let h_k(p) be P(W + xi <= k) - P(W + xi' <= k). The waits are in order if
h_k >= 0 at every k >= 0 and for every customer of either queue. The induction asks for a little
more, h_k >= 0 from some k <= 0 on. Away from the boundary a step only averages the h_k, so the
cases near 0 and one case beyond them cover every k.
"""

import sympy as sp

from symqueue.models.law_algebra import ExactLaw
from symqueue.models.lindley.lattice import common_unit
from symqueue.statements.claims import Comparison

MAX_SPAN = 12

Step = dict[int, sp.Rational]


def invariant_cone(first: ExactLaw, second: ExactLaw) -> tuple[Comparison, ...] | None:
    """The start and the steps of such an induction, if a linear program expects them to hold."""
    unit = common_unit(first, second)
    weights = (*first.weights.values(), *second.weights.values())
    if unit is None or not all(weight.is_Rational for weight in weights):
        return None
    steps = [{int(at.shift / unit): w for at, w in law.weights.items()} for law in (first, second)]
    low, high = min(*steps[0], *steps[1], 0), max(*steps[0], *steps[1], 0)
    if high - low > MAX_SPAN:
        return None
    gap = {k: _cdf(steps[0], k) - _cdf(steps[1], k) for k in range(low, high)}
    for start in range(0, low - 1, -1):
        if any(value < 0 for k, value in gap.items() if k >= start):
            return None
        for step in steps:
            claims = [_passes_on(gap, step, start, k) for k in range(start, high + 1)]
            if all(map(_looks_true, claims)):
                first_customer = (Comparison(sp.S.Zero, "<=", gap[k]) for k in range(start, high))
                return (*first_customer, *claims)
    return None


def _cdf(step: Step, k: int) -> sp.Expr:
    return sp.Add(*(weight for size, weight in step.items() if size <= k))


def _passes_on(gap: Step, step: Step, start: int, k: int) -> Comparison:
    """That h_k >= 0 for the next customer, if h_i >= 0 from `start` on for this one."""
    # No mass beyond `reach` enters the conclusion.
    reach = k - min(gap) - min(*step, 0)
    masses = sp.symbols(f"p_0:{reach + 1}", nonnegative=True)

    def margin(at: int, moves: Step) -> sp.Expr:
        return sp.Add(
            *(
                weight * gap.get(at - max(wait + size, 0), 0) * mass
                for wait, mass in enumerate(masses)
                for size, weight in moves.items()
            )
        )

    known = (margin(i, {0: sp.S.One}) >= 0 for i in range(start, reach + min(gap) + 1))
    assumptions = tuple(condition for condition in known if condition is not sp.true)
    return Comparison(sp.S.Zero, "<=", margin(k, step), assumptions)


def _looks_true(claim: Comparison) -> bool:
    from scipy.optimize import linprog

    margins = [claim.right, *(condition.lhs for condition in claim.assumptions)]
    masses = sorted(sp.Tuple(*margins).free_symbols, key=str)
    if not masses:
        return True
    goal, *known = ([float(margin.coeff(mass)) for mass in masses] for margin in margins)
    limits = [[-entry for entry in row] for row in known]
    least = linprog(goal, limits or None, [0] * len(known) or None, bounds=(0, 1))
    return least.success and least.fun > -1e-12
