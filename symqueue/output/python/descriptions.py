"""What the docstring of a generated function says: formula, source, domain and accuracy."""

import math

from symqueue.numerics.measurement import Accuracy
from symqueue.numerics.planning import Plan
from symqueue.numerics.region import Span
from symqueue.numerics.solvers import LOADS, SolverAccuracy
from symqueue.output.plain import plain
from symqueue.output.python.docstrings import paragraphs
from symqueue.output.python.functions import condition_text
from symqueue.output.python.printers import INDENT
from symqueue.statements.expressions import named_quantities
from symqueue.statements.papers import Solver

_TARGET = "1e-13, or ten roundings times the condition number"


def describe_formula(plan: Plan, accuracy: Accuracy) -> list[str]:
    formula, region = plan.formula, plan.region
    lines = [*paragraphs(formula.summary or "The formula below, in double precision."), ""]
    lines += paragraphs(plain(formula.expression), indent=INDENT)
    for named in named_quantities(formula.expression):
        lines += paragraphs(f"where {named.name} = {plain(named.definition)}", indent=INDENT)
    domain = [f"{x.data} integer" for x in region.arguments if x.integer]
    domain += [condition_text(region, condition) for condition in region.conditions]
    lines += ["", *paragraphs(f"Source: {formula.source}." if formula.source else "")]
    lines += paragraphs(f"Domain: {'; '.join(domain) or 'all real numbers'}.")
    return [
        *lines,
        "",
        *paragraphs(_accuracy(plan, accuracy), shortfall(accuracy), _reach(plan, accuracy)),
    ]


def _accuracy(plan: Plan, accuracy: Accuracy) -> str:
    worst = _size(accuracy.worst) + _sensitive(accuracy.worst_sensitive)
    text = f"Worst relative error measured: {worst}."
    naive = f" Typed as written, the formula's is {_size(accuracy.worst_as_written)}."
    return text + naive * plan.as_typed


def _sensitive(error: float) -> str:
    return f" ({_size(error)} where the formula is ill-conditioned)" if error else ""


def _size(error: float) -> str:
    if error == math.inf:
        return "unbounded (inf or NaN)"
    return "above 0.1" if error == 1 else f"at most 1e{round(math.log10(error))}"


def shortfall(accuracy: Accuracy) -> str:
    """Where the target is missed, or nothing."""
    if accuracy.met:
        return ""
    ranges = ", ".join(f"{low:.3g} <= {x} <= {high:.3g}" for x, low, high in accuracy.missed)
    return f"The target of {_TARGET}, is NOT MET" + (
        f" at points with {ranges}." if ranges else "."
    )


def _reach(plan: Plan, accuracy: Accuracy) -> str:
    sentences = [f"Every point measured is within {_TARGET}."] if accuracy.met else []
    if sizes := [_sizes(span) for span in plan.region.spans if span.open_above or span.open_below]:
        sentences.append(
            f"Measured for {', '.join(sizes)}; other sizes take a slow path that was not measured."
        )
    if plan.region.root is not plan.region.truth:
        sentences.append("Integrals are by a fixed rule, and were measured against a finer one.")
    if accuracy.slow_share >= 0.005:
        sentences.append(
            f"About {accuracy.slow_share:.0%} of evenly spread points need slow decimal arithmetic."
        )
    if accuracy.unresolved * 50 > accuracy.points:
        sentences.append("Points at which no finite true value could be found were left out.")
    return " ".join(sentences)


def _sizes(span: Span) -> str:
    size = span.variable.data if span.low >= 0 else f"|{span.variable.data}|"
    text = f"{span.smallest:g} <= {size}" if span.open_below else size
    return f"{text} <= {span.largest:g}".replace("e+", "e")


def describe_solver(solver: Solver, accuracy: SolverAccuracy) -> list[str]:
    verdict = f"NOT MET on {accuracy.misses} of them" if accuracy.misses else "met on all of them"
    return paragraphs(
        solver.summary or "The stationary wait in the H_K/H_L/1 queue.",
        "The interarrival and service times are mixtures of exponentials, each given by its weights"
        " and its rates. The result has the mean, the variance, the atom at zero, the weights and"
        " decays of the tail, and the methods tail(t) and cdf(t).",
        f"Source: {solver.source}." if solver.source else "",
        "Domain: weights that add up to 1, positive rates, and a load below 1.",
        f"Worst relative error measured in those five: {_size(accuracy.worst)}"
        f"{_sensitive(accuracy.worst_sensitive)}, on {accuracy.queues} queues with loads from"
        f" {min(LOADS):g} to {max(LOADS):g}, and with rates spread over twelve decades or equal to"
        f" twelve digits. The target of {_TARGET}, is {verdict}.",
    )
