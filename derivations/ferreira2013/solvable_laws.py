"""Section 2, first part: the transform, and the two laws for which it can be inverted."""

import sympy as sp

from symqueue.models.busy_period import excess
from symqueue.words import Claim, Named, Paper, all_of, equal, for_each, holds
from symqueue.words.hints import Antiderivative

from .notation import LAWS, PERIODS, E, alpha, idle_transform, lam, rho, s, served, stadje, t, v

g1 = E(-rho) / (E(-rho) + (1 - E(-rho)) * E(-lam * t))
g2 = 1 - 1 / (1 - E(-rho) + E(-rho + lam / (1 - E(-rho)) * t))


def state(paper: Paper) -> None:
    paper.section("The transform of the busy period")
    survival = 1 - sp.Function("G")(v)
    general = sp.Integral(E(-s * t - lam * sp.Integral(survival, (v, 0, t))), (t, 0, sp.oo))
    paper.unreadable(
        "1",
        reconstructed=for_each(
            {name: name for name in ("D", "M")},
            lambda name: equal(PERIODS[name].transform(s), stadje(idle_transform(LAWS[name], s))),
            source="Stadje (1985)",
            shown=equal(sp.Symbol("Bbar(s)"), stadje(general)),
        ),
        why="The differential dt stands in the exponent, which leaves the outer integral without.",
        affects="Nothing: (3) has the differential in its place.",
        says="The transform of the busy period for any service law.",
        corrected_says="Compared with a renewal argument for D and with the Markov chain for M.",
    )
    _with_atom(paper)
    _without_atom(paper)


def _served(name: str, cdf: sp.Expr) -> Claim:
    """The inner integral of (1), from the cdf as the paper gives it."""
    integral = sp.Integral(1 - cdf.subs(t, v), (v, 0, t))
    return equal(integral, served(LAWS[name], t), by=Antiderivative(-excess(LAWS[name], v)))


def _mean(name: str, cdf: sp.Expr) -> Claim:
    integral = sp.Integral(1 - cdf, (t, 0, sp.oo))
    return equal(integral, alpha, by=Antiderivative(-excess(LAWS[name], t)))


def _with_atom(paper: Paper) -> None:
    law = LAWS["G1"]
    paper.erratum(
        "G1",
        equal(Named("G_1(t)", law.cdf(t)), E(-rho) / (E(-rho) + (1 - E(-rho)) * E(lam * t))),
        corrected=equal(Named("G_1(t)", law.cdf(t)), g1),
        why="The exponent lacks a minus sign: as it stands the function falls to 0, so is no cdf.",
        affects="Nothing: the table agrees with the corrected law.",
        says="The service law under which the busy period is zero or exponential.",
    )
    rate = lam * E(-rho)
    paper.claim(
        "G1-busy-law",
        all_of(
            _mean("G1", g1),
            _served("G1", g1),
            equal(stadje(idle_transform(law, s)), E(-rho) + (1 - E(-rho)) * rate / (rate + s)),
        ),
        says="G1 has mean alpha, and B is 0 with probability exp(-rho) and otherwise exponential.",
        reading="with G1 corrected",
    )


def _without_atom(paper: Paper) -> None:
    law = LAWS["G2"]
    paper.claim(
        "G2",
        all_of(
            equal(Named("G_2(t)", law.cdf(t)), g2),
            equal(sp.Subs(g2, t, 0), 0),
            holds(sp.Derivative(g2, t), ">", 0),
            _mean("G2", g2),
        ),
        says="G2 rises from 0 and has mean alpha.",
    )
    paper.claim(
        "G2-busy-law",
        all_of(
            _served("G2", g2),
            equal(stadje(idle_transform(law, s)), 1 / (1 + s * (E(rho) - 1) / lam)),
        ),
        says="With G2 the busy period is exponential.",
    )
