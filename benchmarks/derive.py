"""Deriving and checking closed forms, beside SymPy's inverse Laplace transform."""

import sympy as sp
from harness import Row, seconds

from symqueue import derive


def _hyperexponential(rates: list[sp.Rational]) -> str:
    weights = [sp.Rational(i, 210) for i in range(1, 21)]
    return f"Hyperexponential({weights},{rates})"


def _derived(queue: str, quantity: str, **options: int) -> float:
    """The time of a first call for this queue, in a worker that has loaded its modules."""

    def work() -> None:
        assert derive(queue, quantity, **options).verdict.established

    return seconds(work)


def _sympy_erlang_variance() -> None:
    s = sp.Symbol("s")
    t, rate = sp.symbols("t lambda", positive=True)
    gap = (12 * rate / (12 * rate + s)) ** 12
    variance = rate * (1 + gap) / (s**2 * (1 - gap)) - 2 * rate**2 / s**3
    sp.inverse_laplace_transform(sp.cancel(variance), s, t)


def measure() -> list[Row]:
    derive("E2/D/inf", "number.variance")
    derive("Erlang(2,1)/Erlang(3,4)/1", "wait.mean")
    peer = seconds(_sympy_erlang_variance)
    small, large = (_derived(f"E{n}/D/inf", "number.variance") for n in (12, 200))
    arrivals = _hyperexponential([sp.Rational(17 * i, 15) for i in range(1, 21)])
    service = _hyperexponential([sp.Integer(i * i) for i in range(1, 21)])
    mixed = _derived(f"{arrivals}/{service}/1", "wait.mean", digits=30)
    return [
        Row(
            "E12/D/inf variance, derived and checked",
            f"{small:.2f} s",
            f"SymPy's inversion alone: {peer:.1f} s",
            "10 times as fast",
            10 * small <= peer,
        ),
        Row("E200/D/inf variance, derived and checked", f"{large:.2f} s", "", "1 s", large <= 1),
        Row("H20/H20/1 mean wait to 30 digits, checked", f"{mixed:.2f} s", "", "1 s", mixed <= 1),
    ]
