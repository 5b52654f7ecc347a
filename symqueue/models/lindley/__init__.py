"""Lindley's recursion, and the wait of the nth customer at a single server that starts empty."""

from symqueue.models.lindley.markovian import MarkovianWait, ordering_matrix, phase_weights
from symqueue.models.lindley.recursion import (
    customer_wait,
    increment,
    next_law,
    next_wait,
    wait_laws,
)

__all__ = [
    "MarkovianWait",
    "customer_wait",
    "increment",
    "next_law",
    "next_wait",
    "ordering_matrix",
    "phase_weights",
    "wait_laws",
]
