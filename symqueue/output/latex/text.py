"""Prose and names as LaTeX. Whatever they contain, they stay text."""

import re
import unicodedata

_LOWER = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega"
)
_UPPER = "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
_VARIANTS = "varepsilon vartheta varphi varrho ell"
_WORDS = {word: f"\\{word}" for word in f"{_LOWER} {_UPPER} {_VARIANTS}".split()}
_WORDS |= {"inf": r"\infty", "oo": r"\infty", "lam": r"\lambda"}
_ACCENT_WORDS = {"bar": r"\bar", "hat": r"\hat", "tilde": r"\tilde"}

_MATH_SIGNS = {
    "≤": r"\le",
    "≥": r"\ge",
    "≠": r"\ne",
    "≈": r"\approx",
    "∞": r"\infty",
    "→": r"\to",
    "·": r"\cdot",
    "×": r"\times",
    "±": r"\pm",
    "∈": r"\in",
    "−": "-",
    "<": "<",
    ">": ">",
    "|": "|",
}
_TEXT_SIGNS = {sign: f"\\{sign}" for sign in "#$%&_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "[": "{[}",
    "]": "{]}",
    "`": r"\`{}",
    '"': "''",
    "–": "--",
    "—": "---",
    "‘": "`",
    "’": "'",
    "“": "``",
    "”": "''",
    "…": r"\dots{}",
    "ß": r"\ss{}",
    "ø": r"\o{}",
    "ł": r"\l{}",
}
_ACCENTS = dict(
    zip("\u0300\u0301\u0302\u0303\u0306\u0308\u030b\u030c\u0327", "`'^~u\"Hvc", strict=True)
)
_NAME_PART = re.compile(
    r"(?P<mark>[_^])(?:\{(?P<group>[^{}]*)\}|(?P<run>\([^()]*\)|-?[^\W_]+|[*+-]))"
    r"|(?P<word>[A-Za-z]+)(?P<digits>\d*)|(?P<other>.)",
    re.DOTALL,
)
_NAME_IN_PROSE = re.compile(
    rf"(?<![\w\\])((?:{'|'.join(f'{_LOWER} {_UPPER}'.split())}|[A-Za-z](?=[_^]))"
    r"(?:[_^](?:[A-Za-z0-9]+|\*|\([^()\s]*\)|\{[^{}\s]*\}))*)(?![\w.]\w|\w)"
)
# As words, these are the names of laws and functions.
_ALSO_WORDS = {"gamma", "beta", "Gamma", "delta"}


def prose_parts(text: str) -> list[tuple[bool, str]]:
    """The text in parts, each marked with whether it is a name such as `rho` or `B_2`."""
    parts = enumerate(_NAME_IN_PROSE.split(text))
    return [(i % 2 == 1 and len(part) > 1 and part not in _ALSO_WORDS, part) for i, part in parts]


def prose(text: str) -> str:
    r"""Like `escape`, with the names of symbols set as mathematics.

    >>> print(prose("B_2 falls by 5% as rho grows."))
    $B_{2}$ falls by 5\% as $\rho$ grows.
    """
    parts = prose_parts(text)
    return "".join(f"${name_latex(part)}$" if math else escape(part) for math, part in parts)


def escape(text: str) -> str:
    """Prose for pdflatex. A character that it has no glyph for appears as its code point."""
    text = re.sub(r"\s+", " ", text)
    for ascii_sign, sign in (("<=", "≤"), (">=", "≥"), ("!=", "≠"), ("->", "→")):
        text = text.replace(ascii_sign, sign)
    return "".join(map(_character, text))


def _character(character: str) -> str:
    if math := _math_character(character):
        return f"${math}$"
    if character in _TEXT_SIGNS:
        return _TEXT_SIGNS[character]
    if character.isascii() and character.isprintable():
        return character
    letter, *marks = list(unicodedata.normalize("NFD", character))
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"(U+{ord(character):04X})"


def _math_character(character: str) -> str | None:
    greek = re.fullmatch(r"GREEK (SMALL|CAPITAL) LETTER (\w+)", unicodedata.name(character, ""))
    if greek:
        word = greek[2].replace("LAMDA", "LAMBDA")
        return _WORDS.get(word.lower() if greek[1] == "SMALL" else word.capitalize())
    return _MATH_SIGNS.get(character)


def name_latex(name: str) -> str:
    r"""A plain name in math mode.

    >>> print(name_latex("Var(H_2/D/inf)"), name_latex("zeta_1^(N)"), name_latex("mu1"))
    \mathrm{Var}(H_{2}/D/\infty) \zeta_{1}^{(N)} \mu_{1}
    """
    atoms: list[dict[str, str]] = []

    def attach(mark: str, script: str) -> None:
        if not atoms:
            atoms.append({"": "{}"})
        joint = "," if mark == "_" else " "
        atoms[-1][mark] = joint.join(filter(None, (atoms[-1].get(mark), script)))

    for part in _NAME_PART.finditer(name):
        script = part["group"] or part["run"] or ""
        if part["mark"] == "_" and re.fullmatch(r"\(\w.+\)", part["run"] or ""):
            script = script[1:-1]
        if part["mark"] == "_" and script in _ACCENT_WORDS and atoms:
            atoms[-1][""] = f"{_ACCENT_WORDS[script]}{{{atoms[-1]['']}}}"
        elif part["mark"]:
            attach(part["mark"], name_latex(script))
        elif part["word"]:
            atoms.append({"": _word(part["word"])})
            if part["digits"]:
                attach("_", part["digits"])
        elif part["other"] == "'":
            attach("^", r"\prime")
        else:
            atoms.append({"": _name_character(part["other"])})
    return _joined([_with_scripts(atom) for atom in atoms])


def _with_scripts(atom: dict[str, str]) -> str:
    above = atom.get("^", "")
    if above and not above.replace(r"\prime", "").strip():
        raised = "'" * above.count(r"\prime")
    else:
        raised = f"^{{{above}}}" if above else ""
    return atom[""] + (f"_{{{atom['_']}}}" if atom.get("_") else "") + raised


def _joined(pieces: list[str]) -> str:
    text = ""
    for piece in pieces:
        runs_on = re.search(r"\\[A-Za-z]+$", text) and piece[:1].isalpha()
        text += f" {piece}" if runs_on else piece
    return text


def _word(word: str) -> str:
    if word in _WORDS or len(word) == 1:
        return _WORDS.get(word, word)
    for ending, accent in _ACCENT_WORDS.items():
        stem = word.removesuffix(ending)
        if stem != word and (len(stem) == 1 or stem in _WORDS):
            return f"{accent}{{{_word(stem)}}}"
    return f"\\mathrm{{{word}}}"


def _name_character(character: str) -> str:
    if character in "0123456789()[],./+-*=;:!":
        return character
    if character.isspace():
        return r"\,"
    return _math_character(character) or f"\\text{{{_character(character)}}}"
