"""Kinds of display that look false and are not, and what an established step reports."""

import pytest
from support.audits import finding_on, steps_of, verdicts_of

from symqueue.output.audit_text import step_record

NO_ERROR = {
    "a boundary value is no family": r"""
        With $r_m = 0$, \[ \lim_{m\to\infty} r_a = \lim_{m\to\infty} (1 - a/m). \]""",
    "a starting value is not in its family": r"""
        Put $a_n = a_0 + n$. \[ x = \frac{a_n - 1}{2} = \frac{a_0 + n - 1}{2}. \]""",
    "a definition holds only in its range": r"""
        \[ F(x) = x - a, \quad \text{if } x < a. \] \[ y = F(b) + b = a + 2b. \]""",
    "a function of another example": r"""
        Let $p(n) = 2^{-n}$. Later $p(n) = 3^{-n}$.
        \begin{example} \[ \sum_{n=0}^\infty p(n) = \frac43 \] \end{example}""",
    "a constant that was defined by unknowns": r"""
        With $G = 1/p(0)$,
        \[ B = \frac1G \sum_{n=0}^{c-1} \frac{a^n}{n!} = 1 - \frac{a^c}{c! G}. \]""",
    "a letter inside a definition has changed": r"""
        With $\rho = a$, $u = 1 - \rho$. Now $\rho = a/c$.
        \[ G = \frac1u = \frac{c + a}{c - a} \]""",
    "the text has gone on to another queue": r"""
        In the M/M/1 queue $L = a/(1-a)$. In the M/D/1 queue $L = a + a^2/(2 - 2a)$ and more.
        For M/M/2, \[ W = L/a = \frac{4}{4 - a^2} \]""",
    "chances with short names": r"""
        \[ m = P(T=1) E[S] + P(T=2) E[R] = P(T=1) E[S] + q E[R] = 5 \]""",
    "the text has gone on to another case": r"""
        Here $E[S^2] = 2/\mu^2$. For constant times, \[ W = \lambda E[S^2] = \lambda/\mu^2 \]""",
    "a change of unit": r"\[ W = 0.5 \text{ weeks} = 3.5 \text{ days} \]",
    "a fixed point": r"\[ \sum_{k=0}^\infty s^k 2^{-k-1} = s \]",
    "a fact that only the prose gives": r"\[ D = \lambda w^2 + \mu = (\lambda + \mu) w \]",
    "a variable with two values": r"\[ V = X^2 + X = 2X \]",
    "a term that is dropped": r"With $N$ large, \[ B = \frac{a^N}{1 - a^N} = a^N \]",
    "a long ladder of definitions": r"""
        $a = 2x$, $b = 2a$, $c = 2b$, $f = 2c$, $g = 2f$, $h = 2g$, $u = 2h$.
        \[ y = u + x = 130x \]""",
    "dots that rise and fall": r"\[ 1\cdot\frac19 + 2\cdot\frac29 + \cdots + 5\cdot\frac19 = 3 \]",
    "chances that add up to one": r"\[ d = p_i u - v + q_i u = (p_i + q_i)(u - v) \]",
    "an indicator makes an integer": r"\[ y = 2X = \sum_{n=0}^\infty 2n \mathbb{1}_{X=n} \]",
    "a moment with the square outside": r"""
        Here $E[S] = 2$ and $E[S^2] = 7$. \[ v = E[S]^2 - (E[S])^2 = 7 - 4 \]""",
    "a column of remarks": r"""
        \begin{align*} y &= 1 + 1 && u > 0 \implies v = 0 \\ &= 2 && n \to n + 1 \end{align*}""",
    "a product broken over rows": r"""
        \begin{align*} y &= x^2 - 1 = (x - 1) \\ &\qquad (x + 1) \end{align*}""",
    "words in place of a term": r"\[ t = 2 \cdot 3 = 2 \text{ from before } + 1 + 3 \]",
    "a mixed number": r"\[ \frac52 = 2\frac12 \]",
    "a slash that binds tightly": r"\[ y = \frac{x}{2} = 1/2 x \]",
    "a logarithm to another base": r"\[ \log 1000 = 3 \]",
    "rounded inputs": r"\[ 0.333 \times 9.87 = 3.29 \]",
    "a decimal that is cut off": r"\[ \frac23 = 0.66\ldots \]",
    "differentials": r"\[ du = d(x^2) = 2x\,dx \]",
    "an equation to solve": r"\[ (\lambda + \mu) z = \lambda + \mu z^2 \]",
    "a contradiction": r"\[ 0 = 1 \]",
    "a divergent sum": r"\[ \sum_{n=1}^\infty \frac1n = \infty \]",
}


def records_of(folder, text, **options):
    return [step_record(finding_on(step)) for step in steps_of(folder, text, **options)]


@pytest.mark.parametrize("kind", NO_ERROR)
def test_no_false_alarm(tmp_path, kind):
    verdicts = verdicts_of(tmp_path, NO_ERROR[kind])
    assert verdicts
    assert "refuted" not in verdicts


def test_a_letter_may_go_back_to_an_earlier_meaning(tmp_path):
    text = "$u = 2x$.\n$u = 3x$.\n" + r"\[ u + x = 3x \]"
    (record,) = records_of(tmp_path, text)
    assert record["verdict"] == "proved"
    assert [(used["name"], used["line"]) for used in record["using"]] == [("u", 1)]


def test_a_definition_may_follow_the_display(tmp_path):
    assert verdicts_of(tmp_path, r"\[ u^2 = 4x^2 + 0 \] where $u = 2x$.") == ["proved"]


@pytest.mark.parametrize("case", ["$x = 0$", "$f(x) = 0$"])
def test_a_special_case_does_not_establish_a_false_step(tmp_path, case):
    text = rf"Take {case}. In general \[ y = x f(x) + x f(x) = 3x f(x). \]"
    assert verdicts_of(tmp_path, text)[1] not in ("proved", "supported", "conditional")


def test_an_unsaid_condition_is_shown(tmp_path):
    (record,) = records_of(tmp_path, r"\[ \int_0^\infty e^{-st}\,dt = 1/s \]")
    assert (record["verdict"], record["holds_if"]) == ("conditional", "s > 0")


@pytest.mark.parametrize("opening", ["Let $s > 0$.", "% symqueue: assume s > 0\n"])
def test_a_stated_condition_is_used(tmp_path, opening):
    assert verdicts_of(tmp_path, opening + r"\[ \int_0^\infty e^{-st}\,dt = 1/s \]") == ["proved"]


def test_an_assumption_can_refute(tmp_path):
    text = r"\[ y = \sqrt{(a-b)^2} = a - b \]"
    assert verdicts_of(tmp_path, text)[1] == "conditional"
    assert verdicts_of(tmp_path, text, assume=["a < b"])[1] == "refuted"


def test_comments_steer_the_audit(tmp_path):
    wrong = "\\[ 1 + 1 = 3 \\]\n"
    text = f"% symqueue: skip\n{wrong}{wrong}% symqueue: off\n{wrong}{wrong}% symqueue: on\n"
    text += "% symqueue: let f(x) = x^2\n\\[ f(2) + 1 = 5 \\]"
    assert verdicts_of(tmp_path, text) == ["skipped", "refuted", "skipped", "skipped", "proved"]


def test_an_unreadable_link_or_display_costs_only_itself(tmp_path):
    text = r"\[ (1 + 1 = 2 \] \[ \mine{2} + 1 = 1 + 2 = 3 \]"
    assert verdicts_of(tmp_path, text) == ["unreadable", "unreadable", "proved"]
