"""Kendall's G: a law of which only the names of its moments and transform are known."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symqueue.errors import InputError, LimitError
from symqueue.models.laws import Gamma, Law
from symqueue.models.laws.law import whole_order
from symqueue.models.laws.parameters import Requirement, positive

MAX_NAMED_MOMENT = 8


@dataclass(frozen=True)
class General(Law):
    """With the letter B, the transform is B^*(s) and the higher moments are b_2, b_3, ..."""

    letter: Any
    moments: Any

    @classmethod
    def with_mean(cls, letter: str, mean: sp.Expr) -> "General":
        orders = range(2, MAX_NAMED_MOMENT + 1)
        higher = (sp.Symbol(f"{letter.lower()}_{k}", positive=True) for k in orders)
        return cls(sp.Symbol(letter), (mean, *higher))

    def _read(self, name: str, value: Any) -> Any:
        return value

    def __str__(self) -> str:
        return "G"

    @property
    def parameters(self) -> tuple[Any, ...]:
        return (self.moments,)

    def at(self, values: Any) -> "General":
        return General(self.letter, tuple(moment.xreplace(values) for moment in self.moments))

    def requirements(self) -> Iterator[Requirement]:
        moments = (sp.S.One, *self.moments)
        yield positive(moments[1], "the mean of G")
        for low, middle, high in zip(moments, moments[1:], moments[2:], strict=False):
            if (low * middle * high).is_number:
                complaint = f"no law has the successive moments {low}, {middle} and {high}"
                yield Requirement(low * high, ">=", middle**2, complaint)

    @property
    def unknown_transform(self) -> sp.FunctionClass:
        return sp.Function(f"{self.letter}^*")

    def transform(self, s: Any) -> sp.Expr:
        return self.unknown_transform(s)

    def survival(self, t: Any) -> sp.Expr:
        raise InputError("this quantity depends on the whole law: give one in place of G")

    def moment(self, k: Any) -> sp.Expr:
        order = whole_order(k)
        if order > MAX_NAMED_MOMENT:
            raise LimitError(f"the moments of G are limited to order {MAX_NAMED_MOMENT}")
        return (sp.S.One, *self.moments)[order]

    def example(self) -> Law:
        """A definite law with this mean, on which a general formula can be tried."""
        shape = sp.Rational(5, 2)
        return Gamma(shape, shape / self.mean)
