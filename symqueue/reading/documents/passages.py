"""Each formula with its place in the prose, its chains, and the instructions in force."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace

from symqueue.errors import InputError, ReadingError
from symqueue.reading.documents.chains import Chain, chains_of
from symqueue.reading.documents.labels import without_labels
from symqueue.reading.documents.masking import Directive
from symqueue.reading.documents.scanner import Formula
from symqueue.reading.documents.steps import Given, Place
from symqueue.reading.formulas import read_assumptions, read_formula
from symqueue.reading.formulas.clauses import Clause
from symqueue.reading.formulas.groups import tokenize
from symqueue.reading.formulas.heads import definition_of
from symqueue.reading.formulas.lexer import Dialect
from symqueue.reading.formulas.tokens import Tokens

SENTENCE_END = re.compile(r"(?<!\bi\.e)(?<!\be\.g)(?<!\bcf)(?<!\b[Ee]q)[.?!](?=\s|$)|\n[ \t]*\n")

_PARAGRAPH = re.compile(r"\n[ \t]*\n")
_SECTION = re.compile(r"\\(?:part|chapter|(?:sub)*section)\b|^#{1,4}[ \t]", re.MULTILINE)
_QUEUE = re.compile(r"\b(?:[MGD]|GI|[EH]_?\w)/[MGDEH][\w{}]*/[\w\\∞]+(?:/\w+)?")
_SCENE = re.compile(
    r"\\(?:begin|end)\{(?:ex|eg|prob|question)[a-z]*\*?\}|\\(?:item|paragraph)\b"
    r"|^:::+ *\{?[.#]?(?:ex|q)|^\W{0,3}(?:Example|Exercise|Problem|Question)"
    r"|^\W{0,3}(?:\d+\.|\(\w\))",
    re.MULTILINE,
)


@dataclass(frozen=True)
class Instructions:
    """What the command line and the author's comments say at one point of the document."""

    assumed: tuple[Tokens, ...] = ()
    given: tuple[Given, ...] = ()
    skip: bool = False
    off: bool = False


@dataclass(frozen=True)
class Passage:
    """`problem` says why a formula has no chains."""

    formula: Formula
    place: Place
    instructions: Instructions
    tokens: Tokens = ()
    chains: list[Chain] = field(default_factory=list)
    problem: str = ""


def assumption_tokens(text: str) -> Tokens:
    """An assumption that a person typed for symqueue, and that must therefore be readable."""
    read_assumptions(text)
    return tokenize(text, Dialect(condition=True))


def passages_of(items: Iterable[Formula | Directive], start: Instructions) -> Iterator[Passage]:
    place, instructions = Place("", 0, 0, 0, 0, 0, 0, 0), start
    ended, queue = False, ""
    for item in items:
        if isinstance(item, Directive):
            instructions = _obeyed(item, instructions, start, place)
            continue
        place = _advanced(place, item, ended=ended)
        for named in _QUEUE.findall(f"{item.before} {item.text}"):
            place, queue = replace(place, scene=place.scene + (queue not in ("", named))), named
        bare = without_labels(item)
        ended = item.is_display and bool(re.search(r"\.(?:\s|\\end\{\w+\})*$", bare.text))
        try:
            tokens = tokenize(bare.text, Dialect(typeset=True))
            yield Passage(item, place, instructions, tokens, chains_of(tokens, item.environment))
        except InputError as error:
            problem = error.problem if isinstance(error, ReadingError) else str(error)
            yield Passage(item, place, instructions, problem=problem)
        if item.is_display:
            instructions = replace(instructions, skip=False)


def _advanced(place: Place, formula: Formula, *, ended: bool) -> Place:
    prose, file = formula.before, str(formula.source.path)
    section = bool(_SECTION.search(prose)) or file != place.file
    scene = section or bool(_SCENE.search(prose))
    # Markdown sets a display off by empty lines, in mid-sentence too.
    words = prose.strip() if formula.source.is_markdown else prose
    paragraph = scene or bool(_PARAGRAPH.search(words))
    return Place(
        file,
        formula.source.line_of(formula.span[0]),
        place.formula + 1,
        place.display + formula.is_display,
        place.sentence + (paragraph or ended or bool(SENTENCE_END.search(words))),
        place.paragraph + paragraph,
        place.scene + scene,
        place.section + section,
    )


def _obeyed(
    directive: Directive, current: Instructions, start: Instructions, place: Place
) -> Instructions:
    try:
        if directive.command == "assume":
            return replace(
                current, assumed=(*current.assumed, assumption_tokens(directive.argument))
            )
        if directive.command == "let":
            read_formula(0, let=directive.argument)
            head, body = Clause((), tokenize(directive.argument, Dialect())).sides
            definition = definition_of(head, body, typeset=False)
            assert definition is not None
            line = directive.source.line_of(directive.offset)
            given = Given(
                definition, replace(place, file=str(directive.source.path), line=line), firm=True
            )
            return replace(current, given=(given, *current.given))
    except InputError as error:
        raise InputError(f"{directive.place}: {error}") from None
    if directive.command == "reset":
        return start
    if directive.command == "skip":
        return replace(current, skip=True)
    return replace(current, off=directive.command == "off")
