"""What every law offers, and the laws that any law gives rise to."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, fields
from functools import cached_property, lru_cache
from typing import Any

import sympy as sp

from symqueue.algebra.exponential_polynomials import ExponentialPolynomial
from symqueue.algebra.inversion import invert
from symqueue.algebra.rational_functions import is_rational, lowest_terms, value_at
from symqueue.algebra.residues import partial_fractions
from symqueue.errors import InputError
from symqueue.models.laws.parameters import Requirement, conditions_of, number, positive
from symqueue.statements.expressions import as_expression
from symqueue.statements.trees import unused_symbol

# Factoring takes time that grows quickly with both.
_LONGEST_FACTORED, _MOST_FACTORED_SYMBOLS = 60, 6

# Pairs of a position and the probability that sits there.
Atoms = tuple[tuple[sp.Expr, sp.Expr], ...]


@dataclass(frozen=True)
class Law(ABC):
    """The law of a nonnegative time X. Functions of t hold for t >= 0.

    A subclass gives the transform, and overrides what it can say more simply.
    """

    def __post_init__(self) -> None:
        for field in fields(self):
            object.__setattr__(self, field.name, self._read(field.name, getattr(self, field.name)))
        conditions_of(self.requirements())

    def _read(self, name: str, value: Any) -> Any:
        return number(value, f"the {name.replace('_', ' ')} of {type(self).__name__}")

    def __str__(self) -> str:
        return f"{type(self).__name__}({', '.join(map(_text, self.parameters))})"

    @property
    def parameters(self) -> tuple[Any, ...]:
        return tuple(getattr(self, field.name) for field in fields(self))

    @cached_property
    def free_symbols(self) -> frozenset[sp.Symbol]:
        return frozenset(_symbols(self.parameters))

    def at(self, values: Mapping[sp.Symbol, Any]) -> "Law":
        """The law with values in place of symbols."""
        exact = {symbol: as_expression(value) for symbol, value in values.items()}
        return type(self)(*_replaced(self.parameters, exact))

    @abstractmethod
    def requirements(self) -> Iterable[Requirement]:
        """What the parameters must satisfy."""

    @cached_property
    def conditions(self) -> tuple[sp.Basic, ...]:
        """The conditions on the symbols under which this is a law."""
        return conditions_of(self.requirements())

    @abstractmethod
    def transform(self, s: Any) -> sp.Expr:
        """E exp(-s X)."""

    @property
    def has_rational_transform(self) -> bool:
        """Whether the transform is a ratio of polynomials of known degree."""
        s = sp.Dummy("s")
        return is_rational(self.transform(s), s)

    def rational_transform(self, s: sp.Symbol) -> tuple[sp.Poly, sp.Poly]:
        """The numerator and denominator of the transform, in lowest terms."""
        if not self.has_rational_transform:
            raise InputError(f"the transform of {self} is not rational of a known degree")
        return lowest_terms(self.transform(s), s)

    def survival(self, t: Any) -> sp.Expr:
        """P(X > t)."""
        s = sp.Dummy("s")
        return invert((1 - self.transform(s)) / s, s, as_expression(t))

    def cdf(self, t: Any) -> sp.Expr:
        """P(X <= t)."""
        return 1 - self.survival(t)

    def density(self, t: Any) -> sp.Expr:
        """The density of the part of the law that is not in `atoms`."""
        s = sp.Dummy("s")
        jumps = sp.Add(*(mass * sp.exp(-s * position) for position, mass in self.atoms))
        return invert(self.transform(s) - jumps, s, as_expression(t))

    def density_within(self, t: Any) -> sp.Expr:
        """The density inside `support`. It has no cases, which SymPy's nested integrals garble."""
        return self.density(t)

    def hazard(self, t: Any) -> sp.Expr:
        return self.density(t) / self.survival(t)

    @property
    def atoms(self) -> Atoms:
        """(position, probability) for each value that has positive probability."""
        if not self.has_rational_transform:
            return ()
        top, bottom = self.rational_transform(sp.Dummy("s"))
        return ((sp.S.Zero, top.LC() / bottom.LC()),) if top.degree() == bottom.degree() else ()

    @property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        """Bounds between which all of the probability lies."""
        return sp.S.Zero, sp.oo

    @property
    def components(self) -> tuple[tuple[sp.Expr, "Law"], ...]:
        """(weight, law) for each part of a mixture. No part is a mixture itself."""
        return ((sp.S.One, self),)

    @property
    def unmixed(self) -> "Law":
        """The only part of a mixture that has one part, and any other law itself."""
        return self.components[0][1] if len(self.components) == 1 else self

    @property
    def survival_terms(self) -> ExponentialPolynomial | None:
        """The survival function in powers and exponentials, if it has that form."""
        if not self.has_rational_transform:
            return None
        s = sp.Dummy("s")
        return ExponentialPolynomial.inverse_of(partial_fractions((1 - self.transform(s)) / s, s))

    def moment(self, k: Any) -> sp.Expr:
        """E X**k."""
        s, order = sp.Dummy("s"), whole_order(k)
        return tidy((-1) ** order * value_at(self.transform(s).diff(s, order), s, sp.S.Zero))

    @cached_property
    def mean(self) -> sp.Expr:
        return self.moment(1)

    @property
    def variance(self) -> sp.Expr:
        return tidy(self.moment(2) - self.mean**2)

    @property
    def scv(self) -> sp.Expr:
        """The squared coefficient of variation."""
        return self.variance / self.mean**2

    def equilibrium(self) -> "Law":
        """The law of the time to the next renewal, seen from a random instant."""
        return Equilibrium(self)

    def thinned(self, p: Any) -> "Law":
        """The time between kept renewals, when each is kept with probability p."""
        return Thinned(self, p)

    def variable(self, name: str, *near: Any, **facts: bool) -> sp.Symbol:
        """A real variable to integrate or sum over, named unlike the parameters."""
        return unused_symbol(name, sp.Tuple(*self.free_symbols, *near), real=True, **facts)


