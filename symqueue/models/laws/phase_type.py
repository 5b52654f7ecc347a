"""The time until a Markov chain leaves its transient states."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import sympy as sp
from sympy.polys.matrices import DomainMatrix

from symqueue.errors import InputError, LimitError
from symqueue.models.laws.law import Law
from symqueue.models.laws.parameters import (
    Requirement,
    listed,
    nonnegative,
    numbers,
    positive,
    probabilities,
)
from symqueue.statements.expressions import as_expression

MAX_PHASES = 60
MAX_SYMBOLIC_PHASES = 8

_S = sp.Dummy("s")


@dataclass(frozen=True)
class PhaseType(Law):
    """`start` holds the starting probabilities, and `generator` the rates among the phases."""

    start: Any
    generator: Any

    def _read(self, name: str, value: Any) -> Any:
        if name == "start":
            return numbers(value, "the starting probabilities of PhaseType")
        rows = value.tolist() if isinstance(value, sp.MatrixBase) else value
        what = "the generator of PhaseType"
        return tuple(
            numbers(row, f"the rates in {what}") for row in listed(rows, f"the rows of {what}")
        )

    def requirements(self) -> Iterator[Requirement]:
        size = len(self.start)
        if len(self.generator) != size or any(len(row) != size for row in self.generator):
            raise InputError(
                f"PhaseType starts in {size} phases: its generator is {size} by {size}"
            )
        if size > (MAX_SYMBOLIC_PHASES if self.free_symbols else MAX_PHASES):
            raise LimitError(
                f"PhaseType may have {MAX_PHASES} phases, or {MAX_SYMBOLIC_PHASES} with symbols"
            )
        yield from probabilities(self.start, "the starting weights of PhaseType")
        for i, row in enumerate(self.generator):
            yield positive(-row[i], f"the rate of leaving phase {i + 1} (minus the diagonal entry)")
            for j, rate in enumerate(row):
                if i != j:
                    yield nonnegative(rate, f"the rate from phase {i + 1} to phase {j + 1}")
            yield nonnegative(-sum(row), f"the exit rate of phase {i + 1} (minus its row sum)")
        if len(self._phases_that_end()) < size:
            raise InputError("the generator of PhaseType has phases from which the time never ends")

    def _phases_that_end(self) -> list[int]:
        rows = self.generator
        ending = [i for i, row in enumerate(rows) if sp.expand(sum(row)) != 0]
        for j in ending:
            ending += [i for i, row in enumerate(rows) if row[j] != 0 and i not in ending]
        return ending

    @cached_property
    def _transform(self) -> sp.Lambda:
        # By the matrix determinant lemma, 1 - transform is a ratio of characteristic polynomials:
        # that of the chain which starts again on leaving, over that of the generator.
        generator = sp.Matrix(self.generator)
        restarting = generator - generator * sp.ones(len(self.start), 1) * sp.Matrix([self.start])
        above, below = map(_characteristic, (restarting, generator))
        return sp.Lambda(_S, sp.factor((below - above) / below))

    def transform(self, s: Any) -> sp.Expr:
        return self._transform(as_expression(s))


def _characteristic(matrix: sp.Matrix) -> sp.Expr:
    exact = DomainMatrix.from_Matrix(matrix)
    return sp.Poly([exact.domain.to_sympy(c) for c in exact.charpoly()], _S).as_expr()
