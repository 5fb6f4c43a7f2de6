"""Each day on which a result changes: from what to what, and why."""

from collections.abc import Sequence
from datetime import date
from functools import cache
from itertools import accumulate, pairwise
from typing import Any

from tariff_engine.analysis.explanation import chosen_row
from tariff_engine.analysis.results import adds_up, chosen_results, row_keys_of, shown_type, shown_value
from tariff_engine.analysis.rule_diff import value_text
from tariff_engine.analysis.run import Run
from tariff_engine.core.dates import DAY
from tariff_engine.core.numbers import ZERO
from tariff_engine.core.periods import Period
from tariff_engine.core.problems import Problem, refusal
from tariff_engine.core.progress import with_progress
from tariff_engine.core.records import frozen
from tariff_engine.core.tables import Column
from tariff_engine.core.types import RowKey, Type
from tariff_engine.core.words import words
from tariff_engine.evaluation.date_terms import is_of_date_alone
from tariff_engine.evaluation.observing import Observer
from tariff_engine.facts.dataset import Dataset
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.keys import default_key
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.terms import IsGiven, Read

# A rule's key, its arguments, and the day on which it is worked out.
_Call = tuple[str, tuple[Any, ...], date]


@frozen
class Event:
    day: date
    key: RowKey
    before: Any
    after: Any
    causes: tuple[str, ...]


@frozen(eq=False)
class Timeline:
    book: Rulebook
    on: Period
    rule: Rule
    key_columns: tuple[Column, ...]
    # In order of date. Nothing is compared with the days before the period.
    events: tuple[Event, ...]
    # The one row's value, or the total of money over all rows, with the day from which each holds. Else empty.
    levels: tuple[tuple[date, Any], ...]
    # The name of the row, if only one was asked for.
    row: str = ""
    notices: tuple[Problem, ...] = ()

    @property
    def type(self) -> Type:
        return shown_type(self.rule.type)


def timeline(
    book: Rulebook, dataset: Dataset, period: Period, names: Sequence[str] = (), row_name: str | None = None
) -> Timeline:
    key, *others = chosen_results(book, names)
    if others and names:
        raise refusal("A timeline follows one result.", "Name it with --show, once.")
    run, rule = Run.of(book, dataset, period, [key]), book.rules[key]
    chosen = [chosen_row(run, rule.entity, row_name)] if row_name and rule.entity else None
    key_columns, keys, order = row_keys_of(run.data, rule.entity)
    rows, found = chosen or range(len(keys)), _Causes(run)
    stretches = dict(zip(rows, run.values(chosen)[key], strict=True))
    events = []
    for row in with_progress("Finding causes", chosen or order or rows):
        arguments = (row,) if rule.entity else ()
        for (_, before), (day, after) in pairwise(stretches[row]):
            causes = found.causes((key, arguments, day - DAY), (key, arguments, day), (rule.entity, *arguments))
            values = shown_value(run.data, rule.type, before), shown_value(run.data, rule.type, after)
            events.append(Event(day, keys[row], *values, causes or ("the date",)))
    events.sort(key=lambda event: event.day)
    levels = (
        [(day, shown_value(run.data, rule.type, value)) for day, value in stretches[rows[0]]] if len(rows) == 1 else []
    )
    if len(rows) != 1 and adds_up(rule.type):
        moves = {period.first: sum((each[0][1] for each in stretches.values()), ZERO)}
        for event in events:
            moves[event.day] = moves.get(event.day, ZERO) + event.after - event.before
        levels = list(zip(moves, accumulate(moves.values()), strict=True))
    label = run.data.rows[rule.entity].label(chosen[0]) if chosen else ""
    return Timeline(book, period, rule, key_columns, tuple(events), tuple(levels), label, tuple(run.notices()))


class _Reader(Observer):
    """Lists what one formula reads, and the values."""

    def reads(self, key: str, arguments: tuple[Any, ...]) -> list[tuple[Read | IsGiven, tuple[Any, ...], Any]]:
        self._reads: list[tuple[Read | IsGiven, tuple[Any, ...], Any]] = []
        self.run(key, arguments)
        return self._reads

    def read(self, term: Read | IsGiven, *arguments: Any) -> Any:
        self._reads.append((term, arguments, value := super().read(term, *arguments)))
        return value


