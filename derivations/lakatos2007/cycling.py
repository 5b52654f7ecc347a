"""Section 3: a customer who finds the server busy comes back after each whole cycle."""

import sympy as sp

from symqueue.models.cyclic import CyclicWait, next_cyclic_wait
from symqueue.models.law_algebra import erlang
from symqueue.models.lindley import increment
from symqueue.words import Claim, Named, Paper, all_of, equal, for_each, holds

from .notation import S, T, W, indicator, xi

theta, lam, mu = sp.symbols("theta lambda mu", positive=True)
k = sp.Symbol("k", integer=True, positive=True)
x = sp.Symbol("x", real=True)
CEILING = "the brackets are read as the ceiling"
LINDLEY = "Lindley (1952), The theory of queues with a single server"
R = sp.Rational


def ceiling(value: sp.Expr) -> sp.Expr:
    return sp.ceiling(value, evaluate=False)


def state(paper: Paper) -> None:
    _recursion(paper)
    _stability(paper)
    _markovian(paper)
    _long_cycles(paper)


def _recursion(paper: Paper) -> None:
    paper.section("Cyclic waiting")
    # The server is busy at tries 0 to k - 1, and frees a fraction f of a cycle before try k.
    early = sp.Symbol("f", nonnegative=True)
    backlog = Named("(W_n+S_n-T_n)", (k - early) * theta)
    paper.claim(
        "3.1",
        all_of(
            equal(
                k * theta,
                theta * ceiling(sp.Max(backlog / theta, 0, evaluate=False)),
                assume=early < 1,
            ),
            equal(0, theta * ceiling(sp.Max((W + S - T) / theta, 0)), assume=W + S <= T),
        ),
        says="A customer who first finds the server free at try k, a fraction f of a cycle after it"
        " became so, has waited k cycles. One who finds it free at once does not wait.",
        reading="the brackets are read as the ceiling; one case for a backlog and one for none",
    )
    paper.claim(
        "cycle-count",
        equal(k, ceiling(backlog / theta), assume=early < 1),
        says="The number of cycles is the backlog in cycles, rounded up.",
        reading=CEILING,
    )
    X = sp.Symbol("X_n", integer=True, nonnegative=True)
    paper.claim(
        "3.2",
        equal(
            next_cyclic_wait(theta * X, xi, 0, theta) / theta, sp.Max(X + sp.ceiling(xi / theta), 0)
        ),
        says="Counted in cycles, the waits obey Lindley's recursion with rounded increments.",
    )
    whole = sp.Symbol("k", integer=True)
    paper.claim(
        "proof-3.1",
        equal(
            [ceiling(sp.Max(x, 0)), ceiling(whole + x)],
            [sp.Max(sp.ceiling(x), 0), whole + sp.ceiling(x)],
        ),
        says="Rounding up commutes with the positive part and with adding an integer.",
        reading=CEILING,
    )
    theta2 = sp.Symbol("theta'", positive=True)
    X2 = sp.Symbol("X'_n", integer=True, nonnegative=True)
    D, D2 = sp.symbols("D_n D'_n", integer=True)
    waits = (theta * sp.Max(X + D, 0), "<=", theta2 * sp.Max(X2 + D2, 0))
    paper.erratum(
        "compare-cyclic",
        holds(*waits, assume=(X <= X2, D <= D2)),
        corrected=holds(*waits, assume=(X <= X2, D <= D2, theta <= theta2)),
        why="The rounded increments order the numbers of cycles, not the waits. Doubling every time"
        " and the cycle leaves them unchanged and doubles each wait.",
        fault="substance",
        affects="Nothing later rests on it.",
        says="To compare two cyclic queues it is enough to compare their rounded increments D.",
        corrected_says="That is enough if the first cycle is also no longer than the second.",
    )


def _drift_decides(case: tuple[sp.Expr, ...]) -> Claim:
    wait = CyclicWait(*case)
    if wait.drift.is_negative:
        return holds(wait.ratio, "<", 1)
    return holds(wait.ratio, ">=", 1)


def _stability(paper: Paper) -> None:
    stable = {
        "M/M/1 with rates 1, 2 and cycle 1": (1, 2, 1),
        "rates 1, 4 and cycle 1/2": (1, 4, R(1, 2)),
    }
    unstable = {"rates 1, 2 and cycle 2": (1, 2, 2)}
    paper.erratum(
        "prop-3.1",
        holds(sp.ceiling((S - T) / theta), "<", 0, assume=S <= T),
        corrected=all_of(
            equal(next_cyclic_wait(0, S, T, theta), 0, assume=S <= T),
            for_each(stable | unstable, _drift_decides, source=LINDLEY),
        ),
        why="If the rounded increment is always 0, its mean is not negative, and yet nobody waits.",
        fault="substance",
        affects="Only that degenerate case.",
        says="A stationary law exists only if the mean rounded increment is negative. Here the"
        " times are constant with S <= T, so that every wait is 0.",
        reading=CEILING,
        corrected_says="A stationary law exists exactly when that mean is negative or no increment"
        " is positive. For M/M/1 the sign of the mean decides whether the tail below decays.",
    )
    paper.unreadable(
        "remark-Koba",
        reconstructed=for_each(stable, _drift_decides, source=LINDLEY),
        why="A mean absolute value is never negative: the bars stand for the ceiling.",
        affects="Nothing.",
        says="An earlier proof of stability.",
        corrected_says="A negative mean rounded increment is enough for a stationary law.",
    )


