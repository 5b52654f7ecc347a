"""Why a step that fails may still be no error.

An equals sign is also a condition, an equation to solve, or a calculation with values that the
prose gave. A step is accused only if it has the form of a calculation, or if one small edit would
make it an identity, which does not happen by chance.
"""

from dataclasses import dataclass, replace
from itertools import pairwise

import sympy as sp

from symqueue.checking.auditing import cues
from symqueue.checking.auditing.trials import Sight, Trial, value
from symqueue.checking.auditing.variants import difference_of, remainders
from symqueue.checking.effort import attempt
from symqueue.checking.repairs.edits import edits
from symqueue.checking.repairs.trials import seems_true
from symqueue.errors import InputError
from symqueue.reading.documents.readings import read_within_ranges
from symqueue.reading.documents.steps import Given, Link, Step
from symqueue.reading.formulas.links import last_place
from symqueue.reading.formulas.scope import Doubt
from symqueue.reading.formulas.tokens import Tokens, letters_in, walk
from symqueue.statements.claims import Comparison, Rounding
from symqueue.statements.domain import Point
from symqueue.statements.expressions import Named, substitute

UNKNOWNS = "a relation between unknowns"
EQUATION = "an equation to solve, or a condition"
APPROXIMATION = "an approximation"
STALE = "it depends on a definition that may no longer apply"

_OPERATORS = (sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative)
_CHANGES_OF_UNIT = (24, 60, 100, 1000, 3600)
_FRESH_DISPLAYS = 12
_FEWEST_NODES = 12
_WORDS_THAT_LEAD = 16
_SECONDS_FOR_EDITS = 2.0


@dataclass(frozen=True)
class Excuse:
    """One that is not `final` yields to a small edit that repairs the step."""

    reason: str
    final: bool = True


def excuse(trial: Trial) -> str | None:
    """The reason not to accuse this reading, which fails at the usual points, if there is one."""
    point = next(p for p in trial.usual_points if trial.sight(p) is Sight.FAILS)
    lenient = None
    for rule in (_notation, _rounding, _symbols, _definitions, _words, _ranges, _relations):
        if (found := rule(trial, point)) and found.final:
            return found.reason
        lenient = lenient or found
    if lenient and not attempt(_is_near_miss, trial, point, seconds=_SECONDS_FOR_EDITS):
        return lenient.reason
    return None


def _link(trial: Trial) -> Link:
    assert trial.reading.step.link is not None
    return trial.reading.step.link


def _is_calculation(trial: Trial) -> bool:
    """It goes on from another link, works out a sum or an integral, or is plain arithmetic."""
    written = trial.reading.written
    operator = any(side.has(*_OPERATORS) for side in (written.left, written.right))
    return operator or _link(trial).length > 1 or not trial.symbols


def _notation(trial: Trial, _: Point) -> Excuse | None:
    link, reading = _link(trial), trial.reading
    sides = sp.Tuple(trial.claim.left, trial.claim.right)
    if link.uncertain:
        return Excuse("the layout leaves open where its sides begin and end")
    if remainders(trial):
        return Excuse("an equality up to a remainder")
    if Doubt.FROM_ONE in reading.met:
        return Excuse("a sum has no limits")
    if link.relation.text in ("!=", "equiv", ":=", "=:"):
        return Excuse(EQUATION)
    if _has_differential(link.left + link.right) and not sides.has(
        sp.Integral, sp.Derivative, sp.Subs
    ):
        return Excuse("it relates differentials")
    transposed = any(getattr(node.exp, "name", "") == "T" for node in sides.atoms(sp.Pow))
    if transposed or any(s.name.partition("_")[0].endswith(("bm", "vec")) for s in trial.symbols):
        return Excuse("it may be about vectors or matrices")
    for node in sides.atoms(sp.Limit, sp.Derivative, sp.Integral, sp.Sum, sp.Product):
        varied = {spec[0] if isinstance(spec, sp.Tuple) else spec for spec in node.args[1:2]}
        inside = node.args[0].free_symbols
        plain = isinstance(node, sp.Sum) and all(
            s.name.isalpha() and s.name.islower() for s in inside
        )
        if inside and varied.isdisjoint(inside) and not plain:
            return Excuse("a letter may depend on the variable")
        if not isinstance(node, sp.Derivative | sp.Integral) and _names(*varied) & _names(
            *trial.symbols
        ):
            return Excuse("an index is also used outside its sum or limit", final=False)
    if any(token.is_sign("...") for token in walk(link.left + link.right)):
        return Excuse("the pattern behind the dots is a guess", final=False)
    return None


