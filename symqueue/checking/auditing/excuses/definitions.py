"""Excuses for a step whose letters may not mean what the reading takes them to mean."""

from symqueue.checking.auditing.excuses import cues
from symqueue.checking.auditing.excuses.kinds import STALE, Excuse
from symqueue.checking.auditing.trials import Sight, Trial, value
from symqueue.checking.auditing.variants import difference_of
from symqueue.errors import InputError
from symqueue.reading.documents.readings import read_within_ranges
from symqueue.reading.documents.steps import Given, Step
from symqueue.reading.formulas.tokens import letters_in
from symqueue.statements.domain import Point

_FRESH_DISPLAYS = 12
_MOST_GUESSES = 6


def by_stale_definition(trial: Trial, _: Point) -> Excuse | None:
    step, worst = trial.reading.step, None
    if sum(not given.firm for given in trial.reading.used) > _MOST_GUESSES:
        return Excuse("it rests on too many definitions to be sure of them all")
    for given in trial.reading.used:
        found = None if given.firm else _staleness(trial, step, given)
        if found and found.final:
            return found
        worst = worst or found
    return worst


def _staleness(trial: Trial, step: Step, given: Given) -> Excuse | None:
    here, there, key = step.place, given.place, given.definition.key
    rivals = step.context.definitions[key]
    if given.is_one_member or _letters_changed_since(step, given):
        return Excuse(STALE)
    new_case = there.sentence != here.sentence and cues.NEW_CASE.search(step.context.before)
    if new_case and key != "rho":
        return Excuse(STALE)
    if given.is_number:
        close = there.scene == here.scene and here.display - there.display <= 6
        changed = there.sentence != here.sentence and cues.NEW_VALUES.search(step.context.before)
        latest = given is rivals[0] and (
            there.formula <= here.formula or there.sentence == here.sentence
        )
        return (
            None
            if close and latest and not changed and trial.reading.link.length > 1
            else Excuse(STALE)
        )
    general = [
        rival for rival in rivals if rival is given or not (rival.is_value or rival.is_one_member)
    ]
    if given.place.formula != general[0].place.formula or given.is_value:
        return Excuse(STALE, final=given.is_value or there.scene != here.scene)
    if there.formula > here.formula and there.sentence != here.sentence:
        return Excuse(STALE)
    if there.scene == here.scene and here.display - there.display <= _FRESH_DISPLAYS:
        return None
    symbol = not given.definition.parameters and key.isidentifier()
    if symbol and len(general) == 1:
        return None if key.islower() else Excuse(STALE, final=False)
    only = len({rival.place.formula for rival in general}) == 1 and there.section == here.section
    return Excuse(STALE, final=not (symbol or only))


def _letters_changed_since(step: Step, given: Given) -> bool:
    """Whether a letter in the definition has got a new meaning between there and the step."""
    for letter in set(letters_in(given.definition.body)).difference(given.definition.parameters):
        meanings = [g for g in step.context.definitions.get(letter, ()) if not g.is_number]
        if len(meanings) > 1 and meanings[0].place.sentence > given.place.sentence:
            return True
    return False


def by_range(trial: Trial, _: Point) -> Excuse | None:
    """A formula for p(n) that was given for some n says nothing of the others."""
    try:
        guarded = read_within_ranges(trial.reading)
    except InputError:
        return Excuse(STALE)
    if guarded is None:
        return None
    stricter = Trial.of(guarded)
    if stricter.is_explicit and stricter.symbols == trial.symbols:
        sights = [
            stricter.sight(point)
            for point in trial.usual_points
            if trial.sight(point) is Sight.FAILS
        ]
        if set(sights) == {Sight.FAILS}:
            return None
    return Excuse("it uses a definition outside its stated range")


def by_hidden_relation(trial: Trial, point: Point) -> Excuse | None:
    """The letters may be tied by an equation or a definition that could not be put to use."""
    step, names = trial.reading.step, {symbol.name for symbol in trial.symbols}
    for equation in step.context.equations:
        gap = difference_of(trial, equation)
        if gap is not None and step.place.display - equation.place.display <= 3:
            by_name = {symbol.name: x for symbol, x in point.items()}
            size = value(gap, {s: by_name[s.name] for s in gap.free_symbols})
            if size.real and abs(float(size)) > 1e-9:
                return Excuse("it may rest on an equation before it", final=False)
    for name in sorted(names):
        for given in step.context.definitions.get(name, ()):
            tied = names.intersection(letters_in(given.definition.body)) - {name}
            opaque = name[0].isupper() and not given.is_value
            if (tied or opaque) and given.place.section == step.place.section:
                return Excuse(f"it may rest on the definition of {name}", final=False)
    return None
