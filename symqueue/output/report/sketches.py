"""A small plot of the two sides of a refuted statement, around its counterexample."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby

import sympy as sp

from symqueue.checking.curves import Curves, curves_near
from symqueue.checking.workers import run_each
from symqueue.output.report.entries import Entry

_SECONDS_EACH = 5
# The frame in the template's SVG, less a margin.
_LEFT, _RIGHT, _TOP, _BOTTOM = 78, 362, 30, 149


@dataclass(frozen=True)
class Side:
    name: str
    strokes: list[str]
    dots: list[tuple[float, float]]


@dataclass(frozen=True)
class Sketch:
    """In the coordinates of the picture."""

    variable: str
    marker: float
    sides: list[Side]
    heights: list[tuple[float, str]]
    places: list[tuple[float, str, str]]


def sketches(entries: Sequence[Entry]) -> dict[int, Sketch]:
    """By the index of the entry, for those whose sides could be evaluated in time."""
    refuted = {
        index: (entry.claim, entry.verdict)
        for index, entry in enumerate(entries)
        if entry.claim is not None and entry.verdict.counterexample is not None
    }
    results = run_each(curves_near, refuted.values(), seconds=_SECONDS_EACH)
    return {
        index: _sketch(curves)
        for index, curves in zip(refuted, results, strict=True)
        if isinstance(curves, Curves) and any(map(math.isfinite, _heights(curves)))
    }


def _heights(curves: Curves) -> Iterator[float]:
    return (y for _, *both in curves.samples for y in both)


def _sketch(curves: Curves) -> Sketch:
    samples = sorted(curves.samples)
    first, last = samples[0][0], samples[-1][0]
    finite = list(filter(math.isfinite, _heights(curves)))
    low, high = min(finite), max(finite)

    def across(x: float) -> float:
        return _scale(x, first, last, _LEFT, _RIGHT)

    def up(y: float) -> float:
        return _scale(y, low, high, _BOTTOM, _TOP)

    discrete = curves.variable is None or curves.variable.is_integer
    sides = []
    for column, name in enumerate(("left", "right"), 1):
        points = [(sample[0], sample[column]) for sample in samples]
        runs = [list(run) for ok, run in groupby(points, lambda p: math.isfinite(p[1])) if ok]
        strokes = [" ".join(f"{across(x)},{up(y)}" for x, y in run) for run in runs]
        marked = [(x, y) for run in runs for x, y in run if discrete or x == curves.centre]
        sides.append(Side(name, strokes, [(across(x), up(y)) for x, y in marked]))
    ends = [(across(first), f"{first:.4g}", "start"), (across(last), f"{last:.4g}", "end")]
    return Sketch(
        curves.variable.name if isinstance(curves.variable, sp.Symbol) else "",
        across(curves.centre),
        sides,
        [(up(y), f"{y:.5g}") for y in dict.fromkeys((low, high))],
        ends if first < last else [],
    )


def _scale(value: float, low: float, high: float, start: float, end: float) -> float:
    share = (value / 2 - low / 2) / (high / 2 - low / 2) if high / 2 > low / 2 else 0.5
    return round(start + share * (end - start), 1)
