"""The ways to read a step: which definitions apply, and which side of each doubt is meant."""

import heapq
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import count

import sympy as sp
from sympy.core.function import AppliedUndef
from sympy.core.relational import Relational

from symqueue.errors import InputError
from symqueue.reading.documents.steps import Given, Link, Step
from symqueue.reading.formulas import nodes
from symqueue.reading.formulas.conditions import Facts, read_facts
from symqueue.reading.formulas.links import read_link
from symqueue.reading.formulas.parser import Parser
from symqueue.reading.formulas.scope import Doubt, Scope
from symqueue.reading.formulas.settling import may_be_imaginary, settled_claims
from symqueue.reading.formulas.tokens import Tokens, letters_in
from symqueue.statements.claims import SimpleClaim
from symqueue.statements.expressions import Named

MOST_READINGS = 80


@dataclass(frozen=True)
class Choice:
    """For each key, which of the candidates applies."""

    ranks: frozenset[tuple[str, int]] = frozenset()
    doubts: frozenset[Doubt] = frozenset()

    def with_rank(self, key: str, rank: int | None) -> "Choice":
        others = {pair for pair in self.ranks if pair[0] != key}
        return replace(self, ranks=frozenset(others if rank is None else others | {(key, rank)}))


@dataclass(frozen=True)
class Reading:
    """`written` is the link alone, and `claim` has its types and the assumptions that bind it.

    `used` are the definitions that went in; `one_sided` are the keys met on one side only.
    """

    step: Step
    choice: Choice
    written: SimpleClaim
    scope: Scope
    used: tuple[Given, ...]
    met: frozenset[Doubt]
    one_sided: frozenset[str] = field(default_factory=frozenset)

    @cached_property
    def claim(self) -> SimpleClaim:
        facts = self._facts(self.step.context.assumed, self.written)
        facts.integers |= self._facts(self.step.context.stated, self.written).integers
        imaginary = Doubt.IMAGINARY in self.choice.doubts
        return settled_claims([self.written], facts, imaginary=imaginary)[0]

    @property
    def link(self) -> Link:
        assert self.step.link is not None
        return self.step.link

    @property
    def unknowns(self) -> set[sp.Expr]:
        return self.written.left.atoms(AppliedUndef) | self.written.right.atoms(AppliedUndef)

    def read(self, tokens: Tokens) -> sp.Expr:
        return Parser(tokens, tokens[0], self.scope).whole()

    def stated(self, claim: SimpleClaim) -> tuple[sp.Basic, ...]:
        """What the document has said about the claim's symbols: for each, its latest word."""
        sides = sp.Tuple(claim.left, claim.right)
        integers = [atom.name for atom in sides.free_symbols if atom.is_integer]
        kept: list[sp.Basic] = []
        covered: set[frozenset[sp.Symbol]] = set()
        for tokens in self.step.context.stated:
            conditions = self._facts((tokens,), claim).conditions
            orders = [c for c in conditions if isinstance(c, Relational) and c.rel_op != "=="]
            kept += [c for c in orders if frozenset(c.free_symbols) not in covered]
            covered |= {frozenset(c.free_symbols) for c in orders}
        return tuple(nodes.as_integers(condition, integers) for condition in kept)

    def _facts(self, conditions: tuple[Tokens, ...], claim: SimpleClaim) -> Facts:
        """The conditions that can be read, as far as they are about the claim's symbols."""
        names = {atom.name for atom in claim.left.free_symbols | claim.right.free_symbols}
        facts = Facts()
        for tokens in conditions:
            if (
                names.isdisjoint(letters_in(tokens))
                and not self.used
                and all(map(str.isalpha, names))
            ):
                continue
            try:
                found = read_facts(Parser((), tokens[0], self.scope), tokens, tokens[0])
            except InputError:
                continue
            facts.integers |= found.integers
            for condition in found.conditions:
                mentioned = {atom.name for atom in condition.free_symbols}
                plain = not condition.has(AppliedUndef, sp.oo, sp.Sum, sp.Integral, sp.Limit)
                if mentioned and mentioned <= names and plain:
                    facts.conditions.append(condition)
        return facts


