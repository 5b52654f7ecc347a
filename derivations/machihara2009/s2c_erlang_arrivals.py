"""Section 2, from (2.10): En/D/inf and En/M/inf through the roots of unity."""

from collections.abc import Callable

import sympy as sp

from symqueue.models.laws import Erlang
from symqueue.words import Named, all_of, equal, holds

from .notation import (
    D,
    En,
    M,
    decay,
    denominator,
    half,
    inverse_integral,
    k,
    l,
    lam,
    mu,
    n,
    others,
    paper,
    root,
    s,
    t,
    var,
    x,
)
from .orderings import for_orders

paper.section("Erlang arrivals")
WITHOUT_ZERO = "A product over l other than k runs over l = 1, ..., n - 1."
nu, load = n * lam, lam / mu
roots = (k, 1, n - 1)

density = nu * sp.exp(-nu * x) * (nu * x) ** (n - 1) / sp.factorial(n - 1)
paper.claim(
    "erlang-lst",
    equal(sp.Integral(sp.exp(-s * x) * density, (x, 0, sp.oo)), (nu / (s + nu)) ** n),
    says="The transform of the Erlang law (2.10).",
)


def by_inversion(transform: sp.Expr) -> sp.Expr:
    return 2 * lam * inverse_integral(transform, 1 / mu) - load - load**2


with_d, with_m = var("E_n/D", En, D), var("E_n/M", En, M)
paper.claim(
    "2.11",
    equal(with_d, by_inversion(1 / (s * (1 - En.transform(s))))),
    says="(2.2) for Erlang arrivals, at the end of one service time.",
)
quotient = (s + nu) ** n / ((s + nu) ** n - nu**n)
paper.claim(
    "2.12", equal(1 / (1 - En.transform(s)), quotient), says="The transform, cleared of fractions."
)
paper.claim(
    "erlang-roots",
    equal((s + nu) ** n - nu**n, sp.Product(s + decay(), (k, 0, n - 1))),
    says="The zeros of the denominator lie evenly on a circle.",
)

paper.claim(
    "after-2.12-line1", equal(with_d, by_inversion(quotient / s)), says="(2.11) with (2.12) put in."
)


def expanded(first: int) -> sp.Expr:
    """The denominator of (2.12) over s, by the binomial theorem if the sum starts at 0."""
    return sp.Sum(sp.binomial(n, k) * s ** (n - k - 1) * nu**k, (k, first, n - 1))


paper.erratum(
    "after-2.12-line2",
    equal(with_d, by_inversion((s + nu) ** n / (s**2 * expanded(1))), assume=n >= 2),
    corrected=equal(with_d, by_inversion((s + nu) ** n / (s**2 * expanded(0)))),
    says="The denominator by the binomial theorem.",
    why="The sum must start at k = 0, or its leading power of s is lost.",
    affects="Nothing: the next line has the right denominator.",
)
factors = sp.Product(s + decay(), roots)
paper.claim(
    "after-2.12-line3",
    equal(with_d, by_inversion((s + nu) ** n / (s**2 * factors))),
    says="The denominator in linear factors.",
)
residue_denominator = decay() ** 2 * others(nu * (root(k) - root(l)), k)
fractions = sp.Sum((nu * root(k)) ** n / residue_denominator / (s + decay()), roots)
paper.claim(
    "after-2.12-line4",
    equal(with_d, lam / (n * mu) + 2 * lam * inverse_integral(fractions, 1 / mu)),
    says="Partial fractions, with the double pole at 0 worked out.",
    reading=WITHOUT_ZERO,
)


def decaying(last: sp.Expr, sign: int = 1, order: sp.Expr = n) -> sp.Expr:
    """The integral of the terms that the roots k = 1, ..., last contribute."""
    terms = sp.Sum(sp.exp(-decay(sign, order) * t) / denominator(sign, order), (k, 1, last))
    return sp.Integral(terms, (t, 0, 1 / mu))


inverted = lam / (n * mu) + 2 * lam * decaying(n - 1)
paper.claim(
    "after-2.12-line5",
    equal(with_d, inverted),
    says="Each fraction inverted.",
    reading=WITHOUT_ZERO,
)

angle, phase_load = 2 * sp.pi * k / n, n * lam / mu
damped = sp.exp(-2 * phase_load * sp.sin(angle / 2) ** 2) * sp.cos(phase_load * sp.sin(angle))
real_sum = sp.Sum((1 - damped) / sp.sin(angle / 2) ** 2, roots) / (2 * n**2)
paper.claim(
    "En-D-real",
    equal(inverted, load / n + real_sum),
    says="The variance of the number in En/D/inf, in real terms and for either parity.",
    reading="Not printed: it is the form of (2.13) and (2.14) that becomes code.",
)
paper.function("variance_erlang_d", "En-D-real", assume=n <= 200)

m = sp.Symbol("m", integer=True, positive=True)
even, odd = 2 * m, 2 * m + 1
EVEN, ODD = f"n is 2m. {WITHOUT_ZERO}", f"n is 2m + 1. {WITHOUT_ZERO}"
even_law, odd_law = Erlang(even, even * lam), Erlang(odd, odd * lam)
at_minus_one = 4 * others(-1 - root(l, even), m, even)


