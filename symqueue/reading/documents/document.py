"""A whole document as the steps to check."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from symqueue.errors import InputError, LimitError
from symqueue.reading.documents.chains import Chain
from symqueue.reading.documents.knowledge import Knowledge
from symqueue.reading.documents.labels import Labels
from symqueue.reading.documents.passages import (
    Instructions,
    Passage,
    assumption_tokens,
    passages_of,
)
from symqueue.reading.documents.scanner import Formula, Scanner
from symqueue.reading.documents.sources import load, project_folder
from symqueue.reading.documents.steps import Link, Step
from symqueue.reading.formulas.tokens import Tokens, letters_in

MOST_STEPS = 50_000

_LONGEST_SOURCE = 600


@dataclass(frozen=True)
class Document:
    """`notes` tell of includes that were not followed, and of displays left open."""

    steps: tuple[Step, ...]
    notes: tuple[str, ...]


def read_document(
    path: Path,
    *,
    preambles: Iterable[Path] = (),
    assume: Iterable[str] = (),
    root: Path | None = None,
) -> Document:
    """Macros come from the preambles first. Includes must lie under `root`."""
    if root is not None and not root.is_dir():
        raise InputError(f"there is no folder {root}")
    start = Instructions(assumed=tuple(map(assumption_tokens, assume)))
    source = load(path)
    scanner = Scanner(root.resolve() if root else project_folder(path))
    for preamble in preambles:
        scanner.read_macros(load(preamble))
    passages = list(passages_of(scanner.scan(source), start))
    if sum(len(chain.clause.relations) for p in passages for chain in p.chains) > MOST_STEPS:
        raise LimitError(f"{path} has more relations than the limit of {MOST_STEPS}")
    _join_across_displays(passages)
    knowledge = Knowledge(passages)
    steps = (
        step
        for index, passage in enumerate(passages)
        if passage.formula.is_display
        for step in _steps(knowledge, index, passage)
    )
    return Document(tuple(steps), tuple(dict.fromkeys(scanner.notes)))


def _join_across_displays(passages: list[Passage]) -> None:
    """A display that opens with a relation goes on from the last side of the one before."""
    previous: Chain | None = None
    for passage in passages:
        if not (passage.formula.is_display and passage.chains):
            continue
        first = passage.chains[0]
        if previous is not None and first.tokens[0].is_sign("+", "-", "*"):
            previous.uncertain = True
            first.uncertain |= not passage.formula.before.strip() or first.tokens[0].text != "-"
        if previous is not None and first.tokens[0].kind == "relation":
            first.tokens[:0] = next((side for side in previous.clause.sides[::-1] if side), ())
            first.uncertain |= previous.uncertain or bool(passage.formula.before.strip())
        previous = passage.chains[-1]


def _steps(knowledge: Knowledge, index: int, passage: Passage) -> Iterator[Step]:
    formula, labels = passage.formula, Labels(passage.formula)
    whole = Step(passage.place, labels.of(0, len(formula.text)), _source(formula, ()))
    chains = [chain for chain in passage.chains if chain.clause.relations]
    if passage.instructions.skip or passage.instructions.off:
        yield replace(whole, reason="a comment asks to skip it")
        return
    if passage.problem or (passage.tokens and not chains):
        reason = passage.problem or "it states no relation"
        yield replace(whole, reason=reason, damaged=bool(passage.problem))
    for chain in chains:
        sides, relations = chain.clause.sides, chain.clause.relations
        context = knowledge.context(index, chain, letters_in(chain.tokens))
        approach = chain.approach or knowledge.approach_beside(index)
        for number, relation in enumerate(relations):
            left, right = sides[number : number + 2]
            line = formula.source.line_of(formula.offsets[relation.start])
            yield Step(
                replace(passage.place, line=line),
                labels.of(relation.start, chain.tokens[-1].start),
                _source(formula, (*left, relation, *right)),
                Link(left, relation, right, number, len(relations), approach, chain.uncertain),
                context,
            )


def _source(formula: Formula, tokens: Tokens) -> str:
    """The author's own lines, as far as they lie in the display."""
    text, (start, end) = formula.source.text, formula.span
    own = [token for token in tokens if tokens[-1].source is token.source]
    if own and len(own[0].source) == len(formula.offsets):
        offsets = formula.offsets[own[0].start : own[-1].end] or [start]
        line_end = text.find("\n", max(offsets))
        start = max(start, text.rfind("\n", 0, min(offsets)) + 1)
        end = min(end, line_end) if line_end >= 0 else end
    return " ".join(text[start:end].split())[:_LONGEST_SOURCE]
