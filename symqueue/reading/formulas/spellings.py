"""The ways in which people write one and the same sign, letter or bracket."""

import unicodedata


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


def _by_spelling(table: dict[str, str]) -> dict[str, str]:
    return {spelling: meaning for meaning, row in table.items() for spelling in row.split()}


GREEK = _words(
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)


def _greek_character(name: str) -> str:
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    return unicodedata.lookup(f"GREEK {case} LETTER {name.upper().replace('MBD', 'MD')}")


LETTERS = {
    **{f"\\{name}": name for name in GREEK},
    **{_greek_character(name): name for name in GREEK},
    **{f"\\var{name}": name for name in ("epsilon", "theta", "rho", "sigma", "kappa", "Gamma")},
    **_by_spelling({"mu": "µ", "epsilon": "ϵ", "theta": "ϑ", "rho": "ϱ", "phi": "ϕ", "Delta": "∆"}),
    **_by_spelling({"varphi": r"\varphi", "ell": r"\ell ℓ", "e": "ⅇ", "i": r"\imath ⅈ"}),
    **_by_spelling({"d": r"\dd \diff \dif \ud ⅆ"}),
}
LETTER_NAMES = GREEK | {"varphi", "ell"}

# The suffixes are SymPy's, so that its printers put the accent back.
ACCENTS = _by_spelling(
    {
        "bar": "\\bar \\overline \\widebar \u0304 \u0305",
        "hat": "\\hat \\widehat \u0302",
        "tilde": "\\tilde \\widetilde \u0303",
        "check": r"\check",
        "dot": r"\dot",
        "vec": r"\vec",
        "bm": r"\mathbf \boldsymbol \bm \pmb",
        "cal": r"\mathcal",
        "scr": r"\mathscr",
        "frak": r"\mathfrak",
    }
)
BLACKBOARD = _words(r"\mathbb \mathbbm \mathds \Bbb")
FONTS = _words(r"\mathrm \mathit \mathsf \mathtt \mathnormal \operatorname \mathop")
PROSE = _words(
    r"\text \textrm \textit \textbf \textsf \texttt \textup \textnormal \mbox \hbox \emph"
)

SIGNS = _by_spelling(
    {
        "+": "+",
        "-": "- − – ‐ ‑",
        "*": r"* \cdot \times \ast \star \cdotp · × ⋅ ∗ ∙",
        "/": r"/ \div ÷ ∕ ⁄ \slash",
        "^": "^",
        "**": "**",
        "_": "_",
        "!": "!",
        "'": r"' ′ ’ \prime",
        "%": r"% \%",
        ",": ",",
        ";": ";",
        ":": r": \colon",
        ".": ".",
        "..": "..",
        "...": r"... \dots \ldots \cdots \dotsb \dotsc \dotsm \hdots … ⋯",
        "|": r"| \vert",
        "given": r"\mid ∣",
        "mod": r"\bmod \mod",
        "min": r"\wedge ∧",
        "max": r"\vee ∨",
        "choose": r"\choose",
        "over": r"\over",
        "&": "&",
        "\\\\": r"\\ \cr \newline",
    }
)
RELATIONS = _by_spelling(
    {
        "=": "= ==",
        ":=": r":= \coloneqq \coloneq \triangleq \doteq \defeq ≔ ≜ ≝",
        "=:": r"=: \eqqcolon ≕",
        "equiv": r"\equiv ≡",
        "!=": r"!= <> \ne \neq \not= ≠",
        "<": r"< \lt",
        ">": r"> \gt",
        "<=": r"<= \le \leq \leqslant \leqq ≤ ⩽ ≦",
        ">=": r">= \ge \geq \geqslant \geqq ≥ ⩾ ≧",
        "approx": r"\approx \simeq \cong \approxeq ~= ≈ ≃ ≅",
        "sim": r"\sim ∼",
        "->": r"-> \to \rightarrow \longrightarrow → ⟶",
        "down": r"\downarrow \searrow ↓ ↘",
        "up": r"\uparrow \nearrow ↑ ↗",
        "in": r"\in ∈",
        "other": r"\propto \ll \gg \notin \subset \subseteq \supset \supseteq \mapsto \asymp "
        r"\lesssim \gtrsim \prec \succ \preceq \succeq \perp \leftarrow \gets \not ∝ ≪ ≫ ∉",
    }
)
COMMANDS = _by_spelling(
    {
        "frac": r"\frac \dfrac \tfrac \cfrac \nicefrac \sfrac",
        "binom": r"\binom \dbinom \tbinom",
        "sqrt": r"\sqrt √",
        "sum": r"\sum ∑",
        "prod": r"\prod ∏",
        "int": r"\int ∫",
        "lim": r"\lim",
        "partial": r"\partial ∂",
        "oo": r"\infty ∞",
    }
)
PLAIN_COMMANDS = _by_spelling(
    {
        "sum": "sum Sum",
        "prod": "prod product Product",
        "int": "int integral Integral integrate",
        "lim": "lim limit Limit",
        "diff": "diff Derivative",
        "subs": "subs",
        "cases": "cases",
        "oo": "oo inf infty infinity",
        "EulerGamma": "EulerGamma",
    }
)
CONNECTIVES = _by_spelling(
    {
        "and": r"\land \&",
        "or": r"\lor",
        "for": r"\forall ∀",
        "implies": r"\implies \Rightarrow \Longrightarrow \therefore ⇒ ⟹ \Leftarrow \impliedby",
        "iff": r"\iff \Leftrightarrow \Longleftrightarrow ⇔ ⟺",
    }
)
KEYWORDS = _words(
    "for all any each every if when whenever where with as and or is are in otherwise else "
    "integer integers real reals natural positive negative nonnegative nonpositive nonzero "
    "even odd number numbers"
)
NUMBER_SETS = {"ℕ": "N", "ℤ": "Z", "ℝ": "R", "ℚ": "Q", "ℂ": "C", "𝔼": "E", "ℙ": "P", "𝟙": "1"}
STATISTICS = _by_spelling({"P": "Pr Prob", "Var": "Var var", "Cov": "Cov cov", "Corr": "Corr corr"})

