"""Section 2: Takács's binomial moments, and the mean and variance when F = H."""

import sympy as sp

from symqueue.models.infinite_server import InfiniteServer
from symqueue.models.laws import Erlang, Exponential, Law, Power, Uniform
from symqueue.models.renewal import RenewalCount
from symqueue.words import Claim, Named, Paper, all_of, equal, for_each, holds

from .notation import c, gamma_law, kappa, parseval, t, u, variance_integral, z
from .phases import PhaseChain

TAKACS = "L. Takács (1958), On a coincidence problem in telephone traffic"
CHAINS = {
    "E2/M/inf": PhaseChain(Erlang(2, 2), Erlang(1, 1)),
    "E2/E2/inf": PhaseChain(Erlang(2, 2), Erlang(2, 2)),
    "M/E2/inf": PhaseChain(Erlang(1, 3), Erlang(2, 1)),
}
LAWS = {"M": Exponential(1), "E2": Erlang(2, 3), "uniform": Uniform(0, 2), "power": Power(2)}
ORDERS = (1, 2)

i, k, n = sp.symbols("i k n", integer=True, positive=True)
b, mu, t1, t2 = sp.symbols("b mu t_1 t_2", positive=True)
B, H, m = (sp.Function(name) for name in ("B", "H", "m'"))
Hs, Gs, level = sp.symbols("H^*(s) G^*(s) H(t)", positive=True)


def state(paper: Paper) -> None:
    paper.section("The number of busy servers")
    paper.define(
        "binomial-moments",
        says="F is the law of interarrival times, with rate lambda and renewal function m. H is "
        "the law of service times, with rate mu. B_n(t) and B_n are the binomial moments of the "
        "number of busy servers, at time t after an empty start and in the steady state.",
    )
    _takacs(paper)
    _mean(paper)
    _variance(paper)
    _representations(paper)


def _takacs(paper: Paper) -> None:
    def recurrence(chain: PhaseChain) -> Claim:
        density = RenewalCount(chain.arrivals).renewal_density(u)

        def printed(order: int) -> sp.Expr:
            body = chain.at(order - 1, t - u) * chain.service.survival(t - u) * density
            return sp.Integral(body, (u, 0, t))

        return all_of(*(equal(chain.at(order, t), printed(order)) for order in ORDERS))

    def steady(chain: PhaseChain) -> Claim:
        def printed(order: int) -> sp.Expr:
            body = chain.at(order - 1, t) * chain.service.survival(t)
            return sp.Integral(body, (t, 0, sp.oo)) / chain.arrivals.mean

        return all_of(*(equal(chain.stationary(order), printed(order)) for order in ORDERS))

    general = sp.Integral(B(n - 1, t - u) * (1 - H(t - u)) * m(u), (u, 0, t))
    paper.claim(
        "1",
        for_each(CHAINS, recurrence, source=TAKACS, shown=equal(B(n, t), general)),
        says="Theorem 1(i): the binomial moments at time t obey a convolution recurrence. The "
        "first two are compared with those of the queue's Markov chain.",
    )
    general = sp.Symbol("lambda") * sp.Integral(B(n - 1, t) * (1 - H(t)), (t, 0, sp.oo))
    paper.claim(
        "2",
        for_each(CHAINS, steady, source=TAKACS, shown=equal(sp.Symbol("B_n"), general)),
        says="Theorem 1(ii): the stationary binomial moments, if F is not a lattice law.",
    )


def _mean(paper: Paper) -> None:
    in_transforms = (
        "in Laplace-Stieltjes transforms, for any law: a convolution is a product, and a transform "
        "determines its function"
    )
    renewals = Named("m^*(s)", sp.Sum(Hs**n, (n, 1, sp.oo)))
    paper.assume(Hs < 1, Gs < 1)
    paper.define("renewal-function", renewals, says="The transform of m, when F = H.")
    paper.claim(
        "corollary-2",
        equal((1 - Hs) * renewals, Hs),
        says="Corollary 2: if the first arrival also has the law H, then M(t) = H(t).",
        reading=in_transforms,
    )
    paper.claim(
        "corollary-2-in-time",
        for_each(
            {"M/M/inf": Erlang(1, 2), "E2/E2/inf": Erlang(2, 2)},
            lambda law: equal(PhaseChain(law, law).at(1, t), law.cdf(t)),
            shown=equal(sp.Function("M")(t), H(t)),
        ),
        says="Corollary 2 as printed, against the Markov chain.",
    )
    paper.claim(
        "corollary-2-proof",
        equal(sp.Sum((1 - Hs) * Hs**n, (n, 1, sp.oo)), renewals - Hs * renewals),
        says="By (1) with n = 1, M is m less the convolution of H and m.",
        reading=in_transforms,
    )
    paper.claim(
        "remark-M-equals-G",
        equal(sp.Sum(Gs * Hs ** (i - 1) * (1 - Hs), (i, 1, sp.oo)), Gs),
        says="If the first arrival has any law G, the chances that customer i is present at "
        "time t add up to G(t).",
        reading=in_transforms,
    )

    def present(first: Law) -> Claim:
        # Customer i is present if exactly i - 1 exponential times have ended since the first came.
        since = RenewalCount(Exponential(1)).pmf(i - 1, t - u)
        total = sp.Integral(first.density(u) * sp.Sum(since, (i, 1, sp.oo)), (u, 0, t))
        return equal(total, first.cdf(t))

    paper.claim(
        "remark-M-equals-G-in-time",
        for_each(
            {"G = E2, H = M": Erlang(2, 3)},
            present,
            shown=equal(sp.Function("M")(t), sp.Function("G")(t)),
        ),
        says="The remark as printed.",
    )


