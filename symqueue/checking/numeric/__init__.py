"""Numeric evaluation with error bounds, independent of SymPy's own computations."""

from symqueue.checking.numeric.evaluator import Evaluator, compiled, decimal, evaluate
from symqueue.checking.numeric.values import Status, Value

__all__ = ["Evaluator", "Status", "Value", "compiled", "decimal", "evaluate"]
