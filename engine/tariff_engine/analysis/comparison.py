"""The same results under two versions, row by row."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve

from tariff_engine.analysis.period_tables import THROUGH
from tariff_engine.analysis.results import Results, adds_up, calculate, chosen_results, shown_type, total_of
from tariff_engine.analysis.run import not_addable
from tariff_engine.core.periods import Period, When
from tariff_engine.core.problems import Problem, TariffError, refusal
from tariff_engine.core.records import frozen
from tariff_engine.core.tables import Column
from tariff_engine.core.types import TEXT, RowKey, Type
from tariff_engine.facts.dataset import Dataset
from tariff_engine.rulebook.model import Rule, Rulebook

CHANGED = "changed"


@frozen
class RowDifference:
    """A side is None where that version lacks the row or the result. For what is not a number, `difference` is the
    word `changed`, or None."""

    key: RowKey
    before: Any
    after: Any
    difference: Any

    @property
    def is_change(self) -> bool:
        return bool(self.before != self.after)


@frozen(eq=False)
class Comparison:
    before: Rulebook
    after: Rulebook
    on: When
    rule: Rule
    key_columns: tuple[Column, ...]
    rows: Sequence[RowDifference]
    notices: tuple[Problem, ...] = ()

    @property
    def type(self) -> Type:
        return shown_type(self.rule.type)

    @property
    def difference_type(self) -> Type:
        return self.type if self.type.kind == "number" else TEXT

    @property
    def changes(self) -> list[RowDifference]:
        """The rows that differ: for numbers, from the greatest gain to the greatest loss."""
        changed = [row for row in self.rows if row.is_change]
        return sorted(changed, key=lambda row: -(row.difference or 0)) if self.type.kind == "number" else changed

    def total(self, side: str) -> Any:
        """`side` is `before`, `after` or `difference`."""
        return total_of(getattr(row, side) for row in self.rows)


def compared_results(before: Rulebook, after: Rulebook, names: Sequence[str]) -> list[str]:
    """The keys of the results named. One version may lack some."""

    def key_of(name: str) -> str:
        try:
            return after.result(name).key
        except TariffError:
            return before.result(name).key if _has(before, name) else after.result(name).key

    return list(dict.fromkeys(map(key_of, names))) or chosen_results(before, ())


def named_rules(books: Sequence[Rulebook], names: Sequence[str]) -> list[Rule]:
    """The results named, among any number of versions. Some of them may lack one."""
    rules = [next((book for book in books if _has(book, name)), books[-1]).result(name) for name in names]
    return list({rule.key: rule for rule in rules}.values())


def compare(before: Rulebook, after: Rulebook, dataset: Dataset, on: When, key: str) -> Comparison:
    sides: list[Results | None] = []
    errors: list[TariffError] = []
    for book in (before, after):
        try:
            sides.append(calculate(book, dataset, on, [key]) if key in book.rules else None)
        except TariffError as error:
            errors.append(error)
    if errors:
        raise TariffError(*(problem for each in errors for problem in each.problems), notices=errors[0].notices)
    return compared(before, after, *sides)


def compared(before: Rulebook, after: Rulebook, old: Results | None, new: Results | None) -> Comparison:
    present = [side for side in (old, new) if side]
    rule = present[-1].rules[0]
    if len({(side.rules[0].type.kind, side.rules[0].type.unit) for side in present}) > 1:
        places = (side.rules[0].span.place(str(side.rules[0].type)) for side in present)
        raise refusal(f"{rule.key} is a different kind of value in each version.", "Give both one unit.", *places)
    if isinstance(period := present[0].on, Period) and any(THROUGH in side.key_columns for side in present):
        # A total of such money, over rows that are stretches, would look right and mean nothing.
        if adds_up(rule.type) or not all(THROUGH in side.key_columns for side in present):
            raise not_addable(rule)
        old, new = old and old.divided(period.by, new), new and new.divided(period.by, old)
    notices = [
        notice if all(notice in each.notices for each in present) else _under(side.book, notice)
        for side in present
        for notice in side.notices
    ]
    if not (old and new):
        notices.append(Problem(f"{(after if old else before).version} has no {rule.key}, so its side is blank."))
    olds, news = (dict(zip(side.keys, side.values[0], strict=True)) if side else {} for side in (old, new))
    rows = [_difference(key, olds.get(key), news.get(key), rule.type) for key in olds | news]
    return Comparison(before, after, present[0].on, rule, present[0].key_columns, rows, tuple(dict.fromkeys(notices)))


def _under(book: Rulebook, notice: Problem) -> Problem:
    return evolve(notice, cause=f"Under {book.version}: {notice.cause}")


def _difference(key: RowKey, before: Any, after: Any, type: Type) -> RowDifference:
    if type.kind != "number":
        return RowDifference(key, before, after, CHANGED if before != after else None)
    return RowDifference(key, before, after, None if before is None or after is None else after - before)


def _has(book: Rulebook, name: str) -> bool:
    return any(rule.is_result and name in (key, rule.name) for key, rule in book.rules.items())