def _markovian(paper: Paper) -> None:
    paper.section("Cyclic waiting in M/M/1 (not in the paper)")
    step = increment(erlang(1, mu), erlang(1, lam))
    rise, fall = sp.exp(lam * theta), sp.exp(-mu * theta)
    m, j = sp.symbols("m j", integer=True, nonnegative=True)
    drift = sp.Sum(step.survival(m * theta), (m, 0, sp.oo)) - sp.Sum(
        step.cdf(-k * theta), (k, 1, sp.oo)
    )
    scale = Named("N", (lam + mu) * (rise - 1) * (1 - fall))
    paper.claim(
        "derived-cyclic-stability",
        all_of(
            equal(drift, (lam * (rise - 1) - mu * (1 - fall)) / scale),
            holds(scale, ">", 0),
            equal(CyclicWait(1, 2, sp.log(1 + sp.sqrt(3))).ratio.definition, 1),
        ),
        says="The mean rounded increment is negative, and the queue stable, exactly when this"
        " numerator is. For rates 1 and 2 the edge, where r below is 1, is the cycle log(1 + sqrt"
        " 3).",
    )

    r = Named("r", (lam * rise + mu * fall) / (lam + mu))
    c = Named("c", (r - fall) / (1 - fall))
    # Geometric masses from 0 on, and what the atom at 0 has beyond them.
    mass = c * (1 - r) * r ** (j - 1)
    extra = 1 - c - mass.subs(j, 0)
    from_below = sp.Sum(mass * step.survival_near((m - j) * theta, sp.S.One), (j, 0, m))
    from_above = sp.Sum(mass * step.survival_near((m - j) * theta, -sp.S.One), (j, m + 1, sp.oo))
    paper.claim(
        "derived-cyclic-law",
        equal(extra * step.survival(m * theta) + from_below + from_above, c * r**m, assume=r < 1),
        says="The chance of waiting more than m cycles is c r^m: one step of the recursion from"
        " this law, on the left, gives it back.",
    )
    paper.claim(
        "derived-cyclic-mean",
        equal(
            theta * sp.Sum(c * r**m, (m, 0, sp.oo)), CyclicWait(lam, mu, theta).mean, assume=r < 1
        ),
        says="The mean wait is the sum of those tails.",
    )
    queue = "in M/M/1 with cyclic waiting and cycle theta."
    paper.function(
        "cyclic_wait_tail",
        "derived-cyclic-law",
        summary=f"The chance of waiting more than m cycles {queue}",
    )
    paper.function("cyclic_wait_mean", "derived-cyclic-mean", summary=f"The mean wait {queue}")


def _long_cycles(paper: Paper) -> None:
    paper.section("Long cycles")
    paper.claim(
        "limit-pointwise",
        all_of(
            equal(ceiling(x / theta), 1, assume=(x > 0, theta > x)),
            equal(ceiling(x / theta), 0, assume=(x <= 0, theta > -x)),
        ),
        says="As the cycle grows, the rounded increment becomes 1 for a positive value and 0 for"
        " any other. It is constant once the cycle exceeds the value's size.",
        reading="the bars are read as the ceiling; the limit is the value from some cycle on",
    )
    # X = 2 - T with P(T > t) = 1/t is at most 1, so from theta = 1 on its only upward step is 1.
    heavy_drift = R(1, 2) - sp.Sum(1 / (2 + k * theta), (k, 1, sp.oo))
    pareto = "Here X = 2 - T with P(T > t) = 1/t, whose drift is minus infinity for every cycle."
    error = ceiling(x) - indicator(x > 0)
    paper.erratum(
        "limit-mean",
        holds(heavy_drift, ">", 0, assume=theta >= 1),
        corrected=holds(sp.Abs(error), "<=", sp.Abs(x)),
        why=f"The limit needs a finite mean. {pareto}",
        fault="substance",
        affects="The remark that long cycles always destroy stability.",
        says="For any X the mean rounded increment tends to P(X > 0), here 1/2.",
        reading="as its consequence that the mean is finite and positive for some long cycle",
        corrected_says="With x = X / theta, this bound puts the mean within E|X| / theta of P(X >"
        " 0), so the limit holds whenever E|X| is finite.",
    )
    paper.erratum(
        "always-unstable",
        holds(heavy_drift, ">=", 0, assume=theta >= 1),
        corrected=holds(ceiling(x), ">=", indicator(x > 0) - sp.Abs(x)),
        why=f"It needs a finite mean gap. {pareto}",
        fault="substance",
        affects="Only queues whose mean gap is infinite.",
        says="If an increment can be positive, some cycle makes the drift nonnegative.",
        corrected_says="With x = X / theta, the drift is at least P(X > 0) - E|X| / theta, which is"
        " positive for long cycles if E|X| is finite.",
    )
