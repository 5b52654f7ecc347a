"""The verdict on a claim that names functions without defining them."""

import sympy as sp
from sympy.core.function import AppliedUndef

from symqueue.checking import provers
from symqueue.checking.search import plausible
from symqueue.checking.search.preparation import domain_of
from symqueue.statements.claims import Comparison, SimpleClaim, trees_of
from symqueue.statements.expressions import rebuild, substitute
from symqueue.statements.verdicts import Outcome, Verdict


def judge_with_unknowns(claim: SimpleClaim) -> Verdict:
    """It is proved if it holds whatever the functions are. No choice of them can refute it."""
    parts = trees_of(claim)
    calls = sorted(set().union(*(p.atoms(AppliedUndef) for p in parts)), key=sp.default_sort_key)
    if isinstance(claim, Comparison):
        general = _with_symbols(claim, calls)
        proof = provers.prove(general, domain_of(general))
        if proof is not None and plausible(_with_stand_ins(general, calls)):
            scope = "for any values of the unknown functions"
            return Verdict(Outcome.PROVED, proof.method, scope, evidence=proof.steps)
    names = list(dict.fromkeys(call.name.replace("#", "k") for call in calls))
    example = next((name for name in names if name.isalnum()), "f")
    reason = (
        f"it depends on the unknown {', '.join(names)}: "
        f"give a definition with --let, as in --let '{example}(x) = ...'"
    )
    return Verdict(Outcome.UNDECIDED, reason=reason)


def _with_symbols(claim: Comparison, calls: list[sp.Expr]) -> Comparison:
    """Each call becomes a free symbol, unless a sum, integral or derivative varies it."""
    if any(side.has(sp.Derivative) for side in (claim.left, claim.right)):
        return claim
    symbols = {call: sp.Dummy(call.name, real=True) for call in calls}
    return claim.mapped(lambda tree: substitute(tree, symbols))


def _with_stand_ins(claim: Comparison, calls: list[sp.Expr]) -> Comparison:
    """The other functions become distinct bells, on which sums and integrals converge."""
    names = list(dict.fromkeys(call.name for call in calls))

    def filled(node: sp.Basic) -> sp.Basic:
        if not node.has(AppliedUndef):
            return node
        arguments = [filled(argument) for argument in node.args]
        if not isinstance(node, AppliedUndef):
            return rebuild(node.func, arguments)
        shift = sp.Rational(1, names.index(node.name) + 2)
        return shift * sp.exp(-sum((x - k * shift) ** 2 for k, x in enumerate(arguments, 1)) / 7)

    return claim.mapped(filled)