def read(step: Step, choice: Choice, extra: Mapping[str, Given] | None = None) -> Reading:
    """The step under this choice. What cannot be read that way raises `InputError`."""
    link, context = step.link, step.context
    assert link is not None
    chosen = {key: context.definitions[key][rank] for key, rank in choice.ranks} | dict(extra or {})
    definitions = {key: given.definition for key, given in chosen.items()}
    scope = Scope(
        definitions, set(context.alone), called=context.called, typeset=True, chosen=choice.doubts
    )
    written = read_link(
        Parser((), link.relation, scope), link.left, link.relation, link.right, link.approach
    )
    if may_be_imaginary(sp.Tuple(written.left, written.right)):
        scope.met.add(Doubt.IMAGINARY)
    used = tuple(chosen[key] for key in scope.used)
    sides = [
        {a.name for a in side.atoms(sp.Symbol, Named)} for side in (written.left, written.right)
    ]
    return Reading(
        step, choice, written, scope, used, frozenset(scope.met), frozenset(sides[0] ^ sides[1])
    )


def read_within_ranges(reading: Reading) -> Reading | None:
    """The reading with each function defined only where it was said to be, if any was limited."""
    guarded = {}
    for given in reading.used:
        definition, mark = given.definition, given.definition.body[0]
        ranges = [c for c in given.conditions if set(definition.parameters) & set(letters_in(c))]
        if ranges:
            separator = replace(mark, kind="word", text="and", items=())
            row = (*definition.body, *(token for c in ranges for token in (separator, *c)))
            body = replace(mark, kind="group", text="<cases>", items=row)
            guarded[definition.key] = replace(given, definition=replace(definition, body=(body,)))
    return read(reading.step, reading.choice, guarded) if guarded else None


def readings_of(step: Step) -> Iterator[Reading]:
    """From the plainest reading to the most far-fetched. The plainest must be readable."""
    candidates = step.context.definitions
    firm = frozenset((key, 0) for key, given in candidates.items() if given[0].firm)
    latest = frozenset((key, 0) for key in candidates)
    general = frozenset(pair for pair in latest if not candidates[pair[0]][0].is_value)
    order = count()
    queue = [
        (cost, next(order), Choice(firm | ranks))
        for cost, ranks in ((0, firm), (3, general), (4, latest))
    ]
    tried: set[Choice] = set()
    while queue and len(tried) < MOST_READINGS:
        cost, number, choice = heapq.heappop(queue)
        if choice in tried:
            continue
        tried.add(choice)
        try:
            reading = read(step, choice)
        except InputError:
            if number == 0:
                raise
            continue
        touched = [
            key
            for key in (*reading.scope.used, *sorted(reading.scope.missing))
            if key in candidates
        ]
        effective = replace(
            choice, ranks=frozenset(p for p in choice.ranks if p[0] in reading.scope.used)
        )
        if effective != choice and effective in tried:
            continue
        tried.add(effective)
        yield reading
        for extra, neighbour in _neighbours(reading, touched):
            heapq.heappush(queue, (cost + extra, next(order), neighbour))


def _neighbours(reading: Reading, keys: list[str]) -> Iterator[tuple[int, Choice]]:
    choice = reading.choice
    for doubt in sorted(reading.met - choice.doubts):
        yield 3, replace(choice, doubts=choice.doubts | {doubt})
    for key in keys:
        candidates = reading.step.context.definitions[key]
        if candidates[0].firm:
            continue
        shared = key.isidentifier() and key not in reading.one_sided
        for rank in range(len(candidates)):
            yield 1 + 2 * shared + rank, choice.with_rank(key, rank)
        if key in reading.scope.used:
            yield 2, choice.with_rank(key, None)
