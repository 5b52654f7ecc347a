"""Section 3, up to (3.4): splitting the arrivals at random, and Theorem 3.1."""

from itertools import product

import sympy as sp

from symqueue.models.laws import Erlang, FromTransform, Hyperexponential, Law
from symqueue.models.renewal import RenewalCount
from symqueue.words import Claim, Named, all_of, equal, for_each, holds

from .notation import H2, H2_EXAMPLE, A, En, half, j, lam, p, p1, p2, paper, rate, s, t, x
from .orderings import BURSTY, for_orders
from .streams import first, ordered, second

paper.section("Splitting the arrivals")


def thinned(transform: sp.Expr) -> sp.Expr:
    return p * transform / (1 - (1 - p) * transform)


paper.claim(
    "Ai-lst",
    equal(sp.Sum(p * (1 - p) ** (j - 1) * A**j, (j, 1, sp.oo)), thinned(A)),
    says="The transform of the time between arrivals that are kept with probability p.",
    reading="The exponent -st in the integral is read as -sx.",
)

BY_SERIES = "A*(s) is replaced by its Taylor polynomial of degree 2, which fixes two moments."
mean, square = sp.Symbol("E(A)", positive=True), sp.Symbol("E(A^2)", positive=True)
series = thinned(1 - mean * s + square * s**2 / 2)
kept_mean = Named("E(A_i)", -series.diff(s).subs(s, 0))
kept_second = Named("E(A_i^2)", series.diff(s, 2).subs(s, 0))
paper.claim(
    "Ai-mean",
    equal(kept_mean, mean / p),
    says="The mean time between kept arrivals.",
    reading=BY_SERIES,
)
paper.claim(
    "Ai-second",
    equal(kept_second, square / p + 2 * (1 - p) * mean**2 / p**2),
    says="The second moment of the time between kept arrivals.",
    reading=BY_SERIES,
)
paper.function("thinned_second_moment", "Ai-second")
whole, kept = square / (2 * mean**2), kept_second / (2 * kept_mean**2)
paper.claim(
    "3.1",
    equal(kept, p * whole + 1 - p),
    says="Thinning moves the relative second moment towards that of an exponential law.",
)
paper.claim(
    "3.2",
    holds(1, "<=", kept, "<=", whole, assume=whole >= 1),
    says="Bursty arrivals become less so.",
)
paper.claim(
    "after-3.2-smooth",
    holds(1, ">=", kept, ">=", whole, assume=whole <= 1),
    says="Smooth arrivals become less so.",
)

paper.section("Theorem 3.1")
THINNED_E3 = Erlang(3, 3).thinned(half)
EARLY, LATE = sp.Rational(3, 2), sp.Integer(2)


def hazard_rises(law: Law) -> Claim:
    early, late = (Named(f"lambda_i({time})", law.hazard(time)) for time in (EARLY, LATE))
    return holds(early, "<=", late)


THINNED_HAZARD_RISES = for_each(
    {"E3 arrivals with rate 1, thinned with p = 1/2": THINNED_E3}, hazard_rises
)
two_phases = Erlang(2, 2 * lam).thinned(p)
paper.erratum(
    "thm-3.1-IFR",
    THINNED_HAZARD_RISES,
    corrected=holds(sp.Derivative(Named("lambda_i(t)", two_phases.hazard(t)), t), ">", 0),
    says="Thinning keeps a rising hazard rising.",
    why="From three Erlang phases on, the thinned law has complex poles and its hazard oscillates.",
    corrected_says="It does for two Erlang phases, where the poles stay real.",
    fault="substance",
    affects="The signs of the covariances, which are drawn from it, hold all the same.",
)


def successive_intervals_correlate(law: Law) -> Claim:
    """Merge the two streams again. An interval's phase does not depend on the mark before it."""
    paths = product(law.components, (p1, p2), law.components)
    joint = sum(a * one.mean * mark * b * then.mean for (a, one), mark, (b, then) in paths)
    return holds(Named("E(X_1 X_2)", joint), ">", Named("E(A)", law.mean) ** 2)


def count_covariance(law: Law) -> sp.Expr:
    return Named("Cov(N_1(t), N_2(t))", RenewalCount(law).split_covariance(p1, t))


paper.erratum(
    "thm-3.1-correlation",
    for_each(
        {"H2 arrivals with weights (1/2, 1/2) and rates (1, 3)": H2_EXAMPLE},
        successive_intervals_correlate,
    ),
    corrected=all_of(
        holds(count_covariance(BURSTY), ">", 0), for_orders(count_covariance(En), "<", 0)
    ),
    says="With a falling hazard, successive intervals of the merged streams correlate positively.",
    why="The merged streams are the original renewal process, whose intervals are independent.",
    corrected_says="The streams' counts correlate: positively for H2, negatively for Erlang.",
    fault="substance",
    affects="Later arguments need only the corrected statement.",
)

age, weight, slow, lead = sp.symbols("a w omega delta", positive=True)
stream = Hyperexponential([weight, 1 - weight], [slow, slow + lead])
falling = weight < 1
FOR_H2 = (
    "For H2 arrivals. A stream is then H2 again (see A1-cdf), and is given any weight w and any "
    "rates omega and omega + delta."
)


