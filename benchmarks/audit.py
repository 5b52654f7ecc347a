"""`audit` on documents of 100 and of 1,000 displays."""

import tempfile
from itertools import cycle, islice
from pathlib import Path

from harness import Row, seconds

from symqueue import audit

# Each display has a number of its own in place of N, so that no result can be reused. All are
# between 2 and 3: with larger numbers a series has more terms, and late displays would be harder.
DISPLAYS = (
    r"\rho = \frac{\lambda}{N\mu}",
    r"p(n) = (1 - \rho)\rho^n, \quad n = 0, 1, \dots",
    r"L = \sum_{n=0}^\infty (n + N) p(n) = N + \frac{\rho}{1 - \rho}",
    r"\int_0^\infty t e^{-N\mu t}\,dt = \frac{1}{(N\mu)^2}",
    r"W = \frac{1}{\mu} + \frac{N\lambda}{\mu(\mu - N\lambda)} = \frac{1}{\mu - N\lambda}",
    r"\lambda \pi_n = N \mu \pi_{n+1}",
    r"\sum_{k=0}^K (k + N) = \frac{(K + 1)(K + 2 \cdot N)}{2}",
    r"\frac{d}{dz} \frac{N}{1 - \rho z} = \frac{N\rho}{(1 - \rho z)^2}",
    r"P(T > t) = \int_t^\infty N e^{-Nu}\,du = e^{-Nt}",
    r"\sum_{k=0}^\infty k \frac{(Na)^k}{k!} = Na e^{-Na}",
)


def _seconds_for(count: int) -> float:
    lines = [
        rf"Next we have \begin{{equation}} {display.replace('N', f' 2.{n:03} ')}. \end{{equation}}"
        for n, display in enumerate(islice(cycle(DISPLAYS), count))
    ]
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "notes.tex")).write_text("\n".join(lines), encoding="utf-8")
        return seconds(lambda: audit(path))


def measure() -> list[Row]:
    small, large = _seconds_for(100), _seconds_for(1000)
    return [
        Row("audit 100 displays, a tenth wrong", f"{small:.1f} s", "", "60 s", small <= 60),
        Row(
            "audit 1,000 displays",
            f"{large:.1f} s ({large / small:.1f} times as long)",
            "",
            "12 times",
            large <= 12 * small,
        ),
    ]
