"""Proofs for sums, products, integrals, limits, derivatives and asymptotics.

Every method shows its own conditions (convergence, continuity, signs) on the whole domain. SymPy's
`integrate` only suggests antiderivatives, which are then checked; its `summation` and `limit` are
not used.
"""

import sympy as sp

from symqueue.checking.effort import attempt
from symqueue.checking.provers.calculus.closing import OPERATIONS, close
from symqueue.checking.provers.calculus.proving import steps_of_proof
from symqueue.checking.provers.calculus.setting import Setting
from symqueue.checking.provers.calculus.special_functions import SPECIAL
from symqueue.statements.claims import Asymptotic, Comparison, SimpleClaim
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import unfold
from symqueue.statements.trees import ratio
from symqueue.statements.verdicts import Proof

CLOSING_SECONDS = 3.0
PROVING_SECONDS = 6.0

__all__ = ["closed", "prove_with_calculus"]


def closed(expression: sp.Expr, domain: Domain) -> tuple[sp.Expr, tuple[str, ...]]:
    """An expression that is equal on the whole domain, with closed forms where they are proved."""
    expression = unfold(expression)
    if not expression.has(*OPERATIONS):
        return expression, ()
    setting = Setting(domain)
    value = attempt(setting.tried, close, expression, seconds=CLOSING_SECONDS)
    return (expression, ()) if value is None else (value, tuple(dict.fromkeys(setting.steps)))


def prove_with_calculus(claim: SimpleClaim, domain: Domain) -> Proof | None:
    """A proof of a claim that holds an operation of calculus or a special function, or None."""
    left, right = unfold(claim.left), unfold(claim.right)
    if isinstance(claim, Asymptotic):
        limit = sp.Limit(ratio(left, right), claim.variable, claim.point, "+-")
        goal = Comparison(limit, "=", sp.S.One)
    elif isinstance(claim, Comparison) and (
        claim.by or sp.Tuple(left, right).has(*OPERATIONS, *SPECIAL)
    ):
        goal = Comparison(left, claim.relation, right, by=claim.by)
    else:
        return None
    steps = attempt(Setting(domain).tried, steps_of_proof, goal, seconds=PROVING_SECONDS)
    if steps is None:
        return None
    return Proof("checked hints" if goal.by else "calculus", tuple(dict.fromkeys(steps)))
