"""The forms worth trying for a point at which all forms so far are inaccurate."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from flint import arb, ctx

from symqueue.numerics.forms import Form
from symqueue.numerics.graph import Node, every_node
from symqueue.numerics.reference import Balls, Point
from symqueue.numerics.rewriting import sums
from symqueue.numerics.rewriting.expansion import Expansion, Recipe
from symqueue.numerics.rewriting.local_rules import tidy
from symqueue.numerics.rewriting.ring import Declined

HIGHEST_ORDER = 7
_WITNESS_BITS = 900
_NEAR = 0.3

Shifts = Sequence[tuple[Node, Node]]


def first_forms(root: Node, arguments: frozenset[Node]) -> list[Form]:
    """The forms that need no witness."""
    forms = [Form(root, notes=("as written",))]
    if (tidied := tidy(root)) is not root:
        forms.insert(0, Form(tidied, notes=("as written, with each function in its exact idiom",)))
    return forms + [Form(tidy(node), notes=notes) for node, notes in _variants(root, arguments)[1:]]


def _variants(root: Node, arguments: frozenset[Node]) -> list[tuple[Node, tuple[str, ...]]]:
    found: dict[Node, tuple[str, ...]] = {root: ()}
    if any(node.op == "sum" for node in every_node(root)):
        for anchor in sums.ANCHORS:
            found.setdefault(sums.anchored(root, anchor, arguments), (sums.NOTES[anchor],))
    return list(found.items())


def try_forms(
    root: Node, point: Point, coincidences: Shifts, cures: Callable[[Form], bool]
) -> None:
    """Offer forms to `cures`, of higher and higher order until one is accurate at the point."""
    with ctx.workprec(_WITNESS_BITS):
        # A step aside leaves ties and edges, where signs cannot be read.
        witness = Balls({x: _beside(x, point, place) for place, x in enumerate(point)})
        variants = _variants(root, frozenset(point))
        for node, notes in variants[1:] or variants:
            for recipe in _recipes(node, _shifts(witness, coincidences)):
                for forms in _orders(node, witness, recipe):
                    if any([cures(replace(form, notes=notes + form.notes)) for form in forms]):  # noqa: C419
                        break


def _beside(x: Node, point: Point, place: int) -> arb:
    if x.integer:
        return arb(point[x])
    return (point[x] - arb(point[x] or -1) * (place + 1) ** 2 / 2**70).mid()


def _recipes(root: Node, shifts: Shifts) -> Iterator[Recipe]:
    named = any(node.op == "named" for node in every_node(root))
    for keep_names in (True, False) if named else (False,):
        for chosen in ((), shifts) if shifts else ((),):
            yield Recipe(0, chosen, keep_names)


def _orders(root: Node, witness: Balls, recipe: Recipe) -> Iterator[list[Form]]:
    for order in range(HIGHEST_ORDER + 1):
        forms: list[Form] = []
        more = False
        for toward_largest in (False, True) if order < 3 else (False,):
            try:
                expansion = Expansion(
                    witness, replace(recipe, order=order, toward_largest=toward_largest)
                )
                forms += expansion.forms(root)
                more |= expansion.ring.has_series
            except Declined:
                continue
        yield forms
        if not more:
            return


def _shifts(witness: Balls, coincidences: Shifts) -> Shifts:
    """The coincidences that nearly hold, closest first, each variable moved once and not in a ring."""
    gaps = [(abs(witness(near) / witness(x) - 1).mid(), x, near) for x, near in coincidences]
    chosen: list[tuple[Node, Node]] = []
    for _, x, near in sorted((gap for gap in gaps if gap[0] < _NEAR), key=lambda gap: gap[0]):
        moved = {variable for variable, _ in chosen}
        used = {variable for _, other in chosen for variable in other.variables}
        if x not in moved and not (x in used and near.variables & moved):
            chosen.insert(0 if x in used else len(chosen), (x, near))
    return chosen
