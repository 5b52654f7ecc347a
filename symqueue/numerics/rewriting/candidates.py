"""The forms worth trying for a point at which all forms so far are inaccurate."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from flint import arb, ctx

from symqueue.numerics.doubles import evaluate
from symqueue.numerics.forms import Form
from symqueue.numerics.graph import Node, every_node, schedule
from symqueue.numerics.reference import Balls, Point, to_float
from symqueue.numerics.rewriting import sums
from symqueue.numerics.rewriting.expansion import Expansion, Recipe
from symqueue.numerics.rewriting.local_rules import tidy
from symqueue.numerics.rewriting.ring import Declined

_WITNESS_BITS = 900
_NEAR = 0.3

Shifts = Sequence[tuple[Node, Node]]


def first_forms(root: Node, arguments: frozenset[Node]) -> list[Form]:
    """The forms that need no witness."""
    forms = [Form(root, notes=("as written",))]
    if (tidied := tidy(root)) is not root:
        forms.insert(0, Form(tidied, notes=("as written, with each function in its exact idiom",)))
    return forms + [Form(tidy(node), notes=notes) for node, notes in _variants(root, arguments)[1:]]


@lru_cache(maxsize=2)
def _variants(root: Node, arguments: frozenset[Node]) -> list[tuple[Node, tuple[str, ...]]]:
    found: dict[Node, tuple[str, ...]] = {root: ()}
    if any(node.op == "sum" for node in every_node(root)):
        for anchor in sums.ANCHORS:
            found.setdefault(sums.anchored(root, anchor, arguments), (sums.NOTES[anchor],))
    return list(found.items())


def try_forms(
    root: Node, point: Point, coincidences: Shifts, cures: Callable[[Form], bool], orders: int
) -> None:
    """Offer forms to `cures`, of higher and higher order until one is accurate at the point."""
    with ctx.workprec(_WITNESS_BITS):
        # A step aside leaves ties and edges, where signs cannot be read.
        witness = Balls({x: _beside(x, point, place) for place, x in enumerate(point)})
        variants = _variants(root, frozenset(point))
        shifts = _shifts(witness, coincidences)
        anchored = [(node, notes) for node, notes in variants[1:] if not _overflows(node, witness)]
        hopeful = [
            (node, notes, recipe)
            for node, notes in anchored or variants[1:2] or variants
            for recipe in _recipes(node, shifts)
        ]
        for order in range(orders):
            cured, growing = False, []
            for node, notes, recipe in hopeful:
                try:
                    expansion = Expansion(witness, replace(recipe, order=order))
                    for form in expansion.forms(node):
                        cured |= cures(replace(form, notes=notes + form.notes))
                except Declined:
                    continue
                if expansion.ring.has_series or not order:
                    growing.append((node, notes, recipe))
            hopeful = growing
            if cured and order:
                return


def _overflows(root: Node, witness: Balls) -> bool:
    """Whether a series is anchored so far from its largest term that it is of no use here."""
    given = {x: np.float64(to_float(value)) for x, value in witness.values.items() if not x.args}
    series = [node for node in schedule([root]) if node.op == "series"]
    return not all(
        np.isfinite(value) for node, value in evaluate(series, given).items() if node in series
    )


def _beside(x: Node, point: Point, place: int) -> arb:
    if x.integer:
        return arb(point[x])
    return (point[x] - arb(point[x] or -1) * (place + 1) ** 2 / 2**70).mid()


def _recipes(root: Node, shifts: Shifts) -> Iterator[Recipe]:
    named = any(node.op == "named" for node in every_node(root))
    for keep_names in (True, False) if named else (False,):
        for chosen in ((), shifts) if shifts else ((),):
            yield from (Recipe(0, chosen, keep_names, uniform) for uniform in (False, True))


def _shifts(witness: Balls, coincidences: Shifts) -> Shifts:
    """The coincidences that nearly hold, the closest first. No variable moves twice."""
    gaps = [(abs(witness(near) / witness(x) - 1).mid(), x, near) for x, near in coincidences]
    chosen: list[tuple[Node, Node]] = []
    for _, x, near in sorted((gap for gap in gaps if gap[0] < _NEAR), key=lambda gap: gap[0]):
        moved = {variable for variable, _ in chosen}
        used = {variable for _, other in chosen for variable in other.variables}
        if x not in moved and not (x in used and near.variables & moved):
            chosen.insert(0 if x in used else len(chosen), (x, near))
    return chosen
