"""From files to steps: macros, includes, labels, encodings and limits."""

import random
from pathlib import Path

import pytest
from support.audits import steps_of

from symqueue.errors import InputError, LimitError
from symqueue.reading.documents import read_document
from symqueue.reading.documents.readings import readings_of
from symqueue.reading.formulas.tokens import spelled

NOTES = Path(__file__).parent / "notes"


def links(steps):
    return [spelled((*s.link.left, s.link.relation, *s.link.right)) for s in steps if s.link]


@pytest.mark.parametrize(
    ("preamble", "use", "link"),
    [
        (r"\newcommand{\twice}[1]{2#1}", r"\twice x = \twice{y}", "2x=2y"),
        (r"\newcommand\pow[2][2]{#2^#1}", r"\pow x = \pow[3]{y}", "x^2=y^3"),
        (r"\def\of(#1,#2){#2/#1}", r"\of(a,b) = c", "b/a=c"),
        (r"\let\old\ln \renewcommand{\ln}{2\old}", r"\ln x = y", "2lnx=y"),
        (r"\renewcommand{\P}{\rho}", r"\P x = y", "rhox=y"),
        (r"\DeclareMathOperator*{\biggest}{max}", r"\biggest(a,b) = c", "max(a,b)=c"),
        (r"\DeclarePairedDelimiter\up{\lceil}{\rceil}", r"\up*{x} = y", "⌈x⌉=y"),
    ],
)
def test_macros(tmp_path, preamble, use, link):
    assert links(steps_of(tmp_path, rf"{preamble} \[ {use} \]")) == [link]


def test_an_environment_of_the_authors_own(tmp_path):
    text = r"\newenvironment{eq}{\begin{equation}}{\end{equation}} \begin{eq} a = b \end{eq}"
    assert links(steps_of(tmp_path, text)) == ["a=b"]


def test_what_holds_no_claims_in_latex(tmp_path):
    text = r"""% \[ a = 1 \]
        \begin{verbatim} \[ a = 2 \] \end{verbatim} \verb|$$ a = 3 $$| \iffalse \[ a = 4 \] \fi
        \begin{tikzpicture} \[ a = 5 \] \end{tikzpicture} 5\% of \$5 \\[2ex] $a$$b$ \[ a = b \]
        \end{document} \[ a = 6 \]"""
    assert links(steps_of(tmp_path, text)) == ["a=b"]


def test_what_holds_no_claims_in_markdown(tmp_path):
    text = (
        "It costs $5 or $6, `$$ a = 1 $$`. <!-- $$ a = 2 $$ -->\n\n```\n$$ a = 3 $$\n```\n\n"
        "Code:\n\n    $$ a = 4 $$\n\n> $$\n> a = b\n> $$ {#eq-one}\n\n```math\nc = d\n```\n"
    )
    steps = steps_of(tmp_path, text, name="notes.qmd")
    assert links(steps) == ["a=b", "c=d"]
    assert (steps[0].label, steps[0].place.line) == ("eq-one", 12)


def test_an_open_display_ends_with_its_paragraph(tmp_path):
    (path := tmp_path / "notes.tex").write_text("\\begin{align} a &= b\n\nMore text \\[ c = d \\]")
    document = read_document(path)
    assert links(document.steps) == ["a=b", "c=d"]
    assert "notes.tex:1: a display is never closed" in document.notes[0]


def test_rows_columns_and_labels(tmp_path):
    text = r"""\begin{align}
        a &= b + \nonumber \\
          &\quad + c \nonumber \\
          &= d \label{end} \\
        f &= g & h &= k \\
        m &= n \tag{$*$}
        \end{align}
        \begin{equation} \label{one} \begin{split} p &= q \\
          &= r \end{split} \end{equation}"""
    steps = steps_of(tmp_path, text)
    assert links(steps) == ["a=b+c", "b+c=d", "f=g", "h=k", "m=n", "p=q", "q=r"]
    assert [step.label for step in steps] == ["end", "end", None, None, "$*$", "one", "one"]
    assert [step.place.line for step in steps] == [2, 4, 5, 5, 6, 8, 9]


