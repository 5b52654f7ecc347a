"""The rows and columns of a display, joined into chains of relations with their conditions."""

from dataclasses import dataclass, field, replace

from symqueue.reading.formulas.clauses import CONDITION_WORDS, Clause, clauses
from symqueue.reading.formulas.tokens import Gap, Token, Tokens, split_at, walk

_CONSEQUENCES = {"implies", "iff", "so", "hence", "thus", "therefore", "then", "and", "or", "i.e"}
_BOUNDS = ("<", "<=", ">", ">=", "!=", "in")
_OPERATORS = ("+", "-", "*", "/")


@dataclass
class Chain:
    """`words` are the prose in the display around it. It is `uncertain` if the layout leaves open
    where it starts, ends or goes on, or if words stand in for a part of it.
    """

    tokens: list[Token]
    words: list[str] = field(default_factory=list)
    conditions: list[Tokens] = field(default_factory=list)
    approach: Tokens = ()
    uncertain: bool = False

    @property
    def clause(self) -> Clause:
        return Clause((), tuple(self.tokens))

    @property
    def is_open(self) -> bool:
        return self.tokens[-1].kind == "relation" or self.tokens[-1].is_sign(*_OPERATORS)

    def extend(self, tokens: Tokens) -> None:
        """A sign that ends one row and is repeated on the next counts once."""
        last, first = self.tokens[-1], tokens[0]
        repeated = self.is_open and (last.kind, last.text) == (first.kind, first.text)
        self.tokens += tokens[1:] if repeated else tokens


def is_condition(clause: Clause) -> bool:
    """Whether it reads like `0 < z < 1`, `n = 0, 1, ...` or `n even`, and not like a result."""
    if any(token.is_sign(",", "..") or token.kind == "word" for token in clause.tokens):
        return True
    relations = clause.relations
    short = all(sum(1 for _ in walk(side)) <= 7 for side in clause.sides)
    plain = not any(token.kind == "statistic" for token in clause.tokens)
    return bool(relations) and all(r.text in _BOUNDS for r in relations) and short and plain


def is_approach(clause: Clause) -> bool:
    arrows = [relation.text for relation in clause.relations]
    return arrows in (["->"], ["down"], ["up"]) and len(clause.sides[0]) == 1


def chains_of(tokens: Tokens, environment: str) -> list[Chain]:
    # In these the alignment marks stand around the relation, and do not part statements.
    paired = not environment.lower().rstrip("*").endswith("eqnarray")
    content = [token for token in tokens if not token.is_sign(".", ",", ";")]
    if len(content) == 1 and content[0].is_group("<array>"):
        tokens, paired = content[0].items, False
    builder = _Builder(broken=environment.startswith("multline"))
    for row in split_at(tokens, "\\\\"):
        cells = split_at(row, "&")
        if len(cells) == 3 and len(cells[1]) == 1 and cells[1][0].kind == "relation":
            paired = False
        width = 2 if paired else 3
        builder.row = []
        for column, start in enumerate(range(0, len(cells), width)):
            builder.add_cells(column, cells[start], sum(cells[start + 1 : start + width], ()))
    return builder.chains


@dataclass
class _Builder:
    """`open` has the chain that the next row would continue, for each column."""

    broken: bool
    chains: list[Chain] = field(default_factory=list)
    row: list[Chain] = field(default_factory=list)
    open: dict[int, Chain] = field(default_factory=dict)
    punctuated: bool = False

    def add_cells(self, column: int, left: Tokens, right: Tokens) -> None:
        if left and right and not any(token.kind == "relation" for token in right[:1]):
            apart = any(token.kind == "relation" for token in left)
            right = (replace(right[0], gap=Gap.WIDE if apart else Gap.NONE), *right[1:])
        found = clauses(left + right)
        above = self.open.get(column) or (None if self.row else self.open.get(0))
        first: Chain | None = None
        for number, clause in enumerate(found):
            if number == 0 and above and self._continues(above, clause, indented=not left):
                above.extend(clause.tokens)
                above.words += clause.words
                self.row.append(above)
                first = above
            elif chain := self._add(clause):
                # A formula in the column of remarks is a reason, and may hold in this place only.
                chain.uncertain |= column > 0 and not left
                if first is None or _CONSEQUENCES.intersection(clause.words):
                    first = chain
                elif not clause.words:
                    first.uncertain |= column == 0 and _is_long(chain)
        if first is not None:
            self.open[column] = first
        if left + right:
            self.punctuated = (left + right)[-1].is_sign(",", ".", ";")

    def _continues(self, above: Chain, clause: Clause, *, indented: bool) -> bool:
        if not clause.tokens or _CONSEQUENCES.intersection(clause.words):
            return False
        start = clause.tokens[0]
        if start.kind == "relation" or above.is_open or start.is_sign("+", "*", "/"):
            above.uncertain |= bool(clause.words) and start.kind != "relation"
            return True
        if self.punctuated or clause.words or is_condition(clause):
            return False
        if self.broken or not above.clause.relations:
            above.uncertain |= not start.is_sign("-") and not self.broken
            return True
        if indented and (start.is_sign("-") or not clause.relations):
            above.uncertain |= bool(clause.relations) == start.is_sign("-")
            return True
        above.uncertain |= not clause.relations
        return False

    def _add(self, clause: Clause) -> Chain | None:
        """Take a clause that does not continue the row above. A new chain is given back."""
        targets = self.row or self.chains[-1:]
        for chain in targets[-1:]:
            chain.words += clause.words
        if not clause.tokens:
            return None
        start = clause.tokens[0]
        stated = bool(CONDITION_WORDS.intersection(clause.words))
        if targets and is_approach(clause):
            targets[-1].approach = clause.tokens
        elif targets and (start.kind == "relation" or (targets[-1].is_open and self.row)):
            targets[-1].uncertain |= start.kind != "relation" or not self.row
            targets[-1].extend(clause.tokens)
        elif targets and start.is_sign("+", "*", "/"):
            targets[-1].uncertain = True
        elif targets and (stated or is_condition(clause)):
            for chain in targets:
                chain.conditions.append(clause.tokens)
        elif clause.relations or not self.row:
            loose = bool(clause.words) and start.kind == "sign"
            chain = Chain(list(clause.tokens), list(clause.words), uncertain=loose)
            self.chains.append(chain)
            self.row.append(chain)
            return chain
        elif not clause.words:
            # After a wide space this may be a remark, or one more factor.
            targets[-1].uncertain |= start.kind != "group" or len(clause.tokens) > 1
        return None


def _is_long(chain: Chain) -> bool:
    return len(chain.clause.relations) > 1 or len(chain.clause.sides[0]) > 3
