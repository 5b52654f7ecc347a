"""A module from the texts of its functions, with just the helpers and imports that they use."""

import ast
import inspect
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from symqueue.numerics.runtime import arrays, decimal_functions, decimals, hyperexponential, loops
from symqueue.output.python.docstrings import docstring, paragraphs
from symqueue.output.templating import render

_THIRD_PARTY = ("numpy", "scipy")


@dataclass(frozen=True)
class Piece:
    """The text of a public function and its private parts, and constants that it may share."""

    text: str
    constants: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class _Library:
    """The runtime's definitions by name, and for each imported name its module and its clause."""

    definitions: dict[str, tuple[str, set[str]]]
    imports: dict[str, tuple[str, str]]


def module_text(title: str, pieces: Sequence[Piece]) -> str:
    library = _library()
    used = set().union(*(_global_names(piece.text) for piece in pieces))
    while (
        more := {
            n for name in used & library.definitions.keys() for n in library.definitions[name][1]
        }
        - used
    ):
        used |= more
    helpers = {name: text for name, (text, _) in library.definitions.items() if name in used}
    # Annotations are evaluated when a function is defined, so the types come first.
    types = [helpers.pop(name) for name in list(helpers) if not name.startswith("_")]
    constants = {name: text for piece in pieces for name, text in piece.constants.items()}
    about = "Functions take numbers or arrays, and raise ValueError outside their domains."
    return render(
        "module.py.jinja",
        docstring=docstring(paragraphs(title, about), indent=""),
        imports=_import_groups(library.imports[name] for name in used & library.imports.keys()),
        types=types,
        blocks=[
            *(piece.text.rstrip() for piece in pieces),
            *(constants[name] for name in sorted(constants)),
            *helpers.values(),
        ],
    )


def is_library_name(name: str) -> bool:
    return name in _library().definitions or name in _library().imports


def load(source: str, name: str) -> Callable[..., Any]:
    """The function of this name in a generated module."""
    namespace: dict[str, Any] = {"__name__": "generated"}
    # The source is the generator's own: a user's text reaches it only as names and docstrings.
    exec(compile(source, f"<generated {name}>", "exec"), namespace)  # noqa: S102
    return namespace[name]


def _global_names(source: str) -> set[str]:
    names: set[str] = set()
    for statement in ast.parse(source).body:
        nodes = list(ast.walk(statement))
        local = {node.arg for node in nodes if isinstance(node, ast.arg)}
        local |= {n.id for n in nodes if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Store)}
        names |= {node.id for node in nodes if isinstance(node, ast.Name)} - local
    return names


@cache
def _library() -> _Library:
    library = _Library({}, {})
    for module in (arrays, loops, hyperexponential, decimals, decimal_functions):
        lines = inspect.getsource(module).splitlines()
        end = 0
        for statement in ast.parse("\n".join(lines)).body:
            # From the end of the last statement, so that comments and decorators come along.
            start, end = end, statement.end_lineno or 0
            text = "\n".join(lines[start:end]).strip()
            match statement:
                case ast.Import(names=[alias]):
                    library.imports[alias.asname or alias.name] = (
                        alias.name,
                        ast.unparse(statement),
                    )
                case ast.ImportFrom(module=str(origin), names=aliases) if "symqueue" not in origin:
                    library.imports.update({alias.name: (origin, alias.name) for alias in aliases})
                case (
                    ast.FunctionDef(name=name)
                    | ast.ClassDef(name=name)
                    | ast.Assign(targets=[ast.Name(id=name)])
                ):
                    library.definitions[name] = (text, _global_names(text))
    return library


def _import_groups(imports: Iterable[tuple[str, str]]) -> list[list[str]]:
    """The standard library, then the rest, each sorted as isort does."""
    whole: dict[str, str] = {}
    parts: dict[str, str] = {}
    for origin, clause in sorted(
        imports, key=lambda pair: (pair[0], not pair[1].isupper(), pair[1])
    ):
        if clause.startswith("import "):
            whole[origin] = clause
        else:
            parts[origin] = (
                f"{parts[origin]}, {clause}"
                if origin in parts
                else f"from {origin} import {clause}"
            )
    lines = [*whole.items(), *parts.items()]
    groups = [
        [line for origin, line in lines if origin.startswith(_THIRD_PARTY) == late]
        for late in (False, True)
    ]
    return [group for group in groups if group]
