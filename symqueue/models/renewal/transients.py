"""How the renewal density approaches the arrival rate, for a law with a rational transform A.

The density has the transform A/(1 - A). Its pole at 0 gives the rate; the others are the transient.
"""

from dataclasses import dataclass
from functools import lru_cache

import sympy as sp

from symqueue.algebra.real_parts import real_part
from symqueue.algebra.residues import PartialFractions, Pole, RootsOf, partial_fractions
from symqueue.errors import LimitError
from symqueue.models.counting import named_if_long
from symqueue.models.laws.gamma import GammaFamily, is_exponential
from symqueue.models.laws.law import Law, Thinned
from symqueue.statements.trees import unused_symbol

MAX_SUMMED_PHASES = 20_000

# Up to this order the roots of unity have real and imaginary parts that are worth writing out.
_MOST_WRITTEN_PHASES = 4
_MOST_LISTED_PHASES = 12


@dataclass(frozen=True)
class ErlangPoles(Pole):
    """The simple poles `rate (w - 1)` for w = exp(2 pi i k / phases), k = 1, ..., `last`.

    `location` is the rate, and the residue is w times the one coefficient. If `last` stops short
    of `phases - 1`, each pole also stands for its conjugate.
    """

    phases: sp.Expr
    last: sp.Expr

    def residues(self, factor: sp.Expr, s: sp.Symbol) -> sp.Expr:
        k = unused_symbol("k", sp.Tuple(factor, self.location, self.phases), integer=True)
        half = sp.pi * k / self.phases
        # In polar form the powers of a pole combine with w, often to a real number.
        modulus = 2 * self.location * sp.sin(half)
        polar = {
            power: (sp.I * modulus) ** power.exp * sp.exp(sp.I * half * power.exp)
            for power in factor.atoms(sp.Pow)
            if power.base == s
        }
        value = factor.xreplace({**polar, s: self._position(2 * half)})
        summand = real_part(self.coefficients[0] * sp.exp(2 * sp.I * half) * value)
        constant, varying = summand.as_independent(k, as_Add=False)
        copies = 1 if self.last == self.phases - 1 else 2
        return copies * constant * sp.Sum(varying, (k, 1, self.last))

    def members(self) -> tuple[Pole, ...] | None:
        if not (self.phases.is_Integer and self.phases <= _MOST_LISTED_PHASES):
            return None
        turns = (k / self.phases for k in range(-self.last, self.last + 1) if k)
        roots = (sp.exp(2 * sp.pi * sp.I * turn) for turn in turns)
        return tuple(Pole(self.location * (w - 1), (self.coefficients[0] * w,)) for w in roots)

    def _position(self, angle: sp.Expr) -> sp.Expr:
        return -self.location * (1 - sp.cos(angle)) + sp.I * self.location * sp.sin(angle)


@lru_cache(maxsize=64)
def transient(law: Law) -> PartialFractions | None:
    """The partial fractions of A/(1 - A) without the pole at 0, or None if A is not rational."""
    law = law.unmixed
    if isinstance(law, Thinned):
        whole = transient(law.law)
        return whole and whole.scaled(law.probability)
    if isinstance(law, GammaFamily) and law.has_whole_shape:
        written = law.shape.is_Integer and law.shape <= _MOST_WRITTEN_PHASES
        if not written:
            return PartialFractions(sp.S.Zero, _erlang_poles(law.shape, law.rate))
    if not law.has_rational_transform:
        return None
    parts = [part for _, part in law.components]
    if law.free_symbols and len(parts) > 1 and all(map(is_exponential, parts)):
        return PartialFractions(sp.S.Zero, (_hyperexponential_poles(law),))
    s = sp.Dummy("s")
    top, bottom = law.rational_transform(s)
    # The zero at 0 is put in by hand, since names in the parameters can hide it.
    difference = s * (bottom - top).quo(sp.Poly(s, s)).as_expr()
    fractions = partial_fractions(top.as_expr() / difference, s, name="theta")
    poles = tuple(pole for pole in fractions.poles if pole.location != 0)
    return PartialFractions(fractions.polynomial, poles)


def _erlang_poles(phases: sp.Expr, rate: sp.Expr) -> tuple[Pole, ...]:
    if not phases.is_Integer:
        return (ErlangPoles(rate, (rate / phases,), phases, phases - 1),)
    if phases > MAX_SUMMED_PHASES:
        raise LimitError(
            f"Erlang has too many phases for a sum over them: the limit is {MAX_SUMMED_PHASES}"
        )
    pairs = ErlangPoles(rate, (rate / phases,), phases, (phases - 1) // 2)
    return (pairs,) if phases % 2 else (pairs, Pole(-2 * rate, (-rate / phases,)))


def _hyperexponential_poles(law: Law) -> Pole:
    """Expanding in many symbols is slow and unreadable, and needless: the zeros are simple."""
    if len(law.components) == 2:
        (p, a), (q, b) = ((weight, 1 / part.mean) for weight, part in law.components)
        decay = named_if_long("theta", p * b + q * a)
        return Pole(-decay, (p * q * (a - b) ** 2 / decay,))
    x = unused_symbol("x", sp.Tuple(*law.free_symbols))
    factors = [x + 1 / part.mean for _, part in law.components]
    whole = sp.Mul(*factors)
    terms = (weight * whole / f for (weight, _), f in zip(law.components, factors, strict=True))
    return RootsOf(x, (1 / (-law.transform(x)).diff(x),), sp.Add(*terms))
