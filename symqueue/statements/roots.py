"""A node for the zeros of a polynomial that has no formula for them."""

from typing import Any

import sympy as sp

from symqueue.statements.expressions import Operator


class RightRoot(Operator):
    """`RightRoot(Lambda(x, f), j)`: the j-th zero with a positive real part of a rational function.

    The count starts at 1, and a multiple zero counts as often as its order. Real zeros come first,
    from the smallest. The others follow by real part, the upper one of each pair first.
    """

    @property
    def index(self) -> sp.Expr:
        return self.args[1]

    def _words(self, printer: Any, pattern: str) -> str:
        parts = {"j": self.index, "f": self.body, "x": self.variable}
        return pattern % {name: printer._print(part) for name, part in parts.items()}

    def _sympystr(self, printer: Any) -> str:
        return self._words(printer, "(root %(j)s of %(f)s = 0 with Re %(x)s > 0)")

    def _latex(self, printer: Any) -> str:
        pattern = r"\text{root $%(j)s$ of } %(f)s = 0 \text{ with } \operatorname{Re} %(x)s > 0"
        return self._words(printer, pattern)
