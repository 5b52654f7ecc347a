"""Establishing a step under the natural conditions that an author leaves unsaid."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import permutations

import sympy as sp

from symqueue.checking.auditing.trials import Sight, Trial
from symqueue.checking.checker import judge
from symqueue.checking.repairs import Region
from symqueue.checking.repairs.trials import satisfies
from symqueue.errors import InputError
from symqueue.reading.formulas import nodes
from symqueue.reading.formulas.conditions import Facts
from symqueue.reading.formulas.settling import settled_claims
from symqueue.statements.claims import Comparison, SimpleClaim, trees_of
from symqueue.statements.domain import Point
from symqueue.statements.expressions import Named
from symqueue.statements.verdicts import Outcome, Verdict

_PROBABILITIES = ("rho", "p", "q")
_MOST_ROUNDS = 4
_MOST_PARTS = 12


@dataclass(frozen=True)
class Natural:
    """A condition, or that a symbol is an integer. A `customary` one goes without saying."""

    subject: sp.Basic
    customary: bool = False

    def admits(self, point: Point) -> bool:
        named = {symbol.name: x for symbol, x in point.items()}
        point = {symbol: named.get(symbol.name) for symbol in self.subject.free_symbols}
        if None in point.values():
            return True
        return (
            bool(point[self.subject].is_Integer)
            if self.subject.is_Symbol
            else satisfies(point, [self.subject])
        )


def naturals(trial: Trial, anchor: Point) -> list[Natural]:
    """The conditions that hold at the anchor, from the most natural to the least."""
    customary = [Natural(subject, customary=True) for subject in _customary(trial)]
    others = map(Natural, _particular(trial))
    return [natural for natural in (*customary, *others) if natural.admits(anchor)]


def _customary(trial: Trial) -> Iterator[sp.Basic]:
    by_name = {symbol.name: symbol for symbol in trial.symbols}
    for symbol in trial.symbols:
        if symbol in trial.counts:
            yield from [symbol] * (not symbol.is_integer)
            yield sp.Ge(symbol, 0, evaluate=False)
        yield sp.Gt(symbol, 0, evaluate=False)
    named = sorted(sp.Tuple(trial.claim.left, trial.claim.right).atoms(Named), key=str)
    for quantity in (*trial.symbols, *named):
        if quantity.name in _PROBABILITIES and quantity.free_symbols:
            yield sp.Lt(quantity, 1, evaluate=False)
    if {"lambda", "mu"} <= by_name.keys():
        yield sp.Lt(by_name["lambda"], by_name["mu"], evaluate=False)


def _particular(trial: Trial) -> Iterator[sp.Basic]:
    """That a series converges, that a denominator has its sign, and orderings."""
    free = set(trial.symbols)
    ratios, parts = [], []
    for node in sp.preorder_traversal(sp.Tuple(trial.claim.left, trial.claim.right)):
        if node.is_Pow and not node.exp.free_symbols <= free:
            ratios.append(node.base)
        if node.is_Pow or isinstance(node, sp.log | sp.Abs | sp.factorial | sp.gamma):
            parts += [part for part in sp.Mul.make_args(node.args[0]) if part.is_Add]
        if isinstance(node, sp.exp):
            parts += [part for part in sp.Mul.make_args(node.args[0]) if part.is_Add]

    def about_free(found: list[sp.Expr]) -> list[sp.Expr]:
        simple = (p for p in found if p.free_symbols and not p.has(sp.Sum, sp.Integral, sp.Limit))
        return list(dict.fromkeys(p for p in simple if p.free_symbols <= free))[:_MOST_PARTS]

    for ratio in about_free(ratios):
        yield sp.Lt(sp.Abs(ratio, evaluate=False), 1, evaluate=False)
    for part in about_free(parts):
        yield from (sign(part, 0, evaluate=False) for sign in (sp.Gt, sp.Lt))
    for symbol in trial.symbols:
        yield from (bound(symbol, 1, evaluate=False) for bound in (sp.Lt, sp.Gt))
    for first, second in permutations(trial.symbols[:6], 2):
        if (first in trial.counts) == (second in trial.counts) or first not in trial.counts:
            yield from (order(first, second, evaluate=False) for order in (sp.Le, sp.Lt))
    yield from (sp.Gt(symbol, 2, evaluate=False) for symbol in trial.symbols)


def restricted(claim: SimpleClaim, conditions: list[sp.Basic]) -> SimpleClaim:
    """The claim under the conditions, where a bare symbol says that it is an integer."""
    integers = {s.name for s in conditions if s.is_Symbol}
    trees = sp.Tuple(*trees_of(claim))
    integers |= {s.name for s in trees.free_symbols if s.is_integer}
    return settled_claims([claim], Facts([c for c in conditions if not c.is_Symbol], integers))[0]


def verdict_on(claim: SimpleClaim) -> Verdict:
    try:
        return judge(claim)
    except InputError as error:
        return Verdict(Outcome.UNDECIDED, reason=str(error))


def establish(trial: Trial) -> tuple[SimpleClaim, Verdict, Region | None]:
    """The checker's verdict on a reading that seems true, with what had to be added to get it.

    Each counterexample calls for one more condition. For an inequality only customary ones count,
    since any inequality holds under some condition.
    """
    good = trial.points_with(Sight.HOLDS) or trial.usual_points
    anchor = good[0] if good else {}
    stated = [c for c in trial.reading.stated(trial.claim) if satisfies(anchor, [c])]
    pool = naturals(trial, anchor) if good else []
    if isinstance(trial.claim, Comparison) and trial.claim.relation != "=":
        pool = [natural for natural in pool if natural.customary]
    bad = [p for p in trial.points_with(Sight.FAILS, Sight.NO_VALUE) if satisfies(p, stated)]
    chosen = _for_powers(trial, pool, stated)
    chosen += _separating(pool, [p for p in bad if all(natural.admits(p) for natural in chosen)])
    for attempts in range(_MOST_ROUNDS):
        claim = restricted(trial.claim, [*stated, *(natural.subject for natural in chosen)])
        verdict = verdict_on(claim)
        if verdict.outcome.established:
            return _with_region(trial, claim, verdict, sorted(chosen, key=pool.index))
        point = dict(verdict.counterexample.at) if verdict.counterexample else None
        more = _separating(pool, [point]) if point else []
        if point is None or attempts:
            more += [natural for natural in pool if natural.customary]
        if not (more := [natural for natural in dict.fromkeys(more) if natural not in chosen]):
            break
        chosen += more
    if verdict.outcome is Outcome.REFUTED:
        reason = (
            "it holds for some values and fails for others, and no natural condition parts them"
        )
        verdict = Verdict(Outcome.UNDECIDED, reason=reason)
    return claim, verdict, None


def _separating(pool: list[Natural], bad: list[Point]) -> list[Natural]:
    """Few conditions that shut out the points: customary ones as far as they go, then others."""
    shuts = {n: {i for i, point in enumerate(bad) if not n.admits(point)} for n in pool}
    chosen: list[Natural] = []
    left = set(range(len(bad)))
    for group in ([natural for natural in pool if natural.customary], pool):
        while group and shuts[best := max(group, key=lambda n: len(shuts[n] & left))] & left:
            chosen.append(best)
            left -= shuts[best]
    for natural in list(chosen):
        if shuts[natural] <= set().union(*(shuts[other] for other in chosen if other != natural)):
            chosen.remove(natural)
    return chosen


def _for_powers(trial: Trial, pool: list[Natural], stated: list[sp.Basic]) -> list[Natural]:
    """What makes powers and factorials real: whole exponents where they count, else signs."""
    wanted: set[sp.Basic] = set()
    for node in sp.Tuple(trial.claim.left, trial.claim.right).atoms(sp.Pow, sp.factorial):
        varying = {s for s in node.args[-1].free_symbols if not s.is_integer}
        wanted |= varying & trial.counts
        if node.is_Pow and (varying - trial.counts or node.exp.is_Rational > node.exp.is_Integer):
            wanted |= {sp.Gt(s, 0, evaluate=False) for s in node.base.free_symbols}
    bounded = {s for condition in stated for s in condition.free_symbols}
    return [
        n
        for n in pool
        if n.subject in wanted and (n.subject.is_Symbol or n.subject.lhs not in bounded)
    ]


def _with_region(
    trial: Trial, claim: SimpleClaim, verdict: Verdict, chosen: list[Natural]
) -> tuple[SimpleClaim, Verdict, Region | None]:
    subjects = [*trial.custom, *(natural.subject for natural in chosen)]
    if not subjects:
        return claim, verdict, None
    positive = {s.lhs for s in subjects if isinstance(s, sp.StrictGreaterThan) and s.rhs == 0}
    conditions = [
        s
        for s in subjects
        if not (s.is_Symbol or (isinstance(s, sp.GreaterThan) and s.lhs in positive))
    ]
    integers = tuple(nodes.symbol(s.name, integer=True) for s in subjects if s.is_Symbol)
    region = Region(conditions=tuple(conditions), integers=integers, verdict=verdict)
    method = f"{verdict.outcome} by {verdict.method}"
    return claim, replace(verdict, outcome=Outcome.CONDITIONAL, method=method), region
