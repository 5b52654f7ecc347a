"""Section 2: the transform of the increment, and its zeros."""

from itertools import pairwise

import sympy as sp

from symqueue.models.law_algebra import erlang
from symqueue.models.lindley import increment
from symqueue.words import Claim, Named, Paper, all_of, equal, for_each, holds

from .notation import (
    GENERIC_TERM,
    QUEUES,
    K,
    L,
    Queue,
    R,
    a,
    a_j,
    b,
    b_i,
    i,
    j,
    lam,
    lam_j,
    mu,
    mu_i,
    near_zero,
    on_queues,
    p,
    q,
    s,
    step_law,
    strip,
    total,
    zetaN,
    zetaP,
)

pair = a_j * lam_j / (lam_j - s) * b_i * mu_i / (mu_i + s)
p_ij = Named("p_{ji}", a_j * b_i * mu_i / (lam_j + mu_i))
q_ij = Named("q_{ij}", a_j * b_i * lam_j / (lam_j + mu_i))
SUPERSCRIPTS = "The terms after lambda and mu have slipped into superscripts."


def state(paper: Paper) -> None:
    _increment(paper)
    _characteristic(paper)


def _increment(paper: Paper) -> None:
    paper.section("The transform of the increment")
    x, y = sp.symbols("x y", positive=True)
    paper.unreadable(
        "f-Delta",
        reconstructed=equal(
            sp.Derivative(a_j * erlang(1, lam_j).cdf(x), x), a_j * lam_j * sp.exp(-lam_j * x)
        ),
        why="The weight and the rate have become an integral sign.",
        affects="Nothing.",
        says="The density of the time between arrivals.",
        corrected_says="Branch j adds this to the density.",
    )
    paper.define(
        "2.1",
        says="The increment xi is a service time less a gap. The Green density g counts the visits"
        " of the free random walk with these steps.",
    )
    alpha, n = sp.Symbol("alpha(s)", positive=True), sp.Symbol("n", integer=True, nonnegative=True)
    paper.claim(
        "2.3",
        equal(sp.Sum(alpha**n, (n, 0, sp.oo)), 1 / (1 - alpha), assume=alpha < 1),
        says="The transform of g sums the powers of the increment's transform alpha.",
        reading="where alpha(s) < 1, which is between the slowest decay's zero and 0",
    )
    gaps = sp.Integral(sp.exp(s * y) * a_j * erlang(1, lam_j).density(y), (y, 0, sp.oo))
    services = sp.Integral(sp.exp(-s * x) * b_i * erlang(1, mu_i).density(x), (x, 0, sp.oo))
    paper.claim(
        "2.4",
        equal(gaps * services, pair, assume=strip),
        says="The transform of the increment, for arrival branch j and service branch i. Summing"
        " over both gives the product of the two sums.",
        reading=GENERIC_TERM,
    )
    paper.claim(
        "2.4-in-full",
        on_queues(
            "alpha(s)",
            lambda queue: step_law(queue).transform(s),
            total(a[j] * lam[j] / (lam[j] - s), j, K) * total(b[i] * mu[i] / (mu[i] + s), i, L),
            assume=near_zero,
        ),
        says="The same with all branches together.",
    )
    product_form = lam_j / (lam_j - s) * mu_i / (mu_i + s)
    paper.erratum(
        "partial-fraction",
        equal(
            lam_j / lam_j**-s * mu_i / mu_i**s,
            sp.Mul(lam_j**mu_i, lam_j**-mu_i, 1 / lam_j**-s + 1 / mu_i**s, evaluate=False),
            assume=strip,
        ),
        corrected=equal(
            product_form,
            lam_j * mu_i / (lam_j + mu_i) * (1 / (lam_j - s) + 1 / (mu_i + s)),
            assume=strip,
        ),
        why=SUPERSCRIPTS,
        affects="Nothing.",
        says="The product of two branches splits into partial fractions.",
    )
    paper.erratum(
        "2.5",
        equal(pair, p_ij * lam_j / lam_j**-s + q_ij * mu_i / mu_i**s, assume=strip),
        corrected=equal(pair, p_ij * lam_j / (lam_j - s) + q_ij * mu_i / (mu_i + s), assume=strip),
        why=SUPERSCRIPTS,
        affects="Nothing: (2.7) has the right denominators.",
        says="The increment is a mixture of exponentials on both sides of 0. Stated for one pair of"
        " branches; p_j sums p_ji over i, and q_i sums q_ij over j.",
    )
    step = a_j * b_i * increment(erlang(1, mu_i), erlang(1, lam_j))
    falls, rises = Named("p_{ji}", step.cdf(0)), Named("q_{ij}", step.survival(0))
    paper.claim(
        "2.6",
        all_of(equal(falls + rises, a_j * b_i), holds(falls, ">", 0), holds(rises, ">", 0)),
        says="Each pair of branches gives positive weights that add up to a_j b_i, so all the"
        " weights add up to 1.",
        reading=GENERIC_TERM,
    )
    paper.claim(
        "derived-p-q",
        equal(
            [
                sp.Limit(pair * (1 - s / lam_j), s, lam_j, "-"),
                sp.Limit(pair * (1 + s / mu_i), s, -mu_i, "+"),
            ],
            [p_ij.definition, q_ij.definition],
        ),
        says="The weights, which the paper does not give, are residues. Sum the first over i for"
        " p_j, and the second over j for q_i.",
        reading=GENERIC_TERM,
    )


