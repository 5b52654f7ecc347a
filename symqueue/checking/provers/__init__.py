"""Symbolic and interval arguments that cover a whole domain."""

from symqueue.checking.provers.points import feasible_point, is_empty, suspects
from symqueue.checking.provers.proving import prove

__all__ = ["feasible_point", "is_empty", "prove", "suspects"]
