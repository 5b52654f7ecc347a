"""Excuses that lie in the form of a step, or in the words around it."""

from itertools import pairwise

import sympy as sp

from symqueue.checking.auditing.excuses import cues
from symqueue.checking.auditing.excuses.kinds import (
    APPROXIMATION,
    EQUATION,
    UNKNOWNS,
    Excuse,
)
from symqueue.checking.auditing.trials import Trial, value
from symqueue.checking.auditing.variants import remainders
from symqueue.checking.repairs.trials import seems_true
from symqueue.reading.formulas.scope import Doubt
from symqueue.reading.formulas.tokens import Tokens, walk
from symqueue.statements.claims import Comparison
from symqueue.statements.domain import Point

_OPERATORS = (sp.Sum, sp.Product, sp.Integral, sp.Limit, sp.Derivative)
_SELDOM_NUMBERS = ("I", "P", "Q", "X", "Y", "Z")
_WORDS_THAT_LEAD = 16


def is_calculation(trial: Trial) -> bool:
    """It goes on from another link, works out a sum or an integral, or is plain arithmetic."""
    written = trial.reading.written
    operator = any(side.has(*_OPERATORS) for side in (written.left, written.right))
    return operator or trial.reading.link.length > 1 or not trial.symbols


def by_notation(trial: Trial, _: Point) -> Excuse | None:
    link, reading = trial.reading.link, trial.reading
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
    if any(symbol.name in _SELDOM_NUMBERS for symbol in trial.symbols):
        return Excuse("it may be about random variables or matrices")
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


def by_symbols(trial: Trial, point: Point) -> Excuse | None:
    claim, link = trial.claim, trial.reading.link
    sides = claim.left, claim.right
    solved_for = link.relation.text == "=" and any(side.is_Symbol for side in sides)
    if solved_for:
        worked_out = any(side.has(*_OPERATORS) for side in sides)
        return Excuse(EQUATION, final=link.number == link.length - 1 and not worked_out)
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
    # Plain algebra may draw on a fact about its letters that only the prose gives.
    worked_out = not trial.symbols or any(side.has(*_OPERATORS) for side in sides)
    return None if worked_out else Excuse(EQUATION, final=False)


def by_words(trial: Trial, _: Point) -> Excuse | None:
    context, link = trial.reading.step.context, trial.reading.link
    if cues.DISOWNED.search(f"{context.before} {context.after}"):
        return Excuse("the text may present it as false")
    limit = trial.claim.left.has(sp.Limit)
    if cues.APPROXIMATE.search(f"{context.before} {context.after}") and not limit:
        return Excuse(APPROXIMATION)
    if link.number > 0 and len(set(cues.UNITS.findall(context.after))) > 1 and not trial.symbols:
        return Excuse("it may change the unit")
    lead = " ".join(context.before.split()[-_WORDS_THAT_LEAD:])
    if trial.symbols and link.number == link.length - 1 and cues.TO_SOLVE.search(lead):
        return Excuse(EQUATION, final=not is_calculation(trial))
    return None
