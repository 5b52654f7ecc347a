"""Generated functions beside `lambdify`, and the H_K/H_L/1 solver beside a matrix-analytic one."""

import statistics
from collections.abc import Callable
from functools import partial

import mpmath
import numpy as np
import sympy as sp
from harness import Row, seconds

from symqueue import codegen
from symqueue.commands.codegen import module_source
from symqueue.output.python.modules import load
from symqueue.statements.papers import Solver

WIDE, LOADS, RATES = (1e-12, 1e12), (1e-8, 1e8), (1e-6, 1e6)
FORMULAS = {
    "(exp(x) - x - 1)/(x*(exp(x) - 1))": {"x": WIDE},
    "2^(1 - 2*c)*Gamma(2*c + 1)/Gamma(c + 1)^2": {"c": WIDE},
    "x*(1/2 + (1 - exp(-4*x))/(8*x))": {"x": WIDE},
    "1/2 - (1 - exp(-x))/x + 1/(2*(1 + x))": {"x": WIDE},
    "r/(1 - (n*r/(1 + n*r))^n) - r^2": {"n": (1, 1e3), "r": LOADS},
    "(b - sqrt(b^2 - 4*c))/2": {"b": (2.5, 1e9), "c": (1e-12, 1)},
    "(1 + x)*log(1 + x) - x": {"x": WIDE},
    "r/(1 - r) - (K + 1)*r^(K + 1)/(1 - r^(K + 1))": {"K": (1, 1e4), "r": RATES},
    "1 - (b*exp(-a*t) - a*exp(-b*t))/(b - a)": {"a": RATES, "b": RATES, "t": RATES},
}
SPEEDUPS = {2: 5, 10: 10, 50: 1000}

Queue = tuple[np.ndarray, np.ndarray, np.ndarray, np.ndarray]


def measure() -> list[Row]:
    source = module_source("", [Solver("wait", "hyperexponential_wait")], seconds=60)
    solve = load(source, "wait")
    return [*_functions(), *(_solver(solve, phases) for phases in SPEEDUPS), _heavy_traffic(solve)]


def _functions() -> list[Row]:
    random = np.random.default_rng(0)
    ratios, generating = [], []
    for formula, ranges in FORMULAS.items():
        bounds = [f"{low:.12f} <= {x} <= {high:.12f}" for x, (low, high) in ranges.items()]
        generate = partial(codegen, formula, "f", assume=bounds)
        result = generate()
        generating.append(seconds(generate))
        symbols = {symbol.name: symbol for symbol in result.expression.free_symbols}
        naive = sp.lambdify(
            [symbols[x] for x in ranges], result.expression.doit(), ["scipy", "numpy"]
        )
        grid = {x: np.exp(random.uniform(*np.log(span), 100_000)) for x, span in ranges.items()}
        with np.errstate(all="ignore"):
            peer = seconds(partial(naive, *grid.values()), 9)
        ratios.append(seconds(partial(result.function, **grid), 9) / peer)
    median = statistics.median(ratios)
    return [
        Row(
            f"A generated function on 100,000 points, median of {len(ratios)}",
            f"{median:.1f} times (from {min(ratios):.1f} to {max(ratios):.1f})",
            "`sympy.lambdify` with NumPy",
            "at most 3 times its time",
            median <= 3,
        ),
        Row(
            "Generating one of those, the slowest",
            f"{max(generating):.1f} s",
            "",
            "10 s",
            max(generating) <= 10,
        ),
    ]


def _queue(phases: int, load: float) -> Queue:
    random = np.random.default_rng(phases)
    a, b = random.dirichlet(np.ones(phases), 2)
    lam, mu = np.exp(random.uniform(-2, 2, (2, phases)))
    return a, lam * load * (a @ (1 / lam)) / (b @ (1 / mu)), b, mu


def _peer_mean(queue: Queue) -> float:
    from line_solver.lib.thirdparty.butools.queues import MMAPPH1FCFS

    a, lam, b, mu = queue
    arrivals = [np.matrix(np.diag(-lam)), np.matrix(np.outer(lam, a))]
    sojourn = MMAPPH1FCFS(arrivals, [np.matrix(b)], [np.matrix(np.diag(-mu))], "stMoms", 1)
    return float(np.real(np.ravel(sojourn)[0])) - b @ (1 / mu)


def _solver(solve: Callable, phases: int) -> Row:
    queue = _queue(phases, 0.8)
    ours = seconds(partial(solve, *queue), 30)
    means: list[float] = []
    peer = seconds(lambda: means.append(_peer_mean(queue)), 1 if phases > 10 else 10)
    agree = abs(means[0] / solve(*queue).mean - 1) < 1e-6
    return Row(
        f"Mean wait of H{phases}/H{phases}/1",
        f"{ours * 1e3:.2g} ms, {peer / ours:.0f} times as fast",
        f"`MMAPPH1FCFS`: {peer * 1e3:.1f} ms",
        f"{SPEEDUPS[phases]} times as fast",
        bool(agree and peer / ours >= SPEEDUPS[phases]),
    )


def _heavy_traffic(solve: Callable) -> Row:
    load = 0.999999
    ours = peer = 0.0
    for phases in (2, 10):
        queue = _queue(phases, load)
        true = _true_mean(queue)
        ours = max(ours, float(abs(solve(*queue).mean / true - 1)))
        peer = max(peer, float(abs(_peer_mean(queue) / true - 1)))
    # The mean is near c/(1 - load), so its condition number in the rates is at least this.
    allowed = 10 * 2.0**-53 * 2 * load / (1 - load)
    return Row(
        f"Error of the mean wait at load {load}, 2 and 10 phases",
        f"{ours:.0e}",
        f"`MMAPPH1FCFS`: {peer:.0e}",
        f"ten roundings times the condition number, {allowed:.0e}",
        ours <= allowed,
    )


def _true_mean(queue: Queue) -> mpmath.mpf:
    """From the zeros of A*(z) B*(-z) - 1, bisected in 60 digits."""
    mp = mpmath.mp.clone()
    mp.dps = 60
    a, lam, b, mu = ([mp.mpf(x) for x in part] for part in queue)

    def transform(weights: list, rates: list, s: mpmath.mpf) -> mpmath.mpf:
        return mp.fsum(w * r / (r + s) for w, r in zip(weights, rates, strict=True)) / sum(weights)

    mean = mp.mpf(0)
    for low, high in zip([0, *sorted(mu)], sorted(mu), strict=False):
        mean -= 1 / high
        for _ in range(150):
            z = (low + high) / 2
            low, high = (z, high) if transform(a, lam, z) * transform(b, mu, -z) < 1 else (low, z)
        mean += 1 / z
    return mean
