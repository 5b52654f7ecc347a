"""What a document says about its letters, indexed so that each step finds its share quickly."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import product, takewhile
from typing import TypeVar

from symqueue.errors import ReadingError
from symqueue.reading.documents.chains import Chain, is_approach, is_condition
from symqueue.reading.documents.passages import SENTENCE_END, Passage
from symqueue.reading.documents.steps import Context, Equation, Given, Place
from symqueue.reading.formulas.clauses import Clause
from symqueue.reading.formulas.heads import definition_of
from symqueue.reading.formulas.names import names_called, names_standing_alone
from symqueue.reading.formulas.scope import Definition
from symqueue.reading.formulas.tokens import Tokens, letters_in, spelled, split

EQUALITIES = ("=", ":=", "=:", "equiv")

_MOST_CANDIDATES = 8
_MOST_KEYS = 60
_MOST_FOR_A_LETTER = 60
_MOST_STATED = 12
_MOST_EQUATIONS = 4
_NEARBY_FORMULAS = 40
_DISPLAYS_FOR_A_VALUE = 8

_COMMENT = re.compile(r"(?!and\b)[a-z(]|This|That|But|However|Here|Which")

_Item = TypeVar("_Item")
# An entry of an index: the number of its formula, its chain, and the thing itself.
_Index = dict[str, list[tuple[int, Chain, _Item]]]


def definition_in(left: Tokens, right: Tokens) -> Definition | None:
    try:
        return definition_of(left, right, typeset=True)
    except ReadingError:
        return None


class Knowledge:
    def __init__(self, passages: Sequence[Passage]) -> None:
        self.passages = passages
        self.given: _Index[Given] = defaultdict(list)
        self.stated: _Index[Tokens] = defaultdict(list)
        self.equations: _Index[Equation] = defaultdict(list)
        self.alone_in = [set(names_standing_alone(p.tokens, typeset=True)) for p in passages]
        self.called_in = [set(names_called(p.tokens)) for p in passages]
        self.alone = set().union(*self.alone_in)
        for index, passage in enumerate(passages):
            for chain in passage.chains:
                self._learn(index, chain)

    def _learn(self, index: int, chain: Chain) -> None:
        place, formula = self.passages[index].place, self.passages[index].formula
        if chain.tokens[0].start < len(formula.offsets):
            place = replace(
                place, line=formula.source.line_of(formula.offsets[chain.tokens[0].start])
            )
        conditional = is_condition(chain.clause)
        for condition in [*chain.conditions, *[chain.clause.tokens] * conditional]:
            for letter in letters_in(condition):
                self.stated[letter].append((index, chain, condition))
        if conditional:
            return
        conditions = (*chain.conditions, *self._conditions_beside(index))
        stretches = split(chain.tokens, lambda t: t.kind == "relation" and t.text not in EQUALITIES)
        for stretch in stretches:
            sides = [side for side in Clause((), stretch).sides if side]
            self._learn_equalities(
                index, chain, sides, Given(Definition("", (), ()), place, conditions)
            )

    def _learn_equalities(self, index: int, chain: Chain, sides: list[Tokens], like: Given) -> None:
        """The names that open a chain are defined by it. Failing those, one that ends it is."""
        if len(sides) < 2:
            return
        heads = list(takewhile(lambda head: _defines(head, sides[-1]), sides[:-1]))
        bodies = [sides[len(heads)], sides[-1]]
        if not heads and _defines(sides[-1], sides[0]):
            heads, bodies = sides[-1:], sides[:1]
        # The last side is the most explicit, and a later entry is preferred.
        for head, body in product(heads, dict.fromkeys(bodies)):
            if definition := _defines(head, body):
                given = replace(like, definition=definition)
                member = replace(given, definition=Definition(definition.head, (), body))
                for entry in (given, member) if given.is_one_member else (given,):
                    self.given[_anchor(head)].append((index, chain, entry))
        if heads[:1] != sides[:1] and not chain.uncertain:
            for letter in letters_in(sides[0] + sides[-1]):
                equation = Equation(sides[0], sides[-1], like.place)
                self.equations[letter].append((index, chain, equation))

    def _sentence(self, index: int) -> list[Passage]:
        """The inline formulas in the same sentence."""
        nearby = self.passages[max(0, index - 6) : index + 7]
        sentence = self.passages[index].place.sentence
        return [p for p in nearby if p.place.sentence == sentence and not p.formula.is_display]

    def _conditions_beside(self, index: int) -> list[Tokens]:
        chains = (chain for passage in self._sentence(index) for chain in passage.chains)
        return [chain.clause.tokens for chain in chains if is_condition(chain.clause)]

    def approach_beside(self, index: int) -> Tokens:
        """A limit that the sentence states, as in "as $n \\to \\infty$"."""
        clauses = (chain.clause for passage in self._sentence(index) for chain in passage.chains)
        return next((clause.tokens for clause in clauses if is_approach(clause)), ())

    def context(self, index: int, chain: Chain, letters: Iterable[str]) -> Context:
        passage = self.passages[index]
        firm = [*_defined_by(chain.conditions, passage.place), *passage.instructions.given]
        definitions, letters = self._definitions(index, chain, list(letters), firm)
        nearby = slice(max(0, index - _NEARBY_FORMULAS), index + _NEARBY_FORMULAS)
        called = set().union(*self.called_in[nearby])
        called |= {key.partition("(")[0] for key in definitions if key.endswith("#)")}
        local = [c for c in chain.conditions if not _defined_by([c], passage.place)]
        stated = _latest(self.stated, letters, index, None, _MOST_STATED)
        equations = _latest(self.equations, letters, index, chain, _MOST_EQUATIONS)
        return Context(
            definitions,
            (*passage.instructions.assumed, *local),
            tuple({spelled(c): c for c in (*self._conditions_beside(index), *stated)}.values()),
            tuple(e for e in equations if e.place.section == passage.place.section),
            frozenset(self.alone_in[index] | (self.alone - called)),
            frozenset(called),
            self._words_before(index),
            " ".join([*chain.words, self._words_after(index)]),
        )

    def _definitions(
        self, index: int, chain: Chain, letters: list[str], firm: list[Given]
    ) -> tuple[dict[str, tuple[Given, ...]], list[str]]:
        """The candidates for each key that the letters lead to, and all the letters met."""
        found: dict[str, dict[str, Given]] = defaultdict(dict)

        def take(given: Given) -> None:
            known = found[given.definition.key]
            if len(known) < _MOST_CANDIDATES:
                known.setdefault(spelled(given.definition.body), given)
                if len(known) <= 2:
                    letters.extend(set(letters_in(given.definition.body)).difference(letters))

        for given in firm:
            take(given)
        done = 0
        while done < len(letters) and len(found) < _MOST_KEYS:
            letters[done:] = sorted(letters[done:]) if done else letters
            for given in self._candidates(index, chain, letters[done]):
                take(given)
            done += 1
        return {key: tuple(known.values()) for key, known in found.items()}, letters

    def _candidates(self, index: int, chain: Chain, letter: str) -> list[Given]:
        """Those in the step's own sentence first, then the earlier ones, then those just after."""
        entries, here = self.given.get(letter, []), self.passages[index].place
        middle = bisect_left(entries, index, key=lambda entry: entry[0])
        own, beside, later = [], [], []
        for number, other, given in entries[middle : middle + _MOST_CANDIDATES * 4]:
            there = given.place
            if number == index and other.tokens[0].start < chain.tokens[0].start:
                own.append(given)
            elif other is chain or there.scene != here.scene or there.display > here.display + 2:
                continue
            elif there.sentence == here.sentence and _is_aside(
                self.passages[number], index, number
            ):
                beside.append(given)
            else:
                later.append(given)
        earlier = [given for _, _, given in entries[max(0, middle - _MOST_FOR_A_LETTER) : middle]]
        # The numbers of one example are not those of the next.
        current = [
            given
            for given in reversed(earlier)
            if not given.is_value
            or given.place.scene == here.scene
            or here.display - given.place.display <= _DISPLAYS_FOR_A_VALUE
        ]
        return [*reversed(own), *beside, *current, *later]

    def _words_before(self, index: int) -> str:
        """The sentence that leads up to a display, and the one before if that is short."""
        paragraph = self.passages[index].place.paragraph
        words = self.passages[index].formula.before
        for passage in reversed(self.passages[max(0, index - 8) : index]):
            if passage.formula.is_display or passage.place.paragraph != paragraph:
                break
            words = f"{passage.formula.before} X {words}"
        sentences = [part for part in SENTENCE_END.split(words) if part.strip()]
        return " ".join(sentences[-1 if sentences and len(sentences[-1]) > 25 else -2 :])[-400:]

    def _words_after(self, index: int) -> str:
        """The rest of the display's sentence, or the next one if that comments on it."""
        following = self.passages[index + 1 : index + 5]
        words = " X ".join(passage.formula.before for passage in following).lstrip(" \t\n.,")
        words = SENTENCE_END.split(words, maxsplit=1)[0][:300]
        return words if _COMMENT.match(words) else ""


