"""Points that no draw of rationals reaches: irrational ties and edges, and towers of powers."""

from collections.abc import Iterator, Sequence

import sympy as sp
from sympy.core.relational import Relational

from symqueue.checking.numeric import balls
from symqueue.checking.numeric.switches import is_linear
from symqueue.checking.search.hunt import Hunt
from symqueue.checking.search.landmarks import Landmark
from symqueue.checking.search.points import SIMPLE, Sample
from symqueue.checking.search.space import Space
from symqueue.checking.search.trial import Finding
from symqueue.statements.domain import Domain
from symqueue.statements.trees import difference

_MOST_FACES = 4
_WORK = 30_000
# The exponents of ten. Only the first power is one that a reader or a prover could write out.
_STOREYS = (sp.Integer(10**5), *(sp.Pow(10, n, evaluate=False) for n in (30, 250)))


def on_irrational_faces(domain: Domain, features: Sequence[Landmark]) -> Iterator[Sample]:
    """Exact points such as x = pi, where a closed edge or a bracket of the claim lies."""
    edges = [c for c in domain.conditions if isinstance(c, Relational) and c.rel_op in ("<=", ">=")]
    faces = [(difference(edge.lhs, edge.rhs), edge) for edge in edges]
    faces += [(feature.expression, None) for feature in features]
    for zero, edge in [face for face in faces if _is_irrational_plane(face[0])][:_MOST_FACES]:
        others = (condition for condition in domain.conditions if condition is not edge)
        face = Domain(domain.symbols, (sp.Eq(zero, 0, evaluate=False), *others))
        yield from Space(face).samples(SIMPLE, 3)


def _is_irrational_plane(zero: sp.Expr) -> bool:
    solvable = any(is_linear(zero, symbol) for symbol in zero.free_symbols)
    roots = any(not power.exp.is_Integer for power in zero.atoms(sp.Pow))
    return solvable and (roots or zero.has(sp.NumberSymbol, sp.Function))


def climb_towers(hunt: Hunt) -> None:
    """Try each symbol at 10^(10^n). A margin that is still dwindling there leaves a doubt."""
    for base in hunt.space.generic[:1]:
        for symbol in base:
            for sign in (1,) if symbol.is_integer else (1, -1):
                hunt.go_on()
                powers = (sp.Pow(10, _signed(sign, n), evaluate=False) for n in _STOREYS)
                storeys = [hunt.space.admit({**base, symbol: power}) for power in powers]
                if all(storeys):
                    _climb(hunt, *filter(None, storeys))


def _signed(sign: int, exponent: sp.Expr) -> sp.Expr:
    return exponent if sign > 0 else sp.Mul(-1, exponent, evaluate=False)


def _climb(hunt: Hunt, first: Sample, *higher: Sample) -> None:
    seen = [hunt.visit(first, _WORK), *(hunt.trial.at(sample, _WORK) for sample in higher)]
    if failures := [
        there for there in seen[1:] if there.finding is Finding.FAILS and there.certain
    ]:
        hunt.doubts.append(failures[0])
    elif all(there.certain and there.finite and there.difference != 0 for there in seen):
        start, middle, end = (balls.size(there.difference) for there in seen)
        if start - 4 < end < middle - 0.01:
            hunt.doubts.append(seen[-1])
