"""(2.23) to (2.33): the induction that carries Counterexample 2.4 to every customer."""

import sympy as sp

from symqueue.models.law_algebra import ExactLaw, discrete
from symqueue.models.lindley import customer_wait, next_law, next_wait
from symqueue.words import Claim, Named, Paper, all_of, equal, for_each, holds

from .notation import W2, W, xi

R = sp.Rational
SIZES = (-2, -1, 0, 1)
uniform = discrete([R(1, 4)] * 4, SIZES)
alpha, gamma = sp.symbols("alpha gamma", positive=True)
beta = Named("beta", 3 - alpha - gamma)
general = discrete([alpha / 4, beta / 4, gamma / 4, R(1, 4)], SIZES)
admissible = (gamma < alpha, alpha + gamma <= 1)

# Masses of G_n at the origin and around a generic point n: no other mass reaches what is stated.
p = sp.symbols("p_0:4", nonnegative=True)
near = dict(
    zip(
        range(-1, 4),
        sp.symbols("p_{n-1} p_n p_{n+1} p_{n+2} p_{n+3}", nonnegative=True),
        strict=True,
    )
)
earlier = sp.Symbol("G_n(n-1)", nonnegative=True)


def pi_origin(step: ExactLaw, point: int) -> sp.Expr:
    """Four times the next law's mass at 0 or 1."""
    return 4 * next_law(discrete(p, range(4)), step).atom(point)


def pi_generic(step: ExactLaw, offset: int) -> sp.Expr:
    """Four times the next law's mass at n + offset, for n >= 1."""
    return 4 * discrete(near.values(), near).convolve(step).atom(offset)


def cdf_generic(step: ExactLaw) -> sp.Expr:
    """Four times the next cdf at n. No step rises by 2, so the mass below n acts as one atom."""
    return 4 * discrete([earlier, near[0], near[1], near[2]], range(-1, 3)).convolve(step).cdf(0)


def slack(step: ExactLaw, mass: sp.Expr, following: sp.Expr) -> sp.Expr:
    """The margin of (2.30) at two neighbouring masses."""
    return (1 - 4 * step.atom(0)) * mass - (1 - 4 * step.atom(-2)) * following


def hypothesis(step: ExactLaw, masses: tuple[sp.Symbol, ...]) -> list[sp.Basic]:
    return [slack(step, masses[i], masses[i + 1]) >= 0 for i in range(len(masses) - 1)]


def invariance(step: ExactLaw, *assume: sp.Basic) -> Claim:
    """(2.30) holds for the first customer, and passes to the next at the origin and beyond it."""
    origin = slack(step, Named("pi_0", pi_origin(step, 0)), Named("pi_1", pi_origin(step, 1)))
    beyond = slack(step, Named("pi_n", pi_generic(step, 0)), Named("pi_{n+1}", pi_generic(step, 1)))
    return all_of(
        holds(slack(step, sp.S.One, sp.S.Zero), ">=", 0, assume=assume),
        holds(origin, ">=", 0, assume=(*assume, *hypothesis(step, p))),
        holds(beyond, ">=", 0, assume=(*assume, *hypothesis(step, tuple(near.values())))),
    )


def one_step_better(step: ExactLaw, *assume: sp.Basic) -> Claim:
    """From a law that obeys (2.30), this step gives a larger cdf than the uniform step does."""
    return holds(
        Named("4(G_n*F)(n)", cdf_generic(step)),
        ">=",
        Named("4(G_n*F')(n)", cdf_generic(uniform)),
        assume=(*assume, *hypothesis(step, (near[1], near[2]))),
    )


def state(paper: Paper) -> None:
    _one_step(paper)
    _induction(paper)


