"""Section 2, second part: the moments of the busy period."""

import sympy as sp

from symqueue.models.busy_period import excess, moments_from_surplus
from symqueue.words import Claim, Named, Paper, equal, for_each
from symqueue.words.hints import ByParts

from .notation import LAWS, PERIODS, E, alpha, lam, n, rho, served, t, v

# The integrals of t^k/k! (exp(lambda * integral of 1 - G beyond t) - 1), free for a general law.
surplus = sp.symbols("d_0:5", positive=True)


def state(paper: Paper) -> None:
    paper.section("Moments")
    paper.claim(
        "moment-recursion",
        for_each({f"n = {order}": order for order in range(1, 7)}, _recursion),
        says="Each moment follows from the lower ones and the C^(n)(0), for any service law.",
    )
    paper.define(
        "2",
        Named("C^(n)(0)", _c(n, sp.Integral(1 - sp.Function("G")(v), (v, 0, t)))),
        says="The recursion also needs n = 0.",
    )
    u = sp.Symbol("u", positive=True)
    paper.claim(
        "EB",
        equal(
            E(rho) / lam * Named("C^(0)(0)", sp.Integral(E(-u), (u, 0, rho))), (E(rho) - 1) / lam
        ),
        says="The mean, for any law: n = 1, with u as lambda times the inner integral of (2).",
    )
    paper.function("busy_period_mean", "EB", summary="The mean busy period, for any service law.")
    _second_moment(paper)
    _deterministic(paper)


def _c(order: sp.Expr, inner: sp.Expr) -> sp.Expr:
    survival = 1 - sp.Function("G")(t)
    return sp.Integral((-t) ** order * E(-lam * inner) * lam * survival, (t, 0, sp.oo))


def _recursion(order: int) -> Claim:
    moments = moments_from_surplus(lam, rho, surplus)
    # Integrating (2) by parts gives these.
    c = [
        1 - E(-rho),
        *((-1) ** k * sp.factorial(k) * E(-rho) * d for k, d in enumerate(surplus, 1)),
    ]
    earlier = sum(
        (-1) ** (order - p) * sp.binomial(order, p) * moments[order - p] * c[p]
        for p in range(1, order)
    )
    printed = (-1) ** (order + 1) * (E(rho) / lam * order * c[order - 1] - E(rho) * earlier)
    return equal(moments[order], printed)


def _second_moment(paper: Paper) -> None:
    def printed(name: str) -> Claim:
        integral = sp.Integral(E(lam * served(LAWS[name], t)) - 1, (t, 0, sp.oo))
        return equal(Named("E[B^2]", PERIODS[name].moment(2)), 2 * E(rho) * integral / lam**2)

    def corrected(name: str) -> Claim:
        integral = sp.Integral(E(lam * excess(LAWS[name], t)) - 1, (t, 0, sp.oo))
        curvature = sp.Derivative(PERIODS[name].transform(v), v, 2)
        return equal(sp.Limit(curvature, v, 0, "+"), 2 * E(rho) * integral / lam)

    def general(*ends: sp.Expr, power: int) -> Claim:
        inner = sp.Integral(1 - sp.Function("G")(v), (v, *ends))
        integral = sp.Integral(E(lam * inner) - 1, (t, 0, sp.oo))
        return equal(sp.Symbol("E[B^2]"), 2 * E(rho) * integral / lam**power)

    cases = {name: name for name in ("D", "G1", "G2")}
    paper.erratum(
        "EB2",
        for_each(cases, printed, shown=general(0, t, power=2)),
        corrected=for_each(cases, corrected, shown=general(t, sp.oo, power=1)),
        why="The integrand tends to exp(rho) - 1, so the integral diverges for every law. The inner"
        " integral should run from t to infinity, and the denominator should be lambda.",
        fault="substance",
        affects="Nothing: no later result uses it.",
        says="The second moment.",
        corrected_says="Compared with the second derivative of the transform at 0.",
    )
    j = sp.Symbol("j", integer=True, positive=True)
    series = sp.Sum(rho**j / (j * sp.factorial(j)), (j, 1, sp.oo))
    integral = sp.Integral(E(lam * excess(LAWS["M"], t)) - 1, (t, 0, sp.oo))
    paper.claim(
        "EB2-M",
        equal(2 * E(rho) * integral / lam, 2 * rho * E(rho) * series / lam**2),
        says="Not in the paper: the corrected second moment for exponential service.",
    )
    paper.function("second_moment_m", "EB2-M", summary="E[B^2] in M/M/inf.")


def _deterministic(paper: Paper) -> None:
    def c(order: sp.Expr) -> sp.Expr:
        return sp.Integral((-t) ** order * lam * E(-lam * t), (t, 0, alpha))

    paper.claim("MD-C0", equal(c(sp.S.Zero), 1 - E(-rho)), says="(2) at n = 0, for D.")
    now, before = Named("C^(n)(0)", c(n)), Named("C^(n-1)(0)", c(n - 1))
    paper.erratum(
        "MD-recursion",
        equal(now, E(-rho) * (-alpha) ** n - n / lam * before, assume=n >= 1),
        corrected=equal(
            now,
            -E(-rho) * (-alpha) ** n - n / lam * before,
            assume=n >= 1,
            by=ByParts((-t) ** n, -E(-lam * t)),
        ),
        why="Integration by parts gives the first term with a minus sign.",
        affects="Moments of M/D/inf computed from it, from the second on.",
        says="A recursion for (2) when service is constant.",
    )
    tail = E(rho) - 1 - rho
    for name, order, formula in (
        ("second", 2, 2 * E(rho) * tail / lam**2),
        ("third", 3, 3 * E(rho) * (2 * tail * (tail + 1) - rho**2) / lam**3),
    ):
        slope = (-1) ** order * sp.Derivative(PERIODS["D"].transform(v), v, order)
        paper.claim(
            f"MD-moment-{order}",
            equal(sp.Limit(slope, v, 0, "+"), formula),
            says=f"Not in the paper: the {name} moment for constant service.",
        )
        summary = f"E[B^{order}] in M/D/inf."
        paper.function(f"{name}_moment_d", f"MD-moment-{order}", summary=summary)
