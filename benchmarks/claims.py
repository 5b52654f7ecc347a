"""Typed claims, beside latex2sympy2_extended with SymPy's `simplify`, and a cold start.

The claims are the acceptance sample where ../shared holds it, and otherwise 48 of the test corpus.
"""

import json
import random
import subprocess
import sys
from pathlib import Path

import sympy as sp
from harness import Row, seconds

from symqueue import check
from symqueue.checking import workers
from symqueue.reading.formulas import read_claim
from symqueue.statements.claims import shown_parts
from symqueue.statements.domain import Domain

ROOT = Path(__file__).parents[1]
ACCEPTANCE = ROOT.parent / "shared" / "acceptance" / "cases" / "claims.json"
TIMEOUT = 20

Case = tuple[str, list[str], bool]


def _cases() -> list[Case]:
    if ACCEPTANCE.exists():
        cases = json.loads(ACCEPTANCE.read_text(encoding="utf-8"))
        return [(case["claim"], case["assume"], case["truth"]) for case in cases]
    sys.path.append(str(ROOT / "tests"))
    from support import claim_corpus

    sample = random.Random(0).sample(list(claim_corpus.cases()), 48)
    return [(case.text, list(case.assume), case.truth) for case in sample]


def _ours(text: str, assume: list[str]) -> bool | None:
    verdict = check(text, assume, timeout=TIMEOUT).verdict
    return True if verdict.established else False if verdict == "refuted" else None


def _declared(text: str, assume: list[str]) -> dict[str, dict[str, bool]]:
    """As much of the assumptions as SymPy's symbols can carry."""
    from symqueue.checking.provers.signs import implied

    part = next(shown_parts(read_claim(text, assume)))
    domain = Domain.of([part.left, part.right], part.assumptions)
    facts = {
        symbol.name: {
            "integer": symbol.is_integer,
            "positive": implied(symbol > 0, domain),
            "nonnegative": implied(symbol >= 0, domain),
        }
        for symbol in domain.symbols
    }
    return {name: {flag: True for flag in flags if flags[flag]} for name, flags in facts.items()}


def _simplified(text: str, declared: dict[str, dict[str, bool]]) -> bool | None:
    from latex2sympy2_extended import latex2sympy

    relation = latex2sympy(text)
    symbols = {
        s: sp.Symbol(s.name, real=True, **declared.get(s.name, {})) for s in relation.free_symbols
    }
    gap = sp.simplify((relation.lhs - relation.rhs).xreplace(symbols).doit())
    answer = gap == 0 if isinstance(relation, sp.Eq) else relation.func(gap, 0)
    return bool(answer) if answer in (True, False) else None


def _peer(text: str, declared: dict[str, dict[str, bool]]) -> bool | None:
    answer = workers.run(_simplified, text, declared, seconds=TIMEOUT)
    return None if isinstance(answer, workers.Stopped) else answer


def _score(answers: list[bool | None], cases: list[Case]) -> str:
    pairs = [(answer, truth) for answer, (*_, truth) in zip(answers, cases, strict=True)]
    right, wrong = (
        sum(answer is (truth == agree) for answer, truth in pairs) for agree in (True, False)
    )
    return f"{right} right, {wrong} wrong"


def measure() -> list[Row]:
    import cloudpickle
    import latex2sympy2_extended  # noqa: F401 - its absence would look like a peer that fails fast

    cloudpickle.register_pickle_by_value(sys.modules[__name__])
    cases = _cases()
    declared = [_declared(text, assume) for text, assume, _ in cases]
    answers: dict[str, list[bool | None]] = {}
    ours = seconds(lambda: answers.update(ours=[_ours(text, assume) for text, assume, _ in cases]))
    peer = seconds(
        lambda: answers.update(peer=[_peer(c[0], d) for c, d in zip(cases, declared, strict=True)])
    )
    command = [sys.executable, "-m", "symqueue", "check", "1/(1 - x) = 1 + x/(1 - x)"]
    cold = seconds(lambda: subprocess.run(command, check=True, capture_output=True), repeat=3)
    return [
        Row(
            f"Check {len(cases)} claims, with repairs",
            f"{ours:.1f} s, {_score(answers['ours'], cases)}",
            f"latex2sympy2_extended and simplify: {peer:.1f} s, {_score(answers['peer'], cases)}",
            "16 s, and a quarter of the peer's time",
            ours <= min(16, peer / 4),
        ),
        Row("A simple claim from a cold start", f"{cold:.2f} s", "", "1.5 s", cold <= 1.5),
    ]
