"""Finding a derivation: one of ours by its name, or a user's by its file."""

import pkgutil
import runpy
import sys
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, redirect_stdout
from importlib import import_module
from pathlib import Path
from typing import Any

import cloudpickle

from symqueue import derivations
from symqueue.commands.arguments import as_path
from symqueue.errors import InputError, SymqueueError, did_you_mean, not_a_file
from symqueue.statements.papers import Derivation
from symqueue.words import Paper

PaperSource = str | Path | Paper


def paper_names() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(derivations.__path__))


def load(*sources: PaperSource) -> list[Derivation]:
    """The derivations of the papers given, or of all that come with symqueue."""
    for source in sources:
        if not isinstance(source, PaperSource):
            raise InputError(f"a paper is a name, a file or a Paper, not {source!r}")
    found = [
        paper for source in dict.fromkeys(sources or paper_names()) for paper in _papers(source)
    ]
    loaded = [paper.derivation() for paper in found]
    names = [derivation.name.casefold() for derivation in loaded]
    for derivation in loaded:
        if names.count(derivation.name.casefold()) > 1:
            raise InputError(f"two of the papers are named {derivation.name}")
        if not derivation.statements:
            raise InputError(f"{derivation.name} has no statements to check")
    return loaded


def _papers(source: PaperSource) -> list[Paper]:
    if isinstance(source, Paper):
        return [source]
    name, known = str(source), paper_names()
    if name in known:
        return [import_module(f"{derivations.__name__}.{name}").paper]
    path = as_path(source)
    if path.suffix == ".py":
        if not path.is_file():
            raise not_a_file(path)
        return _papers_in(_run_file(path), path)
    if path.is_file():
        raise InputError(f"{path} is not a Python derivation; 'symqueue audit' checks documents")
    files = [str(file) for file in path.parent.glob("*.py") if file.stem == path.name]
    raise InputError(
        f"there is no paper {name!r}.{did_you_mean(name, files or known)} "
        f"Give a derivation file (.py) or one of: {', '.join(known)}."
    )


def _papers_in(namespace: Mapping[str, Any], path: Path) -> list[Paper]:
    papers = [value for value in namespace.values() if isinstance(value, Paper)]
    if not papers:
        raise InputError(f'{path} makes no paper; it needs a line such as paper = Paper("name")')
    return list(dict.fromkeys(papers))


def _run_file(path: Path) -> dict[str, Any]:
    try:
        # Standard output is for results, which may be JSON.
        with _neighbours_importable(path.resolve().parent), redirect_stdout(sys.stderr):
            return runpy.run_path(str(path))
    except SyntaxError as error:
        place = f"{error.filename}:{error.lineno}" if error.lineno else f"{path} is not Python"
        raise InputError(f"{place}: {error.msg}") from error
    except (Exception, SystemExit) as error:
        frames = traceback.extract_tb(error.__traceback__)
        lines = [f":{frame.lineno}" for frame in frames if frame.filename == str(path)]
        kind = "" if isinstance(error, SymqueueError) else f"{type(error).__name__}: "
        place = f"{path}{lines[-1] if lines else ''}"
        raise InputError(f"{place}: {kind}{error}{_near_attribute(error)}") from error


def _near_attribute(error: BaseException) -> str:
    if not isinstance(error, AttributeError) or error.name is None:
        return ""
    near = did_you_mean(error.name, (name for name in dir(error.obj) if name[0] != "_"))
    return near and f".{near}"


@contextmanager
def _neighbours_importable(folder: Path) -> Iterator[None]:
    """A derivation may import the modules beside it. Workers cannot, so they are sent copies."""
    before = set(sys.modules)
    sys.path.insert(0, str(folder))
    try:
        yield
    finally:
        sys.path.remove(str(folder))
        for name in set(sys.modules) - before:
            file = Path(getattr(sys.modules[name], "__file__", None) or "")
            if folder in (file.parent, file.parent.parent) and "." not in name:
                cloudpickle.register_pickle_by_value(sys.modules[name])
