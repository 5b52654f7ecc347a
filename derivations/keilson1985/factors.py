"""The end of section 2: the transform of the Green density, and its two factors."""

import sympy as sp

from symqueue.words import Paper

from .notation import (
    MIXED,
    K,
    L,
    Queue,
    R,
    chi,
    j,
    lam,
    mu,
    near_zero,
    on_queues,
    product,
    psi,
    s,
    scale,
    total,
    zetaN,
    zetaP,
)
from .transform import green_transform


def _after_one_step(queue: Queue) -> sp.Expr:
    """The transform of max(W + xi, 0). Left of 0 the sum is a mixture of reflected exponentials."""
    wait = queue.wait.transform
    below = (weight * wait(rate) * s / (s - rate) for weight, rate in queue.falls)
    return wait(s) * queue.step_transform(s) + sp.Add(*below)


def state(paper: Paper) -> None:
    paper.section("The factors")
    poles = product(s + mu[j], j, L) * product(s - lam[j], j, K)
    zeros = product(s + zetaN[j], j, L) * product(s - zetaP[j], j, K - 1)
    paper.erratum(
        "2.10",
        on_queues(
            "gamma(s)", lambda queue: queue.wait.green_transform(s), poles / zeros, assume=near_zero
        ),
        corrected=on_queues("gamma(s)", green_transform, poles / (s * zeros), assume=near_zero),
        why="The factor s of (2.7) is missing from the denominator.",
        affects="Nothing: the residues of section 4 include it.",
        says="The transform of g in terms of its poles and zeros.",
    )
    paper.claim(
        "2.11",
        on_queues(
            "psi(s)",
            _after_one_step,
            psi.definition,
            assume=(s > 0, s < R(1, 2)),
            source="Lindley (1952): the stationary law is unique",
        ),
        says="The factor psi is the transform of the stationary wait: one step of the recursion"
        " gives it back.",
    )

    def quotient(queue: Queue) -> sp.Expr:
        return queue.wait.transform(s) / green_transform(queue)

    paper.erratum(
        "2.12",
        on_queues(
            "chi(s)",
            lambda queue: queue.wait.left_factor(s),
            scale * total(s - zetaP[j], j, K - 1) / total(s - lam[j], j, K),
            assume=near_zero,
            queues=MIXED,
        ),
        corrected=on_queues("chi(s)", quotient, chi.definition, assume=near_zero),
        why="The sums should be products, and the factor s is lost.",
        affects="Nothing: the wait depends only on psi.",
        says="The other factor, psi divided by the transform of g.",
        reading="the zero in the first product is read with its index i",
    )
