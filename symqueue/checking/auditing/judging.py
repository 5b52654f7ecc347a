"""From a step to its finding: search the readings, establish one, or else accuse or excuse."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import sympy as sp
from sympy.core.function import AppliedUndef

from symqueue.checking.auditing import excuses
from symqueue.checking.auditing.conditions import establish, naturals, restricted, verdict_on
from symqueue.checking.auditing.findings import StepFinding
from symqueue.checking.auditing.trials import Sight, Trial
from symqueue.checking.auditing.variants import related, senses
from symqueue.checking.effort import attempt
from symqueue.checking.numeric import Value
from symqueue.checking.repairs import suggestions
from symqueue.errors import InputError, ReadingError
from symqueue.reading.documents.knowledge import definition_in
from symqueue.reading.documents.readings import Reading, readings_of
from symqueue.reading.documents.steps import Link, Step
from symqueue.reading.formulas.links import COMPARISONS
from symqueue.reading.formulas.spellings import UNSUPPORTED
from symqueue.reading.formulas.tokens import spelled, walk
from symqueue.statements.claims import Comparison, Relation, Rounding, SimpleClaim
from symqueue.statements.verdicts import Outcome, Verdict

_MOST_JUDGED = 2
_MOST_EXAMINED = 4
_SECONDS_FOR_UNKNOWNS = 2.0
_READINGS_OF_A_DEFINITION = 12
_WORK_FOR_READINGS = 1_500_000
_OPPOSITES: dict[Relation, Relation] = {"<": ">=", "<=": ">=", ">": "<=", ">=": "<="}
_RELATION_REASONS = {"approx": excuses.APPROXIMATION, "sim": "a law, or no stated limit"}


def judge_step(step: Step) -> Iterator[StepFinding]:
    """Ever fuller findings, so that running out of time on a repair does not cost the verdict."""
    finding = _finding(step)
    yield finding
    if finding.claim is not None and (counterexample := finding.details.counterexample):
        yield replace(finding, suggestions=suggestions(finding.claim, counterexample))


def _finding(step: Step) -> StepFinding:
    link = step.link
    if link is None:
        outcome = Outcome.UNREADABLE if step.damaged else Outcome.SKIPPED
        return StepFinding.unchecked(step, outcome, step.reason)
    readings = readings_of(step)
    try:
        plainest = next(readings)
    except InputError as error:
        return _unread(step, link, error)
    if link.relation.text in (":=", "=:"):
        return StepFinding.unchecked(step, Outcome.DEFINITION, claim=plainest.written)
    if _is_bound(plainest):
        return StepFinding.unchecked(step, Outcome.SKIPPED, "a condition", plainest.written)
    search = _Search(plainest)
    most = _READINGS_OF_A_DEFINITION if search.named else None
    if found := search.establish(islice(chain([plainest], readings), most)):
        return found
    if search.named and not _names_a_derivative(link):
        return StepFinding.unchecked(step, Outcome.DEFINITION, claim=plainest.written)
    finding = search.undecided or search.accuse()
    if search.named and finding.verdict is Outcome.SKIPPED:
        return StepFinding.unchecked(step, Outcome.DEFINITION, claim=plainest.written)
    return finding


def _unread(step: Step, link: Link, error: InputError) -> StepFinding:
    relation = link.relation.text
    if (
        COMPARISONS.get(relation) == "="
        and link.number == 0
        and definition_in(link.left, link.right)
    ):
        return StepFinding.unchecked(step, Outcome.DEFINITION)
    problem = error.problem if isinstance(error, ReadingError) else str(error)
    if relation not in COMPARISONS:
        problem = _RELATION_REASONS.get(relation, problem)
    if any(token.text.endswith(("matrix>", "array>")) for token in walk(link.left + link.right)):
        problem = "matrices are not checked"
    unknown = isinstance(error, ReadingError) and _is_unknown_command(error, link)
    return StepFinding.unchecked(step, Outcome.UNREADABLE if unknown else Outcome.SKIPPED, problem)


def _is_unknown_command(error: ReadingError, link: Link) -> bool:
    """Whether reading stopped at a macro that is not defined, and not at sound notation."""
    tokens = walk(link.left + link.right)
    return any(
        t.start == error.position and t.kind == "unknown" and t.text not in UNSUPPORTED
        for t in tokens
    )


def _is_name(side: sp.Expr) -> bool:
    return side.is_Symbol or isinstance(side, AppliedUndef)


def _named_side(reading: Reading) -> str | None:
    """ "left" or "right", if that side is a mere name which the equality may be defining."""
    link, written = reading.link, reading.written
    shared = written.left.free_symbols & written.right.free_symbols
    for which, head, body in (("left", link.left, link.right), ("right", link.right, link.left)):
        side = getattr(written, which)
        # In the midst of a calculation, a letter that the other side uses is a result.
        worked_out = which == "right" and written.left.has(sp.Sum, sp.Integral, sp.Limit)
        result = side in shared and (link.length > 1 or worked_out)
        squared = (
            side.is_Pow
            and side.exp == 2
            and _is_name(side.base)
            and side.base not in shared
            and link.number == 0
        )
        if squared or (_is_name(side) and not result and definition_in(head, body)):
            return which if COMPARISONS.get(link.relation.text) == "=" else None
    return None


def _names_a_derivative(link: Link) -> bool:
    return any(token.is_sign("'") for token in link.left[1:4])


def _is_bound(reading: Reading) -> bool:
    """An inequality such as `rho < 1`, which restricts a letter."""
    written = reading.written
    if not isinstance(written, Comparison) or written.relation == "=":
        return False
    sides = written.left, written.right
    simple = all(len(list(sp.preorder_traversal(side))) <= 5 for side in sides)
    lopsided = written.left.free_symbols != written.right.free_symbols
    return (simple and lopsided and not any(side.has(AppliedUndef) for side in sides)) or any(
        side.is_infinite for side in sides
    )


class _Search:
    """`failed` holds the explicit readings that did not seem true, the plainest first."""

    def __init__(self, plainest: Reading) -> None:
        self.plainest, self.step = plainest, plainest.step
        self.named = _named_side(plainest)
        self.failed: list[Trial] = []
        self.undecided: StepFinding | None = None
        self.judged = 0

    def establish(self, readings: Iterator[Reading]) -> StepFinding | None:
        obscure: list[Trial] = []
        spent: dict[int, Value] = {}
        for reading in filter(self._is_sensible, readings):
            literal = Trial.of(reading)
            for trial in senses(literal):
                holds = trial.is_explicit and trial.glance() is Sight.HOLDS
                if holds and (found := self._try(trial)):
                    return found
            sight = literal.glance() if literal.is_explicit else None
            (self.failed if sight in (Sight.FAILS, Sight.NO_VALUE) else obscure).append(literal)
            for point in literal.usual_points[:1] if sight else ():
                spent |= {id(value): value for value in literal.values(point)}
            if self.judged >= _MOST_JUDGED:
                return None
            if sum(value.work for value in spent.values()) > _WORK_FOR_READINGS:
                break
        return self._second_look(obscure)

    def _second_look(self, obscure: list[Trial]) -> StepFinding | None:
        """Away from the usual points, by a relation between the letters, or by proof alone."""
        likeliest = self._ranked()[:_MOST_EXAMINED]
        for trial in [] if self.named else likeliest:
            if trial.holds_in_a_region() and (found := self._try(trial)):
                return found
        for trial in chain.from_iterable(map(related, [] if self.named else likeliest)):
            if trial.glance() is Sight.HOLDS and (found := self._try(trial)):
                return found
        for trial in [t for t in obscure if t.is_explicit][:1]:
            if not self.judged and not self.failed and (found := self._try(trial)):
                return found
        return self._for_any_unknowns(obscure[0]) if obscure and not self.named else None

    def _for_any_unknowns(self, trial: Trial) -> StepFinding | None:
        """A step such as a shift of index holds whatever the unknown function is."""
        claim = trial.reading.claim
        left, right = ({c.name for c in s.atoms(AppliedUndef)} for s in (claim.left, claim.right))
        if not left or left != right:
            return None
        verdict = attempt(verdict_on, claim, seconds=_SECONDS_FOR_UNKNOWNS)
        return (
            self._found(trial, claim, verdict) if verdict and verdict.outcome.established else None
        )

    def _is_sensible(self, reading: Reading) -> bool:
        here, link = self.step.place, reading.link
        if isinstance(reading.written, Rounding) and reading.written.left.free_symbols:
            return False
        for given in reading.used:
            key, earlier = given.definition.key, given.place.formula < here.formula
            # Much that is false holds for n = 0 or p = q.
            special = given.is_value and not given.firm and key not in reading.one_sided
            if special and given.place.sentence != here.sentence:
                return False
            repeated = spelled(given.definition.body) in map(spelled, (link.left, link.right))
            if self.named and (repeated or not (earlier or given.place.sentence == here.sentence)):
                return False
        return not self.named or (
            getattr(reading.written, self.named) != getattr(self.plainest.written, self.named)
        )

    def _ranked(self) -> list[Trial]:
        """Those with the same letters on both sides first."""
        plain = [trial for trial in self.failed if not trial.reading.choice.doubts]
        factors = [trial for trial in self.failed if trial.reading.choice.doubts]
        return sorted(
            plain or factors, key=lambda t: t.claim.left.free_symbols != t.claim.right.free_symbols
        )

    def _try(self, trial: Trial) -> StepFinding | None:
        if self.judged >= _MOST_JUDGED:
            return None
        self.judged += 1
        claim, verdict, region = establish(trial)
        finding = replace(self._found(trial, claim, verdict), holds_if=region)
        if verdict.outcome is not Outcome.UNDECIDED:
            return finding
        if isinstance(claim, Comparison) and claim.relation != "=":
            finding = StepFinding.unchecked(self.step, Outcome.SKIPPED, excuses.EQUATION, claim)
        self.undecided = self.undecided or finding
        return None

    def _found(self, trial: Trial, claim: SimpleClaim, verdict: Verdict) -> StepFinding:
        using = [(given.definition.head, given.place) for given in trial.reading.used]
        using += [("the equation", place) for place in trial.equations]
        step, doubts = self.step, tuple(map(str, sorted(trial.reading.choice.doubts)))
        return StepFinding(
            step.place, step.label, step.source, verdict, claim, tuple(using), doubts
        )

    def accuse(self) -> StepFinding:
        reasons = []
        for trial in self._ranked()[:_MOST_EXAMINED]:
            if trial.reading.choice.doubts:
                break
            if trial.glance() is not Sight.FAILS:
                reasons.append("a side has no finite value at the points tried")
            elif reason := excuses.excuse(trial):
                reasons.append(reason)
            elif (claim := _accusation(trial)) is None:
                reasons.append(excuses.EQUATION)
            else:
                verdict = verdict_on(claim)
                if verdict.outcome.established:
                    verdict = Verdict(Outcome.UNDECIDED, reason="the numeric evidence conflicts")
                return self._found(trial, claim, verdict)
        reason = next(iter(reasons), excuses.UNKNOWNS)
        if not reasons and isinstance(self.plainest.written, Rounding):
            reason = excuses.APPROXIMATION
        if self.plainest.unknowns and reason == excuses.EQUATION:
            reason = excuses.UNKNOWNS
        return StepFinding.unchecked(self.step, Outcome.SKIPPED, reason, self.plainest.written)


def _accusation(trial: Trial) -> SimpleClaim | None:
    """The claim where both sides make sense, so that its counterexample is one to take seriously.

    An inequality may be a condition, unless it is nowhere true.
    """
    anchor = next(p for p in trial.usual_points if trial.sight(p) is Sight.FAILS)
    pool, senseless = naturals(trial, anchor), trial.points_with(Sight.NO_VALUE)
    kept = [n for n in pool if n.customary]
    for natural in pool:
        if any(not natural.admits(p) and all(n.admits(p) for n in kept) for p in senseless):
            kept.append(natural)
    stated = (
        [c for c in trial.reading.stated(trial.claim) if replace(pool[0], subject=c).admits(anchor)]
        if pool
        else []
    )
    claim = restricted(trial.claim, [*stated, *(natural.subject for natural in kept)])
    if not isinstance(claim, Comparison) or claim.relation == "=" or not trial.symbols:
        return claim
    if trial.points_with(Sight.HOLDS):
        return None
    opposite = replace(claim, relation=_OPPOSITES[claim.relation])
    return claim if verdict_on(opposite).outcome.established else None
