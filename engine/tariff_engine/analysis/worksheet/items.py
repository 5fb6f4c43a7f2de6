"""The rows or days that a sum runs over, and how a worksheet names them."""

from collections.abc import Sequence
from datetime import date
from itertools import groupby
from typing import Any

from tariff_engine.analysis.worksheet.phrases import Phrase, Phraser, phrase
from tariff_engine.analysis.worksheet.situation import Situation
from tariff_engine.core.dates import DAY, days_in_words
from tariff_engine.core.problems import Place, counted
from tariff_engine.core.records import frozen
from tariff_engine.core.types import Type
from tariff_engine.core.words import words
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.terms import Select, Term


@frozen
class Stretch:
    """One item with its value or, where days that follow one another have one value, the first of so many."""

    situation: Situation
    name: str
    value: Any
    days: int


@frozen
class Items:
    select: Select
    each: Sequence[Situation]
    values: Sequence[Any]

    @classmethod
    def of(cls, select: Select, situation: Situation) -> "Items":
        return cls(select, situation.each(select), situation.value(select))

    @property
    def type(self) -> Type:
        return self.select.source.type.item or self.select.type

    def stretches(self, by_value: bool = True) -> list[Stretch]:
        items = [each.values[self.select.variable] for each in self.each]

        def run_of(at: int) -> Any:
            return (items[at].toordinal() - at, by_value and self.values[at]) if self.type.kind == "date" else at

        def stretch(at: int, days: int) -> Stretch:
            item, situation = items[at], self.each[at]
            name = days_in_words(item, item + DAY * (days - 1)) if isinstance(item, date) else ""
            return Stretch(situation, name or situation.data.spoken(item, self.type), self.values[at], days)

        runs = (list(run) for _, run in groupby(range(len(items)), run_of))
        return [stretch(run[0], len(run)) for run in runs]

    @property
    def tally(self) -> str:
        """Such as `12 orders`."""
        count = len(self.each)
        if self.type.entity and count > 1:
            return f"{count:,} {words(self.each[0].book.schema.entities[self.type.entity].plural)}"
        return counted(count, words(self.type.entity) or ("date" if self.type.kind == "date" else "item"))

    @property
    def rows(self) -> list[Place]:
        """Where the items stand in their table, if their own cells are read."""
        if not (self.type.entity and any(isinstance(each, terms.InputValue) for each in self.select.walk())):
            return []
        return [each.data.rows[self.type.entity].locate(each.values[self.select.variable], None) for each in self.each]


class SumDescriber(Phraser):
    """Describes a sum that has no name, with the rows and dates that it is of: `the units of plant Elm`."""

    def __init__(self, situation: Situation) -> None:
        super().__init__(situation.book)
        self._situation = situation

    def write(self, term: Term) -> Phrase:
        situation = self._situation
        is_known = all(each.name in situation.values for each in terms.free_variables(term))
        match term:
            case terms.Members(_, row) if is_known:
                whose = situation.data.title(row.type.entity, situation.value(row))
                return phrase(f"{self._plural(term)} of {whose}")
            case terms.FunctionCall("days_of", _, (day,)) if is_known:
                return phrase(f"days in {month_in_words(situation.value(day))}")
            case terms.RuleValue() | terms.InputValue() if term.type.kind == "yes/no":
                return phrase("“", super().write(term), "”")
            case terms.Variable() | terms.RunDate() if is_known and term.type.kind == "date":
                return phrase(days_in_words(situation.value(term), situation.value(term)))
        return super().write(term)


def month_in_words(day: date) -> str:
    return days_in_words(day, day).partition(" ")[2]