def _variance(paper: Paper) -> None:
    B2, M = sp.Symbol("B_2", positive=True), Named("M", InfiniteServer(gamma_law, gamma_law).mean())
    paper.claim(
        "V-equals-2B2",
        all_of(equal(k**2, 2 * sp.binomial(k, 2) + k), equal(2 * B2 + M - M**2, 2 * B2)),
        says="The second moment is 2 B_2 + M, and M = 1, so that the variance is 2 B_2.",
    )

    def theorem(law: Erlang) -> Claim:
        chain = PhaseChain(law, law)
        mean = chain.stationary(1)
        variance = 2 * chain.stationary(2) + mean - mean**2
        return all_of(equal(mean, 1), equal(variance, variance_integral(law)))

    general = 2 * mu * sp.Integral(H(t) * (1 - H(t)), (t, 0, sp.oo))
    paper.claim(
        "3",
        for_each(
            {f"E{order}/E{order}/inf": Erlang(order, 2) for order in (1, 2, 3)},
            theorem,
            source=f"{TAKACS}, with Corollary 2",
            shown=all_of(equal(sp.Symbol("M"), 1), equal(sp.Symbol("V"), general)),
        ),
        says="Theorem 3: the mean and the variance when F = H, compared with the Markov chain.",
    )
    paper.claim(
        "V-bounds",
        holds(0, "<", 2 * mu * level * (1 - level), "<", 2 * mu * (1 - level), assume=level < 1),
        says="0 < V < 2, because the integrand of (3) lies between 0 and one whose integral is 2.",
        reading="for the integrands where 0 < H(t) < 1; a law that is not a constant has an "
        "interval of such times, so that both bounds stay strict on integration",
    )
    paper.claim(
        "V-bounds-on-laws",
        for_each(
            LAWS,
            lambda law: holds(0, "<", variance_integral(law), "<", 2),
            shown=holds(0, "<", sp.Symbol("V"), "<", 2),
        ),
        says="The bounds as printed.",
    )


def _representations(paper: Paper) -> None:
    def mean_difference(law: Law) -> Claim:
        body = sp.Abs(t1 - t2) * law.density_within(t1) * law.density_within(t2)
        printed = sp.Integral(body, (t1, *law.support), (t2, *law.support)) / law.mean
        return equal(variance_integral(law), printed)

    h = sp.Function("h")
    general = mu * sp.Integral(sp.Abs(t1 - t2) * h(t1) * h(t2), (t1, 0, sp.oo), (t2, 0, sp.oo))
    paper.claim(
        "4",
        for_each(LAWS, mean_difference, shown=equal(sp.Symbol("V"), general)),
        says="V/mu is the mean distance between two independent service times.",
    )

    def contour(case: tuple[sp.Expr, sp.Expr, sp.Expr, sp.Expr]) -> Claim:
        variance, mean, mellin, strip = case
        return equal(variance, parseval(1 / mean, mellin), assume=(-strip < kappa, kappa < 0))

    # The Lomax density (b + 1) (1 + t)^(-b - 2) has a = 1, and the b of the growth condition.
    tail = (1 + t) ** (-b - 1)
    lomax = (
        2 * b * sp.Integral((1 - tail) * tail, (t, 0, sp.oo)),
        1 / b,
        sp.gamma(z) * sp.gamma(b + 2 - z) / sp.gamma(b + 1),
        sp.Min(1, b),
    )
    gamma = (InfiniteServer(gamma_law, gamma_law).variance(), sp.S.One, gamma_law.moment(z - 1), c)
    paper.claim(
        "5",
        for_each(
            {"every gamma law": gamma, "every Lomax law": lomax},
            contour,
            shown=equal(sp.Symbol("V"), parseval(mu, sp.Function("M")(sp.Symbol("h"), z))),
        ),
        says="V as a contour integral of the Mellin transform M of the density, by Parseval's "
        "relation. The line lies in the strip -min(a, b) < kappa < 0.",
    )