def conjugates(term: Callable[[sp.Expr], sp.Expr], order: sp.Expr, last: sp.Expr) -> sp.Expr:
    """A function of the decay rate, summed over the upper and then over the lower roots."""
    halves = (term(decay(sign, order)) / denominator(sign, order) for sign in (1, -1))
    return sp.Add(*(sp.Sum(summand, (k, 1, last)) for summand in halves))


def deterministic(rate: sp.Expr) -> sp.Expr:
    return (1 - sp.exp(-rate / mu)) / rate * mu


def exponential(rate: sp.Expr) -> sp.Expr:
    return mu / (mu + rate)


middle = sp.Integral(sp.exp(-2 * even * lam * t) / at_minus_one, (t, 0, 1 / mu))
even_integrals = decaying(m - 1, 1, even) + decaying(m - 1, -1, even) + middle
paper.claim(
    "before-2.13",
    equal(var("E_n/D", even_law, D), lam / (even * mu) + 2 * lam * even_integrals),
    says="For even n, conjugate roots apart from the root -1.",
    reading=EVEN,
)
even_terms = conjugates(deterministic, even, m - 1) + deterministic(2 * even * lam) / at_minus_one
paper.claim(
    "2.13",
    equal(var("E_n/D", even_law, D), load * (1 / even + 2 * even_terms)),
    says="The variance in En/D/inf for even n.",
    reading=EVEN,
)
odd_integrals = decaying(m, 1, odd) + decaying(m, -1, odd)
paper.claim(
    "before-2.14",
    equal(var("E_n/D", odd_law, D), lam / (odd * mu) + 2 * lam * odd_integrals),
    says="For odd n, conjugate roots apart.",
    reading=ODD,
)
paper.claim(
    "2.14",
    equal(var("E_n/D", odd_law, D), load * (1 / odd + 2 * conjugates(deterministic, odd, m))),
    says="The variance in En/D/inf for odd n.",
    reading=ODD,
)

over_roots = (1 + 1 / n) / 2 * load + lam * sp.Sum(1 / (mu + decay()) / denominator(), roots)
paper.claim(
    "var-En-M",
    equal(over_roots, lam / (mu * (1 - Named("A^*(mu)", En.transform(mu)))) - load**2),
    says="The variance of the number in En/M/inf: the sum over the roots is (2.8).",
    reading=WITHOUT_ZERO,
)
paper.function("variance_erlang_m", "var-En-M", summary="The variance of the number in En/M/inf.")
even_terms = conjugates(exponential, even, m - 1) + exponential(2 * even * lam) / at_minus_one
paper.claim(
    "2.15",
    equal(var("E_n/M", even_law, M), load * ((1 + 1 / even) / 2 + even_terms)),
    says="The variance in En/M/inf for even n.",
    reading=EVEN,
)
paper.claim(
    "2.16",
    equal(var("E_n/M", odd_law, M), load * ((1 + 1 / odd) / 2 + conjugates(exponential, odd, m))),
    says="The variance in En/M/inf for odd n.",
    reading=ODD,
)
paper.claim(
    "EnM-gt-EnD",
    for_orders(with_m - with_d, ">", 0),
    says="M service gives the larger variance.",
)
CHAIN = (
    "With {} arrivals the variance is least for D service, and for M service still below the mean."
)
paper.claim(
    "En-chain",
    all_of(for_orders(with_d, "<", with_m), holds(with_m, "<", load, assume=n >= 2)),
    says=CHAIN.format("Erlang"),
)

R = sp.Rational
EXAMPLES = {
    2: (
        half + half * (1 - sp.exp(-4 * load)) / (4 * load),
        R(3, 4) + R(1, 4) / (1 + 4 * load),
    ),
    3: (
        R(1, 3)
        + R(2, 3)
        * (1 - sp.exp(-9 * load / 2) * sp.cos(3 * sp.sqrt(3) * load / 2))
        / (9 * load / 2),
        R(2, 3) + R(1, 3) * (1 + 6 * load) / (1 + 9 * load + 27 * load**2),
    ),
    4: (
        R(1, 4)
        + half * (1 - sp.exp(-4 * load) * sp.cos(4 * load)) / (4 * load)
        + R(1, 4) * (1 - sp.exp(-8 * load)) / (8 * load),
        R(5, 8)
        + R(1, 4) * (1 + 8 * load) / (1 + 8 * load + 32 * load**2)
        + R(1, 8) / (1 + 8 * load),
    ),
}
for order, printed in EXAMPLES.items():
    variances = []
    for letter, service, peakedness in zip("DM", (D, M), printed, strict=True):
        variances.append(var(f"E_{order}/{letter}", Erlang(order, order * lam), service))
        paper.claim(
            f"E{order}-{letter}",
            equal(variances[-1], load * peakedness),
            says=f"The variance of the number in E{order}/{letter}/inf.",
        )
        paper.function(f"variance_e{order}_{letter.lower()}", f"E{order}-{letter}")
    paper.claim(
        f"E{order}-chain",
        holds(variances[0], "<", variances[1], "<", load),
        says=CHAIN.format(f"E{order}"),
    )
