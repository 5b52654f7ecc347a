"""Formulas in the shape that a textbook gives them."""

from collections.abc import Callable

import sympy as sp

from symqueue.statements.expressions import Named, named_quantities, rebuild

_CLEARLY_SHORTER = 0.9
_MOST_FACTORED_OPERATIONS = 400
_HIGHEST_FACTORED_POWER = 40
_LONGEST_PLAIN_FRACTION = 10**12
# A power above this keeps its base folded, since SymPy would multiply it out.
_HIGHEST_PLAIN_POWER = 64


def size(formula: sp.Basic) -> int:
    """How much there is to read, with named quantities folded."""
    if isinstance(formula, Named):
        return 1
    if formula.is_Rational:
        return 1 + (formula.p.bit_length() + formula.q.bit_length()) // 16
    return 1 + sum(map(size, formula.args))


def shortest(*forms: sp.Expr) -> sp.Expr:
    """The first form, unless another is clearly shorter."""
    first, best = forms[0], min(forms, key=size)
    return best if size(best) < _CLEARLY_SHORTER * size(first) else first


def outside_names(formula: sp.Expr, values: dict[sp.Expr, sp.Expr]) -> sp.Expr:
    """The formula with replacements, which leave the definitions of its names alone."""
    return formula.xreplace({name: name for name in formula.atoms(Named)} | values)


def factored(formula: sp.Expr) -> sp.Expr:
    """A product of factors such as 1 - rho, with names and functions left whole."""
    return _on_skeleton(formula, _signed_factors)


def collected(formula: sp.Expr, quantity: sp.Expr) -> sp.Expr:
    """The formula by powers of the quantity, if it is a polynomial in it."""
    x = sp.Dummy()

    def by_powers(skeleton: sp.Expr) -> sp.Expr:
        top, bottom = sp.together(skeleton).as_numer_denom()
        if bottom.has(x):
            return skeleton
        terms = sp.Poly(top, x).terms()
        return sp.Add(*(_signed_factors(c / bottom) * x**k for (k,), c in terms))

    return _on_skeleton(formula.xreplace({quantity: x}), by_powers).xreplace({x: quantity})


def tidy(formula: sp.Expr) -> sp.Expr:
    """The formula or its factored form, whichever is shorter."""
    return shortest(formula, factored(formula))


def settled(formula: sp.Expr) -> sp.Expr:
    """The formula with each name that stands for a short fraction replaced by that fraction."""
    nodes = sp.preorder_traversal(formula)
    costly = (n for n in nodes if _is_costly(n))
    kept = {name for node in costly for name in node.atoms(Named)}
    values: dict[sp.Basic, sp.Basic] = {}
    for quantity in named_quantities(formula):
        value = replaced(quantity.definition, values)
        short = value.is_Rational and max(abs(value.p), value.q) < _LONGEST_PLAIN_FRACTION
        values[quantity] = value if short and quantity not in kept else Named(quantity.name, value)
    return replaced(formula, values)


def with_distinct_names(formulas: sp.Tuple, symbols: set[sp.Symbol]) -> sp.Tuple:
    """The formulas with a prime on each name that a symbol or another quantity has too."""
    taken = {symbol.name for symbol in symbols}
    values: dict[sp.Basic, sp.Basic] = {}
    for quantity in named_quantities(formulas):
        name = quantity.name
        while name in taken:
            name += "'"
        taken.add(name)
        if (renamed := Named(name, replaced(quantity.definition, values))) != quantity:
            values[quantity] = renamed
    return replaced(formulas, values)


def _is_costly(node: sp.Basic) -> bool:
    if isinstance(node, sp.gamma | sp.factorial | sp.lowergamma | sp.uppergamma | sp.binomial):
        return True
    if not node.is_Pow:
        return False
    power = node.exp.xreplace({q: q.definition for q in node.exp.atoms(Named)})
    return bool(power.is_Rational and abs(power) > _HIGHEST_PLAIN_POWER)


def replaced(formula: sp.Basic, values: dict[sp.Basic, sp.Basic]) -> sp.Basic:
    """Like `xreplace`, but only arithmetic is worked out again, and no special function."""
    if formula in values:
        return values[formula]
    parts = [replaced(part, values) for part in formula.args]
    if all(new is old for new, old in zip(parts, formula.args, strict=True)):
        return formula
    arithmetic = isinstance(formula, sp.Add | sp.Mul | sp.Pow | sp.exp | sp.floor | sp.Piecewise)
    return formula.func(*parts) if arithmetic else rebuild(formula.func, parts)


