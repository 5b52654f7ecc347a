"""The first proof of Theorem 4, by changes of variables, and the remark that follows it."""

import sympy as sp
from sympy import Integral, exp, gamma, oo

from symqueue.words import Named, Paper, Step, equal
from symqueue.words.hints import Antiderivative, Substitute, SwapOrder, Via

from .notation import c, conjecture, gamma_law, gauss_value, t, u, v, variance_integral, x, y

start = variance_integral(gamma_law)
corner = Integral(c * (x * y) ** (c - 1) / (x + y) ** (2 * c + 1), (y, 1, oo), (x, 0, 1))
prefactor = 2 * gamma(2 * c + 1) / gamma(c + 1) ** 2
kernel = c * u ** (c - 1) / (1 + u) ** (2 * c + 1)
primitive = -(u**c) / (1 + u) ** (2 * c)
single = Integral(kernel * (u - 1), (u, 1, oo))


def _line(body: sp.Expr, *limits: tuple[sp.Expr, ...]) -> sp.Expr:
    return 2 / gamma(c) ** 2 * Integral(body, *limits)


TO_THE_CORNER = (
    Step(
        "proof1-line1",
        _line(
            Integral(c * (c * u) ** (c - 1) * exp(-c * u), (u, 0, t))
            * Integral(c * (c * v) ** (c - 1) * exp(-c * v), (v, t, oo)),
            (t, 0, oo),
        ),
        says="The law (8) in (3).",
    ),
    Step(
        "proof1-line2",
        _line(
            Integral((c * t) ** c * x ** (c - 1) * exp(-c * x * t), (x, 0, 1))
            * Integral((c * t) ** c * y ** (c - 1) * exp(-c * y * t), (y, 1, oo)),
            (t, 0, oo),
        ),
        by=Substitute({u: x * t, v: y * t}),
        says="Both inner variables are measured in units of t.",
    ),
    Step(
        "proof1-line3",
        _line(
            (x * y) ** (c - 1) * Integral((c * t) ** (2 * c) * exp(-c * (x + y) * t), (t, 0, oo)),
            (y, 1, oo),
            (x, 0, 1),
        ),
        by=SwapOrder(),
        says="The integrand is positive, so the integral over t may come first.",
    ),
    Step(
        "proof1-line4",
        _line(
            (x * y) ** (c - 1)
            / (x + y) ** (2 * c + 1)
            * Integral(u ** (2 * c) * exp(-u), (u, 0, oo)),
            (y, 1, oo),
            (x, 0, 1),
        )
        / c,
        by=Substitute({t: u / (c * (x + y))}),
        says="The innermost integral is brought to Euler's form.",
    ),
    Step("proof1-line5", prefactor * corner, says="That integral is the gamma function."),
)

OVER_THE_CORNER = (
    Step(
        "11a",
        Integral(kernel, (u, v, oo), (v, 1, oo)),
        by=Substitute({x: 1 / v, y: u / v}),
        says="The double integral that remains, in new variables.",
    ),
    Step(
        "11b",
        Integral(kernel, (v, 1, u), (u, 1, oo)),
        by=SwapOrder(),
        says="The kernel is positive, so the order may be changed.",
    ),
    Step("11c", single, says="The inner integral is the length of its interval."),
    Step(
        "11d",
        Integral(sp.Derivative(primitive, u), (u, 1, oo)),
        says="The integrand is a derivative.",
    ),
    Step("11e", 1 / 2 ** (2 * c), by=Antiderivative(primitive), says="The values at the ends."),
)


def state(paper: Paper) -> None:
    paper.section("The first proof of Theorem 4")
    paper.chain(Named("V", start), *TO_THE_CORNER)
    paper.chain(corner, *OVER_THE_CORNER)
    whole_proof = [
        *(Via(step.printed, step.by) for step in TO_THE_CORNER),
        *(Via(prefactor * step.printed, step.by) for step in OVER_THE_CORNER),
    ]
    paper.claim(
        "theorem-4",
        equal(start, conjecture, by=whole_proof),
        says="Theorem 4: for every c > 0 the integral (3) is (9), by the lines above.",
    )
    _remark(paper)


def _remark(paper: Paper) -> None:
    def on_unit_interval(factor: sp.Expr) -> sp.Expr:
        return Integral(c * t ** (c - 1) * factor / (1 + t) ** (2 * c + 1), (t, 0, 1))

    unaffected = "No: the value 2^(-2c) at the end of the remark is right."
    paper.erratum(
        "remark-substitution",
        equal(single, on_unit_interval(t - 1)),
        corrected=equal(single, on_unit_interval(1 - t), by=Substitute({u: 1 / t})),
        why="With u = 1/t the factor u - 1 becomes (1 - t)/t, so the integral as transcribed has "
        "the wrong sign.",
        affects=unaffected,
        says="The integral (11) on the unit interval.",
    )
    euler = gamma(c + 1) * gamma(2, evaluate=False) / gamma(c + 2) * gauss_value
    paper.erratum(
        "remark-euler",
        equal(on_unit_interval(t - 1), euler),
        corrected=equal(on_unit_interval(1 - t), euler),
        why="The same sign: Euler's integral has the factor 1 - t, not t - 1.",
        affects=unaffected,
        says="Euler's integral for the hypergeometric function.",
    )
    paper.claim(
        "remark-kummer", equal(euler, 2 ** (-2 * c)), says="Kummer's theorem gives its value."
    )
