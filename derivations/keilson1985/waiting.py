"""Section 3: the factorisation theorem, and the law of the stationary wait."""

import sympy as sp

from symqueue.models.law_algebra import erlang
from symqueue.words import Claim, InverseLaplace, Named, Paper, all_of, equal, for_each, holds

from .notation import (
    GENERIC_FACTOR,
    GENERIC_TERM,
    QUEUES,
    SOLVED,
    L,
    Queue,
    R,
    atom,
    chi,
    j,
    k,
    lam_j,
    mu,
    near_zero,
    on_queues,
    product,
    psi,
    s,
    scale,
    step_law,
    total,
    w,
    written_out,
    zetaN,
)

x, y = sp.symbols("x y", positive=True)
zeta_j, zeta_k, mu_j, mu_k, w_j, f_0 = sp.symbols("zeta_j zeta_k mu_j mu_k w_j f_0", positive=True)


def state(paper: Paper) -> None:
    _theorem(paper)
    _weights(paper)
    _law(paper)


def _factors_exist(queue: Queue) -> Claim:
    ratio = written_out(psi / chi, queue)
    return all_of(
        equal(1 / (1 - queue.step_transform(s)), ratio, assume=near_zero),
        equal(1, written_out(psi, queue, {s: 0})),
        *(holds(zero, ">", 0) for zero in (*queue.wait.decays, *queue.wait.growths)),
    )


def _theorem(paper: Paper) -> None:
    paper.section("The stationary wait")
    paper.claim(
        "3.1-existence",
        for_each(
            QUEUES, _factors_exist, source="the Wiener-Hopf factorisation, as the paper cites it"
        ),
        says="The transform of g is psi over chi, where psi(0) = 1, psi has no pole or zero on the"
        " right, and chi has none on the left.",
        reading="with chi as corrected in (2.12)",
    )
    paper.erratum(
        "3.1-uniqueness",
        on_queues("psi(s)", lambda queue: queue.wait.transform(s), sp.exp(-s) * psi, assume=s >= 0),
        corrected=holds(0, "<=", 1 - erlang(1, lam_j).transform(-s), "<=", 1, assume=s <= 0),
        why="Conditions (a) to (c) do not bound chi, though the proof uses a bound. Multiplying"
        " both factors by exp(-s) keeps all three.",
        fault="substance",
        affects="Nothing: the factors used are bounded.",
        says="Only one pair of factors meets the conditions, so psi equals this other solution.",
        corrected_says="Add that chi is bounded on the left. The paper's own factor is: it mixes"
        " terms of this form, one for each arrival branch.",
    )


def _weights(paper: Paper) -> None:
    own, other = (s + mu_j) / (s + zeta_j), (s + mu_k) / (s + zeta_k)
    apart = (s >= 0, sp.Ne(zeta_j, zeta_k))
    carried = w_j * (mu_k - zeta_j) / (zeta_k - zeta_j)
    added = w_j * zeta_j * (mu_k - zeta_k) / (zeta_k * (zeta_j - zeta_k))
    paper.claim(
        "3.2",
        all_of(
            equal(other, 1 + (mu_k - zeta_k) / zeta_k * zeta_k / (s + zeta_k), assume=s >= 0),
            equal(
                w_j * zeta_j / (s + zeta_j) * other,
                carried * zeta_j / (s + zeta_j) + added * zeta_k / (s + zeta_k),
                assume=apart,
            ),
        ),
        says="Apart from its constant, psi is 1 plus a weighted transform for each decay rate. By"
        " induction on L: one more factor takes 1, and each such term, to terms of the same form.",
        reading="as the step of an induction on L",
    )
    residue = sp.Limit(own * (s + zeta_j) / zeta_j * other, s, -zeta_j, "+")
    paper.claim(
        "w1",
        equal(
            residue,
            (-zeta_j + mu_j) * (-zeta_j + mu_k) / (zeta_j * (-zeta_j + zeta_k)),
            assume=zeta_j < zeta_k,
        ),
        says="The first weight, j = 1, is a residue. It has one factor from its own rate and one"
        " of this form from each later rate k.",
        reading=GENERIC_FACTOR,
    )
    paper.claim(
        "wj",
        equal(
            residue,
            (-zeta_j + mu_k) / (zeta_j * (-zeta_j + zeta_k)) * (-zeta_j + mu_j),
            assume=sp.Ne(zeta_j, zeta_k),
        ),
        says="So does every weight, for each other rate k, earlier or later.",
        reading=GENERIC_FACTOR,
    )
    earlier = product(-zetaN[j] + mu[k], k, j - 1) / (
        zetaN[j] * product(-zetaN[j] + zetaN[k], k, j - 1)
    )
    later = product(-zetaN[j] + mu[k], k, L, j) / product(-zetaN[j] + zetaN[k], k, L, j + 1)
    paper.claim(
        "3.2-in-full",
        on_queues(
            "psi(s)",
            lambda queue: queue.wait.transform(s),
            scale * (1 + total(Named("w_j", earlier * later) * zetaN[j] / (s + zetaN[j]), j, L)),
            assume=s >= 0,
        ),
        says="The expansion with the printed weights, all factors together.",
    )
    factor = (mu_k - zeta_j) / (zeta_k - zeta_j)
    paper.claim(
        "wj-positive",
        all_of(
            holds(factor, ">", 0, assume=(zeta_k < mu_k, mu_k < zeta_j)),
            holds(
                factor * (mu_j - zeta_j),
                ">",
                0,
                assume=(zeta_j < mu_j, mu_j < zeta_k, zeta_k < mu_k),
            ),
        ),
        says="By the interlacing (2.13), every factor of a weight is positive: those of earlier"
        " rates, its own, and those of later rates.",
        reading="factor by factor, given the interlacing",
    )


