"""The paper's indexed notation, and the queues on which formulas in it are tested."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import sympy as sp

from symqueue.models.law_algebra import ExactLaw, erlang, mixture
from symqueue.models.lindley import increment
from symqueue.models.wiener_hopf import HyperexponentialQueue as Queue
from symqueue.words import Claim, Named, equal, for_each

R = sp.Rational
QUEUES = {
    "M/M/1 with rates 1 and 2": Queue.of([1], [1], [1], [2]),
    "H3/H2/1": Queue.of([R(1, 2), R(1, 3), R(1, 6)], [1, 2, 5], [R(1, 4), R(3, 4)], [2, 6]),
    "H2/H3/1": Queue.of([R(1, 3), R(2, 3)], [1, 3], [R(1, 6), R(1, 3), R(1, 2)], [1, 3, 8]),
}
# Integrals are exact and quick where the zeros are rational.
SOLVED = {
    "M/M/1 with rates 1 and 2": QUEUES["M/M/1 with rates 1 and 2"],
    "H2/H2/1": Queue.of([R(1, 2), R(1, 2)], [1, 6], [R(1, 8), R(7, 8)], [2, 6]),
    "H3/H2/1": Queue.of(
        [R(8, 45), R(136, 225), R(49, 225)], [2, 6, 8], [R(1, 3), R(2, 3)], [4, 10]
    ),
}
MIXED = {label: queue for label, queue in QUEUES.items() if len(queue.arrivals) > 1}

s = sp.Symbol("s", real=True)
K, L, i, j, k = sp.symbols("K L i j k", integer=True)
lam, mu, zetaN, zetaP, p, w, rho, theta = map(
    sp.IndexedBase, ("lambda", "mu", "zeta^(N)", "zeta^(P)", "p", "w", "rho", "theta")
)
a, b, q = map(sp.IndexedBase, "abq")
c = sp.Function("c")
atom, mean_step = sp.Symbol("f_0"), sp.Symbol("E(xi)")

GENERIC_TERM = "for the generic term; the sum is linear in its terms"
GENERIC_FACTOR = "for the generic factor; a limit of a product is the product of the limits"
# One arrival branch and one service branch: the generic term of every double sum.
a_j, b_i, lam_j, mu_i = sp.symbols("a_j b_i lambda_j mu_i", positive=True)
strip = (s > -mu_i, s < lam_j)


def total(term: sp.Expr, index: sp.Symbol, last: Any, first: Any = 1) -> sp.Expr:
    return sp.Sum(term, (index, first, last))


def product(factor: sp.Expr, index: sp.Symbol, last: Any, first: Any = 1) -> sp.Expr:
    return sp.Product(factor, (index, first, last))


def step_law(queue: Queue) -> ExactLaw:
    """The law of S - T, by convolution and with no use of the factorisation."""
    service, gap = (
        mixture([weight for weight, _ in branches], [erlang(1, rate) for _, rate in branches])
        for branches in (queue.service, queue.arrivals)
    )
    return increment(service, gap)


def written_out(
    formula: sp.Expr, queue: Queue, at: Mapping[sp.Symbol, Any] | None = None
) -> sp.Expr:
    """A formula in the paper's notation, for one queue and for given values of its free indices."""
    wait = queue.wait
    sequences = {
        lam: queue.arrival_rates,
        mu: queue.service_rates,
        zetaN: wait.decays,
        zetaP: wait.growths,
        a: [weight for weight, _ in queue.arrivals],
        b: [weight for weight, _ in queue.service],
        q: [weight for weight, _ in queue.rises],
        p: [weight for weight, _ in queue.falls],
        w: [weight / wait.atom for weight in wait.weights],
        rho: [wait.green_residue(-decay) for decay in wait.decays],
        theta: [-wait.green_residue(growth) for growth in wait.growths],
    }

    def expand(node: sp.Expr, known: Mapping[sp.Symbol, Any]) -> sp.Expr:
        if isinstance(node, sp.Indexed):
            return sequences[node.base][expand(node.indices[0], known) - 1]
        if isinstance(node, sp.Sum | sp.Product):
            *inner, (index, first, last) = node.limits
            body = node.func(node.function, *inner) if inner else node.function
            values = range(expand(first, known), expand(last, known) + 1)
            terms = (expand(body, {**known, index: sp.Integer(value)}) for value in values)
            return sp.Add(*terms) if isinstance(node, sp.Sum) else sp.Mul(*terms)
        if isinstance(node, c):
            return wait.compensation(node.args[0])
        if isinstance(node, Named):
            return expand(node.definition, known)
        if not node.args:
            return known.get(node, node)
        return node.func(*(expand(argument, known) for argument in node.args))

    sizes = {K: len(queue.arrivals), L: len(queue.service), **(at or {})}
    constants = {atom: Named("f_0", wait.atom), mean_step: queue.mean_step}
    return expand(formula, constants | {symbol: sp.S(value) for symbol, value in sizes.items()})


def on_queues(
    name: str | sp.Expr,
    derived: Callable[..., sp.Expr],
    printed: sp.Expr,
    *,
    at: Callable[[Queue], Iterable[Mapping[sp.Symbol, Any]]] = lambda queue: [{}],
    assume: Any = (),
    queues: Mapping[str, Queue] = QUEUES,
    source: str = "",
) -> Claim:
    """`derived(queue, *values)` equals the printed formula, at the values that `at` lists."""

    def member(queue: Queue) -> Claim:
        places = list(at(queue))
        return equal(
            [derived(queue, *place.values()) for place in places],
            [written_out(printed, queue, place) for place in places],
            assume=assume,
        )

    left = sp.Symbol(name) if isinstance(name, str) else name
    return for_each(queues, member, source=source, shown=equal(left, printed))


# Left of 0 and right of the slowest decay of every test queue.
near_zero = (s > -R(1, 10), s < 0)
scale = product(zetaN[i] / mu[i], i, L)
psi = Named("psi(s)", scale * product((s + mu[j]) / (s + zetaN[j]), j, L))
chi = Named("chi(s)", scale * s * product(s - zetaP[j], j, K - 1) / product(s - lam[j], j, K))
