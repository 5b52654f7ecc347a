"""Times whose transform is a polynomial over the product of the factors 1 + s/zeta."""

from dataclasses import dataclass
from math import comb, factorial
from typing import Any

import sympy as sp

from symqueue.models.queues.single_server.decay_rates import DecayRates, Rate
from symqueue.models.queues.single_server.ratios import Polynomial
from symqueue.models.queues.variables import Variable, numeric_order
from symqueue.statements.expressions import Named


def _re(value: sp.Expr) -> sp.Expr:
    return sp.re(value, evaluate=False)


def _parts(z: Named, real: str, imaginary: str) -> tuple[Named, Named]:
    """The real and imaginary parts, under these letters with the subscript of z."""
    _, line, subscript = z.name.partition("_")
    return Named(real + line + subscript, _re(z)), Named(
        imaginary + line + subscript, sp.im(z, evaluate=False)
    )


def _pair_power(zeta: Named, order: int) -> sp.Expr:
    """zeta**-order plus its conjugate."""
    a, b = _parts(zeta, "alpha", "beta")
    terms = (
        comb(order, k) * (-1) ** (k // 2) * a ** (order - k) * b**k for k in range(0, order + 1, 2)
    )
    return 2 * sp.Add(*terms) / (a**2 + b**2) ** order


@dataclass(frozen=True)
class FactorisedTime(Variable):
    """`top` is the service transform's denominator for the wait, its numerator for the sojourn."""

    rates: DecayRates
    top: Polynomial

    def _index(self, name: str) -> sp.Symbol:
        return self.rates.question.variable(name, integer=True)

    def cumulant(self, order: int) -> sp.Expr:
        s = sp.Dummy("s")
        logarithms = (
            power * sp.log(base)
            for base, power in (part.as_base_exp() for part in sp.Mul.make_args(self.top(s)))
        )
        rest = sp.Add(*(term.diff(s, order).xreplace({s: sp.S.Zero}) for term in logarithms))
        return factorial(order - 1) * self._power_sum(order) + (-1) ** order * rest

    def _power_sum(self, order: int) -> sp.Expr:
        if self.rates.listed is None:
            j = self._index("j")
            term = _re(self.rates.indexed(j) ** -order)
            return sp.Sum(term, (j, 1, self.rates.service.degree))
        return sp.Add(
            *(
                multiplicity * (_pair_power(zeta, order) if paired else zeta**-order)
                for zeta, paired, multiplicity in self.rates.listed
            )
        )

    @property
    def mean(self) -> sp.Expr:
        return self.cumulant(1)

    @property
    def variance(self) -> sp.Expr:
        return self.cumulant(2)

    def moment(self, k: Any) -> sp.Expr:
        order = numeric_order(k)
        _, *kappas = sp.ring([sp.Dummy() for _ in range(order)], sp.ZZ)
        moments: list[Any] = [1]
        for n in range(1, order + 1):
            moments.append(sum(comb(n - 1, i) * kappas[i] * moments[n - 1 - i] for i in range(n)))
        names = (Named(f"kappa_{n}", self.cumulant(n)) for n in range(1, order + 1))
        return sp.S(moments[-1].as_expr(*names))

    def transform(self, s: sp.Expr) -> sp.Expr:
        if self.rates.listed is None:
            j = self._index("j")
            zeta = self.rates.indexed(j)
            return self.top(s) * _re(
                sp.Product(zeta / (zeta + s), (j, 1, self.rates.service.degree))
            )
        return self.top(s) * sp.Mul(*(_factor(rate, s) for rate in self.rates.listed))

    def survival(self, t: sp.Expr) -> sp.Expr:
        """The residues of -exp(s t) transform(s)/s at minus the decay rates."""
        if self.rates.listed is not None:
            return sp.Add(*(self._mode(j, t) for j in range(len(self.rates.listed))))
        i, j, count = self._index("i"), self._index("j"), self.rates.service.degree
        zeta, other = self.rates.indexed(j), self.rates.indexed(i)
        ranges = ((i, 1, j - 1), (i, j + 1, count))
        others = sp.Mul(*(sp.Product(other / (other - zeta), part) for part in ranges))
        weight = Named(f"w_{j}", self.top(-zeta) * others)
        return sp.Sum(_re(weight * sp.exp(-zeta * t)), (j, 1, count))

    def _mode(self, position: int, t: sp.Expr) -> sp.Expr:
        rates, s = self.rates.listed or (), sp.Dummy("s")
        zeta, paired, multiplicity = rates[position]
        others = [_factor(rate, s) for i, rate in enumerate(rates) if i != position]
        if paired:
            mirror = sp.conjugate(zeta, evaluate=False)
            others.append((mirror / (mirror + s)) ** multiplicity)
        regular = -self.top(s) * sp.Mul(*others) * zeta**multiplicity / s
        decay, frequency = _parts(zeta, "alpha", "beta") if paired else (zeta, 0)
        terms = []
        for power in range(multiplicity if t != 0 else 1):
            order = multiplicity - 1 - power
            value = (regular.diff(s, order) / factorial(order)).xreplace({s: -zeta})
            weight = Named(f"w_{position + 1}" + "'" * power, value)
            if paired:
                u, v = _parts(weight, "u", "v")
                weight = 2 * (u * sp.cos(frequency * t) + v * sp.sin(frequency * t))
            terms.append(weight * t**power / factorial(power))
        return sp.Add(*terms) * sp.exp(-decay * t)


class FactorisedWait(FactorisedTime):
    def survival(self, t: sp.Expr) -> sp.Expr:
        """The chance of no wait is the transform at infinity, which needs no residues."""
        if t != 0:
            return super().survival(t)
        s = sp.Dummy("s")
        powers = (part.as_base_exp() for part in sp.Mul.make_args(self.top(s)))
        leading = sp.Mul(*(sp.Poly(base, s).LC() ** power for base, power in powers))
        if self.rates.listed is None:
            j = self._index("j")
            return 1 - leading * _re(
                sp.Product(self.rates.indexed(j), (j, 1, self.rates.service.degree))
            )
        sizes = (
            (sum(part**2 for part in _parts(zeta, "alpha", "beta")) if paired else zeta)
            ** multiplicity
            for zeta, paired, multiplicity in self.rates.listed
        )
        return 1 - leading * sp.Mul(*sizes)


def _factor(rate: Rate, s: sp.Expr) -> sp.Expr:
    zeta = rate.value
    if not rate.paired:
        return (zeta / (zeta + s)) ** rate.multiplicity
    real, imaginary = _parts(zeta, "alpha", "beta")
    return ((real**2 + imaginary**2) / ((real + s) ** 2 + imaginary**2)) ** rate.multiplicity
