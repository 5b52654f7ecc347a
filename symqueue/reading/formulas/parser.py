"""Recursive descent over an expression: terms, factors, powers and brackets."""

from collections.abc import Sequence

import sympy as sp

from symqueue.errors import ReadingError, did_you_mean
from symqueue.reading.formulas import calls, dots, nodes, operators, references, sizes, spellings
from symqueue.reading.formulas.conditions import read_cases, read_indicator
from symqueue.reading.formulas.cursor import Cursor
from symqueue.reading.formulas.derivatives import read_derivative
from symqueue.reading.formulas.functions import FUNCTIONS
from symqueue.reading.formulas.groups import MOST_NESTING, too_deep
from symqueue.reading.formulas.scope import Doubt, Scope
from symqueue.reading.formulas.tokens import Gap, Token, split_at

_INFIX = {"mod": sp.Mod, "min": sp.Min, "max": sp.Max}
_ENCLOSING = {"|": sp.Abs, "⌊": sp.floor, "⌈": sp.ceiling}
_OPERANDS = ("number", "letter", "function", "statistic", "command", "group")


class Parser(Cursor):
    """Reads one row of tokens. Each group inside it gets a parser of its own."""

    def __init__(self, tokens: Sequence[Token], owner: Token, scope: Scope) -> None:
        super().__init__(tokens, owner)
        self.scope = scope
        self.open_bars = 0
        self.integral: operators.OpenIntegral | None = None

    def inner(self, tokens: Sequence[Token], owner: Token) -> "Parser":
        return Parser(tokens, owner, self.scope)

    def read(self, tokens: Sequence[Token], owner: Token) -> sp.Expr:
        return self.inner(tokens, owner).whole()

    def whole(self) -> sp.Expr:
        for sign, build in (("over", nodes.divide), ("choose", FUNCTIONS["binomial"][2])):
            if len(halves := split_at(self.tokens, sign)) == 2:
                return build(*(self.read(half, self.peek()) for half in halves))
        value = self.expression()
        if not self.at_end:
            raise self.unexpected()
        return value

    def expression(self) -> sp.Expr:
        first = self.peek()
        terms = [self.signed_term()]
        while self.peek().is_sign("+", "-") and not (self.integral and self.integral.variable):
            terms.append(self.signed_term())
        return nodes.add(dots.fill(terms, sp.Sum, first))

    def _sign(self) -> bool:
        """Step over any signs, and say whether they make a minus."""
        negative = False
        while self.peek().is_sign("+", "-"):
            negative ^= self.advance().text == "-"
        return negative

    def signed_term(self) -> sp.Expr | None:
        negative = self._sign()
        if self.accept("..."):
            return None
        return nodes.negate(self.term()) if negative else self.term()

    def term(self) -> sp.Expr:
        first = self.peek()
        factors = self._run()

        def so_far() -> sp.Expr:
            return nodes.multiply(dots.fill(factors, sp.Product, first))

        while not (self.integral and self.integral.closed):
            if self.accept("*") or (self._is_dot_for_times() and self.accept(".")):
                factors += self._run()
            elif self.accept("/"):
                factors = self._quotient(so_far(), first)
            elif self.peek().is_sign(*_INFIX):
                kind = _INFIX[self.advance().text]
                right = nodes.multiply(dots.fill(self._run(), sp.Product, first))
                factors = [kind(so_far(), right, evaluate=False)]
            elif self.peek().is_sign("|") and self._is_evaluation_bar():
                self.advance()
                self.scope.met.add(Doubt.LONG_REACH)
                factors = [operators.read_evaluation(self, so_far()), *self._more_factors()]
            else:
                break
        return so_far()

    def _is_dot_for_times(self) -> bool:
        return self.peek().is_sign(".") and self.peek(1).is_bracket

    def _is_evaluation_bar(self) -> bool:
        return not self.open_bars and self.peek(1).is_sign("_", "^")

    def _quotient(self, numerator: sp.Expr, first: Token) -> list[sp.Expr | None]:
        below = dots.fill(self._run(), sp.Product, first)
        after = []
        if len(below) > 1 and self.scope.prefers(Doubt.SLASH):
            below, after = below[:1], below[1:]
        return [nodes.divide(numerator, nodes.multiply(below)), *after]

    def _run(self) -> list[sp.Expr | None]:
        """Factors side by side. They bind more tightly than a slash; None stands for dots."""
        if self.accept("..."):
            return [None, *self._more_factors()]
        first = nodes.negate(self.factor()) if self._sign() else self.factor()
        return [first, *self._more_factors()]

    def _more_factors(self) -> list[sp.Expr | None]:
        factors: list[sp.Expr | None] = []
        while not (self.integral and self.integral.closed):
            if self.accept("..."):
                factors.append(None)
            elif self.starts_factor():
                bare_number = self.peek(-1).kind == "number" and not self.peek(-2).is_sign("^", "_")
                if bare_number and self.peek().kind == "number" and self._is_whole_factor():
                    raise self.peek().error("two numbers stand side by side")
                factors.append(self.factor())
            else:
                break
        return factors

    def _is_whole_factor(self) -> bool:
        r"""Whether the last number was a factor, and not an argument as in `\frac12`."""
        arguments = any(self.peek(-back).is_command("frac", "binom", "sqrt") for back in (2, 3))
        return not arguments and not self.peek(1).is_sign("^", "!")

    def starts_factor(self) -> bool:
        if self.peek().is_sign("|"):
            return not self.open_bars and not self._is_evaluation_bar()
        return self.peek().kind in _OPERANDS

    def factor(self) -> sp.Expr:
        self.scope.depth += 1
        try:
            if self.scope.depth > MOST_NESTING + 1:
                raise too_deep()
            if operators.accept_differential(self):
                return sp.S.One
            value = self._primary()
            for _ in range(MOST_NESTING):
                if (longer := self._postfix(value)) is None:
                    return value
                value = sizes.checked(longer)
            raise too_deep()
        finally:
            self.scope.depth -= 1

    def _postfix(self, value: sp.Expr) -> sp.Expr | None:
        token, last = self.peek(), self.peek(-1)
        if self.integral and self.integral.closed:
            return None
        if token.is_sign("^", "_") and self.peek(1).is_sign("+") and not self._is_signed_power():
            self.index += 2
            return sp.Max(value, 0, evaluate=False)
        if token.is_sign("^", "_") and last.is_bracket and operators.has_two_limits(self):
            return operators.read_evaluation(self, value)
        if token.is_sign("^", "**"):
            return nodes.power(value, self.exponent())
        if self.accept("!"):
            double = self.peek().gap == Gap.NONE and self.accept("!")
            return (sp.factorial2 if double else sp.factorial)(value, evaluate=False)
        if self.accept("%"):
            return nodes.divide(value, sp.Integer(100))
        if last.is_group("(") and self.accept("_"):
            kind = sp.FallingFactorial if self.scope.prefers(Doubt.FALLING) else sp.RisingFactorial
            return kind(value, self.script(), evaluate=False)
        if token.is_sign("'") and len(value.free_symbols) == 1 and self.accept("'"):
            return nodes.derivative(value, value.free_symbols.pop(), sp.S.One)
        return None

    def _is_signed_power(self) -> bool:
        return self.peek(2).kind == "number" and self.peek(2).start == self.peek(1).end == (
            self.peek().end + 1
        )

    def exponent(self) -> sp.Expr:
        """What follows `^` or `**`. A tower is read from the top."""
        if self.advance().text == "**":
            return nodes.negate(self.factor()) if self._sign() else self.factor()
        if self.peek().is_sign("-") and self.peek(-1).end != self.peek().start:
            raise self.peek().error("a superscript minus has no settled meaning")
        tower = [(self._sign(), self.script())]
        while self.accept("^"):
            if len(tower) > MOST_NESTING:
                raise too_deep()
            tower.append((self._sign(), self.script()))
        value = None
        for negative, level in reversed(tower):
            value = level if value is None else sizes.checked(nodes.power(level, value))
            value = nodes.negate(value) if negative else value
        return value

    def script(self, *, one_digit: bool = False) -> sp.Expr:
        """One argument of a script or a command: a group, a letter, a number or a call."""
        token = self.peek()
        if token.kind == "function" or token.is_command("frac", "sqrt", "binom"):
            return self.factor() if token.kind == "function" else self._nested_primary()
        return self.read([self.argument(one_digit=one_digit or self.scope.typeset)], token)

    def _nested_primary(self) -> sp.Expr:
        self.scope.depth += 1
        try:
            if self.scope.depth > MOST_NESTING:
                raise too_deep()
            return self._primary()
        finally:
            self.scope.depth -= 1

    def _primary(self) -> sp.Expr:
        token = self.peek()
        if (derivative := read_derivative(self)) is not None:
            return derivative
        if token.is_command("indicator") or (token.text == "1" and self.peek(1).is_sign("_")):
            return read_indicator(self)
        if token.kind == "number":
            return self._number()
        if token.kind in ("letter", "statistic"):
            return references.read_reference(self)
        if token.kind == "function":
            return calls.read_call(self)
        if token.kind == "group":
            return self._group(self.advance())
        if token.kind == "command":
            return self._command()
        if self.accept("|"):
            self.open_bars += 1
            value = self.expression()
            self.open_bars -= 1
            if not self.accept("|"):
                raise token.error("the bar | is never closed")
            return sp.Abs(value, evaluate=False)
        raise self.unexpected()

    def _number(self) -> sp.Expr:
        value = sizes.number(self.advance().text)
        count = 1 if self.peek(1).kind == "number" else 2
        parts = [item for ahead in range(count) for item in self.peek(1 + ahead).content]
        proper = self.peek().is_command("frac") and all(part.kind == "number" for part in parts)
        if proper and self.scope.prefers(Doubt.MIXED_NUMBER):
            return nodes.add([value, self._command()])
        return value

    def _group(self, group: Token) -> sp.Expr:
        if group.text == "<cases>":
            return read_cases(self, group)
        if group.text == ".":
            return operators.read_evaluation(self, self.read(group.items, group))
        if group.text.startswith("<") or group.text == "⟨":
            raise group.error("matrices, vectors and inner products cannot be read")
        if spellings.PARTNERS[group.text] != group.closer:
            raise group.error(f"the bracket {group.text} is closed by {group.closer}")
        value = self.read(group.items, group)
        return _ENCLOSING[group.text](value, evaluate=False) if group.text in _ENCLOSING else value

    def _command(self) -> sp.Expr:
        token = self.advance()
        if token.text in ("oo", "EulerGamma"):
            return sp.oo if token.text == "oo" else sp.EulerGamma
        if token.text == "frac":
            numerator = operators.read_numerator(self)
            return nodes.divide(numerator, self.script(one_digit=True))
        if token.text == "binom":
            top = self.script(one_digit=True)
            return sizes.checked(sp.binomial(top, self.script(one_digit=True), evaluate=False))
        if token.text == "sqrt":
            indexed = self.peek().is_group("[")
            index = self._group(self.advance()) if indexed else sp.Integer(2)
            return nodes.root(self.script(), index)
        if token.text == "cases" and self.peek().is_group("("):
            return read_cases(self, self.advance())
        return operators.read_operator(self, token)

    def unexpected(self) -> ReadingError:
        token = self.peek()
        if token.text in spellings.UNSUPPORTED:
            return token.error(f"a formula with {token.text} cannot be checked")
        if token.kind == "unknown" and token.text[1:].isalpha() and token.text.isascii():
            known = [*spellings.LETTERS, *spellings.COMMANDS, *(f"\\{name}" for name in FUNCTIONS)]
            near = did_you_mean(token.text, (name for name in known if name[:2] == token.text[:2]))
            return token.error(f"the command {token.text[:40]} is not known{near and '.'}{near}")
        return super().unexpected()
