"""Section 2, up to (2.10): the stochastic order, positive parts, and exponential laws."""

from itertools import islice

import sympy as sp

from symqueue.models.law_algebra import ExactLaw, discrete, erlang, point_mass
from symqueue.models.lindley import increment, next_law, next_wait, wait_laws
from symqueue.words import Claim, Named, Paper, all_of, equal, for_each, holds

from .notation import W2, F, W, a, b, indicator, left_phase, p, q, right_phase, strip, t, xi, xi2

HALF, THIRD = sp.Rational(1, 2), sp.Rational(1, 3)
y = sp.Symbol("y", positive=True)


def state(paper: Paper) -> None:
    _order(paper)
    _positive_parts(paper)
    _exponentials(paper)


def _order(paper: Paper) -> None:
    paper.section("Stochastic domination")
    paper.define(
        "2.1",
        says="One law is stochastically smaller than another if the two can be coupled so that the"
        " first value is never the larger. One queue is better if every customer's wait is"
        " smaller.",
    )
    paper.claim(
        "prop-2.1",
        holds(next_wait(W, xi, 0), "<=", next_wait(W2, xi2, 0), assume=(W <= W2, xi <= xi2)),
        says="Smaller increments make a better queue. This is the step of the induction on the"
        " customer, for coupled values; both first customers wait 0.",
        reading="as the step of an induction on the customer, for coupled values",
    )
    service, gap = discrete([HALF, HALF], [1, 2]), discrete([THIRD, 2 * THIRD], [1, 3])
    pairs = {
        "shorter service": (increment(service, gap), increment(point_mass(2), gap)),
        "longer gaps": (
            increment(service, gap),
            increment(service, discrete([HALF, HALF], [1, 2])),
        ),
    }
    paper.claim(
        "prop-2.2",
        for_each(pairs, _fifth_waits_are_ordered),
        says="The order of queues depends only on the increments, and follows from their stochastic"
        " order. Tested on the law of the fifth customer's wait.",
    )


def _fifth_waits_are_ordered(steps: tuple[ExactLaw, ExactLaw]) -> Claim:
    better, worse = (next(islice(wait_laws(step), 4, None)) for step in steps)
    return all_of(*(holds(better.cdf(k), ">=", worse.cdf(k)) for k in worse.breaks[:-1]))


def _positive_parts(paper: Paper) -> None:
    paper.section("The law of a positive part")
    time = sp.Symbol("t", real=True)
    at_most = indicator(sp.Le(next_wait(W, xi, 0), time, evaluate=False))
    paper.claim(
        "2.3",
        all_of(
            equal(at_most, 0, assume=time < 0),
            equal(at_most, indicator(W + xi <= time), assume=time >= 0),
        ),
        says="Taking the positive part changes a distribution function only left of 0. Stated for"
        " one outcome; expectations give it for all laws.",
        reading="for one outcome; taking expectations gives it for all laws",
    )

    first, step = point_mass(1), discrete([HALF, HALF], [-2, 1])
    at_zero = Named("(G*F)(0)", first.convolve(step).cdf(0))
    conditioned = Named("F(1 | [0,inf))", (step.cdf(1) - step.cdf(-1)) / step.survival(-1))
    whole, below = sp.symbols("H(t) H(0)", positive=True)
    paper.erratum(
        "2.4",
        equal(
            Named("P(W <= 1)", next_law(first, step).cdf(1)), at_zero + (1 - at_zero) * conditioned
        ),
        corrected=equal(
            whole,
            below + (1 - below) * Named("H(t | (0,inf))", (whole - below) / (1 - below)),
            assume=(below <= whole, whole < 1),
        ),
        why="The law to condition is G*F, not F, and the half-line must be open because the atom at"
        " 0 is already counted.",
        affects="Nothing: later steps use (2.6).",
        says="The next wait is an atom at 0 plus F conditioned on the right half-line. Here G is"
        " the point 1, and F is even odds on -2 and 1.",
        corrected_says="With H = G*F, the next wait is an atom H(0) plus H conditioned on the open"
        " right half-line.",
    )

    total, negative = sp.symbols("F(t) F(0-)", nonnegative=True)
    inside = Named("F(t | [0,inf))", (total - negative) / (1 - negative))
    paper.claim(
        "2.6",
        equal(total, negative + (1 - negative) * inside, assume=(negative <= total, total < 1)),
        says="For any law F, the positive part mixes the point 0, with the weight of the negative"
        " half-line, and F conditioned on the closed right half-line. The left side is (2.3).",
    )

    n, k = sp.symbols("n k", integer=True)
    mass = sp.Symbol("p_n", positive=True)
    moved = mass * indicator(sp.Eq(sp.Max(n, 0), k, evaluate=False))
    paper.claim(
        "example-1",
        all_of(
            equal(moved, mass * indicator(sp.Eq(k, 0)), assume=n <= 0),
            equal(moved, mass * indicator(sp.Eq(k, n)), assume=n >= 1),
        ),
        says="On the integers, the atom at n moves to 0 unless n is positive. Each side is what"
        " that atom adds to the mass at k.",
        reading="for the generic atom; the law is the sum of its atoms",
    )


