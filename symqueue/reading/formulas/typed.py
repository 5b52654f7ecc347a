"""A typed claim or formula, read together with its assumptions and definitions."""

import re
from collections.abc import Iterable
from dataclasses import replace
from itertools import pairwise
from typing import Any

import sympy as sp

from symqueue.errors import InputError, ReadingError
from symqueue.reading.formulas import nodes, objects, sizes
from symqueue.reading.formulas.clauses import CONDITION_WORDS, Clause, clauses
from symqueue.reading.formulas.conditions import Facts, read_facts
from symqueue.reading.formulas.groups import tokenize
from symqueue.reading.formulas.heads import definition_of
from symqueue.reading.formulas.letter_runs import is_reserved
from symqueue.reading.formulas.lexer import Dialect
from symqueue.reading.formulas.links import read_link
from symqueue.reading.formulas.names import names_standing_alone
from symqueue.reading.formulas.parser import Parser
from symqueue.reading.formulas.scope import Definition, Scope
from symqueue.reading.formulas.settling import settled, settled_claims
from symqueue.reading.formulas.spellings import KEYWORDS
from symqueue.reading.formulas.tokens import Token, Tokens
from symqueue.statements.claims import AllOf, Assumptions, Claim, SimpleClaim
from symqueue.statements.expressions import Named, substitute

_ASSUMED_RUN = re.compile(
    r"(?:^|[<>=≤≥,]|\\[lg]eq?)\s*([A-Za-z]{2,})(?:_\w+)?\s*(?=$|[<>=!≤≥≠∈,]|\\[a-z]|\s[a-z])"
)
_DEFINED_RUN = re.compile(r"\s*([A-Za-z]{2,})")
_EQUATION_NUMBER = re.compile(r"(?:\\q?quad|\s\s)\s*\(\d+(?:\.\d+)*[a-z]?\)(?=[\s$.]*$)")


def read_claim(claim: Any, assume: Any = (), let: Any = ()) -> Claim:
    """The claim with its assumptions inside. A chain gives `AllOf` its links."""
    reader = _Reader(claim, assume, let)
    parts = reader.claims() if isinstance(claim, str) else reader.adopted_claims(claim)
    parts = settled_claims(parts, reader.facts, imaginary=reader.has_unit)
    return parts[0] if len(parts) == 1 else AllOf(tuple(parts))


def read_formula(formula: Any, assume: Any = (), let: Any = ()) -> tuple[sp.Expr, Assumptions]:
    """The expression, and its assumptions with those that its sums imply."""
    reader = _Reader(formula, assume, let)
    if isinstance(formula, str):
        expression = reader.expression()
    else:
        expression = reader.defined(objects.adopt_expression(formula, reader.facts))
    (expression,), assumptions = settled([expression], reader.facts, imaginary=reader.has_unit)
    return expression, assumptions


def read_expression(formula: Any) -> sp.Expr:
    return read_formula(formula)[0]


def read_assumptions(assume: Any) -> Assumptions:
    """Conditions on their own. That a symbol is an integer shows only in the symbol."""
    return read_formula(0, assume)[1]


def _several(given: Any) -> list[Any]:
    one = isinstance(given, str | sp.Basic) or not isinstance(given, Iterable)
    return [given] if one else list(given)


def _long_names(main: Any, assume: list[Any], let: list[Any]) -> set[str]:
    """The runs of letters that are assumed or defined, and so are not products."""
    texts = [text for text in (main, *assume, *let) if isinstance(text, str)]
    single = {letter for text in texts for letter in re.findall(r"\b[A-Za-z]\b", text)}
    assumed = {
        run for text in assume if isinstance(text, str) for run in _ASSUMED_RUN.findall(text)
    }
    defined = {m[1] for text in let if isinstance(text, str) and (m := _DEFINED_RUN.match(text))}
    runs = defined | {run for run in assumed if not set(run) <= single}
    trees = [tree for tree in (main, *assume) if isinstance(tree, sp.Basic)]
    given = {atom.name.partition("_")[0] for tree in trees for atom in tree.atoms(sp.Symbol)}
    return given | {run for run in runs if not is_reserved(run) and run not in ("Var", "Pr")}


