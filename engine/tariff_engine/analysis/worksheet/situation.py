"""The value of any part of a formula, for one row on one day."""

from collections.abc import Callable, Mapping, Sequence
from datetime import date
from functools import cache
from typing import Any

from attrs import Factory, evolve

from tariff_engine.core.records import frozen
from tariff_engine.core.types import list_of
from tariff_engine.evaluation.data import Data
from tariff_engine.evaluation.evaluator import Evaluator
from tariff_engine.evaluation.observing import ObservedReads, Observer
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.terms import Select, Term, Variable


class TermEvaluator:
    """Each part is compiled as the whole rule is, so a worksheet cannot disagree with the result that it explains."""

    def __init__(self, evaluator: Evaluator) -> None:
        code = ObservedReads(evaluator.data)
        self.book = evaluator.book
        self.observer = cache(lambda day: Observer(evaluator, day))
        self.compiled: Callable[[Term, tuple[str, ...]], Callable[..., Any]] = cache(
            lambda term, names: code.function(list(names), term, leading="observer, ")
        )
        self.items_of: Callable[[Select], Select] = cache(_items_of)


@frozen(eq=False)
class Situation:
    """Where a formula is worked out. `given` has, for each argument, the formula that gave it and where that stood."""

    evaluator: TermEvaluator
    day: date
    values: Mapping[str, Any] = Factory(dict)
    given: Mapping[str, tuple[Term, "Situation"]] = Factory(dict)

    @property
    def book(self) -> Rulebook:
        return self.evaluator.book

    @property
    def data(self) -> Data:
        return self.evaluator.observer(self.day).data

    def value(self, term: Term) -> Any:
        return self.evaluator.compiled(term, tuple(self.values))(
            self.evaluator.observer(self.day), *self.values.values()
        )

    def inside(self, rule: Rule, arguments: Sequence[Term], day: date | None = None) -> "Situation":
        pairs = list(zip(rule.variables, arguments, strict=True))
        values = {name: self.value(term) for name, term in pairs}
        return Situation(self.evaluator, day or self.day, values, {name: (term, self) for name, term in pairs})

    def each(self, select: Select) -> list["Situation"]:
        """One for each item that the selection keeps, in its order."""
        given = {name: origin for name, origin in self.given.items() if name != select.variable}
        items = self.value(self.evaluator.items_of(select))
        return [evolve(self, values={**self.values, select.variable: item}, given=given) for item in items]


def _items_of(select: Select) -> Select:
    type = select.source.type.item or select.type
    return evolve(select, value=Variable(select.variable, type=type), type=list_of(type))
