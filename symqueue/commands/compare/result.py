"""What `compare` answers, as text, JSON and LaTeX."""

from dataclasses import dataclass
from typing import Any

import sympy as sp

from symqueue.commands.compare.contest import CUSTOMER
from symqueue.output.notebook import notebook_latex
from symqueue.output.plain import plain
from symqueue.output.records import verdict_record
from symqueue.output.repair_text import assumption_texts
from symqueue.output.verdict_text import counterexample_line, printable, verdict_line
from symqueue.statements.claims import Assumptions, Comparison
from symqueue.statements.expressions import named_quantities
from symqueue.statements.verdicts import Counterexample, Outcome, Verdict

_MOST_NODES_SHOWN = 300
_MOST_BITS_SHOWN = 200


@dataclass(frozen=True, repr=False)
class Ranking:
    """The verdict on `claim`, and where it is refuted the verdict on the `reverse` order.

    In the reverse's counterexample, `left` belongs to the second queue.
    """

    reading: str
    claim: Comparison
    details: Verdict
    reverse: Verdict | None = None
    holds_if: Assumptions = ()

    @property
    def verdict(self) -> Outcome:
        return self.details.outcome

    @property
    def counterexample(self) -> Counterexample | None:
        return self.details.counterexample

    @property
    def customer(self) -> int | None:
        """The customer for whom the order of all waits fails."""
        at = dict(self.counterexample.at) if self.counterexample else {}
        return int(at[CUSTOMER]) if CUSTOMER in at else None

    def to_json(self) -> dict[str, Any]:
        reverse = self.reverse
        return {
            **verdict_record(self.details),
            "reading": self.reading,
            "formula": self._formula() or None,
            "assumptions": self._assumptions(),
            "customer": self.customer,
            "reverse": reverse and verdict_record(reverse),
            "holds_if": " and ".join(map(plain, self.holds_if)) or None,
            "suggestions": ["swap the queues"] if reverse and reverse.outcome.established else [],
        }

    def __repr__(self) -> str:
        return printable("\n".join(f"{label:<9} {text}" for label, text in self._rows()))

    def _repr_latex_(self) -> str:
        return notebook_latex(self.claim if self._formula() else self.reading, self.details)

    def _rows(self) -> list[tuple[str, str]]:
        rows = [("reading", self.reading), ("that is", self._formula())]
        shown = (self.claim.left, self.claim.right) if rows[-1][1] else ()
        definitions = named_quantities(*shown, *self.claim.assumptions)
        rows += [("where", f"{plain(named)} = {plain(named.definition)}") for named in definitions]
        rows += [("assuming", ", ".join(self._assumptions()))]
        rows += _verdict_rows("verdict", self.details)
        rows += [("holds if", " and ".join(map(plain, self.holds_if)))]
        rows += _verdict_rows("reverse", self.reverse) if self.reverse else []
        return [(label, text) for label, text in rows if text]

    def _assumptions(self) -> list[str]:
        return list(dict.fromkeys(assumption_texts(self.claim)))

    def _formula(self) -> str:
        """The inequality itself, unless it would fill the screen."""
        for count, node in enumerate(
            sp.preorder_traversal(sp.Tuple(self.claim.left, self.claim.right))
        ):
            long = node.is_Rational and max(abs(node.p), node.q).bit_length() > _MOST_BITS_SHOWN
            if long or count > _MOST_NODES_SHOWN:
                return ""
        return plain(self.claim)


def _verdict_rows(label: str, verdict: Verdict) -> list[tuple[str, str]]:
    failure = counterexample_line(verdict.counterexample) if verdict.counterexample else ""
    return [(label, verdict_line(verdict)), ("fails", failure)]
