"""Quantities drawn against a parameter."""

import io
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from importlib.util import find_spec
from pathlib import Path

from symqueue.errors import InputError
from symqueue.output.files import write_atomically
from symqueue.output.verdict_text import printable

# With no dates, two runs write the same bytes.
_METADATA: dict[str, dict[str, None]] = {
    "svg": {"Date": None},
    "png": {},
    "pdf": {"CreationDate": None},
}
# Values that span more than this factor get a logarithmic axis.
WIDEST_LINEAR_SPAN = 1000


@dataclass(frozen=True)
class Curve:
    """A height is NaN where there is no value. `discrete` says that the parameter counts."""

    label: str
    places: tuple[float, ...]
    heights: tuple[float, ...]
    discrete: bool = False


def picture_format(path: Path) -> str:
    """The format that the file's name asks for. Call it first: it says what would fail later."""
    kind = path.suffix.lower().lstrip(".")
    if kind not in _METADATA:
        raise InputError(f"a plot is written as .svg, .png or .pdf, not as {path.name!r}")
    if find_spec("matplotlib") is None:
        raise InputError("plots need matplotlib: pip install matplotlib")
    return kind


def write_plot(path: Path, title: str, parameter: str, curves: Sequence[Curve]) -> None:
    from matplotlib import rc_context
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator

    kind, picture = picture_format(path), io.BytesIO()
    with rc_context({"text.parse_math": False, "svg.fonttype": "none", "svg.hashsalt": "0"}):
        figure = Figure(figsize=(7, 4.4), dpi=150, layout="constrained")
        axes = figure.subplots()
        for curve in curves:
            axes.plot(
                curve.places,
                curve.heights,
                "o-" if curve.discrete else "-",
                ms=4,
                label=curve.label,
            )
        axes.set_title(textwrap.fill(printable(title), 80, max_lines=3), fontsize=11)
        axes.set_xlabel(parameter)
        axes.set_ylabel(textwrap.fill(", ".join(curve.label for curve in curves), 50))
        axes.grid(alpha=0.3)
        if len(curves) > 1:
            axes.legend()
        if curves[0].discrete:
            axes.xaxis.set_major_locator(MaxNLocator(integer=True))
        elif _is_wide(curves[0].places):
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter("{x:g}")
        if _is_wide([height for curve in curves for height in curve.heights]):
            axes.set_yscale("log")
            axes.yaxis.set_major_formatter("{x:g}")
        figure.savefig(picture, format=kind, metadata=_METADATA[kind])
    write_atomically(path, picture.getvalue())


def _is_wide(values: Sequence[float]) -> bool:
    known = [value for value in values if value == value]
    return 0 < min(known) * WIDEST_LINEAR_SPAN < max(known)
