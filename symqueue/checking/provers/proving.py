"""Try the provers on a claim, cheapest first."""

from collections.abc import Callable
from decimal import Decimal

import sympy as sp

from symqueue.checking.effort import attempt
from symqueue.checking.provers import calculus
from symqueue.checking.provers.forms.ranges import RANGED
from symqueue.checking.provers.forms.sign import ALLOWED
from symqueue.checking.provers.inequalities import prove_sign
from symqueue.checking.provers.normal_form import cases_of_zero
from symqueue.checking.provers.roots_of_unity import prove_over_roots
from symqueue.statements.claims import Comparison, Rounding, SimpleClaim
from symqueue.statements.domain import Domain
from symqueue.statements.expressions import unfold
from symqueue.statements.trees import difference
from symqueue.statements.verdicts import Proof

# Processor time, behind the bounds on terms, cases and goals.
ALGEBRA_SECONDS = 8.0
INEQUALITY_SECONDS = 2.5

Prover = Callable[[SimpleClaim, Domain], Proof | None]


def prove(claim: SimpleClaim, domain: Domain) -> Proof | None:
    """An argument that the claim holds wherever in the domain its sides are defined."""
    provers: list[Prover] = [_by_normal_form, _by_signs, _by_rounding]
    # The author's own argument is the one that a reader expects to see.
    hinted = isinstance(claim, Comparison) and claim.by
    provers.insert(0 if hinted else len(provers), calculus.prove_with_calculus)
    for prover in (prove_over_roots, *provers):
        if proof := prover(claim, domain):
            return proof
    return None


def _by_normal_form(claim: SimpleClaim, domain: Domain) -> Proof | None:
    if not isinstance(claim, Comparison) or claim.relation not in ("=", "<=", ">="):
        return None
    gap = difference(claim.left, claim.right)
    cases = attempt(cases_of_zero, gap, domain, seconds=ALGEBRA_SECONDS)
    if not cases:
        return None
    step = "the difference of the sides reduces to 0"
    if cases == 1:
        return Proof("normal form", (step,))
    return Proof("normal form, by cases", (f"{step} in each of {cases} cases",))


def _by_signs(claim: SimpleClaim, domain: Domain) -> Proof | None:
    if not isinstance(claim, Comparison) or claim.relation == "=":
        return None
    written = unfold(difference(claim.left, claim.right))
    closed, steps = calculus.closed(written, domain)
    forms = [(closed, steps)]
    # A closed form usually helps, but it hides a sum whose terms all have one sign.
    if written.has(*RANGED) and not closed.has(*RANGED):
        forms.append((written, ()))
    for gap, first in forms:
        proof = attempt(
            prove_sign, gap, ALLOWED[claim.relation], domain, seconds=INEQUALITY_SECONDS
        )
        if proof:
            return Proof(proof.method, (*first, *proof.steps))
    return None


def _by_rounding(claim: SimpleClaim, domain: Domain) -> Proof | None:
    if not isinstance(claim, Rounding):
        return None
    half = sp.Integer(10) ** Decimal(claim.decimal).as_tuple().exponent / 2
    low, high = claim.right - half, claim.right + half
    ends = (Comparison(claim.left, ">=", low), Comparison(claim.left, "<=", high))
    if not all(_by_signs(end, domain) for end in ends):
        return None
    return Proof(
        "interval arithmetic", (f"the value is within half a last place of {claim.decimal}",)
    )
