"""What a name means where it stands: a symbol, a constant, a definition, or a function.

What is not known becomes an undefined SymPy function. Its name has a hole for each argument, as in
`p_#` and `P(X=#)`, or is plain (`f`), or is complete (`E[X^2]`) with its letters as arguments.
"""

from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING

import sympy as sp

from symqueue.errors import ReadingError
from symqueue.reading.formulas import nodes, sizes
from symqueue.reading.formulas.calls import read_arguments
from symqueue.reading.formulas.functions import LETTER_FUNCTIONS
from symqueue.reading.formulas.heads import Statistic, call_key, holds_event, read_statistic
from symqueue.reading.formulas.names import Name, is_power_of_call, names_standing_alone, read_name
from symqueue.reading.formulas.scope import Definition, Doubt
from symqueue.reading.formulas.tokens import Token, Tokens, letters_in, spelled, split_at
from symqueue.statements.expressions import Named

if TYPE_CHECKING:
    from symqueue.reading.formulas.parser import Parser

# In a document these letters more often name something of the author's own.
_SELDOM_SPECIAL = {"B", "E", "F", "I", "J", "K", "W", "Y", "Phi", "beta", "gamma", "psi", "zeta"}


def read_reference(parser: "Parser") -> sp.Expr:
    scope = parser.scope
    if statistic := read_statistic(parser, scope.alone, typeset=scope.typeset):
        return _statistic(parser, statistic)
    name = read_name(parser, typeset=scope.typeset)
    if parser.peek().is_bracket and _is_called(parser, name, parser.peek()):
        return _call(parser, name, parser.advance(), sp.Integer(name.primes))
    raised = parser.peek().is_sign("^") and parser.peek(2).is_group("(")
    if raised and _is_called(parser, name, parser.peek(2)) and _may_be_power(parser, name):
        return _call_with_superscript(parser, name)
    if scope.typeset and _has_upper_index(parser, name) and not scope.prefers(Doubt.POWER):
        parser.advance()
        index = parser.advance()
        return _opaque(f"{name.text}^{spelled([index])}", (*name.subscript, index))
    return _value(parser, name)


def _has_upper_index(parser: "Parser", name: Name) -> bool:
    """`p_{ij}^{(n)}` is the n-step probability, and no power."""
    return parser.peek().is_sign("^") and parser.peek(1).is_group("(") and name.text != "e"


def bind(parser: "Parser", body: sp.Expr, variable: sp.Symbol) -> sp.Expr:
    """The body in which the variable's name means the variable, whatever else it stood for."""
    name, scope = variable.name, parser.scope
    meanings = {node: variable for node in body.atoms(Named) if node.name == name}
    if name in nodes.CONSTANTS:
        meanings[nodes.CONSTANTS[name]] = variable
    for atom in body.free_symbols & scope.indexed.keys():
        fixed = atom.name in scope.declared and not variable.is_integer
        if not fixed and any(index.name == name for index in scope.indexed[atom].free_symbols):
            meanings[atom] = scope.indexed[atom]
    body = nodes.replace_everywhere(body, meanings)
    return nodes.as_integers(body, [name]) if variable.is_integer else body


def _is_defined_function(parser: "Parser", name: Name, group: Token) -> bool:
    count = len(split_at(group.items, ",", ";"))
    keys = [f"{name.text}({spelled(group.items)})"]
    keys += [call_key(head, count) for head in (name.text, name.stem, name.family)]
    return any(map(parser.scope.find, keys))


def _is_called(parser: "Parser", name: Name, group: Token) -> bool:
    scope = parser.scope
    if len(split_at(group.items, ",", ";")) > 1 or holds_event(group):
        return True
    if scope.typeset:
        return _is_called_in_document(parser, name, group)
    if _is_defined_function(parser, name, group):
        return True
    factor = name.text in (*nodes.CONSTANTS, "i") or name.text in scope.alone
    return not (factor or (name.subscript and scope.find(name.family)))


def _is_called_in_document(parser: "Parser", name: Name, group: Token) -> bool:
    """There one letter can be both, as in `mu(n) = mu` and `mu(1 - rho)`."""
    scope, items = parser.scope, group.items
    if name.text in scope.alone and name.text in letters_in(items):
        return False
    shifted = len(items) == 3 and items[0].kind == "letter" and items[1].is_sign("+", "-")
    like_argument = group.is_group("(") and (
        len(items) == 1 or (shifted and name.text in scope.called)
    )
    factor = name.text in scope.alone or name.text in nodes.CONSTANTS
    if factor and not like_argument:
        return name.letter == "Gamma"
    return not scope.prefers(Doubt.FACTOR)


def _may_be_power(parser: "Parser", name: Name) -> bool:
    return is_power_of_call(parser) or _is_defined_function(parser, name, parser.peek(2))


def _call_with_superscript(parser: "Parser", name: Name) -> sp.Expr:
    """`f^2(x)` is a square and `f^{(2)}(x)` a derivative. `f^{-1}(x)` is another function."""
    parser.advance()
    script, group = parser.advance(), parser.advance()
    if script.is_group("("):
        return _call(parser, name, group, parser.read(script.items, script))
    exponent = parser.read([script], script)
    if exponent == -1:
        return sp.Function(call_key(f"{name.text}^(-1)", 1))(parser.read(group.items, group))
    return sizes.checked(nodes.power(_call(parser, name, group, sp.Integer(name.primes)), exponent))