class _Reader:
    def __init__(self, main: Any, assume: Any, let: Any) -> None:
        assume, let = _several(assume), _several(let)
        self.names = _long_names(main, assume, let)
        self.definitions: dict[str, Definition] = {}
        self.scope = Scope(self.definitions)
        self.facts = Facts()
        self.text = main if isinstance(main, str) else ""
        self.start = Token("unknown", "", self.text, 0, 0)
        self.parser = Parser((), self.start, self.scope)
        self.statements: list[Clause] = []
        self.approach: Tokens = ()
        conditions = [
            self._tokens(text, condition=True) for text in assume if isinstance(text, str)
        ]
        for text in let:
            if not isinstance(text, str):
                raise InputError(f"a definition is text such as 'rho = lambda/mu', not {text}")
            self._define(Clause((), self._tokens(text)), Token("unknown", "", text, 0, 0))
        unnumbered = _EQUATION_NUMBER.sub(lambda match: " " * len(match[0]), self.text)
        self._assume([*conditions, *self._sort(clauses(self._tokens(unnumbered)))])
        for condition in assume:
            if not isinstance(condition, str):
                objects.adopt_condition(condition, self.facts)
        for definition in self.definitions.values():
            self.parser.read(definition.body, self.start)

    @property
    def has_unit(self) -> bool:
        """Whether i is left to be the imaginary unit. A SymPy object says that for itself."""
        return bool(self.text) and "i" not in self.scope.declared

    def _tokens(self, text: str, *, condition: bool = False) -> Tokens:
        tokens = tokenize(text, Dialect(self.names, condition=condition))
        self.scope.alone.update(names_standing_alone(tokens, typeset=False))
        return tokens

    def _define(self, clause: Clause, place: Token) -> None:
        relations = [relation.text for relation in clause.relations]
        sound = relations in (["="], [":="], ["equiv"])
        definition = definition_of(*clause.sides, typeset=False) if sound else None
        if definition is None:
            raise place.error("a definition is written as rho = lambda/mu or p(n) = rho^n")
        if definition.key in self.definitions:
            raise place.error(f"{clause.tokens[0].text} is defined twice")
        self.definitions[definition.key] = definition

    def _sort(self, found: list[Clause]) -> list[Tokens]:
        """Keep the statements and the definitions in the text, and give back its conditions."""
        conditions: list[Tokens] = []
        for clause in found:
            if not clause.tokens or not KEYWORDS.issuperset(clause.words):
                stray = next((w for w in clause.words if w not in KEYWORDS), clause.words[0])
                position = max(self.text.lower().rfind(stray), 0)
                raise ReadingError(f"cannot read the word {stray!r} here", self.text, position)
            relations = [relation.text for relation in clause.relations]
            listed = any(token.is_sign(",", "..") for token in clause.tokens)
            equation = not listed and not {"=", "approx", "sim", "equiv"}.isdisjoint(relations)
            if not self.statements:
                self.statements.append(clause)
            elif relations in (["->"], ["down"], ["up"]) and not self.approach:
                self.approach = clause.tokens
            elif equation and not {"where", "with"}.isdisjoint(clause.words):
                self._define(clause, clause.tokens[0])
            elif CONDITION_WORDS.isdisjoint(clause.words) and (
                not conditions and (equation or clause.words == ("and",))
            ):
                self.statements.append(clause)
            else:
                conditions.append(clause.tokens)
        return conditions

    def _assume(self, conditions: list[Tokens]) -> None:
        for tokens in filter(None, conditions):
            if len(tokens) > 1 and tokens[1].is_relation("->", "down", "up"):
                self.approach = tokens
                continue
            # In e^{-x} < 1 the letter e is not what is assumed.
            raised = {a.text for a, b in pairwise(tokens) if b.is_sign("^")}
            named = set(names_standing_alone(tokens, typeset=False))
            self.scope.declared |= named - (raised | {"pi", "e"} if len(named) > 1 else set())
        for tokens in filter(None, conditions):
            if tokens is not self.approach:
                self.facts.extend(read_facts(self.parser, tokens, tokens[0]))

    def claims(self) -> list[SimpleClaim]:
        if not self.statements:
            raise self.start.error("the claim is empty; it needs a relation such as = or <=")
        links = []
        for clause in self.statements:
            sides = clause.sides
            if not clause.relations:
                self.parser.read(clause.tokens, self.start)
                raise clause.tokens[-1].error("a claim needs a relation, such as = or <=")
            for left, relation, right in zip(sides, clause.relations, sides[1:], strict=False):
                links.append(read_link(self.parser, left, relation, right, self.approach))
        limited = any(r.text in ("sim", "->") for c in self.statements for r in c.relations)
        if self.approach and not limited:
            raise self.approach[0].error("a stated limit belongs to a claim with ~ or ->")
        return links

    def expression(self) -> sp.Expr:
        if not self.statements:
            raise self.start.error("the formula is empty")
        first, *others = self.statements
        if extra := (others[0].tokens if others else self.approach):
            raise extra[0].error("one formula is needed, and here a second begins")
        return sizes.checked(self.parser.read(first.tokens, self.start))

    def adopted_claims(self, claim: Any) -> list[SimpleClaim]:
        adopted = objects.adopt_claims(claim, self.facts)
        return [replace(c, left=self.defined(c.left), right=self.defined(c.right)) for c in adopted]

    def defined(self, expression: sp.Expr) -> sp.Expr:
        """A SymPy expression in which the symbols that were defined have their definitions."""
        return substitute(
            expression,
            {
                nodes.symbol(key): Named(key, self.parser.read(definition.body, self.start))
                for key, definition in self.definitions.items()
                if not definition.parameters
            },
        )
