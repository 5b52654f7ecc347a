"""Inequalities that algebra alone does not settle."""

from symqueue.checking.provers.inequalities.strategy import prove_sign

__all__ = ["prove_sign"]
