"""Section 1: the recursion for the waits, from the rule that service starts when it can."""

import sympy as sp

from symqueue.words import Named, Paper, equal, holds

from .notation import S, T, W

arrival, next_arrival = sp.symbols("t_n t_{n+1}", real=True)
next_service = sp.Symbol("S_{n+1}", positive=True)
departure = Named("tau_n", arrival + W + S)


def wait_from(time: sp.Expr) -> sp.Expr:
    """Service starts once this customer has come and the one before has left."""
    return sp.Max(departure, time, evaluate=False) - time


def state(paper: Paper) -> None:
    paper.section("Lindley's recursion")
    paper.define(
        "1.1", departure, says="Customer n leaves after arriving, waiting and being served."
    )
    paper.claim(
        "1.2",
        equal(wait_from(next_arrival), sp.Max(W + S - (next_arrival - arrival), 0)),
        says="The next customer waits from arrival until the server is free.",
    )
    paper.claim(
        "1.3",
        equal(wait_from(arrival + T), sp.Max(W + S - T, 0)),
        says="The same recursion in terms of the gap between the arrivals.",
    )
    paper.claim(
        "1.4",
        equal(wait_from(arrival + T), sp.Max(W + Named("xi_n", S - T), 0)),
        says="Only the difference between service time and gap matters.",
    )
    spacing = Named("tau_{n+1}", arrival + T + wait_from(arrival + T) + next_service) - departure
    paper.unreadable(
        "tau-chain",
        reconstructed=holds(
            spacing, "=", T + sp.Max(W + S - T, 0) - W + next_service - S, ">=", next_service
        ),
        why="One step is repeated a dozen times and the end is garbled. Dropping the positive part"
        " gives the bound.",
        affects="Nothing: the conclusion holds.",
        says="The chain that bounds the time between departures.",
        corrected_says="The time between departures is at least the next service time.",
    )
    paper.claim("tau-increasing", holds(spacing, ">", 0), says="Departures are strictly ordered.")
