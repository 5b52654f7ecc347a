"""How far one symbol ranges, read from the conditions that are linear in it."""

from dataclasses import dataclass
from fractions import Fraction

from symqueue.checking.provers.forms import balls
from symqueue.checking.provers.forms.facts import Fact, tightened
from symqueue.checking.provers.forms.field import Field, condition
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.ring import Atom
from symqueue.checking.provers.forms.sign import Sign
from symqueue.statements.domain import Domain


@dataclass(frozen=True)
class End:
    value: Ratio
    strict: bool


@dataclass(frozen=True)
class Extent:
    """A range that holds all of the symbol's values, and the facts that do not mention it."""

    lows: list[End]
    highs: list[End]
    others: list[Fact]

    def shadow(self) -> Domain:
        """A domain for the other symbols that holds all of their values."""
        gaps = [
            Fact(
                high.value - low.value,
                Sign.above_zero(low.strict or high.strict),
            )
            for low in self.lows
            for high in self.highs
        ]
        facts = (fact for fact in self.others + gaps if fact.value.symbols)
        return Domain().where(*(condition(fact.value.expression, fact.sign) for fact in facts))


def extent(field: Field, atom: Atom) -> Extent:
    found = Extent([], [], [])
    for fact in field.positivity.conditions:
        if not isinstance(fact, Fact) or not fact.value.is_real or fact.sign is Sign.ANY:
            continue
        if atom.expression not in fact.value.symbols:
            found.others.append(fact)
            continue
        fact = tightened(fact)
        root = linear_root(fact.value, atom)
        if root is None or not fact.sign.direction:
            continue
        scale = field.sign(fact.value / (field.value(atom) - root), solve=False)
        if scale.is_strict:
            ends = found.lows if (fact.sign * scale).direction == 1 else found.highs
            ends.append(End(root, Sign.ZERO not in fact.sign))
    return Extent(_tightest(found.lows, 1), _tightest(found.highs, -1), found.others)


def _tightest(ends: list[End], direction: int) -> list[End]:
    """Of the ends that are numbers, only the innermost."""
    numbers = [
        (c * direction, end.strict, i)
        for i, end in enumerate(ends)
        if (c := end.value.constant) is not None
    ]
    kept = [ends[max(numbers)[2]]] if numbers else []
    return [end for end in ends if end.value.constant is None] + kept


def linear_root(value: Ratio, atom: Atom) -> Ratio | None:
    """The symbol's value at which the numerator vanishes, if that is linear in the symbol."""
    if value.degree(atom) != 1:
        return None
    rest, slope = value.numerator.coefficients(atom)
    return None if atom.expression in rest.symbols | slope.symbols else -rest / slope


def numeric_range(field: Field, atom: Atom) -> tuple[Fraction | None, Fraction | None]:
    """Rational numbers that enclose the symbol, where its ends are numbers."""
    found = extent(field, atom)
    lows, highs = (
        [pair[side] for end in ends if (pair := _enclosed(end.value))]
        for side, ends in enumerate((found.lows, found.highs))
    )
    return max(lows, default=None), min(highs, default=None)


def _enclosed(value: Ratio) -> tuple[Fraction, Fraction] | None:
    if (number := value.constant) is not None:
        return number, number
    return None if value.symbols else balls.bounds(value)
