"""Takes checked formulas apart, and moves them from one row to another."""

from collections.abc import Mapping
from typing import Any

from attrs import evolve

from tariff_engine.core.types import YES_NO
from tariff_engine.rulebook.model import Rule
from tariff_engine.rulebook.terms import (
    Logic,
    Node,
    RuleValue,
    Select,
    Term,
    Variable,
    this_row,
)


def value_of(rule: Rule) -> RuleValue:
    """Returns the term that reads a rule with no arguments, for its own row."""
    return RuleValue(rule.key, (this_row(rule.entity),) if rule.entity else (), type=rule.type)


def signature(part: Any) -> Any:
    """Returns a key that is equal for two formulas that say the same, wherever they are written."""
    if isinstance(part, Node):
        fields = (signature(value) for name, value in vars(part).items() if name not in ("type", "span"))
        return type(part), part.type.kind, part.type.entity, *fields
    return tuple(map(signature, part)) if isinstance(part, tuple) else part


def free_names(term: Term) -> set[str]:
    """Returns the names of the variables that a term takes from outside itself."""
    if isinstance(term, Variable):
        return {term.name}
    names = {name for child in term.children for name in free_names(child)}
    return names - {term.variable} | free_names(term.source) if isinstance(term, Select) else names


def substituted(term: Term, values: Mapping[str, Term]) -> Term:
    if isinstance(term, Variable):
        return values.get(term.name, term)
    if isinstance(term, Select) and term.variable in values:
        outer = {name: value for name, value in values.items() if name != term.variable}
        inside = term.map_children(lambda child: substituted(child, outer))
        return evolve(inside, source=substituted(term.source, values))
    return term.map_children(lambda child: substituted(child, values))


def merged(outer: Select, inner: Select) -> Select:
    """Makes one selection of a selection from another, unless the inner one changes its items or both sort them."""
    keeps_items = isinstance(inner.value, Variable) and inner.value.name == inner.variable
    if not keeps_items or (inner.order and outer.order):
        return outer
    item = Variable(f"{outer.variable} of {inner.variable}", type=inner.value.type)
    if item.name in free_names(outer) | free_names(inner):
        return outer
    first, second = (with_item(each, item) for each in (inner, outer))
    condition = Logic("and", first.condition, second.condition, type=YES_NO, span=second.condition.span)
    return evolve(second, source=inner.source, condition=condition, order=first.order or second.order)


def with_item(select: Select, item: Variable) -> Select:
    """Gives the selection's variable another name."""
    inside = select.map_children(lambda part: substituted(part, {select.variable: item}))
    return evolve(inside, variable=item.name, source=select.source)
