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

    def _latex(self, printer: Any) -> str:
        index, body, x = map(printer._print, (self.index, self.body, self.variable))
        equation = rf"{body} = 0 \text{{ with }} \operatorname{{Re}} {x} > 0"
        return rf"\text{{root }} {index} \text{{ of }} {equation}"