def test_includes_and_preambles(tmp_path):
    (tmp_path / "my parts").mkdir()
    (tmp_path / "my parts" / "one.tex").write_text("\n\\[ \\x = \\y \\]")
    (tmp_path / "local.sty").write_text(r"\def\x{a}")
    (tmp_path / "index.Rmd").write_text(r"$$\newcommand{\y}{b}$$")
    text = r"\usepackage[final]{amsmath,local} \include{my parts/one}"
    (step,) = steps_of(tmp_path, text, preambles=[tmp_path / "index.Rmd"])
    assert links([step]) == ["a=b"]
    assert (Path(step.place.file).name, step.place.line) == ("one.tex", 2)


def test_a_subfile_takes_the_preamble_of_its_main_file(tmp_path):
    (tmp_path / "main.tex").write_text(r"\def\x{a} \begin{document} \subfile{notes} \end{document}")
    text = r"\documentclass[main]{subfiles} \begin{document} \[ \x = b \] \end{document}"
    assert links(steps_of(tmp_path, text)) == ["a=b"]
    assert links(read_document(tmp_path / "main.tex").steps) == ["a=b"]


def test_includes_stay_in_the_project(tmp_path):
    (project := tmp_path / "project").mkdir()
    (outside := tmp_path / "outside.tex").write_text(r"\[ a = b \]")
    (project / "link.tex").symlink_to(outside)
    (main := project / "main.tex").write_text(
        rf"\input{{../outside}} \input{{{outside}}} \input link "
    )
    document = read_document(main)
    assert not document.steps
    assert [("--root" in note) for note in document.notes] == [True] * 3
    assert links(read_document(main, root=tmp_path).steps) == ["a=b"] * 3


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_however_it_was_saved(tmp_path, encoding, line_end):
    text = "Café % remark\n\\[ 2\u00a0×\u00a0µ = x² \\]\n".replace("\n", line_end)
    (path := tmp_path / "my notes.tex").write_bytes(text.encode(encoding))
    (step,) = read_document(path).steps
    assert (links([step]), step.place.line) == (["2*mu=x^2"], 2)


def test_a_stray_byte_costs_only_its_own_place(tmp_path):
    (path := tmp_path / "notes.tex").write_bytes(b"Caf\xe9 " + r"\[ λ = 2 × µ \]".encode())
    assert links(read_document(path).steps) == ["lambda=2*mu"]


@pytest.mark.parametrize(
    "text",
    [
        r"\def\a{\a} \[ \a = 1 \]",
        r"\def\a#1{\a{#1#1}} \[ \a x = 1 \]",
        r"\def\a{\a\[} \a",
        r"\input{notes}",
        " " * 10_000_001,
    ],
    ids=lambda text: text[:20].strip(),
)
def test_limits(tmp_path, text):
    with pytest.raises(LimitError, match=r"notes\.tex.*limit"):
        steps_of(tmp_path, text)


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.tex", b"%PDF-1.5", "PDF.*source"),
        ("a.docx", b"PK\x03\x04", "Word.*source"),
        ("a.tex", bytes(range(256)), "binary"),
        ("a.tex", b"% symqueue: asume x > 0", "a.tex:1.*Did you mean assume"),
        ("a.tex", b"\n% symqueue: assume x >", "a.tex:2.*missing"),
    ],
)
def test_refusals(tmp_path, name, content, message):
    (path := tmp_path / name).write_bytes(content)
    with pytest.raises(InputError, match=message):
        read_document(path)


@pytest.mark.parametrize("name", ["queues.tex", "chains.Rmd"])
def test_damaged_documents_are_read_or_refused(tmp_path, name):
    chance, original = random.Random(name), (NOTES / name).read_text(encoding="utf-8")
    debris = [
        "$",
        "$$",
        "{",
        "}",
        "\\",
        "\\\\",
        "&",
        "=",
        "\n\n",
        "\\[",
        "\\def",
        "#1",
        "_",
        "%",
        "",
    ]
    readable = 0
    for _ in range(15):
        text = original
        for place in (chance.randrange(len(original)) for _ in range(25)):
            text = text[:place] + chance.choice(debris) + text[place + chance.randrange(3) :]
        try:
            steps = steps_of(tmp_path, text, name=name)
        except InputError:
            continue
        for step in filter(lambda step: step.link, steps):
            try:
                readable += bool(next(readings_of(step)).claim)
            except InputError:
                continue
    assert readable > 50
