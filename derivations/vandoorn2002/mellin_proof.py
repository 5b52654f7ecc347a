"""The second proof of Theorem 4, by a Mellin-Barnes integral and Kummer's theorem."""

import sympy as sp
from sympy import Integral, exp, gamma, oo

from symqueue.words import LineIntegral, Named, Paper, Step, equal
from symqueue.words.hints import Substitute

from .notation import c, conjecture, gamma_law, gauss_value, kappa, parseval, s, t, z


def state(paper: Paper) -> None:
    paper.section("The second proof of Theorem 4")
    _mellin_transform(paper)
    _contour(paper)


def _closed_mellin(at: sp.Expr) -> sp.Expr:
    return c ** (1 - at) * gamma(at + c - 1) / gamma(c)


def _mellin_transform(paper: Paper) -> None:
    density = Named("h(t)", gamma_law.density(t))
    unaffected = "No: the closed form of the Mellin transform is that of the right density."
    paper.erratum(
        "density-h",
        equal(density, c**t * t ** (c - 1) * exp(-c * t) / gamma(c)),
        corrected=equal(density, c**c * t ** (c - 1) * exp(-c * t) / gamma(c)),
        why="The factor c^t should be c^c. As transcribed, h does not integrate to 1.",
        affects=unaffected,
        says="The density of the law (8).",
    )
    real_z = sp.Symbol("z", real=True)
    mellin = Named("M(h,z)", Integral(t ** (real_z - 1) * density.definition, (t, 0, oo)))
    integral = Integral(t ** (real_z + c - 2) * exp(-c * t), (t, 0, oo))
    converges = real_z > 1 - c
    paper.erratum(
        "mellin-h-middle",
        equal(mellin, c**real_z / gamma(c) * integral, assume=converges),
        corrected=equal(mellin, c**c / gamma(c) * integral, assume=converges),
        why="The factor c^z should be c^c. The two agree only if c = 1 or z = c.",
        affects=unaffected,
        says="The Mellin transform of the density, as an integral.",
    )
    paper.claim(
        "mellin-h-closed",
        equal(mellin, _closed_mellin(real_z), assume=converges),
        says="The Mellin transform in closed form.",
        reading="for real z; both sides are analytic in the half-plane",
    )


def _contour(paper: Paper) -> None:
    factor = 1 / (c * gamma(c) ** 2 * sp.pi * sp.I)
    strip = (-c < kappa, kappa < 0)
    body = gamma(z + c) * gamma(1 - z + c) / (z * (z - 1))
    contour = factor * LineIntegral(sp.Lambda(z, body), kappa)
    paper.claim(
        "contour-gamma",
        equal(parseval(sp.S.One, _closed_mellin(z)), contour, assume=strip),
        says="The representation (5) for the gamma law.",
    )
    real_z = sp.Symbol("z", real=True)
    paper.claim(
        "z-z-minus-1",
        equal(real_z * (real_z - 1), gamma(2 - real_z) / gamma(-real_z)),
        says="The denominator as a quotient of gamma functions.",
    )
    barnes = gamma(s + 2 * c + 1) * gamma(s + c) * gamma(-s) / gamma(s + c + 2)
    paper.chain(
        contour,
        Step(
            "mellin-barnes",
            factor * LineIntegral(sp.Lambda(s, barnes), kappa),
            by=Substitute({z: -c - s}),
            says="The substitution moves the line to -c - kappa. That lies in the same strip, "
            "which holds no pole, so the line may be called kappa again.",
        ),
        Step(
            "mellin-barnes-2F1",
            2 * gamma(2 * c + 1) / (gamma(c + 2) * gamma(c + 1)) * gauss_value,
            says="Barnes's integral for the hypergeometric function.",
        ),
        Step("mellin-barnes-final", conjecture, says="Kummer's theorem gives (9) again."),
        assume=strip,
    )
