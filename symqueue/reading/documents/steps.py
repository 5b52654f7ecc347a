"""One link of a chain in a document, with everything that its reading may draw on."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from symqueue.reading.formulas.scope import Definition
from symqueue.reading.formulas.tokens import Token, Tokens, letters_in


@dataclass(frozen=True)
class Place:
    """Where a formula stands: how many of each unit came before it.

    A `scene` ends at a heading, where an example, an exercise or an item begins, and where the
    text names another queue.
    """

    file: str
    line: int
    formula: int
    display: int
    sentence: int
    paragraph: int
    scene: int
    section: int


@dataclass(frozen=True)
class Given:
    """A definition that the document gives, under the conditions stated beside it.

    It is `firm` if it comes from an instruction, or is a condition of the step itself.
    """

    definition: Definition
    place: Place
    conditions: tuple[Tokens, ...] = ()
    firm: bool = False

    @property
    def is_number(self) -> bool:
        return set(letters_in(self.definition.body)) <= {"e", "pi"}

    @property
    def is_one_member(self) -> bool:
        """Whether it may give one member and not a family, like `p_K = ...` and `r_m = 0`."""
        parameters, letters = self.definition.parameters, letters_in(self.definition.body)
        return len(parameters) == 1 and (
            parameters[0] in tuple("cmKMN") or parameters[0] not in letters
        )

    @property
    def is_value(self) -> bool:
        """Whether it is like `n = 0` or `p = q`, which more often names a case than a quantity."""
        first, *rest = self.definition.body
        symbol = not self.definition.parameters and self.definition.key.isidentifier()
        return symbol and (self.is_number or (first.kind == "letter" and not rest))


@dataclass(frozen=True)
class Equation:
    """An equation nearby that names nothing, such as `p + q = 1`."""

    left: Tokens
    right: Tokens
    place: Place


@dataclass(frozen=True)
class Context:
    """`definitions` has the candidates for each key, the likeliest first. `assumed` conditions
    bind the step; `stated` ones stand somewhere before it. `alone` and `called` are the names in
    use as factors and as functions. `before` and `after` are the words around the step.
    """

    definitions: Mapping[str, tuple[Given, ...]] = field(default_factory=dict)
    assumed: tuple[Tokens, ...] = ()
    stated: tuple[Tokens, ...] = ()
    equations: tuple[Equation, ...] = ()
    alone: frozenset[str] = frozenset()
    called: frozenset[str] = frozenset()
    before: str = ""
    after: str = ""


@dataclass(frozen=True)
class Link:
    """`left relation right`, the link with this `number` (from 0) in a chain of `length` links."""

    left: Tokens
    relation: Token
    right: Tokens
    number: int
    length: int
    approach: Tokens = ()
    uncertain: bool = False


@dataclass(frozen=True)
class Step:
    """Without a link there is nothing to check, for the `reason` given."""

    place: Place
    label: str | None
    source: str
    link: Link | None = None
    context: Context = field(default_factory=Context)
    reason: str = ""
    damaged: bool = False