def _has_differential(tokens: Tokens) -> bool:
    flat = list(walk(tokens))
    return any(
        first.is_letter("d", "Delta", "delta") and (second.kind == "letter" or second.is_bracket)
        for first, second in pairwise(flat)
    )


def _names(*trees: sp.Basic) -> set[str]:
    return {atom.name for tree in trees for atom in tree.free_symbols}


def _rounding(trial: Trial, point: Point) -> Excuse | None:
    """Decimals may be rounded, and the errors of rounded inputs add up."""
    claim, link = trial.claim, _link(trial)
    if link.relation.text not in ("=", "approx") or not all(v.real for v in trial.values(point)):
        return None
    left, right = map(float, trial.values(point))
    bodies = tuple(token for given in trial.reading.used for token in given.definition.body)
    numbers = [t.text for t in walk(link.left + link.right + bodies) if t.kind == "number"]
    decimals = {text for text in numbers if "." in text and not _looks_exact(text)}
    gap = sp.Add(claim.left, sp.Mul(-1, claim.right, evaluate=False), evaluate=False)
    slack = sum(_sensitivity(gap, decimal, point) for decimal in decimals)
    if isinstance(claim, Comparison) and isinstance(claim.left, sp.Abs) and claim.relation == "<":
        return Excuse(APPROXIMATION) if left <= 2 * right + slack else None
    if isinstance(claim, Rounding):
        precise = len(claim.decimal.partition("e")[0].replace(".", "").lstrip("-0")) > 2
        allowed = 2 * last_place(claim.decimal) + (
            0 if precise and len(decimals) < 2 else 0.1 * abs(right)
        )
        if (
            trial.symbols
            or right == 0
            or "." not in claim.decimal
            or abs(left - right) <= slack + allowed
        ):
            return Excuse(APPROXIMATION)
    printed = [
        side[0].text for side in (link.left, link.right) if len(side) == 1 and "." in side[0].text
    ]
    slack += (
        sum(
            float(last_place(text))
            for text in printed
            if text not in decimals and text[-1].isdigit()
        )
        / 2
    )
    if abs(left - right) <= 1.001 * slack:
        return Excuse("it holds up to rounding")
    if not trial.symbols and link.relation.text == "=":
        ratio = max(abs(left), abs(right)) / max(min(abs(left), abs(right)), 1e-300)
        if any(abs(ratio / unit - 1) < 0.02 for unit in _CHANGES_OF_UNIT):
            return Excuse("it may change the unit")
        if (
            right.is_integer()
            and abs(right) >= 20
            and abs(left - right) < 1
            and not left.is_integer()
        ):
            return Excuse("it holds up to rounding")
    return None


def _looks_exact(decimal: str) -> bool:
    digits = decimal.replace(".", "").strip("0")
    return len(digits) < 2 or (len(digits) == 2 and digits.endswith("5"))


def _sensitivity(gap: sp.Expr, decimal: str, point: Point) -> float:
    """How far the gap moves when the decimal moves by its last place."""
    number, step = sp.Rational(decimal), last_place(decimal)
    moved = substitute(gap, {number: number + step, -number: -number - step})
    change = abs(float(value(moved, point)) - float(value(gap, point)))
    return change if change == change else 0.0


def one_sided(trial: Trial, point: Point) -> set[sp.Symbol]:
    """The symbols that move one side, and that the other does not even mention."""
    sides = trial.claim.left, trial.claim.right
    found = set()
    for side, other in (sides, sides[::-1]):
        for symbol in side.free_symbols - other.free_symbols:
            step = 1 if symbol in trial.counts else -point[symbol] / 17
            moved = value(side, {**point, symbol: point[symbol] + step})
            if not seems_true(value(side, point), "=", moved):
                found.add(symbol)
    return found


