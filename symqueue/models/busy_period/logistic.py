"""The service laws under which the busy period of M/G/inf is zero or exponential."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import sympy as sp

from symqueue.models.laws.law import Atoms, Law, whole_order
from symqueue.models.laws.parameters import Requirement, positive


@dataclass(frozen=True)
class LogisticService(Law):
    """With arrivals at `rate`, the chance of an empty system falls to exp(-load) at rate `decay`.

    The mean is load/rate whatever the decay.
    """

    rate: Any
    load: Any
    decay: Any

    @classmethod
    def with_atom(cls, rate: Any, load: Any) -> "LogisticService":
        """Ferreira's G1, which is zero with probability exp(-load)."""
        return cls(rate, load, rate)

    @classmethod
    def without_atom(cls, rate: Any, load: Any) -> "LogisticService":
        """Ferreira's G2, which has the fastest decay that a law allows."""
        return cls(rate, load, rate / (1 - sp.exp(-load)))

    def requirements(self) -> Iterator[Requirement]:
        yield positive(self.rate, "the arrival rate of a logistic law")
        yield positive(self.load, "the load of a logistic law")
        if self.decay != self.rate and self.survival(0) != 1:
            yield positive(self.decay, "the decay of a logistic law")
            complaint = f"a logistic law with the decay {self.decay} has a negative atom"
            yield Requirement(self.survival(0), "<=", 1, complaint)

    def surplus(self, t: Any) -> sp.Expr:
        """The relative amount by which the chance of an empty system exceeds its limit."""
        return (sp.exp(self.load) - 1) * sp.exp(-self.decay * t)

    def survival(self, t: Any) -> sp.Expr:
        if t == 0:
            return self.decay / self.rate * (1 - sp.exp(-self.load))
        return self.decay / self.rate * self.surplus(t) / (1 + self.surplus(t))

    def density(self, t: Any) -> sp.Expr:
        return self.decay * self.survival(t) / (1 + self.surplus(t))

    @property
    def atoms(self) -> Atoms:
        mass = 1 - self.survival(0)
        return ((sp.S.Zero, mass),) if mass != 0 else ()

    def transform(self, s: Any) -> sp.Expr:
        t = self.variable("t", s)
        return 1 - s * sp.Integral(sp.exp(-s * t) * self.survival(t), (t, 0, sp.oo))

    def moment(self, k: Any) -> sp.Expr:
        if (order := whole_order(k)) < 2:
            return (self.load / self.rate) ** order
        fermi_dirac = -sp.polylog(order, 1 - sp.exp(self.load))
        return sp.factorial(order) * fermi_dirac / (self.rate * self.decay ** (order - 1))
