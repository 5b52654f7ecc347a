"""Theorem 2.3, which orders M/M/1 queues, and the first waiting-time laws."""

import sympy as sp

from symqueue.models.law_algebra import erlang, point_mass
from symqueue.models.lindley import MarkovianWait, next_law, next_wait
from symqueue.words import Claim, Named, Paper, Step, all_of, equal, for_each, holds

from .notation import F2, F, a, a2, b, b2, p, p2, q, q2, t

# Unit exponentials shared by the two queues: a service time is X/a and a gap is Y/b.
X, Y = sp.symbols("X Y", positive=True)
rho, rho2 = Named("rho", b / a), Named("rho'", b2 / a2)
G1, G2 = (MarkovianWait(b, a, customer).cdf(t) for customer in (2, 3))


def coupled_waits(load: sp.Expr, other_load: sp.Expr, *assume: sp.Basic) -> Claim:
    """The induction behind (2.12), on waits U measured in each queue's own mean service time."""
    U, U2 = sp.symbols("U_n U'_n", nonnegative=True)
    return all_of(
        holds(
            next_wait(U, X, Y / load),
            "<=",
            next_wait(U2, X, Y / other_load),
            assume=(U <= U2, *assume),
        ),
        holds(U / a, "<=", U2 / a2, assume=(U <= U2, a >= a2)),
    )


def state(paper: Paper) -> None:
    _theorem(paper)
    _first_laws(paper)


def _theorem(paper: Paper) -> None:
    paper.section("The order of M/M/1 queues")
    late = Named("t_1", sp.log(2 / q) / (a2 - a))
    early = Named("t_2", sp.log(2 / p2) / (b - b2))
    slower_service_loses = holds(sp.exp((a2 - a) * late), ">", q2 / q, assume=a < a2)
    paper.claim(
        "2.11",
        all_of(
            holds(X / a - Y / b, "<=", X / a2 - Y / b2, assume=(a >= a2, b <= b2)),
            slower_service_loses,
            holds(sp.exp((b - b2) * early), ">", p / p2, assume=b > b2),
        ),
        says="The increments are ordered exactly when service is faster and arrivals are slower."
        " Shared unit exponentials X and Y couple them; otherwise the tails cross by the time"
        " shown.",
        reading="as a coupling in one direction, and a time at which the tails cross in the other",
    )
    load, load2 = sp.symbols("rho rho'", positive=True)
    paper.claim(
        "2.12",
        all_of(
            coupled_waits(load, load2, load <= load2),
            slower_service_loses,
            holds(F.survival(0), ">", F2.survival(0), assume=b / a > b2 / a2),
        ),
        says="The waits of all customers are ordered exactly when service is faster and the load is"
        " lower. Measured in mean service times, as U, coupled waits stay in order from customer to"
        " customer. If either condition fails, the second customer's tails cross.",
        reading="as the step of an induction on the customer, and a crossing for customer 2 as the"
        " converse",
    )
    pairs = {"equal loads": ((2, 4), (1, 2)), "both overloaded": ((4, 3), (3, 2))}
    paper.claim(
        "2.12-in-full",
        for_each(pairs, _sixth_waits_are_ordered),
        says="The sixth customers' tails are in order at all times, although arrivals are faster"
        " in the better queue.",
    )
    paper.claim(
        "remark-2.11",
        holds(erlang(1, a).survival(t), "<=", erlang(1, a2).survival(t), assume=a >= a2),
        says="A higher rate means a stochastically smaller exponential time, so (2.11) compares the"
        " service times and the gaps.",
    )
    paper.claim(
        "remark-2.12",
        equal(Named("E(S)", erlang(1, a).mean) / Named("E(T)", erlang(1, b).mean), rho),
        says="The ratio in (2.12) is the traffic intensity.",
    )
    before = sp.Symbol("t'", negative=True)
    paper.claim(
        "cdf-Fab",
        equal([F.cdf(before), F.cdf(t)], [p * sp.exp(b * before), 1 - q * sp.exp(-a * t)]),
        says="The distribution function of S - T, left and right of 0.",
    )
    time = sp.Symbol("t", positive=True)
    paper.claim(
        "proof-2.11",
        all_of(
            equal(
                F.cdf(-time) - F2.cdf(-time),
                p * sp.exp(-b2 * time) * (sp.exp((b2 - b) * time) - p2 / p),
            ),
            equal(
                F.cdf(time) - F2.cdf(time),
                q2 * sp.exp(-a * time) * (sp.exp((a - a2) * time) - q / q2),
            ),
        ),
        says="On each side of 0, the distribution functions are ordered where an exponential"
        " exceeds a ratio of weights.",
        reading="each equivalence is stated as a positive multiple",
    )


