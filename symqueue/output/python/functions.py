"""The text of one generated function: its checks, its regimes and its last resort."""

import textwrap
from collections.abc import Sequence
from fractions import Fraction

from symqueue.numerics.forms import Regime
from symqueue.numerics.graph import Node, every_node
from symqueue.numerics.planning import Plan
from symqueue.numerics.region import Region, Span
from symqueue.numerics.tails import SERIES
from symqueue.output.python.decimal_printer import DecimalPrinter
from symqueue.output.python.docstrings import docstring, paragraphs
from symqueue.output.python.printers import (
    INDENT,
    LINE_LENGTH,
    Binding,
    NumpyPrinter,
    literal,
    tail_name,
)
from symqueue.output.templating import render

_TRUNCATION = "Within the guards, the terms left out are below 2^-54 of these."


def function_text(plan: Plan, about: Sequence[str]) -> str:
    region, name = plan.region, plan.formula.name
    names = [x.data for x in region.arguments]
    regimes = [
        {
            "name": f"_{name}_{place}",
            "about": _about(regime),
            "lines": _regime_lines(region, regime),
        }
        for place, regime in enumerate(plan.regimes, 1)
    ]
    steps = [*(regime["name"] for regime in regimes), f"_in_decimals(_{name}_as_written)"]
    checks, beyond = _checks(region), _beyond(region.spans)
    return render(
        "function.py.jinja",
        name=name,
        names=names,
        parameters=[f"{x}: ArrayLike" for x in names],
        docstring=docstring(about),
        checks=[*checks, *beyond],
        steps=steps,
        call=["regimes", *names, *(["beyond=beyond"] if beyond else [])],
        regimes=regimes,
        as_written=_as_written_lines(region),
        bracketed=bracketed,
    )


def bracketed(opening: str, items: Sequence[str], closing: str, indent: str = "") -> str:
    """On one line if it fits, else one item a line."""
    line = f"{indent}{opening}{', '.join(items)}{closing}"
    if len(line) <= LINE_LENGTH:
        return line
    lines = [opening, *(f"{INDENT}{item}," for item in items), closing]
    return "\n".join(indent + line for line in lines)


def tail_definitions(plan: Plan) -> dict[str, str]:
    """The coefficients that the regimes use, by name."""
    definitions = {}
    for regime in plan.regimes:
        for tail in (node.data for node in every_node(regime.form.node) if node.op == "tail"):
            says = f"Coefficients in {SERIES[tail.series].says}. {_TRUNCATION}"
            comment = "".join(f"# {line}\n" for line in textwrap.wrap(says, LINE_LENGTH - 2))
            items = [literal(coefficient).text for coefficient in tail.coefficients()]
            definitions[tail_name(tail)] = comment + bracketed(f"{tail_name(tail)} = (", items, ")")
    return definitions


def condition_text(region: Region, condition: Node) -> str:
    printer = NumpyPrinter(region.arguments, condition)
    (code,) = printer.expressions([condition])
    given = ", ".join(line.strip() for line in printer.lines)
    return (
        (code.text + (f", where {given}" if given else ""))
        .replace("np.", "")
        .replace("special.", "")
    )


def _about(regime: Regime) -> str:
    sentence = "; ".join(regime.form.notes)
    return docstring(paragraphs(f"{sentence[0].upper()}{sentence[1:]}."))


def _regime_lines(region: Region, regime: Regime) -> list[str]:
    conditions = regime.conditions
    printer = NumpyPrinter(region.arguments, regime.form.node, *conditions)
    value, *guards = printer.expressions([regime.form.node, *conditions])
    safe = " & ".join(guard.within(Binding.ATOM if guards[1:] else 0) for guard in guards) or "True"
    if len(f"{INDENT}return {value.text}, {safe}") <= LINE_LENGTH and len(guards) < 2:
        printer.write(f"return {value.text}, {safe}")
        return printer.lines
    if len(f"{INDENT}safe = {safe}") <= LINE_LENGTH:
        printer.write(f"safe = {safe}")
    else:
        for place, guard in enumerate(guards):
            printer.write(
                f"safe = {'safe & ' * bool(place)}{guard.within(Binding.ATOM * bool(place))}"
            )
    printer.write(f"return {value.text}, safe")
    return printer.lines


def _as_written_lines(region: Region) -> list[str]:
    printer = DecimalPrinter(region.arguments, region.root)
    printer.give([region.root])
    return printer.lines[not printer.lines[0] :]


def _checks(region: Region) -> list[str]:
    lines = [f"{INDENT}{x.data} = _floats({x.data})" for x in region.arguments]
    for x in region.arguments:
        if x.integer:
            lines.append(
                _require(f"np.floor({x.data}) == {x.data}", f"{x.data} is an integer", INDENT)
            )
    joint = []
    for condition in region.conditions:
        varying = [side for side in condition.args if side.variables]
        bound = (
            condition.op in ("lt", "le") and len(varying) == 1 and varying[0] in region.arguments
        )
        printer = NumpyPrinter(region.arguments, condition)
        if bound:
            end = "_greatest" if varying[0] is condition.args[0] else "_least"
            printer.show(varying[0], f"{end}({varying[0].data})")
        (code,) = printer.expressions([condition])
        text = condition_text(region, condition)
        if bound:
            lines += [*printer.lines, _require(code.text, text, INDENT)]
        else:
            joint += [
                *(INDENT + line for line in printer.lines),
                _require(code.text, text, 2 * INDENT),
            ]
    return lines + ([f'{INDENT}with np.errstate(all="ignore"):', *joint] if joint else [])


def _require(test: str, text: str, indent: str) -> str:
    return bracketed(
        "_require(", [test, f'"{textwrap.shorten(text, 80, placeholder=" ...")}"'], ")", indent
    )


def _beyond(spans: Sequence[Span]) -> list[str]:
    """Statements that find the arguments of sizes that were not measured."""
    tests = []
    for span in spans:
        if span.open_above or span.open_below:
            smallest = span.smallest if span.open_below else 0
            sizes = [literal(Fraction(repr(size))).text for size in (smallest, span.largest)]
            tests.append(f"_outside({span.variable.data}, {', '.join(sizes)})")
    if len(line := f"{INDENT}beyond = {' | '.join(tests)}") <= LINE_LENGTH:
        return [line] if tests else []
    return [
        f"{INDENT}beyond = {'beyond | ' * bool(place)}{test}" for place, test in enumerate(tests)
    ]
