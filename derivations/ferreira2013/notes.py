"""The notes at the end of the paper."""

import sympy as sp

from symqueue.models.busy_period import BusyPeriod
from symqueue.models.laws import Deterministic, Discrete, Exponential, Law, Power, Uniform
from symqueue.words import Claim, Named, Paper, all_of, equal, for_each, holds

from .notation import LAWS, E, alpha, idle_transform, lam, n, rho, s, stadje, t
from .solvable_laws import g1, g2

R = sp.Rational
w, y, c = sp.symbols("w y c", positive=True)
steepest = lam / (E(rho) - 1)


def state(paper: Paper) -> None:
    paper.section("Notes")
    _family(paper)
    _range(paper)
    _constant_service(paper)
    _variance_bounds(paper)
    survival = Exponential(1 / alpha).survival
    paper.claim(
        "note4-memoryless",
        equal(survival(t + y) / survival(t), survival(y)),
        says="The exponential law has no memory.",
    )
    paper.claim(
        "note8-alpha",
        equal(sp.Integral(t * Power(c).density_within(t), (t, 0, 1)), c / (c + 1)),
        says="The mean of the power law.",
        reading="with the cdf t^c on (0, 1), which the paper does not state",
    )


def _cdf(kernel: sp.Expr, time: sp.Expr = t, rate: sp.Expr = lam, load: sp.Expr = rho) -> sp.Expr:
    """The G of Note 1, whose exponential is `kernel` as a function of w."""
    whole, so_far = (sp.Integral(kernel, (w, 0, end)) for end in (sp.oo, time))
    busy = 1 - E(-load)
    return 1 - busy * kernel.subs(w, time) / (rate * (whole - busy * so_far))


def _family(paper: Paper) -> None:
    law = Named("G_2(t)", LAWS["G2"].cdf(t))
    paper.erratum(
        "note1-G",
        equal(law, _cdf(E(-lam * w * steepest * w))),
        corrected=equal(law, _cdf(E(-lam * w - steepest * w))),
        why="Each exponent is a product where it should be a difference, -lambda t minus the"
        " integral of beta. Shown for the constant beta that should give G2.",
        affects="Nothing.",
        says="A family of service laws, one for each function beta.",
    )
    paper.claim(
        "note1-cases",
        all_of(equal(_cdf(E(-lam * w)), g1), equal(_cdf(E(-lam * w - steepest * w)), g2)),
        says="Beta = 0 gives G1, and beta = lambda/(exp(rho) - 1) gives G2.",
        reading="with the exponents and G1 corrected",
    )


def _range(paper: Paper) -> None:
    kernel = E(-sp.Max(w - 1, 0))
    early, late = (Named(f"G({x})", _cdf(kernel, sp.S(x), sp.S.One, sp.S.One)) for x in (0, 1))
    # Near any time the family depends on beta only through its value there, the value f of the
    # exponential, and the value A of the denominator.
    beta, h = sp.symbols("beta h", real=True)
    f, denominator = sp.symbols("f A", positive=True)
    busy = 1 - E(-rho)
    near = 1 - busy * f * E(-(lam + beta) * h) / (lam * (denominator - busy * f * h))
    cdf = Named("G(t)", near.subs(h, 0))
    paper.erratum(
        "note1-range",
        holds(early, "<=", late),
        corrected=equal(sp.Subs(sp.Derivative(near, h), h, 0), (1 - cdf) * (beta + lam * cdf)),
        why="The range does not make G a cdf. With lambda = rho = 1, beta = -1 up to time 1 and 0"
        " afterwards lies in it, and G falls.",
        fault="substance",
        affects="Nothing: the paper uses only constant beta.",
        says="The range of the running mean of beta.",
        reading="as sufficient for a cdf, with the exponents corrected",
        corrected_says="The slope of G at any time, so that G rises just where beta >= -lambda G.",
    )


def _constant_service(paper: Paper) -> None:
    transform = 1 + (s - (s + lam) * s / (lam * E(-(s + lam) * alpha) + s)) / lam
    paper.claim(
        "note2-transform",
        equal(stadje(idle_transform(LAWS["D"], s)), transform),
        says="The transform for constant service.",
    )
    paper.function("transform_d", "note2-transform")
    density = lam * E(-lam * t) / (1 - E(-rho))
    gap = Named("d^*(s)", sp.Integral(E(-s * t) * density, (t, 0, alpha)))
    paper.define("note2-components", gap, says="The transform of a gap shorter than a service.")
    series = sp.Sum(E(-s * alpha) * gap**n * E(-rho) * (1 - E(-rho)) ** n, (n, 0, sp.oo))
    paper.claim(
        "note2-density",
        equal(transform, series),
        says="The busy period is one service and a geometric number of such gaps.",
        reading="as a measure, compared in transforms",
    )


def _variance_bounds(paper: Paper) -> None:
    laws: dict[str, Law] = {
        "U(0, 2)": Uniform(0, 2),
        "P": Power(R(1, 2)),
        "M": Exponential(1),
        "two points": Discrete([R(9, 10), R(1, 10)], [R(1, 2), R(11, 2)]),
    }
    cases = {"D": BusyPeriod(lam, Deterministic(rho / lam))} | {
        f"{name} at rho = {load}": BusyPeriod(load / law.mean, law)
        for name, law in laws.items()
        for load in (R(1, 10), 1, 8)
    }

    def lower(rate: sp.Expr, load: sp.Expr, scv: sp.Expr) -> sp.Expr:
        bound = E(2 * load) + E(load) * load**2 * scv - 2 * load * E(load) - 1
        return sp.Max(bound, 0, evaluate=False) / rate**2

    def upper(rate: sp.Expr, load: sp.Expr, scv: sp.Expr) -> sp.Expr:
        return (2 * E(load) * (scv + 1) * (E(load) - 1 - load) - (E(load) - 1) ** 2) / rate**2

    def above(period: BusyPeriod) -> Claim:
        return holds(period.variance, ">=", lower(period.rate, period.load, period.service.scv))

    def below(period: BusyPeriod) -> Claim:
        return holds(period.variance, "<=", upper(period.rate, period.load, period.service.scv))

    variance, general = sp.Symbol("Var(B)"), (lam, rho, sp.Symbol("gamma_s") ** 2)
    for id, member, shown in (
        ("note3-lower", above, holds(variance, ">=", lower(*general))),
        ("note3-upper", below, holds(variance, "<=", upper(*general))),
    ):
        paper.claim(
            id,
            for_each(cases, member, source="Sathe (1985)", shown=shown),
            says="A bound on the variance from the coefficient of variation of the service.",
        )
