"""Small edits that make a refuted claim true."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction

import sympy as sp

from symqueue.checking.effort import attempt
from symqueue.checking.numeric import Evaluator, compiled, evaluate
from symqueue.checking.provers import calculus
from symqueue.checking.provers.normal_form import normal, vanishes
from symqueue.checking.repairs.edits import edits
from symqueue.checking.repairs.trials import (
    established,
    seems_true,
    trial_points,
    value_at,
)
from symqueue.checking.search.preparation import domain_of
from symqueue.statements.claims import Asymptotic, Comparison, Relation, Rounding, SimpleClaim
from symqueue.statements.domain import Domain, Point
from symqueue.statements.expressions import unfold
from symqueue.statements.trees import difference, ratio
from symqueue.statements.verdicts import Counterexample, Verdict

MOST_SUGGESTIONS = 2
MOST_JUDGED = 6
SECONDS = 1.5
_TRIALS = 6
_SMALL = 5
_SHARP = 0.001
_OTHER_RELATIONS: dict[Relation, tuple[Relation, ...]] = {
    "<": (">", "<=", ">="),
    "<=": (">=",),
    ">": ("<", ">=", "<="),
    ">=": ("<=",),
    "!=": ("=",),
    "=": ("<", ">"),
}


@dataclass(frozen=True)
class Suggestion:
    """A claim that the checker established. `change` is the old part and the new, if it is one."""

    kind: str
    claim: SimpleClaim
    change: tuple[sp.Expr, sp.Expr] | None = None
    verdict: Verdict | None = None


def suggestions(
    claim: SimpleClaim, counterexample: Counterexample, *, seconds: float = SECONDS
) -> tuple[Suggestion, ...]:
    """The likeliest repairs that can be established within the processor time."""
    found: list[Suggestion] = []
    attempt(_collect, claim, dict(counterexample.at), found, seconds=seconds)
    return tuple(found)


def _collect(claim: SimpleClaim, failure: Point, found: list[Suggestion]) -> None:
    judged: list[SimpleClaim] = []
    for candidates in _rounds(claim, failure):
        for candidate in candidates:
            if any(_alike(candidate.claim, earlier) for earlier in judged):
                continue
            if len(judged) == MOST_JUDGED:
                return
            judged.append(candidate.claim)
            if verdict := established(candidate.claim):
                found.append(replace(candidate, verdict=verdict))
                if len(found) == MOST_SUGGESTIONS or not _leaves_a_choice(candidate):
                    return
        if found:
            return


def _alike(first: SimpleClaim, second: SimpleClaim) -> bool:
    if not (isinstance(first, Comparison) and isinstance(second, Comparison)):
        return first == second
    sides = ((first.left, second.left), (first.right, second.right))
    same = all(vanishes(difference(*pair), domain_of(first)) for pair in sides)
    return same and first.relation == second.relation


def _leaves_a_choice(suggestion: Suggestion) -> bool:
    """Whether another edit could say something new: not so once the sides are the same."""
    claim = suggestion.claim
    return isinstance(claim, Comparison) and claim.relation == "=" and claim.left != claim.right


def _rounds(claim: SimpleClaim, failure: Point) -> Iterator[Iterator[Suggestion]]:
    """Groups of candidates. A later group is a larger change, and is tried only in need."""
    if isinstance(claim, Rounding):
        yield _rounded(claim)
    elif isinstance(claim, Asymptotic):
        yield _rescaled(claim)
    else:
        trials = _Trials(claim, failure)
        if claim.relation != "=":
            yield trials.relations()
        yield trials.edited()
        if claim.relation == "=":
            yield _multiplied(trials)
            yield _from_closed_forms(claim, trials.domain)
            yield trials.relations()


class _Trials:
    def __init__(self, claim: Comparison, failure: Point) -> None:
        self.claim, self.domain = claim, domain_of(claim)
        self._sums = claim.left.atoms(sp.Add) | claim.right.atoms(sp.Add)
        complete = [failure] if set(self.domain.symbols) <= set(failure) else []
        self.points = [*trial_points(self.domain, _TRIALS), *complete]
        self.left, self.right = (
            [value_at(compiled(side), point) for point in self.points]
            for side in (claim.left, claim.right)
        )
        # A point where the claim plainly fails rejects most edits at once.
        self._order = sorted(
            range(len(self.points)),
            key=lambda i: seems_true(self.left[i], claim.relation, self.right[i]) is not False,
        )

    def relations(self) -> Iterator[Suggestion]:
        for relation in _OTHER_RELATIONS[self.claim.relation]:
            pairs = zip(self.left, self.right, strict=True)
            if all(seems_true(left, relation, right) is not False for left, right in pairs):
                yield Suggestion("relation", replace(self.claim, relation=relation))

    def edited(self) -> Iterator[Suggestion]:
        claim, symbols = self.claim, list(self.domain.symbols)
        for edit in edits(claim.right, symbols):
            if self._passes(edit.result, on_left=False) and not self._cancels(edit.result):
                yield Suggestion(edit.kind, replace(claim, right=edit.result), (edit.old, edit.new))
        for edit in edits(claim.left, symbols):
            # Turning the sign of the whole left side repeats an edit of the right.
            repeats = edit.old is claim.left and edit.kind == "sign"
            if (
                not repeats
                and self._passes(edit.result, on_left=True)
                and not self._cancels(edit.result)
            ):
                yield Suggestion(edit.kind, replace(claim, left=edit.result), (edit.old, edit.new))

    def _passes(self, side: sp.Expr, *, on_left: bool) -> bool:
        """An inequality must also stay sharp: any large change would make it true."""
        evaluator, agreed, sharp = Evaluator(side), False, self.claim.relation == "="
        for tried, index in enumerate(self._order):
            value = value_at(evaluator, self.points[index])
            left, right = (value, self.right[index]) if on_left else (self.left[index], value)
            answer = seems_true(left, self.claim.relation, right)
            agreed |= answer is True
            if answer is False or (tried == 2 and not agreed):
                return False
            sharp |= tried == 0 and math.isclose(float(left), float(right), rel_tol=_SHARP)
        return agreed and sharp

    def _cancels(self, side: sp.Expr) -> bool:
        """Whether an edit has made a part such as 1 - 1."""
        return any(vanishes(part, self.domain) for part in side.atoms(sp.Add) - self._sums)


def _multiplied(trials: _Trials) -> Iterator[Suggestion]:
    """The right side times the constant that the values suggest, where there is no closed form."""
    pairs = zip(trials.left, trials.right, strict=True)
    ratios = [float(a) / float(b) for a, b in pairs if a.real and b.real and float(b)]
    if ratios and 0 < abs(ratios[0]) < 1000:
        factor = Fraction(ratios[0]).limit_denominator(24)
        if factor not in (0, 1) and all(abs(seen / factor - 1) < 1e-10 for seen in ratios):
            yield _times(trials.claim, sp.Rational(factor))


def _times(claim: Comparison | Asymptotic, factor: sp.Expr) -> Suggestion:
    factors = [factor, *(part for part in sp.Mul.make_args(claim.right) if part is not sp.S.One)]
    return Suggestion("factor", replace(claim, right=sp.Mul(*factors, evaluate=False)))


def _from_closed_forms(claim: Comparison, domain: Domain) -> Iterator[Suggestion]:
    """A missing factor or term, or failing those the value of the left side."""
    left, right = (calculus.closed(unfold(side), domain)[0] for side in (claim.left, claim.right))
    if any(side.has(sp.Sum, sp.Integral, sp.Limit, sp.Product) for side in (left, right)):
        return
    value = normal(left, domain)
    factor = normal(ratio(left, right), domain)
    gap = normal(difference(left, right), domain)
    if value != 0 and normal(right, domain) != 0 and _size(factor) <= min(_SMALL, _size(value) - 1):
        yield _times(claim, factor)
    elif _size(gap) <= min(_SMALL, _size(value) - 1):
        terms = (*sp.Add.make_args(claim.right), *sp.Add.make_args(gap))
        yield Suggestion("term", replace(claim, right=sp.Add(*terms, evaluate=False)))
    elif _size(value) <= _size(claim.right) + _SMALL and _size(value) < _size(claim.left):
        yield Suggestion("right side", replace(claim, right=value))


def _size(expression: sp.Expr) -> int:
    leaves = (node for node in sp.preorder_traversal(expression) if node.is_Atom)
    return sum(
        1 + (len(str(n)) // 8 if n.is_Rational and max(abs(n.p), n.q) < 10**99 else 0)
        for n in leaves
    )


def _rounded(claim: Rounding) -> Iterator[Suggestion]:
    value = evaluate(claim.left, {}, len(claim.decimal) + 20)
    if value.real:
        exact, places = Decimal(value.text(len(claim.decimal) + 15)), Decimal(claim.decimal)
        digits = max(
            exact.adjusted() - int(places.as_tuple().exponent), len(places.as_tuple().digits) - 1
        )
        yield Suggestion("rounding", replace(claim, decimal=f"{exact:.{digits + 1}g}"))


def _rescaled(claim: Asymptotic) -> Iterator[Suggestion]:
    limit = sp.Limit(unfold(ratio(claim.left, claim.right)), claim.variable, claim.point)
    others = [c for c in claim.assumptions if claim.variable not in c.free_symbols]
    factor, _ = calculus.closed(limit, Domain.of([limit], others))
    if factor != 0 and not factor.has(sp.Limit):
        yield _times(claim, factor)
