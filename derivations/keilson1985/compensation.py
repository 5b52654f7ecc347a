"""Section 4, second half: the compensation density, and the wait as a compensated walk."""

import sympy as sp

from symqueue.words import Claim, Paper, equal, for_each, holds

from .green import LEFT, RIGHT, convolved, g_right, on_left, on_right, u, v, x
from .notation import (
    GENERIC_TERM,
    SOLVED,
    K,
    L,
    Queue,
    R,
    atom,
    c,
    i,
    j,
    lam,
    lam_j,
    on_queues,
    p,
    rho,
    step_law,
    total,
    w,
    zetaN,
)

y = sp.Symbol("y", real=True)
f, g, a = sp.Function("f"), sp.Function("g"), sp.Function("a_xi")


def state(paper: Paper) -> None:
    _convolution(paper)
    _compensation(paper)


def _compensated(queue: Queue, at: sp.Expr) -> sp.Expr:
    """The convolution of c and g, leaving out the term from the atom of g."""
    wait = queue.wait
    green = wait.green_right if at > 0 else wait.green_left
    spread = convolved(wait.compensation, None, wait.green_left, wait.green_right, at)
    return spread + wait.atom * green(at)


def _wait_is_compensated_walk(queue: Queue) -> Claim:
    wait = queue.wait
    return equal(
        [wait.density(R(1, 2)), -wait.compensation(LEFT)],
        [_compensated(queue, R(1, 2)), _compensated(queue, LEFT)],
    )


def _convolution(paper: Paper) -> None:
    paper.section("The wait as a compensated walk")
    paper.claim(
        "compensation-mass",
        for_each(
            SOLVED,
            lambda queue: equal(
                sp.Integral(queue.wait.compensation(u), (u, -sp.oo, 0)), -queue.wait.atom
            ),
            shown=equal(sp.Integral(c(u), (u, -sp.oo, 0)), -atom),
        ),
        says="The compensation density c has as much negative mass left of 0 as its atom has at 0.",
        reading="with c as corrected below",
    )
    paper.claim(
        "2.2",
        for_each(
            SOLVED,
            _wait_is_compensated_walk,
            shown=equal(f(x), sp.Integral(c(y) * g(x - y), (y, -sp.oo, sp.oo))),
        ),
        says="The convolution of c and g is the density of the wait right of 0, and vanishes left"
        " of 0.",
    )
    paper.claim(
        "4.2-line1",
        for_each(
            SOLVED,
            lambda queue: equal(queue.wait.density(RIGHT), _compensated(queue, RIGHT)),
            shown=equal(f(x), atom * g(x) + sp.Integral(c(u) * g(x - u), (u, -sp.oo, 0))),
        ),
        says="The convolution runs only over the half-line on which c lives.",
    )

    def with_density(printed: sp.Expr) -> Claim:
        return on_queues(
            "f(x)", lambda queue, at: queue.wait.density(at), printed, at=on_right, queues=SOLVED
        )

    spread = c(u) * total(rho[i] * sp.exp(-zetaN[i] * (x - u)), i, L)
    paper.claim(
        "4.2-line2",
        with_density(sp.Integral(spread, (u, -sp.oo, 0)) + atom * g_right),
        says="For x > 0 only the right-hand form of g enters.",
    )

    def line3(zeta: sp.Expr) -> sp.Expr:
        bracket = sp.Integral(c(u) * sp.exp(zeta * u), (u, -sp.oo, 0)) + atom
        return total(rho[j] * sp.exp(-zeta * x) * bracket, j, L)

    paper.erratum(
        "4.2-line3",
        with_density(line3(zetaN[1])),
        corrected=with_density(line3(zetaN[j])),
        why="The sum runs over j while the decay rate keeps the index i.",
        affects="Nothing.",
        says="The density of the wait, one decay rate at a time.",
        reading="the free index i is read as 1",
    )
    zeta, mass = sp.symbols("zeta_i m_j", positive=True)
    removed = -mass * lam_j * sp.exp(lam_j * u)
    paper.claim(
        "bracket-positive",
        holds(sp.Integral(removed * sp.exp(zeta * u), (u, -sp.oo, 0)) + mass, ">", 0),
        says="The bracket is positive: branch j of c, of mass -m_j, is outweighed by its share of"
        " the atom.",
        reading=GENERIC_TERM,
    )


def _compensation(paper: Paper) -> None:
    paper.section("The compensation density")

    def removed(queue: Queue) -> Claim:
        step, wait = step_law(queue), queue.wait
        spread = sp.Integral(step.density(LEFT - v) * wait.density(v), (v, 0, sp.oo))
        return equal(wait.compensation(LEFT), -wait.atom * step.density(LEFT) - spread)

    paper.claim(
        "4.3",
        for_each(
            SOLVED,
            removed,
            shown=equal(c(x), -atom * a(x) - sp.Integral(a(x - v) * f(v), (v, 0, sp.oo))),
        ),
        says="Left of 0, c is minus the density of the wait plus one increment.",
        reading="the integral includes the atom of the wait at 0",
    )

    def is_c(printed: sp.Expr) -> Claim:
        return on_queues(
            "c(x)",
            lambda queue, at: queue.wait.compensation(at),
            printed,
            at=on_left,
            queues=SOLVED,
        )

    def falling(at: sp.Expr) -> sp.Expr:
        return total(p[j] * lam[j] * sp.exp(lam[j] * at), j, K)

    density = total(atom * w[i] * zetaN[i] * sp.exp(-zetaN[i] * v), i, L)
    integral = sp.Integral(falling(x - v) * density, (v, 0, sp.oo))
    paper.erratum(
        "c-inf-integral",
        is_c(-integral),
        corrected=is_c(-atom * falling(x) - integral),
        why="The atom of the wait, the first term of (3.3), is dropped.",
        fault="substance",
        affects="The final formula for c. The law of the wait does not depend on it.",
        says="(4.3) with the two densities written out.",
    )
    inner = total(w[i] * zetaN[i] / (lam[j] + zetaN[i]), i, L)

    def final(bracket: sp.Expr) -> sp.Expr:
        return -atom * total(p[j] * lam[j] * sp.exp(lam[j] * x) * bracket, j, K)

    paper.erratum(
        "c-inf-final",
        is_c(final(inner)),
        corrected=is_c(final(1 + inner)),
        why="The atom of the wait is dropped, so the bracket lacks a 1 and the total mass is not"
        " 0.",
        fault="substance",
        affects="Only this last formula. The law of the wait does not depend on it.",
        says="The compensation density left of 0, in closed form.",
    )