def _zeros(queue: Queue) -> list[sp.Expr]:
    """The real zeros of 1 - alpha other than 0, isolated exactly and with no help from brackets."""
    numerator = sp.cancel((1 - queue.step_transform(s)) / s).as_numer_denom()[0]
    return sp.Poly(numerator, s).real_roots()


def _zero_count(queue: Queue) -> Claim:
    signs = [sp.sign(zero) for zero in _zeros(queue)]
    counted = [Named("negative zeros", signs.count(-1)), Named("positive zeros", signs.count(1))]
    return equal(counted, [len(queue.service), len(queue.arrivals) - 1])


def _interlacing(queue: Queue) -> Claim:
    marks = [*(-rate for rate in reversed(queue.service_rates)), 0]
    brackets = [*pairwise(marks), *pairwise(queue.arrival_rates)]
    pairs = zip(_zeros(queue), brackets, strict=True)
    return all_of(*(holds(low, "<", zero, "<", high) for zero, (low, high) in pairs))


def _closed_zeros(queue: Queue) -> Claim:
    bracketed, closed = (queue.factorisation(radicals_up_to=degree) for degree in (0, 4))
    return equal([*bracketed.decays, *bracketed.growths], [*closed.decays, *closed.growths])


def _characteristic(paper: Paper) -> None:
    paper.section("The zeros")
    p_j, q_i = sp.symbols("p_j q_i", positive=True)
    paper.claim(
        "2.7",
        equal(
            p_j + q_i - p_j * lam_j / (lam_j - s) - q_i * mu_i / (mu_i + s),
            s * (p_j / (s - lam_j) + q_i / (mu_i + s)),
            assume=strip,
        ),
        says="The two denominators agree term by term, once 1 is written as the sum of the"
        " weights.",
        reading=GENERIC_TERM,
    )
    bracket = total(p[j] / (s - lam[j]), j, K) + total(q[i] / (mu[i] + s), i, L)
    paper.claim(
        "2.7-in-full",
        on_queues("gamma(s)", green_transform, 1 / (s * bracket), assume=near_zero),
        says="The transform of g, with all terms together and the weights found above.",
    )
    paper.define("2.8", says="X(s) is the bracket in (2.7), that is (1 - alpha(s)) / s.")
    paper.claim(
        "X-derivative",
        holds(
            sp.Derivative(p_j / (s - lam_j) + q_i / (mu_i + s), s),
            "=",
            -p_j / (s - lam_j) ** 2 - q_i / (mu_i + s) ** 2,
            "<",
            0,
            assume=(sp.Ne(s, lam_j), sp.Ne(s, -mu_i)),
        ),
        says="Every term of X falls between its poles.",
        reading=GENERIC_TERM,
    )
    markovian = Queue.of([1], [lam_j], [1], [mu_i])
    paper.erratum(
        "2.9",
        equal(
            Named("X(0)", markovian.characteristic(0)),
            1 / (1 / mu_i - 1 / lam_j),
            assume=lam_j < mu_i,
        ),
        corrected=equal(q_ij / mu_i - p_ij / lam_j, a_j * b_i * (1 / mu_i - 1 / lam_j)),
        why="X(0) is the mean increment itself, not its reciprocal.",
        affects="Nothing: only its sign is used.",
        says="X(0) is the reciprocal of the mean increment, here for one branch of each kind.",
        corrected_says="Each pair of branches adds to X(0) its share of the mean service time less"
        " the mean gap.",
    )
    paper.claim(
        "zero-count",
        for_each(QUEUES, _zero_count),
        says="X has L negative zeros and K - 1 positive ones.",
    )
    paper.claim(
        "2.13",
        for_each(
            QUEUES,
            _interlacing,
            shown=all_of(
                holds(-mu[j + 1], "<", -zetaN[j + 1], "<", -mu[j]),
                holds(-mu[1], "<", -zetaN[1], "<", 0),
                holds(lam[j], "<", zetaP[j], "<", lam[j + 1]),
            ),
        ),
        says="The zeros interlace strictly with the poles, and one lies between the first negative"
        " pole and 0.",
    )
    paper.claim(
        "derived-closed-zeros",
        for_each(
            {
                "H2/M/1": Queue.of([R(1, 3), R(2, 3)], [1, 4], [1], [3]),
                "H2/H2/1": Queue.of([R(1, 5), R(4, 5)], [R(1, 3), 7], [R(2, 7), R(5, 7)], [2, 5]),
            },
            _closed_zeros,
        ),
        says="For small K + L the zeros have real closed forms, which the paper does not give.",
    )


def green_transform(queue: Queue) -> sp.Expr:
    return 1 / (1 - queue.step_transform(s))