def _symbols(trial: Trial, point: Point) -> Excuse | None:
    claim, link = trial.claim, _link(trial)
    sides = claim.left, claim.right
    solved_for = link.relation.text == "=" and any(side.is_Symbol for side in sides)
    if solved_for and not any(side.has(*_OPERATORS) for side in sides):
        return Excuse(EQUATION, final=link.length == 1 or link.number == link.length - 1)
    if all(side.is_Integer for side in (trial.reading.written.left, trial.reading.written.right)):
        return Excuse("a contradiction, drawn on purpose")
    unknown = [s for s in trial.symbols if not s.name.isidentifier() or s.name[-1].isdigit()]
    if isinstance(claim, Comparison) and claim.relation == "=" and one_sided(trial, point):
        worked_out = (
            any(side.has(*_OPERATORS) for side in sides) or 0 < link.number < link.length - 1
        )
        return Excuse(UNKNOWNS if unknown else EQUATION, final=len(unknown) > 1 or not worked_out)
    if len(unknown) > 1 or trial.reading.unknowns:
        return Excuse(UNKNOWNS, final=False)
    return None if _is_calculation(trial) else Excuse(EQUATION, final=False)


def _definitions(trial: Trial, _: Point) -> Excuse | None:
    step, worst = trial.reading.step, None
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
    if given.is_number:
        close = there.scene == here.scene and here.display - there.display <= 6
        changed = there.sentence != here.sentence and cues.NEW_VALUES.search(step.context.before)
        latest = given is rivals[0] and (
            there.formula <= here.formula or there.sentence == here.sentence
        )
        return (
            None if close and latest and not changed and _link(trial).length > 1 else Excuse(STALE)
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


def _words(trial: Trial, _: Point) -> Excuse | None:
    context, link = trial.reading.step.context, _link(trial)
    if cues.DISOWNED.search(f"{context.before} {context.after}"):
        return Excuse("the text may present it as false")
    if cues.APPROXIMATE.search(f"{context.before} {context.after}"):
        return Excuse(APPROXIMATION)
    lead = " ".join(context.before.split()[-_WORDS_THAT_LEAD:])
    if trial.symbols and link.number == link.length - 1 and cues.TO_SOLVE.search(lead):
        return Excuse(EQUATION, final=not _is_calculation(trial))
    return None


def _ranges(trial: Trial, point: Point) -> Excuse | None:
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


def _relations(trial: Trial, point: Point) -> Excuse | None:
    """The letters may be tied by an equation or a definition that could not be put to use."""
    step, names = trial.reading.step, _names(*trial.symbols)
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


def _is_near_miss(trial: Trial, point: Point) -> bool:
    """Whether one small edit, which keeps the letters of its side, makes the step hold."""
    claim = trial.claim
    if not isinstance(claim, Comparison) or not trial.symbols:
        return False
    if claim.relation != "=":
        return True
    if _size(claim.left) + _size(claim.right) < _FEWEST_NODES and not _is_calculation(trial):
        return False
    lopsided = bool(one_sided(trial, point))
    for field, side in (("right", claim.right), ("left", claim.left)):
        for edit in edits(side, trial.symbols):
            # Putting one letter for another may only say that the two are equal.
            renames = edit.kind == "symbol" and (lopsided or trial.reading.unknowns)
            if renames or (lopsided and edit.result.free_symbols != side.free_symbols):
                continue
            edited = replace(trial, claim=replace(claim, **{field: edit.result}))
            trivial = edited.claim.left == edited.claim.right and not _is_calculation(trial)
            if not trivial and edited.sight(point) is Sight.HOLDS and edited.holds_in_a_region():
                return True
    return False


def _size(tree: sp.Basic) -> int:
    return 1 if isinstance(tree, Named) else 1 + sum(map(_size, tree.args))
