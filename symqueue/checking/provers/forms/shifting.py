"""Signs read off the coefficients, after a change of variables that makes the domain an orthant.

On 0 < x < y, put y = x + u: then y^2 - x y is x u + u^2, whose terms are all positive. A variable
between 0 and b becomes b u/(1 + u).
"""

from collections.abc import Iterable

from symqueue.checking.provers.forms.facts import Fact
from symqueue.checking.provers.forms.ratios import Ratio
from symqueue.checking.provers.forms.ring import Declined, Polynomial, Ring, digits, replace_power
from symqueue.checking.provers.forms.sign import Sign

MOST_TERMS = 30_000


class Orthant:
    """New variables, each kept in the generator of the atom that it replaces."""

    def __init__(self, ring: Ring, facts: Iterable[Fact] = ()) -> None:
        self._ring = ring
        self._signs = [atom.sign or Sign.ANY for atom in ring.atoms]
        self._changes: list[tuple[int, Polynomial, Polynomial, bool]] = []
        for fact in facts:
            if fact.sign.direction and fact.value.is_real:
                self._absorb(fact)

    def sign(self, value: Ratio) -> Sign:
        """The sign of the numerator."""
        polynomial, covered = self._moved(value.parts[0])
        return self._termwise(polynomial) | (Sign(0) if covered else Sign.ZERO)

    def _moved(self, polynomial: Polynomial) -> tuple[Polynomial, bool]:
        """A positive multiple in the new variables, and whether they reach every end."""
        covered = True
        for index, above, below, onto in self._changes:
            if polynomial.degrees()[index] > 0:
                if len(polynomial) > MOST_TERMS:
                    raise Declined("too many terms")
                generator = self._ring.context.gen(index)
                polynomial, _ = replace_power(polynomial, generator, above, below)
                covered &= onto
        return polynomial, covered

    def _termwise(self, polynomial: Polynomial) -> Sign:
        degrees = polynomial.degrees()
        doubtful = [
            (index, sign)
            for index, sign in enumerate(self._signs)
            if degrees[index] > 0 and sign is not Sign.POSITIVE
        ]
        monomials = polynomial.monoms() if doubtful else ()
        result = Sign.ZERO
        for position, coefficient in enumerate(polynomial.coeffs()):
            term = Sign.POSITIVE if coefficient > 0 else Sign.NEGATIVE
            for index, sign in doubtful:
                if power := monomials[position][index]:
                    term *= sign ** int(power)
            result = result if term is result else result + term
            if result is Sign.ANY:
                break
        return result

    def _absorb(self, fact: Fact) -> None:
        below = self.sign(fact.value.denominator)
        if not below.is_strict:
            return
        slack, covered = self._moved(fact.value.parts[0] * (fact.sign * below).direction)
        # At an end that the new variables miss, the fact may say less than it seems to.
        if not covered or self._termwise(slack) is Sign.POSITIVE:
            return
        strict = Sign.ZERO not in fact.sign
        linear = [index for index, degree in enumerate(slack.degrees()) if degree == 1]
        for change in (self._shift, self._squeeze):
            if any(change(slack, index, strict) for index in reversed(linear)):
                return

    def _shift(self, slack: Polynomial, index: int, strict: bool) -> bool:
        """Make the slack itself the variable, if that forgets nothing known of the old one."""
        variable = self._ring.context.gen(index)
        rest, slope = digits(slack, variable)
        steepness, old = self._termwise(slope), self._signs[index]
        if not steepness.is_strict:
            return False
        new = Sign.above_zero(strict)
        if (new + -self._termwise(rest)) * steepness not in old and old is not Sign.NONZERO:
            return False
        turn = steepness.direction
        self._changes.append((index, (variable - rest) * turn, slope * turn, True))
        self._signs[index] = new
        return True

    def _squeeze(self, slack: Polynomial, index: int, strict: bool) -> bool:
        """Stretch the range from 0 to an upper bound over the half line."""
        variable = self._ring.context.gen(index)
        rest, slope = digits(slack, variable)
        old = self._signs[index]
        bounded = self._termwise(slope) is Sign.NEGATIVE and self._termwise(rest) is Sign.POSITIVE
        if not bounded or old not in Sign.NONNEGATIVE:
            return False
        below = -slope * (1 + variable)
        if strict or old is not Sign.POSITIVE:
            self._changes.append((index, rest * variable, below, strict))
        else:
            self._changes.append((index, rest, below, True))
            self._signs[index] = Sign.NONNEGATIVE
        return True
