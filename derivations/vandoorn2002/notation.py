"""The symbols and quantities that several sections share."""

import sympy as sp

from symqueue.models.infinite_server import InfiniteServer
from symqueue.models.laws import Gamma, Law
from symqueue.words import LineIntegral, Named

c, t, u, v, x, y = sp.symbols("c t u v x y", positive=True)
kappa = sp.Symbol("kappa", real=True)
s, z = sp.symbols("s z")

gamma_law = Gamma(shape=c, rate=c)
gamma_queue = InfiniteServer(gamma_law, gamma_law)
V = Named("V(c)", gamma_queue.variance())

# The right side of (9), and the value of Gauss's function that two of the proofs meet.
conjecture = 2 ** (1 - 2 * c) * sp.gamma(2 * c + 1) / sp.gamma(c + 1) ** 2
gauss_value = sp.hyper((2 * c + 1, c), (c + 2,), -1)


def variance_integral(law: Law) -> sp.Expr:
    """The right side of (3)."""
    return 2 / law.mean * sp.Integral(law.cdf(t) * law.survival(t), (t, *law.support))


def parseval(mu: sp.Expr, mellin: sp.Expr) -> sp.Expr:
    """The right side of (5), for the Mellin transform of a density as an expression in z."""
    body = mellin.subs(z, z + 1) * mellin.subs(z, 2 - z) / (z * (z - 1))
    return mu / (sp.pi * sp.I) * LineIntegral(sp.Lambda(z, body), kappa)
