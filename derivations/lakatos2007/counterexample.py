"""Counterexample 2.4: slower service at the same load, and yet every customer waits less."""

import sympy as sp

from symqueue.models.law_algebra import ExactLaw, discrete
from symqueue.models.lindley import customer_wait, increment
from symqueue.words import Named, Paper, all_of, equal, holds

from . import induction
from .induction import SIZES, invariance, one_step_better

R = sp.Rational
service, gap = discrete([R(1, 4), R(3, 4)], [1, 2]), discrete([R(1, 3), R(2, 3)], [1, 3])
service2, gap2 = discrete([R(1, 2), R(1, 2)], [1, 2]), discrete([R(1, 2), R(1, 2)], [1, 3])
F, F2 = increment(service, gap), increment(service2, gap2)
ES, ET = Named("E(S)", service.mean), Named("E(T)", gap.mean)
ES2, ET2 = Named("E(S')", service2.mean), Named("E(T')", gap2.mean)


def state(paper: Paper) -> None:
    _numbers(paper)
    induction.state(paper)
    _remark(paper)


def _cdf(name: str, law: ExactLaw, point: int) -> Named:
    return Named(f"{name}({point})", law.cdf(point))


def _numbers(paper: Paper) -> None:
    paper.section("Counterexample 2.4")
    paper.define(
        "cex-distributions",
        says="S is 1 or 2 with chances 1/4 and 3/4, and T is 1 or 3 with chances 1/3 and 2/3. S'"
        " and T' take the same values at even odds. From here on G_n is the law of customer n's"
        " wait.",
    )
    faster = holds(_cdf("F_{S'}", service2, 1), ">", _cdf("F_S", service, 1))
    no_wait, no_wait2 = (customer_wait(step, 3).atom(0) for step in (F, F2))
    paper.claim(
        "conjecture-false",
        all_of(
            faster,
            equal(ES2 / ET2, ES / ET),
            holds(Named("P(W'_3=0)", no_wait2), "<", Named("P(W_3=0)", no_wait)),
        ),
        says="Shorter service at the same load need not make a better queue: in the primed queue"
        " the third customer is more likely to wait.",
    )
    paper.claim(
        "cex-bullet1",
        all_of(holds(_cdf("F", F, -2), "<", _cdf("F'", F2, -2)), faster),
        says="The first increment is not stochastically smaller, and S' is smaller than S.",
        reading="the negation covers only the increments",
    )
    paper.claim(
        "cex-bullet2", equal([ES / ET, ES2 / ET2], [R(3, 4)] * 2), says="The loads are equal."
    )
    paper.claim(
        "cex-bullet3",
        all_of(invariance(F), one_step_better(F)),
        says="Every customer waits stochastically less in the first queue: the induction below,"
        " with the weights of this example.",
        reading="as the start and the steps of an induction on the customer",
    )
    paper.claim(
        "cex-means",
        equal(
            [_mean(law) for law in (service, gap, service2, gap2)],
            [R(7, 4), R(7, 3), R(3, 2), R(4, 2)],
        ),
        says="The means of S, T, S' and T'.",
    )
    z = sp.Symbol("z", positive=True)
    paper.claim(
        "cex-xi",
        equal(
            [
                work.transform(-sp.log(z)) * time.transform(sp.log(z))
                for work, time in ((service, gap), (service2, gap2))
            ],
            [(2 / z**2 + 6 / z + 1 + 3 * z) / 12, (1 / z**2 + 1 / z + 1 + z) / 4],
        ),
        says="The laws of the two increments, as generating functions.",
    )
    paper.claim(
        "cex-cdfs",
        equal(
            [_mass_up_to(size, law) for law in (F, F2) for size in SIZES[1:]],
            [R(count, 12) for count in (8, 9, 12, 6, 9, 12)],
        ),
        says="Their distribution functions at -1, 0 and 1. They start at 2/12 and 3/12, so they"
        " cross.",
    )
    paper.claim(
        "cex-G2",
        equal([_mass_up_to(0, law) for law in (F, F2)], [R(3, 4)] * 2),
        says="In both queues the second customer waits 0 with this chance, and otherwise waits 1.",
    )


def _mean(law: ExactLaw) -> sp.Expr:
    terms = (sp.Mul(value, law.atom(value), evaluate=False) for value in law.breaks)
    return sp.Add(*terms, evaluate=False)


def _mass_up_to(last: int, law: ExactLaw) -> sp.Expr:
    return sp.Add(*(law.atom(size) for size in SIZES if size <= last), evaluate=False)


def _remark(paper: Paper) -> None:
    u, v = sp.symbols("p p'", positive=True)
    proper = (u < 1, v < 1)
    chances = Named("P(T=1)", 1 - v)
    paper.erratum(
        "remark-T-law",
        equal(1, chances + Named("P(T=3)", u), assume=proper),
        corrected=equal(1, chances + Named("P(T=3)", v), assume=v < 1),
        why="The weight of 3 should be p', or the weights do not sum to 1.",
        affects="Nothing: the condition that follows uses p'.",
        says="T is 1 with chance 1 - p' and 3 with chance p.",
        corrected_says="T is 1 with chance 1 - p' and 3 with chance p'.",
    )
    step = increment(discrete([1 - u, u], [1, 2]), discrete([1 - v, v], [1, 3]))
    margins = [Named(f"F({size})", step.cdf(size)) - F2.cdf(size) for size in SIZES[:3]]
    threshold = sp.Max(R(1, 2), 1 / (4 * (1 - u)))
    least = sp.Min(*margins, evaluate=False)
    paper.claim(
        "remark-pprime",
        all_of(
            holds(least, ">=", 0, assume=(*proper, v >= threshold)),
            holds(least, "<", 0, assume=(*proper, v < threshold)),
        ),
        says="The increment is stochastically below the uniform one exactly when p' reaches the"
        " printed threshold.",
        reading="with the law of T corrected, and the second increment uniform on -2 to 1",
    )