def for_h2(claim: Claim) -> Claim:
    """The paper speaks of every law with a falling hazard, of which H2 is only one case."""
    return for_each({"H2 arrivals": claim}, lambda case: case, shown=claim)


def stream_hazard(time: sp.Expr) -> sp.Expr:
    return sp.cancel(sp.expand(stream.hazard(x))).xreplace({x: time})


paper.claim(
    "thm-3.1-DFR",
    for_h2(holds(sp.Derivative(Named("lambda_i(t)", stream_hazard(t)), t), "<", 0, assume=falling)),
    says="Thinning keeps a falling hazard falling.",
    reading=FOR_H2,
)

paper.erratum(
    "thm-3.1-iff",
    THINNED_HAZARD_RISES,
    corrected=holds(
        Named("P(A_e > t)", THINNED_E3.equilibrium().survival(t)),
        "<=",
        Named("P(A_i > t)", THINNED_E3.survival(t)),
    ),
    says="A law has a rising hazard if and only if it is less variable than the exponential law.",
    why="Only one direction is true. This law is less variable, but its hazard is not monotone.",
    corrected_says="Its mean residual life never exceeds its mean, which makes it less variable.",
    fault="substance",
    affects="The proof of Theorem 3.1 rests on the false direction.",
)

paper.claim(
    "lst-order",
    for_each(
        {"H2": (H2, ">=", rate), "Erlang": (En, "<=", lam)},
        lambda case: holds(case[0].transform(s), case[1], case[2] / (s + case[2])),
    ),
    says="A more variable law has a larger transform than the exponential law of its mean.",
)
poisson_value = lam / (s + lam)
bursty, smooth = poisson_value <= A, poisson_value >= A
odds = (1 - A) / A
paper.claim(
    "lst-order-odds",
    all_of(holds(odds, "<=", s / lam, assume=bursty), holds(odds, ">=", s / lam, assume=smooth)),
    says="The same order, rearranged.",
)
by_odds, exponential = p / (odds + p), p * lam / (s + p * lam)
paper.claim(
    "lst-order-thinned",
    all_of(
        equal(thinned(A), by_odds),
        holds(by_odds, ">=", exponential, assume=bursty),
        holds(by_odds, "<=", exponential, assume=smooth),
    ),
    says="Thinning keeps the order of the transforms.",
)


def hazards_add_up(time: sp.Expr) -> Claim:
    parts = (
        Named(f"lambda_{i}({time})", stream.hazard(time)) for i, stream in ((1, first), (2, second))
    )
    return equal(Named(f"lambda({time})", H2.hazard(time)), sum(parts), assume=ordered)


paper.erratum(
    "hazard-sum",
    hazards_add_up(t),
    corrected=hazards_add_up(sp.S.Zero),
    says="The hazard of the arrivals is the sum of the hazards of the two streams.",
    why="A stream's hazard allows for arrivals of the other stream, which restart the interval.",
    corrected_says="It holds just after an arrival, at t = 0.",
    fault="substance",
    affects="No later formula uses it.",
)
initial = sp.Symbol("lambda(0)", positive=True)
paper.claim(
    "hazard-at-0",
    equal(sp.Limit(s * thinned(initial / s), s, sp.oo), p * initial),
    says="Just after an arrival, a stream has its share of the hazard.",
    reading="By the initial value theorem: for large s a transform is the hazard at 0 over s.",
)
paper.claim(
    "hazard-at-0-instances",
    for_each({"H2": H2}, lambda law: equal(first.hazard(0), p1 * law.hazard(0), assume=ordered)),
    says="The same with the hazards themselves, for a particular law.",
)

paper.claim(
    "hazard-shift",
    for_h2(holds(stream_hazard(age + t), "<", stream_hazard(t), assume=falling)),
    says="A stream whose last arrival lies further back has the lower hazard.",
    reading=FOR_H2,
)


def no_arrival(start: sp.Expr, end: sp.Expr, shift: sp.Expr = sp.S.Zero) -> sp.Expr:
    return sp.exp(-sp.Integral(stream_hazard(shift + x), (x, start, end)))


stays_silent = holds(
    no_arrival(0, t, age),
    "=",
    no_arrival(age, age + t),
    "=",
    stream.survival(age + t) / stream.survival(age),
    ">",
    stream.survival(t),
    "=",
    no_arrival(0, t),
    assume=falling,
)
for id, which in (("3.3", "second"), ("3.4", "first")):
    paper.claim(
        id,
        for_h2(stays_silent),
        says=f"A silence of length a makes the {which} stream likelier to stay silent.",
        reading=f"{FOR_H2} The survival functions in the middle are not printed.",
    )

poisson = FromTransform(lambda z: lam / (z + lam))
shares = poisson.thinned(p1).hazard(x) + poisson.thinned(p2).hazard(x)
paper.claim(
    "poisson-hazard",
    equal(sp.Integral(poisson.hazard(x) - shares, (x, 0, t)), 0),
    says="For Poisson arrivals the hazards do add up.",
)
