"""Section 3: the peakedness, its closed forms and its bounds."""

import sympy as sp

from symqueue.models.busy_period import BusyPeriod, excess
from symqueue.models.laws import Deterministic, Erlang, Exponential, Hyperexponential, Law, Uniform
from symqueue.words import Claim, Named, Paper, all_of, equal, for_each, holds
from symqueue.words.hints import Antiderivative

from .notation import LAWS, PERIODS, E, alpha, idle_transform, lam, n, rho, s, stadje, t, v

R = sp.Rational
# The integral in (3), for any law.
integral = sp.Symbol("I", positive=True)
exponential_integral = (1 - E(-rho)) / lam
exponential_peakedness = (E(rho) - rho - 1) / (rho * (E(rho) - 1))
# With G2 the busy period is exponential, so that all its moments are known.
mean_g2 = PERIODS["G2"].mean
moment_g2 = Named("E[B^n]", sp.factorial(n) * mean_g2**n)
p_g2 = Named("p", PERIODS["G2"].peakedness)


def from_integral(value: sp.Expr) -> sp.Expr:
    """The right side of (3)."""
    return 1 + 1 / rho - 1 / (lam * value)


def moment_series(first: int, argument: sp.Expr) -> sp.Expr:
    """The series of (4) for G2, from this term on and with the argument in place of 1/alpha."""
    return sp.Sum((-1) ** n * moment_g2 * argument**n / sp.factorial(n), (n, first, sp.oo))


def state(paper: Paper) -> None:
    paper.section("The peakedness")
    paper.claim(
        "3",
        equal(stadje(integral, 1 / alpha), from_integral(integral)),
        says="The peakedness p is (1) at s = 1/alpha. I is the integral there, for any law.",
    )
    paper.erratum(
        "4",
        equal(p_g2, moment_series(0, 1 / alpha)),
        corrected=equal(PERIODS["G2"].transform(s), moment_series(0, s), assume=s * mean_g2 < 1),
        why="The series converges only if E exp(B/alpha) is finite. For G2, shown here, the mean of"
        " the exponential busy period exceeds alpha at every load, so it always diverges.",
        fault="substance",
        affects="Only the motivation of eta: p and eta are defined by the transform.",
        says="The peakedness as a series in the moments.",
        corrected_says="The moments give the transform only within the radius of convergence.",
    )
    _closed_forms(paper)
    _ageing(paper)
    _ordering(paper)


def _closed_forms(paper: Paper) -> None:
    def p(name: str) -> sp.Expr:
        return Named(f"p^{name}", from_integral(idle_transform(LAWS[name], 1 / alpha)))

    # Evaluated, the slips would no longer look as they do on the page.
    with sp.evaluate(False):
        five, six = (rho + 1) / E(rho + rho), rho / E(sp.Add(rho, rho, -1))
        seven = (rho + 1) / E(sp.Add(rho, 1, rho))
    for id, name, printed, corrected in (
        ("5", "G1", five, (rho + 1) / (E(rho) + rho)),
        ("6", "G2", six, rho / (E(rho) + rho - 1)),
        ("7", "D", seven, (rho + 1) / (E(rho + 1) + rho)),
    ):
        paper.erratum(
            id,
            equal(p(name), printed),
            corrected=equal(p(name), corrected),
            why="The last terms of the denominator have slipped into the exponent.",
            affects="Nothing: the table agrees with the corrected formula.",
            says=f"The peakedness for {name}.",
        )
        paper.function(f"peakedness_{name.lower()}", id)
    primitive = Antiderivative(-E(rho * E(-lam * t / rho) - rho) / lam)
    paper.claim(
        "8-integral",
        equal(idle_transform(LAWS["M"], 1 / alpha), exponential_integral, by=primitive),
        says="Not in the paper: the integral in (3) for M.",
    )
    paper.claim(
        "8",
        equal(Named("p^M", from_integral(exponential_integral)), exponential_peakedness),
        says="The peakedness for M.",
    )
    paper.function("peakedness_m", "8")


def _ageing(paper: Paper) -> None:
    better = {"D": Deterministic(1), "U(0, 2)": Uniform(0, 2), "E2": Erlang(2, 2)}
    worse: dict[str, Law] = {
        "H2 with means 1/2 and 2": Hyperexponential([R(2, 3), R(1, 3)], [2, R(1, 2)]),
        "H2 with means 1/3 and 3": Hyperexponential([R(3, 4), R(1, 4)], [3, R(1, 3)]),
    }
    _bound(paper, "NBUE", "9", better, printed=">=", right="<=")
    _bound(paper, "NWUE", "10", worse, printed="<=", right=">=")


def _bound(
    paper: Paper, kind: str, id: str, laws: dict[str, Law], printed: str, right: str
) -> None:
    def premise(relation: str) -> Claim:
        beyond = sp.Integral(1 - sp.Function("G")(v), (v, t, sp.oo))
        return for_each(
            laws,
            lambda law: holds(excess(law, t), relation, _exponential_excess(law.mean)),
            shown=holds(beyond, relation, _exponential_excess(sp.Symbol("alpha"))),
        )

    paper.erratum(
        f"{kind}-integral",
        premise(printed),
        corrected=premise(right),
        why="The inequality points the wrong way.",
        affects=f"Nothing: ({id}) follows from the corrected inequality.",
        says=f"The integrated tail of an {kind} law against that of the exponential law.",
    )
    tail, bound = sp.Symbol("R", nonnegative=True), excess(LAWS["M"], t)
    paper.claim(
        id,
        all_of(
            holds(_integrand(tail), right, _integrand(bound), assume=sp.Rel(tail, bound, right)),
            holds(
                from_integral(integral),
                right,
                exponential_peakedness,
                assume=sp.Rel(integral, exponential_integral, right),
            ),
        ),
        says=f"For any {kind} law the bound on the integrated tail R passes to the integrand of"
        " (3), and the bound on its integral I passes to p.",
        reading="from the corrected premise",
    )


def _exponential_excess(mean: sp.Expr) -> sp.Expr:
    return sp.Integral(E(-v / mean), (v, t, sp.oo))


def _integrand(tail: sp.Expr) -> sp.Expr:
    return E(-t / alpha - lam * (alpha - tail))


def _ordering(paper: Paper) -> None:
    shorter, longer = BusyPeriod(1, Uniform(0, 1)), BusyPeriod(1, Exponential(1))
    served_g, served_h, integral_g, integral_h = sp.symbols("W_G W_H I_G I_H", positive=True)
    paper.erratum(
        "11",
        holds(Named("p^G", shorter.peakedness), ">=", Named("p^H", longer.peakedness)),
        corrected=all_of(
            holds(
                E(-s * t - lam * served_g),
                ">=",
                E(-s * t - lam * served_h),
                assume=served_g <= served_h,
            ),
            holds(stadje(integral_g), ">=", stadje(integral_h), assume=integral_g >= integral_h),
        ),
        why="Each peakedness is taken at the reciprocal of its own mean. G uniform on (0, 1) is"
        " shorter than H exponential with mean 1, yet at lambda = 1 its peakedness is smaller.",
        fault="substance",
        affects="Nothing later uses it.",
        says="A stochastically shorter service gives a larger peakedness.",
        corrected_says="At one and the same s the transforms are ordered: the order of the inner"
        " integrals W passes to the integrands of (1), and that of the integrals I to"
        " the transforms.",
    )