@dataclass(frozen=True)
class Equilibrium(Law):
    law: Law

    def _read(self, name: str, value: Any) -> Any:
        return as_law(value)

    def requirements(self) -> Iterator[Requirement]:
        yield from self.law.requirements()
        if self.law.mean == 0:
            yield positive(self.law.mean, "the mean of a law that has an equilibrium law")

    def transform(self, s: Any) -> sp.Expr:
        return (1 - self.law.transform(s)) / (s * self.law.mean) if s != 0 else sp.S.One

    def survival(self, t: Any) -> sp.Expr:
        if self.has_rational_transform:
            return super().survival(t)
        x = self.variable("x", t)
        return 1 - sp.Integral(self.density(x), (x, 0, t))

    def density(self, t: Any) -> sp.Expr:
        return self.law.survival(t) / self.law.mean

    @property
    def support(self) -> tuple[sp.Expr, sp.Expr]:
        return sp.S.Zero, self.law.support[1]

    def moment(self, k: Any) -> sp.Expr:
        return self.law.moment(k + 1) / ((k + 1) * self.law.mean)


@dataclass(frozen=True)
class Thinned(Law):
    """A sum of a geometric number of independent times."""

    law: Law
    probability: Any

    def _read(self, name: str, value: Any) -> Any:
        return as_law(value) if name == "law" else super()._read(name, value)

    def requirements(self) -> Iterator[Requirement]:
        yield from self.law.requirements()
        p = self.probability
        yield positive(p, "the probability of keeping an arrival")
        yield Requirement(p, "<=", 1, f"a probability is at most 1, not {p}")
        if any(position != 0 for position, _ in self.law.atoms):
            raise InputError(f"thinning {self.law} gives infinitely many atoms, which no law holds")

    def transform(self, s: Any) -> sp.Expr:
        whole = self.law.transform(s)
        return self.probability * whole / (1 - (1 - self.probability) * whole)

    def moment(self, k: Any) -> sp.Expr:
        # The time is one interval, followed with probability 1 - p by a copy of itself.
        p, moments = self.probability, [sp.S.One]
        for n in range(1, whole_order(k) + 1):
            cross = (sp.binomial(n, j) * self.law.moment(n - j) * moments[j] for j in range(1, n))
            moments.append((self.law.moment(n) + (1 - p) * sp.Add(*cross)) / p)
        return moments[-1]


def as_law(value: Any) -> Law:
    if not isinstance(value, Law):
        raise InputError(f"expected a law, such as Exponential(2), not {value!r}")
    return value


def whole_order(k: Any) -> int:
    """The order of a moment, where the method needs it as a number."""
    order = as_expression(k)
    if not (order.is_Integer and order >= 0):
        raise InputError(f"here the order of a moment must be one of 0, 1, 2, ..., not {k}")
    return int(order)


@lru_cache(maxsize=256)
def tidy(value: sp.Expr) -> sp.Expr:
    """The factored form of a short expression, if it is no longer."""
    size = sp.count_ops(value)
    if (
        value.is_Atom
        or size > _LONGEST_FACTORED
        or len(value.free_symbols) > _MOST_FACTORED_SYMBOLS
    ):
        return value
    factored = sp.factor(value)
    return factored if sp.count_ops(factored) <= size else value


def _text(parameter: Any) -> str:
    if isinstance(parameter, tuple):
        return f"[{', '.join(map(_text, parameter))}]"
    return str(parameter)


def _symbols(parameter: Any) -> Iterator[sp.Symbol]:
    if isinstance(parameter, tuple):
        for entry in parameter:
            yield from _symbols(entry)
    else:
        yield from parameter.free_symbols


def _replaced(parameter: Any, values: Mapping[sp.Symbol, sp.Expr]) -> Any:
    if isinstance(parameter, tuple):
        return tuple(_replaced(entry, values) for entry in parameter)
    return parameter.at(values) if isinstance(parameter, Law) else parameter.xreplace(values)