def _tail_after_one_step(queue: Queue, time: sp.Expr) -> sp.Expr:
    step, wait = step_law(queue), queue.wait
    below = sp.Integral(wait.density(y) * step.survival_near(time - y, sp.S.One), (y, 0, time))
    above = sp.Integral(wait.density(y) * step.survival_near(time - y, -sp.S.One), (y, time, sp.oo))
    return wait.atom * step.survival(time) + below + above


def _law(paper: Paper) -> None:
    term = f_0 * w_j * zeta_j / (s + zeta_j)
    density = f_0 * w_j * zeta_j * sp.exp(-zeta_j * x)
    paper.claim(
        "3.3",
        equal(InverseLaplace(sp.Lambda(s, term), x), density),
        says="Term j of (3.2) inverts to term j of the density. The constant is the atom at 0.",
        reading=GENERIC_TERM,
    )
    paper.claim(
        "3.3-in-full",
        on_queues(
            "f(x)",
            lambda queue: InverseLaplace(
                sp.Lambda(s, queue.wait.transform(s) - queue.wait.atom), x
            ),
            total(atom * w[j] * zetaN[j] * sp.exp(-zetaN[j] * x), j, L),
            queues=SOLVED,
        ),
        says="The density beside the atom, with all terms together.",
    )
    paper.claim(
        "f-inf0",
        equal(sp.Limit(zeta_j / mu_j * (s + mu_j) / (s + zeta_j), s, sp.oo), zeta_j / mu_j),
        says="The atom is the limit of psi at infinity, factor by factor.",
        reading=GENERIC_FACTOR,
    )
    paper.claim(
        "3.4",
        equal(sp.Integral(density.subs(x, y), (y, x, sp.oo)), f_0 * w_j * sp.exp(-zeta_j * x)),
        says="Term j of the density integrates to term j of the tail.",
        reading=GENERIC_TERM,
    )
    paper.claim(
        "abstract-theorem",
        on_queues(
            "P(W>x)",
            _tail_after_one_step,
            total(atom * w[j] * sp.exp(-zetaN[j] * x), j, L),
            at=lambda queue: [{x: R(3, 2)}],
            queues=SOLVED,
            source="Lindley (1952): the stationary law is unique",
        ),
        says="The stationary wait is an atom at 0 and a mixture of L exponentials: this tail solves"
        " Lindley's integral equation.",
    )
    paper.solver(
        "hyperexponential_wait",
        "hyperexponential_wait",
        *("2.11", "2.13", "3.2", "wj", "f-inf0", "3.4"),
        summary="The stationary wait in H_K/H_L/1, for any K and L.",
    )
