"""One way to write matrix algebra for flint's balls and, at large orders, for doubles."""

from collections.abc import Sequence
from typing import Any

from flint import arb, arb_mat, ctx

from symqueue.models.queues.routes.estimates import ball


class Balls:
    """Only midpoints are kept, since an iteration corrects itself and a radius would not."""

    @property
    def bits(self) -> int:
        return ctx.prec

    def matrix(self, rows: Sequence[Sequence[Any]]) -> Any:
        return arb_mat([[ball(entry) for entry in row] for row in rows])

    def number(self, value: Any) -> Any:
        return ball(value)

    def product(self, first: Any, *others: Any) -> Any:
        for other in others:
            first = first * other
        return first.mid()

    def inverse(self, matrix: Any) -> Any:
        return matrix.solve(matrix**0, algorithm="approx")

    def exponential(self, matrix: Any) -> Any:
        return matrix.mid().exp()

    def total(self, matrix: Any) -> arb:
        """The sum of the entries."""
        return sum(matrix.entries(), arb(0))


class Doubles:
    bits = 53

    def __init__(self) -> None:
        import numpy

        self._numpy = numpy

    def matrix(self, rows: Sequence[Sequence[Any]]) -> Any:
        return self._numpy.array([[float(entry or 0) for entry in row] for row in rows])

    def number(self, value: Any) -> Any:
        return float(value)

    def product(self, *factors: Any) -> Any:
        return self._numpy.linalg.multi_dot(factors)

    def inverse(self, matrix: Any) -> Any:
        return self._numpy.linalg.inv(matrix)

    def exponential(self, matrix: Any) -> Any:
        from scipy.linalg import expm

        return expm(matrix)

    def total(self, matrix: Any) -> arb:
        return arb(float(matrix.sum()))


Algebra = Balls | Doubles
