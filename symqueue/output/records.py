"""Verdicts as JSON values."""

from typing import Any

from symqueue.statements.verdicts import Counterexample


def counterexample_record(counterexample: Counterexample | None) -> dict[str, Any] | None:
    if counterexample is None:
        return None
    return {
        "at": {symbol.name: str(value) for symbol, value in counterexample.at},
        "left": counterexample.left,
        "right": counterexample.right,
        "case": counterexample.case or None,
    }
