"""Lindley's recursion, and the wait of the nth customer at a single server that starts empty."""

from symqueue.models.lindley.markovian import MarkovianWait, ordering_matrix, phase_weights
from symqueue.models.lindley.recursion import (
    customer_wait,
    increment,
    next_law,
    next_wait,
    wait_laws,
)
from symqueue.models.lindley.steps import exact_law, exact_step

__all__ = [
    "MarkovianWait",
    "customer_wait",
    "exact_law",
    "exact_step",
    "increment",
    "next_law",
    "next_wait",
    "ordering_matrix",
    "phase_weights",
    "wait_laws",
]
