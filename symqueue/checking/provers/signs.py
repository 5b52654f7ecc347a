"""Conditions that follow from a domain by algebra alone. This is the quick test that rules use."""

from functools import lru_cache

import sympy as sp

from symqueue.checking.provers.forms.cases import in_every_case
from symqueue.checking.provers.forms.field import Field
from symqueue.checking.provers.normal_form import vanishes
from symqueue.statements.domain import Domain
from symqueue.statements.trees import difference


@lru_cache(maxsize=4096)
def implied(condition: sp.Basic, domain: Domain) -> bool:
    """Whether the condition is shown to hold wherever in the domain its sides are defined.

    >>> x, y = sp.symbols("x y", positive=True)
    >>> implied(sp.sqrt(x * y) <= (x + y) / 2, Domain())
    True
    """
    if isinstance(condition, bool) or condition in (sp.true, sp.false):
        return bool(condition)
    if condition in domain.conditions:
        return True
    if isinstance(condition, sp.And):
        return all(implied(part, domain) for part in condition.args)
    if isinstance(condition, sp.Eq):
        return vanishes(difference(*condition.args), domain)

    def test(field: Field) -> bool:
        return field.excludes(field.formula(condition, holds=False))

    return in_every_case(test, domain, condition) > 0
