"""Lindley's recursion W' = max(W + S - T, 0), for values and for exact laws."""

from collections.abc import Iterator
from itertools import islice
from typing import Any

import sympy as sp

from symqueue.errors import InputError, LimitError
from symqueue.models.law_algebra import ExactLaw, Piece, point_mass
from symqueue.models.lindley.lattice import LatticeWalk

MAX_CUSTOMER = 1000
# Off a lattice: the terms that all steps together may handle, a few seconds of work.
MAX_TERMS = 100_000
# What each operation in a symbolic weight costs, in terms with rational weights.
_SYMBOLIC_COST = 8


def next_wait(wait: Any, service: Any, gap: Any) -> sp.Expr:
    """The wait of a customer who arrives `gap` after one with this wait and service."""
    return sp.Max(wait + service - gap, 0)


def increment(service: ExactLaw, gap: ExactLaw) -> ExactLaw:
    """The law of S - T."""
    return service.convolve(gap.reflected())


def next_law(wait: ExactLaw, step: ExactLaw) -> ExactLaw:
    """The law of the next wait, where `step` is that of S - T."""
    return wait.convolve(step).positive_part()


def wait_laws(step: ExactLaw) -> Iterator[ExactLaw]:
    """The laws of the waits of customers 1, 2, ..., where `step` is that of S - T."""
    wait = point_mass(0)
    while True:
        yield wait
        wait = next_law(wait, step)


def customer_wait(step: ExactLaw, customer: Any) -> ExactLaw:
    """The law of one customer's wait, at any load. Customer 1 waits 0."""
    number = customer_number(customer)
    walk = LatticeWalk.of(step, number)
    if walk is not None:
        return walk.law(next(islice(walk.counts(), number - 1, None)))
    wait, work = point_mass(0), 0
    for _ in range(number - 1):
        work += sum(_cost(*entry) for entry in wait.weights.items()) * len(step.weights)
        if work > MAX_TERMS:
            raise LimitError(
                f"the law of customer {number}'s wait has too many terms: give an earlier customer,"
                " or weights and times that are short fractions"
            )
        wait = next_law(wait, step)
    return wait


def _cost(piece: Piece, weight: sp.Expr) -> int:
    price = 1 if weight.is_Rational else _SYMBOLIC_COST * sp.count_ops(weight)
    return max(piece.phases, 1) * price


def customer_number(customer: Any) -> int:
    """The customer's place in the stream, checked against the limit."""
    number = sp.S(customer) if isinstance(customer, int) else customer
    if not (getattr(number, "is_Integer", False) and number >= 1):
        raise InputError(f"the customer must be one of 1, 2, 3, ..., not {customer}")
    if number > MAX_CUSTOMER:
        raise LimitError(f"the customer's number is limited to {MAX_CUSTOMER}")
    return int(number)
