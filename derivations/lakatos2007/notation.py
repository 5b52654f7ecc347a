"""The symbols that several sections share. In this paper a is the service rate."""

import sympy as sp

from symqueue.models.law_algebra import erlang
from symqueue.models.lindley import increment
from symqueue.words import Named

a, b, a2, b2 = sp.symbols("a b a' b'", positive=True)
t = sp.Symbol("t", nonnegative=True)
W, W2 = sp.symbols("W_n W'_n", nonnegative=True)
S, T = sp.symbols("S_n T_n", positive=True)
xi, xi2 = sp.symbols("xi_n xi'_n", real=True)

p, q = Named("p", a / (a + b)), Named("q", b / (a + b))
p2, q2 = Named("p'", a2 / (a2 + b2)), Named("q'", b2 / (a2 + b2))
F = increment(erlang(1, a), erlang(1, b))
F2 = increment(erlang(1, a2), erlang(1, b2))

# Laws are compared through their two-sided transforms, which exist for -a < s < b.
s = sp.Symbol("s", real=True)
strip = (s > -a, s < b)
right_phase, left_phase = Named("E_a^*", a / (a + s)), Named("E_{-b}^*", b / (b - s))


def indicator(condition: sp.Basic) -> sp.Expr:
    return sp.Piecewise((1, condition), (0, True), evaluate=False)
