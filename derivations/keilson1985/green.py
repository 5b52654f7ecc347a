"""Section 4, first half: the Green density and its weights."""

from collections.abc import Callable

import sympy as sp

from symqueue.words import Claim, Paper, all_of, for_each, holds

from .notation import (
    MIXED,
    QUEUES,
    SOLVED,
    K,
    L,
    Queue,
    R,
    i,
    j,
    k,
    lam,
    mean_step,
    mu,
    on_queues,
    product,
    rho,
    s,
    step_law,
    theta,
    total,
    zetaN,
    zetaP,
)

x = sp.Symbol("x", real=True)
# The variable of integration, on the side of 0 that tells the laws which formula applies.
u, v = sp.Symbol("x'", negative=True), sp.Symbol("y", positive=True)
RIGHT, LEFT = R(3, 2), R(-1)
g_right = total(rho[j] * sp.exp(-zetaN[j] * x), j, L)
g_decaying = total(theta[j] * sp.exp(zetaP[j] * x), j, K - 1)


def on_right(queue: Queue) -> list[dict[sp.Symbol, sp.Expr]]:
    return [{x: RIGHT}]


def on_left(queue: Queue) -> list[dict[sp.Symbol, sp.Expr]]:
    return [{x: LEFT}]


def state(paper: Paper) -> None:
    _green_density(paper)
    _residues(paper)


def convolved(
    left: Callable[[sp.Expr], sp.Expr],
    right: Callable[[sp.Expr], sp.Expr] | None,
    other_left: Callable[[sp.Expr], sp.Expr],
    other_right: Callable[[sp.Expr], sp.Expr],
    at: sp.Expr,
) -> sp.Expr:
    """The convolution of two densities, each given by a formula on either side of 0."""
    y = sp.Symbol("y", real=True)
    stretches = [
        (left, other_right, -sp.oo, min(at, 0)),
        (left, other_left, at, 0) if at < 0 else (right, other_right, 0, at),
        (right, other_left, max(at, 0), sp.oo),
    ]
    return sp.Add(
        *(sp.Integral(f(y) * g(at - y), (y, low, high)) for f, g, low, high in stretches if f)
    )


def _renewed(queue: Queue, at: sp.Expr) -> sp.Expr:
    """The density of visits one step after the start or after any visit."""
    step, wait = step_law(queue), queue.wait
    falling, rising = sp.Lambda(u, step.density(u)), sp.Lambda(v, step.density(v))
    return step.density(at) + convolved(falling, rising, wait.green_left, wait.green_right, at)


def _green_density(paper: Paper) -> None:
    paper.section("The Green density")
    paper.unreadable(
        "4.1",
        reconstructed=all_of(
            on_queues("g(x>0)", _renewed, g_right, at=on_right, queues=SOLVED),
            on_queues("g(x<0)", _renewed, -1 / mean_step + g_decaying, at=on_left, queues=SOLVED),
        ),
        why="The display is lost. It is rebuilt from the residues that follow it.",
        affects="Nothing.",
        says="The Green density away from 0.",
        corrected_says="Beside its unit atom at 0, g has these forms on the right and on the left."
        " They solve the renewal equation of the walk.",
    )
    paper.erratum(
        "g-negative-side",
        on_queues(
            1 / mean_step - sp.Symbol("g(x)"),
            lambda queue, at: 1 / queue.mean_step - queue.wait.green_left(at),
            g_decaying,
            at=on_left,
        ),
        corrected=on_queues(
            1 / mean_step + sp.Symbol("g(x)"),
            lambda queue, at: 1 / queue.mean_step + queue.wait.green_left(at),
            g_decaying,
            at=on_left,
        ),
        why="The sign of g is wrong: as printed the function is negative and does not decay.",
        affects="Nothing later rests on it.",
        says="Left of 0, the reciprocal mean increment less g is a mixture of K - 1 exponentials.",
        corrected_says="It is the sum of the two that is such a mixture.",
    )


def _residue(queue: Queue, zero: sp.Expr) -> sp.Expr:
    """The residue of 1 / (1 - alpha) from the slope of alpha, with no use of the other zeros."""
    return -1 / queue.step_transform(s).diff(s).xreplace({s: zero})


def _rho(queue: Queue, number: int = 1) -> sp.Expr:
    return _residue(queue, -queue.wait.decays[number - 1])


def _minus_theta(queue: Queue, number: int = 1) -> sp.Expr:
    return _residue(queue, queue.wait.growths[number - 1])


def _positive_residues(queue: Queue) -> Claim:
    rhos = [_residue(queue, -decay) for decay in queue.wait.decays]
    thetas = [-_residue(queue, growth) for growth in queue.wait.growths]
    return all_of(*(holds(residue, ">", 0) for residue in (*rhos, *thetas)))


def _residues(paper: Paper) -> None:
    z = zetaN[1]
    arrivals = -z * product(-z - zetaP[j], j, K - 1)
    paper.erratum(
        "rho1",
        on_queues(
            "rho_1",
            _rho,
            total(-z + mu[k], k, L)
            / total(-z + zetaN[k], k, L)
            * total(-z - lam[j], j, K)
            / arrivals,
            queues=MIXED,
        ),
        corrected=on_queues(
            "rho_1",
            _rho,
            product(-z + mu[k], k, L)
            / product(-z + zetaN[k], k, L, 2)
            * product(-z - lam[j], j, K)
            / arrivals,
        ),
        why="The three sums should be products, and the lower one starts at k = 2.",
        affects="Nothing: only its sign is used.",
        says="The weight of the slowest decay in g.",
        reading="the index of the lower sum is read as k",
    )
    z = zetaN[j]
    others = product(-z + zetaN[k], k, j - 1) * product(-z + zetaN[k], k, L, j + 1)
    paper.unreadable(
        "rhoj",
        reconstructed=on_queues(
            "rho_j",
            _rho,
            product(-z + mu[k], k, L)
            / others
            * product(-z - lam[k], k, K)
            / (-z * product(-z - zetaP[k], k, K - 1)),
            at=lambda queue: [{j: number} for number in range(2, len(queue.service) + 1)],
            queues=MIXED,
        ),
        why="Sums stand for products, and the indices are confused.",
        affects="Nothing: only its sign is used.",
        says="The weights of the other decays in g.",
    )

    def service_side(zero: sp.Expr) -> sp.Expr:
        return product(zero + mu[i], i, L) / product(zero + zetaN[i], i, L)

    z = zetaP[1]
    paper.claim(
        "theta1",
        on_queues(
            -theta[1],
            _minus_theta,
            service_side(z)
            * (z - lam[1])
            * product(z - lam[k], k, K, 2)
            / (z * product(z - zetaP[k], k, K - 1, 2)),
            queues=MIXED,
        ),
        says="The residue at the first positive zero.",
    )
    z = zetaP[j]
    others = product(z - zetaP[k], k, j - 1) * product(z - zetaP[k], k, K - 1, j + 1)
    paper.unreadable(
        "thetaj",
        reconstructed=on_queues(
            -theta[j],
            _minus_theta,
            service_side(z) * product(z - lam[k], k, K) / (z * others),
            at=lambda queue: [{j: number} for number in range(1, len(queue.arrivals))],
            queues=MIXED,
        ),
        why="A sum with a free index stands for the zero times a product.",
        affects="Nothing: only its sign is used.",
        says="The residues at the other positive zeros.",
    )
    paper.claim(
        "rho-theta-positive",
        for_each(QUEUES, _positive_residues),
        says="All weights of g are positive.",
    )
