"""What a document says about its letters, indexed so that each step finds its share quickly."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import TypeVar

from symqueue.errors import ReadingError
from symqueue.reading.documents.chains import Chain, is_condition
from symqueue.reading.documents.passages import SENTENCE_END, Passage
from symqueue.reading.documents.steps import Context, Equation, Given, Place
from symqueue.reading.formulas.clauses import Clause
from symqueue.reading.formulas.heads import definition_of
from symqueue.reading.formulas.names import names_called, names_standing_alone
from symqueue.reading.formulas.scope import Definition
from symqueue.reading.formulas.tokens import Tokens, letters_in, spelled, split

EQUALITIES = ("=", ":=", "=:", "equiv")

_MOST_CANDIDATES = 6
_MOST_KEYS = 60
_MOST_FOR_A_LETTER = 60
_MOST_STATED = 12
_MOST_EQUATIONS = 4
_NEARBY_FORMULAS = 40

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
        named = False
        for number, head in enumerate(sides):
            # The last side is the most explicit, and a later entry is preferred.
            others = sides[:number] + sides[number + 1 :]
            for body in dict.fromkeys(others[:1] + others[-1:]):
                reverse = number > 0 and len(head) == 1 and len(body) == 1
                if (definition := definition_in(head, body)) and not (reverse and len(sides) == 2):
                    named = True
                    given = replace(like, definition=definition)
                    self.given[_anchor(head)].append((index, chain, given))
        if len(sides) > 1 and not named and not chain.uncertain:
            for left, right in pairwise(sides[:: len(sides) - 1]):
                for letter in letters_in(left + right):
                    self.equations[letter].append((index, chain, Equation(left, right, like.place)))

    def _sentence(self, index: int) -> list[Passage]:
        """The inline formulas in the same sentence."""
        nearby = self.passages[max(0, index - 6) : index + 7]
        sentence = self.passages[index].place.sentence
        return [p for p in nearby if p.place.sentence == sentence and not p.formula.is_display]

    def _conditions_beside(self, index: int) -> list[Tokens]:
        chains = (chain for passage in self._sentence(index) for chain in passage.chains)
        return [chain.clause.tokens for chain in chains if is_condition(chain.clause)]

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
        """Those in the step's own sentence first, then the earlier ones, then the later ones."""
        entries, place = self.given.get(letter, []), self.passages[index].place
        middle = bisect_left(entries, index, key=lambda entry: entry[0])
        earlier = entries[max(0, middle - _MOST_FOR_A_LETTER) : middle][::-1]
        rest = [entry for entry in entries[middle : middle + 12] if entry[1] is not chain]
        position = chain.tokens[0].start
        own = [e for e in rest if e[0] == index and e[1].tokens[0].start < position][::-1]
        later = [e for e in rest if e not in own and e[2].place.section == place.section]
        beside = [
            e
            for e in later
            if e[2].place.sentence == place.sentence
            and (e[0] == index or _is_aside(self.passages[e[0]]))
        ]
        ordered = (*own, *beside, *earlier, *later)
        return [given for _, _, given in ordered]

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
        following = self.passages[index + 1 : index + 5]
        words = " X ".join(passage.formula.before for passage in following)
        return SENTENCE_END.split(words.lstrip(), maxsplit=1)[0][:300]


def _is_aside(passage: Passage) -> bool:
    """Whether a definition after a step is a "where ..." that belongs to it."""
    return not passage.formula.is_display or "where" in passage.formula.before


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
