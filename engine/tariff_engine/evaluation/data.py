"""Facts as formulas read them: by `entity.name`, with the indexes that links and ordering need."""

from bisect import bisect_right
from collections.abc import Callable
from datetime import date
from functools import cache
from typing import Any

from attrs import evolve

from tariff_engine.core.types import Type, spoken
from tariff_engine.core.words import words
from tariff_engine.facts.model import Facts
from tariff_engine.facts.table_builder import has_blanks
from tariff_engine.rulebook.terms import InputValue, LinkedRow


class Data:
    """It depends on no rule, so many evaluations can share one. Where rows have dates, `on` gives a day's."""

    def __init__(self, facts: Facts, whole: "Data | None" = None) -> None:
        self.facts, self.rows = facts, facts.rows
        # The data as it was loaded, with its rows for every date.
        self.whole: Data = whole or self
        self._days: dict[int, Data] = {0: self}
        self.column = cache(self._column)
        self.has_blanks = cache(self._has_blanks)
        self.members = cache(self._members)
        self.name_order = cache(self._name_order)

    def on(self, day: date) -> "Data":
        whole = self.whole
        stretch = bisect_right(whole.facts.dates, day)
        if stretch not in whole._days:
            whole._days[stretch] = Data(whole.facts.on(day), whole)
        return whole._days[stretch]

    def with_cells(self, key: str, edit: Callable[[int, Any], Any]) -> "Data":
        """`edit` takes a row and its cell of the input `key`, on any date, and gives the new cell."""
        entity, _, name = key.partition(".")
        if entity not in self.rows or name not in self.rows[entity].entity.inputs:
            return self
        return Data(evolve(self.facts, rows={**self.rows, entity: self.rows[entity].with_cells(name, edit)}))

    def _column(self, kind: str, key: str) -> list[Any] | None:
        """An `input` or a `link`, with None for each blank. None where every row is blank."""
        entity, _, name = key.partition(".")
        if kind == "input":
            return self.rows[entity].columns.get(name)
        links = self.rows[entity].links[name]
        return None if links.count(None) == len(links) else links

    def lacks_table(self, entity: str) -> bool:
        rows = self.rows[entity]
        return not (rows.given or rows.entity.table_optional or rows.entity.named)

    def every_row(self, entity: str) -> list[tuple[int, ...]]:
        """The arguments that a rule of this entity takes for each row. A rule of no entity is worked out once."""
        return [(row,) for row in range(self.rows[entity].size)] if entity else [()]

    def title(self, entity: str, row: int) -> str:
        """Such as `order 17`, for a message."""
        return f"{words(entity)} {self.rows[entity].label(row)}"

    def spoken(self, value: Any, type: Type) -> str:
        if type.item:
            return ", ".join(self.spoken(item, type.item) for item in value)
        return self.rows[type.entity].label(value) if type.kind == "row" else spoken(value, type).strip()

    def _has_blanks(self, kind: str, key: str) -> bool:
        column = self.column(kind, key)
        return column is None or has_blanks(column)

    def _members(self, key: str) -> list[list[int]]:
        """For each row linked to, the rows that link to it."""
        entity, _, name = key.partition(".")
        source = self.rows[entity]
        groups: list[list[int]] = [[] for _ in range(self.rows[source.entity.links[name].target].size)]
        for row, target in enumerate(source.links[name]):
            if target is not None:
                groups[target].append(row)
        return groups

    def _name_order(self, entity: str) -> list[Any]:
        """What each row sorts by where nothing else decides: its key, with names as plain text in any case."""
        rows = self.rows[entity]
        columns = [[sort_form(value) for value in rows.columns[key]] for key in rows.entity.keys]
        return list(zip(*columns, strict=True)) if columns else list(range(rows.size))


def column_kind(term: InputValue | LinkedRow) -> str:
    return "input" if isinstance(term, InputValue) else "link"


def sort_form(value: Any) -> tuple[Any, ...]:
    if value is None:
        return ()
    return (value.casefold(), value) if isinstance(value, str) else (value,)