def _one_step(paper: Paper) -> None:
    paper.section("The induction for all customers")
    paper.define(
        "2.23",
        beta,
        says="F has the weights alpha, beta, gamma and 1, over 4, on -2, -1, 0 and 1. The condition"
        " beta >= 2 is alpha + gamma <= 1.",
    )
    paper.claim(
        "2.24",
        all_of(invariance(general, *admissible), one_step_better(general, *admissible)),
        says="For every customer, a step with F gives a smaller wait than a step with F': each G_n"
        " obeys (2.30), and that is enough.",
        reading="as the start and the steps of an induction on the customer",
    )
    triples = {
        "alpha = 2/3, gamma = 1/3": (R(2, 3), R(1, 3)),
        "alpha = 1/5, gamma = 1/10": (R(1, 5), R(1, 10)),
    }
    paper.claim(
        "2.24-in-full",
        for_each(triples, _eighth_customer),
        says="The eighth customer's whole law obeys (2.30), and is stochastically smaller than"
        " with F'.",
    )
    paper.unreadable(
        "monotone-bullet",
        reconstructed=holds(next_wait(W, xi, 0), "<=", next_wait(W2, xi, 0), assume=W <= W2),
        why="The lines are garbled and have lost their primes.",
        affects="Nothing.",
        says="The monotonicity of one step of the recursion.",
        corrected_says="A stochastically smaller wait stays smaller after the same step.",
    )
    law = beta > 0
    at_origin = 3 * p[0] + (alpha + beta) * p[1] + alpha * p[2]
    at_n = near[-1] + gamma * near[0] + beta * near[1] + alpha * near[2]
    pi = [Named("pi_0", pi_origin(general, 0)), Named("pi_1", pi_origin(general, 1))]
    pi_n = Named("pi_n", pi_generic(general, 0))
    paper.claim(
        "2.25",
        equal(
            [*pi, pi_n],
            [at_origin, p[0] + gamma * p[1] + beta * p[2] + alpha * p[3], at_n],
            assume=law,
        ),
        says="Four times the masses after a step with F: at 0, at 1, and at any n >= 1.",
    )
    paper.claim(
        "2.26",
        equal(
            [Named("pi'_0", pi_origin(uniform, 0)), Named("pi'_n", pi_generic(uniform, 0))],
            [3 * p[0] + 2 * p[1] + p[2], near[-1] + near[0] + near[1] + near[2]],
        ),
        says="The same for a step with F'.",
    )
    cdf, cdf2 = (
        Named("4(G_n*F)(n)", cdf_generic(general)),
        Named("4(G_n*F')(n)", cdf_generic(uniform)),
    )
    paper.claim(
        "2.27",
        equal(
            cdf, 4 * earlier + 3 * near[0] + (alpha + beta) * near[1] + alpha * near[2], assume=law
        ),
        says="The distribution function after a step with F, at any n >= 0.",
    )
    paper.claim(
        "2.28",
        equal(cdf2, 4 * earlier + 3 * near[0] + 2 * near[1] + near[2]),
        says="The same for a step with F'.",
    )
    paper.claim(
        "2.29",
        holds(
            cdf - cdf2,
            "=",
            (alpha + beta) * near[1] + alpha * near[2] - (2 * near[1] + near[2]),
            "=",
            (1 - gamma) * near[1] - (1 - alpha) * near[2],
            assume=law,
        ),
        says="The gap between the two distribution functions at n is the margin of (2.30) at n +"
        " 1.",
        reading="the equivalent inequalities are stated as equal margins",
    )
    paper.claim(
        "2.30",
        invariance(general, *admissible),
        says="Every G_n has (1 - gamma) p_n >= (1 - alpha) p_(n+1): it holds for the first"
        " customer, and passes to the next at the origin and at every later point.",
        reading="as an induction on the customer, under the standing condition gamma < alpha as"
        " well as beta >= 2",
    )
    paper.claim(
        "2.31",
        equal([pi_n, pi[0]], [at_n, at_origin], assume=law),
        says="The masses pi of the next law, times four.",
    )


def _eighth_customer(weights: tuple[sp.Expr, sp.Expr]) -> Claim:
    low, middle = weights
    step = discrete([low / 4, (3 - low - middle) / 4, middle / 4, R(1, 4)], SIZES)
    wait, other = customer_wait(step, 8), customer_wait(uniform, 8)
    return all_of(
        *(holds(slack(step, wait.atom(k), wait.atom(k + 1)), ">=", 0) for k in range(7)),
        *(holds(wait.cdf(k), ">=", other.cdf(k)) for k in range(7)),
    )


def _induction(paper: Paper) -> None:
    def bracket(i: int) -> sp.Expr:
        return (1 - gamma) * near[i] + (alpha - 1) * near[i + 1]

    pi_n, pi_next = Named("pi_n", pi_generic(general, 0)), Named("pi_{n+1}", pi_generic(general, 1))
    paper.claim(
        "pi-induction",
        equal(
            (1 - gamma) * pi_n + (alpha - 1) * pi_next,
            bracket(-1) + gamma * bracket(0) + beta * bracket(1) + alpha * bracket(2),
            assume=beta > 0,
        ),
        says="Away from the origin, the new margin is a positive combination of old margins.",
    )
    given = (*admissible, *hypothesis(general, p))
    pi_0, pi_1 = Named("pi_0", pi_origin(general, 0)), Named("pi_1", pi_origin(general, 1))
    r = Named("r", (1 - alpha) / (1 - gamma))
    paper.claim(
        "2.32",
        holds((1 - gamma) * pi_0, ">=", (1 - alpha) * pi_1, assume=given),
        says="The margin at the origin is nonnegative too.",
        reading="under the standing condition gamma < alpha, and (2.30) for G_n",
    )
    paper.claim(
        "2.33",
        holds(
            3 * p[0] + (3 - gamma) * p[1] + alpha * p[2],
            ">=",
            r * (p[0] + gamma * p[1] + beta * p[2] + alpha * p[3]),
            assume=given,
        ),
        says="The same inequality in terms of the masses of G_n.",
    )
    paper.claim(
        "2.33-chain",
        all_of(
            holds(alpha * p[2], ">=", r * alpha * p[3], assume=given),
            holds(
                *(r * (gamma * p[1] + beta * p[2]), "<=", r * gamma * p[1] + beta * p[1]),
                *("<=", (gamma + beta) * p[1], "=", (3 - alpha) * p[1]),
                *("<=", (3 - gamma) * p[1], "<=", 2 * p[0] + (3 - gamma) * p[1]),
                *("<=", (3 - r) * p[0] + (3 - gamma) * p[1]),
                assume=given,
            ),
        ),
        says="The links that prove (2.33).",
    )
