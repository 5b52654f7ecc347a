"""The symbol table: what is defined, what is a plain symbol, and which readings are chosen."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from functools import reduce

import sympy as sp

from symqueue.reading.formulas.tokens import Tokens


@dataclass(frozen=True)
class Definition:
    """`key` is the head with a hole for each parameter: `rho`, `p(#)`, `p_#`, `P(X=#)`, `E[L]`.

    The body is read where it is used, so definitions may come in any order.
    """

    key: str
    parameters: tuple[str, ...]
    body: Tokens

    @property
    def head(self) -> str:
        """The key with the parameters in their holes."""
        return reduce(lambda head, name: head.replace("#", name, 1), self.parameters, self.key)


class Doubt(StrEnum):
    """Notation that people use in two ways. Each value says what the less usual reading is."""

    SLASH = "a/bc as (a/b)c"
    BARE_ARGUMENT = "a function without brackets as taking one factor"
    POWER_OF_CALL = "log(x)^2 as log(x^2)"
    LOGARITHM = "log to base 10"
    BINARY_LOGARITHM = "log to base 2"
    REACH = "an operator as reaching over one factor"
    LONG_REACH = "an operator as reaching over the terms after it"
    MIXED_NUMBER = "a whole number before a fraction as their sum"
    FALLING = "(x)_n as a falling factorial"
    FACTOR = "a letter before a bracket as a factor"
    POWER = "a bracket in a superscript as an exponent"
    MOMENT = "E[X]^2 as E[X^2]"
    FROM_ONE = "a sum without limits as starting at 1"
    SPECIAL_FUNCTION = "a letter as the special function that it usually names"
    IMAGINARY = "i as the imaginary unit"


@dataclass
class Scope:
    """`alone` holds the names that are factors before a bracket, `declared` those that the
    assumptions mention, and `called` those that a `typeset` document also uses as functions.

    Reading takes the less usual side of the doubts in `chosen`. It notes the doubts that it `met`,
    the definitions that it `used`, and the keys that it found `missing`.
    """

    definitions: Mapping[str, Definition] = field(default_factory=dict)
    alone: set[str] = field(default_factory=set)
    declared: set[str] = field(default_factory=set)
    called: Collection[str] = ()
    typeset: bool = False
    chosen: frozenset[Doubt] = frozenset()
    met: set[Doubt] = field(default_factory=set)
    used: dict[str, sp.Expr] = field(default_factory=dict)
    missing: set[str] = field(default_factory=set)
    # What a subscripted symbol becomes when a variable in its subscript turns out to be bound.
    indexed: dict[sp.Symbol, sp.Expr] = field(default_factory=dict)
    integration_variables: list[str] = field(default_factory=list)
    expanding: list[str] = field(default_factory=list)
    depth: int = 0

    def prefers(self, doubt: Doubt) -> bool:
        self.met.add(doubt)
        return doubt in self.chosen

    def find(self, key: str) -> Definition | None:
        # In a document, a letter in its own definition is the letter as it was before.
        if self.typeset and key in self.expanding:
            return None
        if key not in self.definitions:
            self.missing.add(key)
        return self.definitions.get(key)