def _exponentials(paper: Paper) -> None:
    paper.section("A difference of exponentials")
    left, right = sp.Symbol("x'", negative=True), sp.Symbol("x", nonnegative=True)
    gap = erlang(1, b).density(y)
    paper.claim(
        "2.7",
        all_of(
            equal(sp.Integral(gap, (y, -left, sp.oo)), sp.exp(b * left)),
            equal(sp.Integral(gap, (y, 0, sp.oo)), 1),
            equal(sp.Derivative(erlang(1, b).reflected().cdf(left), left), b * sp.exp(b * left)),
        ),
        says="The distribution function of -T left and right of 0, and its density.",
        reading="the subscripts b are read as -b",
    )

    def convolution(x: sp.Symbol, start: sp.Expr) -> sp.Expr:
        return sp.Integral(a * sp.exp(-a * (x + y)) * gap, (y, start, sp.oo))

    paper.claim(
        "2.8",
        all_of(
            equal(convolution(left, -left), a * b / (a + b) * sp.exp(b * left)),
            equal(convolution(right, sp.S.Zero), a * b / (a + b) * sp.exp(-a * right)),
        ),
        says="The density of S - T, left and right of 0.",
    )
    mean_service, mean_gap = Named("E(S)", erlang(1, a).mean), Named("E(T)", erlang(1, b).mean)
    paper.claim(
        "2.9",
        all_of(
            equal(right_phase * left_phase, p * left_phase + q * right_phase, assume=strip),
            equal([p, q], [mean / (mean_service + mean_gap) for mean in (mean_gap, mean_service)]),
        ),
        says="In transforms, marked by a star: the convolution of the two laws is their mixture.",
        reading="in transforms, which determine the laws",
    )
    paper.claim(
        "2.10",
        equal(F.positive_part().cdf(t), p + q * Named("E_a", 1 - sp.exp(-a * t))),
        says="The positive part of S - T has an atom p at 0, and is otherwise exponential.",
    )

    u, v, z = sp.symbols("u v z", positive=True)
    up, down = Named("S(z)", (1 - u) * z / (1 - u * z)), Named("T(1/z)", (1 - v) / (1 - v / z))
    share = Named("w", v * (1 - u) / (1 - u * v))
    proper = (u < 1, v < 1)
    paper.claim(
        "remark-discrete",
        all_of(
            equal(up * down, share * down + (1 - share) * up, assume=(*proper, v < z, u * z < 1)),
            holds(0, "<", share, "<", 1, assume=proper),
        ),
        says="In generating functions: a difference of geometric laws is also their mixture.",
        reading="for geometric laws, one on 1, 2, ... and the other on 0, 1, ...",
    )