OPENERS = _by_spelling(
    {
        "(": r"( \lparen",
        "[": r"[ \lbrack",
        "{": "{",
        "\\{": r"\{ \lbrace",
        "|": r"\lvert",
        "⌊": r"\lfloor ⌊",
        "⌈": r"\lceil ⌈",
        "⟨": r"\langle ⟨",
    }
)
CLOSERS = _by_spelling(
    {
        ")": r") \rparen",
        "]": r"] \rbrack",
        "}": "}",
        "\\}": r"\} \rbrace",
        "|": r"\rvert",
        "⌋": r"\rfloor ⌋",
        "⌉": r"\rceil ⌉",
        "⟩": r"\rangle ⟩",
    }
)
PARTNERS = dict(zip(dict.fromkeys(OPENERS.values()), dict.fromkeys(CLOSERS.values()), strict=True))

THIN_SPACES = _words(r"\, \; \: \> \thinspace \medspace \thickspace \enspace \space")
WIDE_SPACES = _words(r"\quad \qquad \hfill \hspace")
INVISIBLE = _words(
    r"$ \( \) \[ \] \! \/ \- \displaystyle \textstyle \scriptstyle \scriptscriptstyle \limits "
    r"\nolimits \nonumber \notag \qedhere \qed \square \blacksquare \Box \rm \it \bf \sf \cal "
    r"\mathstrut \strut \allowbreak \displaybreak \nobreak \relax \middle \boxed \smash "
    r"\mathrel \mathbin \mathord \mathopen \mathclose \mathclap \mathllap \mathrlap \lefteqn "
    r"\ensuremath \xspace \small \footnotesize \large \Large \normalsize \negthinspace \protect "
    r"\hline \shoveleft \shoveright \MoveEqLeft"
) | {f"\\{size}{side}" for size in ("big", "Big", "bigg", "Bigg") for side in ("", "l", "r", "m")}
# These take one argument, which says nothing about the formula.
ANNOTATIONS = _words(
    r"\label \tag \phantom \hphantom \vphantom \color \textcolor \vspace \hspace \noalign "
    r"\overset \stackrel \underset \eqref \ref \footnote"
)
# Standard notation that is outside what can be checked.
UNSUPPORTED = _words(
    r"\pm \mp \cup \cap \bigcup \bigcap \setminus \emptyset \varnothing \sup \inf \limsup \liminf "
    r"\det \dim \ker \gcd \arg \| \lVert \rVert \nabla \circ \otimes \oplus \top \dagger \iint "
    r"\iiint \oint \pmod \exists \vdots \ddots \# \substack \xrightarrow \neg"
)
ROW_ENVIRONMENTS = _words(
    "equation align aligned alignat alignedat flalign gather gathered multline multlined split "
    "eqnarray displaymath math dmath"
)

SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁽⁾ⁿⁱᵏʲᵐˣᵗᶜᴷᴺ", "0123456789+-()nikjmxtcKN", strict=True))
SUBSCRIPTS = dict(zip("₀₁₂₃₄₅₆₇₈₉₊₋₌ₐₑₙₖₘₛₜᵢⱼ", "0123456789+-=aenkmstij", strict=True))
VULGAR_FRACTIONS = "½⅓⅔¼¾⅕⅙⅛"