def _sixth_waits_are_ordered(queues: tuple[tuple[int, int], ...]) -> Claim:
    better, worse = (MarkovianWait(*rates, 6).survival(t) for rates in queues)
    return holds(better, "<=", worse)


def _first_laws(paper: Paper) -> None:
    paper.define(
        "2.13", says="G_n is the law of the wait of customer n + 1, here at a time t >= 0."
    )
    share, share2 = sp.symbols("q q'", positive=True)
    paper.claim(
        "G1-order",
        all_of(
            holds(
                1 - share * sp.exp(-a * t),
                ">=",
                1 - share2 * sp.exp(-a2 * t),
                assume=(a >= a2, share <= share2),
            ),
            equal(q2 - q, p * p2 * (rho2 - rho)),
        ),
        says="Faster service and a lower load order the second customers; q rises with the load.",
        reading="the tails in terms of q, and q in terms of the load; the converse is in (2.12)",
    )
    E_a, E_b = erlang(1, a), erlang(1, b).reflected()
    first = next_law(point_mass(0), F)
    G_2 = Named("G_2", G2)
    paper.erratum(
        "G2-line1",
        equal(G_2, Named("(G_2*F)_+", next_law(next_law(first, F), F).cdf(t))),
        corrected=equal(G_2, Named("(G_1*F)_+", next_law(first, F).cdf(t))),
        why="The index on the right should be 1.",
        affects="Nothing: the product that follows uses G_1.",
        says="G_2 is one step of the recursion from G_2.",
        corrected_says="G_2 is one step of the recursion from G_1.",
    )
    origin, up, down, both, twice = (
        Named(name, law.cdf(t))
        for name, law in {
            "epsilon_0": point_mass(0),
            "E_a": E_a,
            "E_{-b}": E_b,
            "(E_a*E_{-b})": E_a.convolve(E_b),
            "(E_a*E_a)": E_a.convolve(E_a),
        }.items()
    )
    paper.chain(
        G_2,
        Step(
            "G2-line2",
            p**2 * origin + p * q * up + p * q * both + q**2 * twice,
            says="The product is multiplied out. At t >= 0 the positive part changes nothing.",
        ),
        Step(
            "G2-line3",
            p**2 * origin + p * q * up + p * q * (p * down + q * up) + q**2 * twice,
            says="The mixed convolution is replaced by the mixture (2.9).",
        ),
        Step(
            "G2-line4",
            p**2 * origin + p**2 * q * down + (p * q + p * q**2) * up + q**2 * twice,
            says="Like terms are gathered.",
        ),
        Step(
            "G2-line5",
            (p**2 + p**2 * q) * origin + (p * q + p * q**2) * up + q**2 * twice,
            says="The mass left of 0 joins the atom.",
        ),
    )
    Gamma = [Named(f"Gamma_{k}", erlang(k, a).cdf(t)) for k in range(3)]
    paper.claim(
        "G012-pattern",
        equal(
            [Named("G_1", G1), G_2],
            [
                p * Gamma[0] + q * Gamma[1],
                (p**2 + p**2 * q) * Gamma[0] + (p * q + p * q**2) * Gamma[1] + q**2 * Gamma[2],
            ],
        ),
        says="The first laws are mixtures of the Erlang laws Gamma_k, where Gamma_0 = G_0 is the"
        " point 0.",
    )
