"""A claim and its verdict as Jupyter typesets them."""

from symqueue.output.latex import claim_latex, domain_latex, escape, latex
from symqueue.statements.claims import Claim
from symqueue.statements.verdicts import Verdict


def notebook_latex(claim: Claim | str, verdict: Verdict) -> str:
    """The claim, or words in its place, above its domain, its verdict and any counterexample."""
    if isinstance(claim, str):
        rows = [_text(claim)]
    else:
        rows = [rf"\displaystyle {claim_latex(claim)}"]
        if domain := domain_latex(claim):
            rows.append(_text("for ") + r",\; ".join(domain))
    rows.append(rf"\textbf{{{verdict.outcome}}}")
    if failure := verdict.counterexample:
        point = r",\; ".join(f"{latex(symbol)} = {latex(value)}" for symbol, value in failure.at)
        rows[-1] += _text(" at ") + point if point else ""
        rows.append(_text(f"left {failure.left}, right {failure.right}"))
    return r"$\begin{array}{l}" + r" \\ ".join(rows) + r"\end{array}$"


def _text(words: str) -> str:
    return rf"\text{{{escape(words)}}}"