def _on_skeleton(formula: sp.Expr, rewrite: Callable[[sp.Expr], sp.Expr]) -> sp.Expr:
    """Rewrite the rational function that remains when all else is hidden behind symbols."""
    hidden: dict[sp.Expr, sp.Dummy] = {}

    def skeleton(node: sp.Expr) -> sp.Expr:
        if node.is_Rational or node.is_Symbol:
            return node
        if node.is_Add or node.is_Mul:
            return node.func(*map(skeleton, node.args))
        if node.is_Pow and (node.exp.is_Integer or not node.exp.is_number):
            shift, rest = node.exp.as_coeff_Add()
            if shift.is_Integer and abs(shift) <= _HIGHEST_FACTORED_POWER:
                return skeleton(node.base) ** shift * (hide(node.base**rest) if rest else 1)
        return hide(node)

    def hide(node: sp.Expr) -> sp.Expr:
        return hidden.setdefault(node, sp.Dummy())

    bare = skeleton(formula)
    if size(bare) > _MOST_FACTORED_OPERATIONS or _terms(bare) > _MOST_FACTORED_OPERATIONS**2:
        return formula
    return _joined_powers(rewrite(bare).xreplace({x: node for node, x in hidden.items()}))


def _terms(formula: sp.Expr) -> int:
    """A rough bound on the work of multiplying out."""
    if formula.is_Pow:
        count = _terms(formula.base) + int(formula.exp.is_negative)
        return min(
            count ** abs(int(formula.exp)), (abs(int(formula.exp)) + 1) ** min(count - 1, 20)
        )
    counts = [_terms(part) for part in formula.args]
    return (sum(counts) if formula.is_Add else int(sp.prod(counts))) or 1


def _joined_powers(formula: sp.Expr) -> sp.Expr:
    if not (formula.is_Add or formula.is_Mul or formula.is_Pow):
        return formula
    parts = [_joined_powers(part) for part in formula.args]
    if formula.is_Pow:
        return sp.Pow(*parts)
    if formula.is_Add:
        return _by_symbolic_powers(parts)
    powers: dict[sp.Expr, sp.Expr] = {}
    for base, power in (part.as_base_exp() for part in parts if not part.is_Rational):
        powers[base] = powers.get(base, 0) + power
    return sp.Mul(*(p for p in parts if p.is_Rational), *(b**e for b, e in powers.items()))


def _by_symbolic_powers(terms: list[sp.Expr]) -> sp.Expr:
    """The sum with like powers gathered, as in 1 - (K + 1) rho**K."""
    groups: dict[sp.Expr, list[sp.Expr]] = {}
    for term in terms:
        factors = sp.Mul.make_args(term)
        powers, rest = sp.sift(factors, lambda f: f.is_Pow and not f.exp.is_number, binary=True)
        groups.setdefault(sp.Mul(*powers), []).append(sp.Mul(*rest))
    plain = groups.pop(sp.S.One, [])
    return sp.Add(*plain, *(_times(power, sp.Add(*rest)) for power, rest in groups.items()))


def _times(power: sp.Expr, factor: sp.Expr) -> sp.Expr:
    negative = factor.is_Add and factor.as_coeff_Add()[0] < 0
    return sp.Mul(-1, -factor, power) if negative else factor * power


def _is_slack(factor: sp.Expr) -> bool:
    """Whether it is like 1 - rho, and so positive as it stands."""
    counts = all(symbol.is_integer for symbol in factor.free_symbols)
    return factor.as_coeff_Add()[0] > 0 and not counts


def _signed_factors(formula: sp.Expr) -> sp.Expr:
    number, product = sp.factor(formula).as_coeff_Mul()
    powers = [list(part.as_base_exp()) for part in sp.Mul.make_args(product)]

    def flip(pair: list[sp.Expr]) -> int:
        pair[0] = -pair[0]
        return (-1) ** int(pair[1] % 2)

    for pair in powers:
        if pair[0].is_Add and pair[0].as_coeff_Add()[0] < 0:
            number *= flip(pair)
    differences = [p for p in powers if p[0].is_Add and p[1] % 2 and not _is_slack(p[0])]
    mixed = [p for p in differences if any(t.as_coeff_Mul()[0] < 0 for t in p[0].args)]
    if number < 0 and mixed:
        number *= flip(mixed[0])
    return sp.Mul(number, *(base**power for base, power in powers))