def _is_aside(passage: Passage, step: int, number: int) -> bool:
    """Whether a definition after a step is a "where ..." that belongs to it."""
    return number == step or not passage.formula.is_display or "where" in passage.formula.before


def _defines(head: Tokens, body: Tokens) -> Definition | None:
    """`s = q + p s^2` is an equation for s, and defines nothing."""
    definition = definition_in(head, body)
    circular = definition and definition.key in names_standing_alone(body, typeset=True)
    return None if circular else definition


def _anchor(head: Tokens) -> str:
    """The letter by which a definition is found: `p` for `p(n)`, and `L` for `E[L]`."""
    letters = letters_in(head)
    moment = head[0].is_letter("E", "P") and len(letters) > 1 and head[1].is_bracket
    return letters[moment] if letters else ""


def _defined_by(conditions: Iterable[Tokens], place: Place) -> list[Given]:
    """The conditions that fix a value, as in "for c = 1"."""
    found = []
    for clause in (Clause((), tokens) for tokens in conditions):
        if [r.text for r in clause.relations] == ["="] and not is_condition(clause):
            definition = definition_in(*clause.sides)
            found += [Given(definition, place, firm=True)] if definition else []
    return found


def _latest(
    index: _Index[_Item], letters: list[str], until: int, own: Chain | None, count: int
) -> list[_Item]:
    entries = []
    for letter in letters:
        row = index.get(letter, [])
        end = bisect_left(row, until + 1, key=lambda entry: entry[0])
        entries += [entry for entry in row[max(0, end - 4) : end] if entry[1] is not own]
    entries.sort(key=lambda entry: -entry[0])
    return list({id(item): item for _, _, item in entries}.values())[:count]
