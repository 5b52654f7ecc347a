"""Symbolic derivation and verification in queueing theory.

The functions here are the commands of the same names. A derivation file is written with
`symqueue.words`.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from symqueue.errors import InputError, LimitError, ReadingError, SymqueueError

if TYPE_CHECKING:
    from symqueue.commands.audit import audit
    from symqueue.commands.build import build
    from symqueue.commands.check import check
    from symqueue.commands.codegen import codegen
    from symqueue.commands.compare import compare
    from symqueue.commands.derive import derive
    from symqueue.commands.verify import verify

__version__ = "0.1.0"
__all__ = [
    "InputError",
    "LimitError",
    "ReadingError",
    "SymqueueError",
    "audit",
    "build",
    "check",
    "codegen",
    "compare",
    "derive",
    "verify",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that `symqueue --help` does not wait for SymPy.
    if name in __all__:
        return getattr(import_module(f"symqueue.commands.{name}"), name)
    raise AttributeError(f"module 'symqueue' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
