"""The sign of a ratio on a domain: by its factors, by shifting, and last by z3."""

from contextlib import suppress

from symqueue.checking.provers.forms import solver
from symqueue.checking.provers.forms.balls import sign_of_number
from symqueue.checking.provers.forms.facts import Fact, Formula, connected, leaves
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.ring import Declined
from symqueue.checking.provers.forms.shifting import Orthant
from symqueue.checking.provers.forms.sign import Sign


class Positivity:
    """Signs under a list of conditions, which may grow."""

    def __init__(self) -> None:
        self.conditions: list[Formula] = []
        self._known: dict[tuple[str, bool], Sign] = {}

    def assume(self, condition: Formula) -> None:
        self.conditions.append(condition)
        self._known.clear()

    def sign(self, value: Ratio, *, solve: bool = True) -> Sign:
        """The signs that the value may take where it is defined."""
        if (number := value.constant) is not None:
            return Sign.of(number)
        if not value.is_real:
            return Sign.ANY
        if (atom := value.lone_atom) and atom.sign is Sign.POSITIVE:
            return atom.sign
        if (plain := self._stated(value)).is_strict:
            return plain
        number, factors = value.factors()
        result = Sign.of(number)
        for factor, power in factors:
            sign = self._polynomial_sign(
                factor, solve and (power % 2 == 1 or result.direction != 0)
            )
            if power < 0 and value.is_rational_function:
                sign &= Sign.NONZERO
            result *= sign**power
        return result & plain or plain

    def _stated(self, value: Ratio) -> Sign:
        """What the conditions say of this very value, up to a constant factor."""
        result, shape = Sign.ANY, (value.size, value.atoms)
        for fact in self.conditions:
            if isinstance(fact, Fact) and (fact.value.size, fact.value.atoms) == shape:
                scale = (value / fact.value).constant
                result &= fact.sign * Sign.of(scale) if scale else Sign.ANY
        return result or Sign.ANY

    def _polynomial_sign(self, value: Ratio, solve: bool) -> Sign:
        key = (str(value.parts[0]), solve)
        if key not in self._known:
            self._known[key] = self._find(value, solve)
        return self._known[key]

    def _find(self, value: Ratio, solve: bool) -> Sign:
        sign = Orthant(value.ring).sign(value) & self._stated(value) or Sign.ANY
        if sign.is_strict:
            return sign
        if not value.symbols:
            return sign & sign_of_number(value) or sign
        facts = connected(set(value.atoms), self.conditions)
        plain = [fact for fact in facts if isinstance(fact, Fact) and fact.sign is not Sign.ZERO]
        with suppress(Declined):
            ordered = sorted(plain, key=lambda fact: len(fact.value.atoms))
            sign = sign & Orthant(value.ring, ordered).sign(value) or sign
        if sign.is_strict or not solve or _is_evident(value, facts):
            return sign
        for part in (Sign.NEGATIVE, Sign.POSITIVE, Sign.ZERO):
            # Whether a value of both signs is ever zero is not worth a query.
            open_question = part is not sign and (sign.direction or part is not Sign.ZERO)
            if part & sign and open_question and solver.impossible([*facts, Fact(value, part)]):
                sign &= ~part
        return sign


def _is_evident(value: Ratio, facts: list[Formula]) -> bool:
    """Whether z3 could add nothing: the value is linear, and so are separate bounds on symbols."""

    def linear(ratio: Ratio) -> bool:
        return (
            ratio.is_rational_function
            and ratio.is_polynomial
            and ratio.parts[0].total_degree() == 1
        )

    if not linear(value) or not all(isinstance(fact, Fact) for fact in facts):
        return False
    bounded = [leaf.value for fact in facts for leaf in leaves(fact)]
    alone = all(linear(bound) and len(bound.atoms) == 1 for bound in bounded)
    return alone and len({bound.atoms[0] for bound in bounded}) == len(bounded)