class _Causes:
    """Follows a difference between two days down, through the values that differ, to where it starts."""

    def __init__(self, run: Run) -> None:
        self.run, self.book = run, run.book
        self.causes = cache(self._causes)

    def _causes(self, before: _Call, after: _Call, asker: tuple[Any, ...], depth: int = 0) -> tuple[str, ...]:
        rule, found = self.book.rules[after[0]], list[str]()
        earlier = {self._identity(*read[:2]): read for read in self._reads(before)}
        for term, arguments, value in self._reads(after) if depth < 2 else ():
            _, old_arguments, old = earlier.get(self._identity(term, arguments), (term, arguments, value))
            if old == value:
                continue
            if isinstance(term, terms.RuleValue):
                found += self.causes(
                    (term.key, old_arguments, before[2]), (term.key, arguments, after[2]), asker, depth
                )
            elif isinstance(term, terms.OnDay):
                calls = ((term.key, each[:-1], each[-1]) for each in (old_arguments, arguments))
                found += self.causes(*calls, asker, depth + (term.key in self.book.recursive_keys))
            elif not isinstance(term, terms.RunDate):
                found += self._data_causes(term, arguments[0], before[2], after[2], asker)
        if change := self._change_taking_effect(rule, before, after):
            found.insert(0, change)
        # That the month is another says nothing, so the rule that reads it is named instead.
        is_the_date = is_of_date_alone(self.run.evaluator.folder.body(rule.key)) and not rule.entity
        if not found and rule.written.is_written and (rule.title or not rule.parameters) and not is_the_date:
            found.append(self._rule_moved(rule, before, after, asker))
        return tuple(dict.fromkeys(found))

    def _reads(self, call: _Call) -> list[tuple[Read | IsGiven, tuple[Any, ...], Any]]:
        return _Reader(self.run.evaluator, call[2]).reads(call[0], call[1])

    def _value(self, call: _Call) -> Any:
        return self.run.evaluator.clock.on(self.run.evaluator.rule(call[0]), call[2], *call[1])

    def _identity(self, term: Read | IsGiven, arguments: tuple[Any, ...]) -> tuple[Any, ...]:
        """The same on both days for the same read. Arguments other than rows may move with the date."""
        return term, *(argument for argument in arguments if type(argument) is int)

    def _change_taking_effect(self, rule: Rule, before: _Call, after: _Call) -> str:
        was, now = before[2] in rule.in_force, after[2] in rule.in_force
        replaced = [key for key in rule.rules_used if self.book.rules[key].key.is_replaced]
        if was == now or (now and replaced and self._is_same((replaced[0], *after[1:]), after)):
            return ""
        title = next((each.title for each in self.book.changes if each.name == rule.change), rule.change)
        return f'"{title}" {"takes effect" if now else "lapses"}'

    def _is_same(self, one: _Call, other: _Call) -> bool:
        try:
            return bool(self._value(one) == self._value(other))
        except Exception:
            return False

    def _rule_moved(self, rule: Rule, before: _Call, after: _Call, asker: tuple[Any, ...]) -> str:
        data = self.run.data
        old, new = (
            value_text(rule, value) if rule.schedule else data.spoken(value, rule.type) or "none"
            for value in (self._value(before), self._value(after))
        )
        name, whose = rule.title or rule.name, self._whose(rule.entity, after[1][:1], asker)
        return f"{name}{whose}: {old} to {new}" + (f" ({rule.clause.heading})" if rule.clause else "")

    def _data_causes(self, term: Read | IsGiven, row: int, before: date, after: date, asker: Any) -> tuple[str, ...]:
        cell = term.subject if isinstance(term, IsGiven) else term
        assert isinstance(cell, terms.InputValue | terms.LinkedRow | terms.Members)
        entity, _, name = cell.key.partition(".")
        old, new = (self.run.data.on(day) for day in (before, after))
        if isinstance(cell, terms.Members):
            moved = sorted(set(old.members(cell.key)[row]) ^ set(new.members(cell.key)[row]))
            return tuple(f"{new.title(entity, each)} has another {words(name)}" for each in moved)
        rows = new.rows[entity]
        input = rows.entity.input_for(name)
        values = [(each.column("input", f"{entity}.{input.name}") or [None] * rows.size)[row] for each in (old, new)]
        if values[0] == values[1] and (key := default_key(cell.key)) in self.book.rules:
            return self.causes((key, (row,), before), (key, (row,), after), asker)
        texts = ["blank" if value is None else new.spoken(value, input.type) for value in values]
        whose, place = self._whose(entity, (row,), asker), rows.locate(row, None)
        return (f"{input.title or input.column}{whose}: {texts[0]} to {texts[1]} ({place})",)

    def _whose(self, entity: str, row: tuple[Any, ...], asker: tuple[Any, ...]) -> str:
        return f" for {self.run.data.title(entity, *row)}" if entity and (entity, *row) != asker else ""