def _call(parser: "Parser", name: Name, group: Token, order: sp.Expr) -> sp.Expr:
    scope = parser.scope
    written = f"{name.text}({spelled(group.items)})"
    if order == name.primes and (definition := scope.find(written)):
        return _expand(parser, definition, [], name.token)
    if holds_event(group):
        return _opaque(written, (*name.subscript, group))
    arguments = read_arguments(parser, group)
    if name.primes and (definition := scope.find(call_key(name.text, len(arguments)))):
        return _expand(parser, definition, arguments, name.token)
    function = _known_function(parser, name, len(arguments))
    if function and order == 0:
        return sizes.checked(function(*arguments))
    if function and len(arguments) == 1:
        variable = nodes.symbol(nodes.fresh_name([function(*arguments), order]))
        if isinstance(general := function(variable), sp.polygamma) and general.args[0] == 0:
            return sp.polygamma(order, arguments[0], evaluate=False)
        if arguments[0].is_Symbol and arguments[0] not in general.free_symbols:
            return nodes.derivative(function(*arguments), arguments[0], order)
        return sp.Subs(nodes.derivative(general, variable, order), variable, arguments[0])
    for key, definition in () if scope.typeset or function else scope.definitions.items():
        if key.startswith(f"{name.stem}(#"):
            raise group.error(
                f"this does not match the arguments of the definition {definition.head}"
            )
    marks = "'" * name.primes if order == name.primes else "^(#)"
    orders = [] if order == name.primes else [order]
    indices = _indices(parser, name) if letters_in(name.subscript) else []
    head = (name.family if indices else name.stem) + marks
    key = call_key(head, len(arguments)) if "#" in head else head
    return sp.Function(key)(*indices, *orders, *arguments)


def _known_function(parser: "Parser", name: Name, count: int) -> Callable[..., sp.Expr] | None:
    scope = parser.scope
    if own := scope.find(call_key(name.stem, count)):
        return lambda *arguments: _expand(parser, own, list(arguments), name.token)
    indices = _indices(parser, name)
    if indices and (shared := scope.find(call_key(name.family, count))):
        return lambda *arguments: _expand(parser, shared, [*indices, *arguments], name.token)
    special = LETTER_FUNCTIONS.get((name.letter, len(name.indices), count))
    if special is None or name.star or len(indices) != len(name.indices):
        return None
    # W_q(t) is a waiting time and E_k(t) an Erlang law.
    if name.letter in ("W", "E") and indices and indices[0] not in (-1, 0, 1):
        return None
    doubtful = scope.typeset and name.letter in _SELDOM_SPECIAL
    if doubtful and not scope.prefers(Doubt.SPECIAL_FUNCTION):
        return None
    return lambda *arguments: special(*indices, *arguments)


def _indices(parser: "Parser", name: Name) -> list[sp.Expr]:
    """The subscripts as expressions, or none if they are only a label."""
    try:
        return [_as_index(parser.read(index, name.token)) for index in name.indices]
    except ReadingError:
        return []


def _as_index(value: sp.Expr) -> sp.Expr:
    return nodes.replace_everywhere(value, {sp.E: nodes.symbol("e")})


def _value(parser: "Parser", name: Name) -> sp.Expr:
    scope, text = parser.scope, name.text
    if definition := scope.find(text):
        return _expand(parser, definition, [], name.token)
    if text in nodes.CONSTANTS and text not in scope.declared:
        return nodes.CONSTANTS[text]
    value = nodes.symbol(text)
    indices = [] if name.primes else _indices(parser, name)
    definition = scope.find(name.family) if indices else None
    # The a_0 in a_n = a_0 + n is given, and is not a member of the family.
    if definition and text not in names_standing_alone(definition.body, typeset=scope.typeset):
        return _expand(parser, definition, indices, name.token)
    if name.family == "H_#" and indices and not scope.typeset and text not in scope.declared:
        return sizes.checked(sp.harmonic(*indices, evaluate=False))
    if letters := letters_in(name.subscript):
        general = sp.Function(name.family)(*indices) if indices else None
        scope.indexed[value] = general or sp.Function(text)(*map(nodes.symbol, letters))
    return value


def _statistic(parser: "Parser", statistic: Statistic) -> sp.Expr:
    token = statistic.token
    squared = token.text == "E" and parser.peek().is_sign("^") and parser.peek(1).text == "2"
    if squared and parser.scope.typeset and parser.scope.prefers(Doubt.MOMENT):
        parser.index += 2
        statistic = replace(statistic, text=f"{statistic.text[:-1]}^2]")
    if definition := parser.scope.find(statistic.text):
        return _expand(parser, definition, [], token)
    if statistic.level:
        try:
            level = _as_index(parser.read(statistic.level, token))
        except ReadingError:
            return _opaque(statistic.text, statistic.content)
        if definition := parser.scope.find(statistic.family):
            return _expand(parser, definition, [level], token)
        if len(letters_in(statistic.content[: -len(statistic.level)])) == 1:
            return sp.Function(statistic.family)(level)
    return _opaque(statistic.text, statistic.content)


def _opaque(text: str, content: Tokens) -> sp.Expr:
    return sp.Function(text)(*map(nodes.symbol, letters_in(content)))


def _expand(
    parser: "Parser", definition: Definition, arguments: list[sp.Expr], place: Token
) -> sp.Expr:
    scope, key = parser.scope, definition.key
    variables = [nodes.symbol(parameter) for parameter in definition.parameters]
    if key not in scope.used:
        if key in scope.expanding:
            raise place.error(f"the definition of {place.text} depends on itself")
        scope.expanding.append(key)
        try:
            body = parser.read(definition.body, place)
        finally:
            scope.expanding.pop()
        for variable in variables:
            body = bind(parser, body, variable)
        scope.used[key] = sizes.checked(body)
    if not variables:
        return Named(key, scope.used[key])
    values = dict(zip(variables, arguments, strict=True))
    return sizes.checked(nodes.instantiate(scope.used[key], values))
