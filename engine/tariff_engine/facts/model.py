"""Typed facts, held by column, that remember their cell."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date
from functools import cached_property
from typing import Any

from attrs import Factory, evolve

from tariff_engine.core.numbers import is_number, plain
from tariff_engine.core.problems import Place, Problem
from tariff_engine.core.records import frozen
from tariff_engine.rulebook.schema import Entity


@frozen(eq=False)
class Rows:
    """The rows of one entity: those of its table in the order given, then any that exist by being named.

    Where the table has `as_of` rows, these are the rows before its first change. `on` gives those of any day.
    """

    entity: Entity
    size: int
    # Whether its table was supplied.
    given: bool
    # By input name, in the input's own unit, with None for a blank. Keys are always here; a column that no file has
    # is not. Names are spelled as their own table, or else their first mention, spells them.
    columns: Mapping[str, list[Any]]
    # By link name: the index of the row linked to, or None.
    links: Mapping[str, list[int | None]]
    # Where a row (input None) or one of its cells is. For a row that exists only by being named, the naming cell.
    # A cell's place has the header as the user wrote it for its column, and the text of the cell for its excerpt.
    locate: Callable[[int, str | None], Place]
    # How many rows, from the first, came from its table.
    listed: int = 0
    # Cells, as (input, row), that were refused and so hold None. Link names count as inputs here.
    spoiled: frozenset[tuple[str, int]] = frozenset()
    history: "History | None" = None

    @property
    def dates(self) -> tuple[date, ...]:
        """The days on which the table changes, in order."""
        return self.history.dates if self.history else ()

    def dates_of(self, name: str) -> tuple[date, ...]:
        """The days on which some row's value of this input or link changes, in order."""
        return self.history.dates_of(name) if self.history else ()

    def on(self, day: date) -> "Rows":
        """A key has the same row on every day. Days between two changes share one result."""
        return self.history.on(day) if self.history else self

    def with_cells(self, name: str, edit: Callable[[int, Any], Any]) -> "Rows":
        def edited(table: Rows, rows: Iterable[int]) -> Rows:
            column = list(map(edit, rows, table.columns.get(name) or [None] * table.size))
            return evolve(table, columns={**table.columns, name: column})

        if not (history := self.history):
            return edited(self, range(self.size))
        earliest, later = edited(history.earliest, range(self.size)), edited(history.later, history.replaces)
        return evolve(earliest, history=History(earliest, later, history.starts, history.replaces))

    def key(self, row: int) -> tuple[Any, ...]:
        return tuple(self.columns[name][row] for name in self.entity.keys)

    def label(self, row: int) -> str:
        """Its key or, where it has none, its position."""
        return key_label(self.key(row)) or _position(self.locate(row, None))


@frozen(eq=False)
class History:
    """A table's earliest row for each key, and the later rows that replace them."""

    earliest: Rows
    later: Rows
    # For each of `later`, which are in order of date: the day from which it holds, and the row that it replaces.
    starts: Sequence[date]
    replaces: Sequence[int]
    _stretches: dict[int, Rows] = Factory(dict)
    _changes: dict[str, tuple[date, ...]] = Factory(dict)

    @cached_property
    def dates(self) -> tuple[date, ...]:
        return tuple(dict.fromkeys(self.starts))

    def dates_of(self, name: str) -> tuple[date, ...]:
        if name not in self._changes:
            days, held = [], dict[int, Any]()
            first, later = (rows.links.get(name, rows.columns.get(name)) for rows in (self.earliest, self.later))
            for day, row, value in zip(self.starts, self.replaces, later or (), strict=False):
                if first and value != held.get(row, first[row]):
                    days.append(day)
                held[row] = value
            self._changes[name] = tuple(dict.fromkeys(days))
        return self._changes[name]

    def on(self, day: date) -> Rows:
        begun = bisect_right(self.starts, day)
        if begun not in self._stretches:
            self._stretches[begun] = self._with({row: at for at, row in enumerate(self.replaces[:begun])})
        return self._stretches[begun]

    def _with(self, replacements: Mapping[int, int]) -> Rows:
        earliest, later = self.earliest, self.later

        def overlaid(column: list[Any], values: list[Any]) -> list[Any]:
            changed = {row: values[at] for row, at in replacements.items() if values[at] != column[row]}
            if changed:
                column = list(column)
                for row, value in changed.items():
                    column[row] = value
            return column

        def locate(row: int, input: str | None) -> Place:
            return later.locate(replacements[row], input) if row in replacements else earliest.locate(row, input)

        spoiled = {(name, row) for name, row in earliest.spoiled if row not in replacements}
        replaced = {at: row for row, at in replacements.items()}
        spoiled |= {(name, replaced[at]) for name, at in later.spoiled if at in replaced}
        return evolve(
            earliest,
            columns={
                name: column if name in earliest.entity.keys else overlaid(column, later.columns[name])
                for name, column in earliest.columns.items()
            },
            links={name: overlaid(column, later.links[name]) for name, column in earliest.links.items()},
            locate=locate,
            spoiled=frozenset(spoiled),
            history=self,
        )


@frozen(eq=False)
class Facts:
    """`problems` are refused cells and rows. They are kept, not raised, so that evaluation can add what is missing."""

    rows: Mapping[str, Rows]
    problems: tuple[Problem, ...] = ()
    notices: tuple[Problem, ...] = ()

    @cached_property
    def dates(self) -> tuple[date, ...]:
        """The days on which any table changes, in order."""
        return tuple(sorted({day for rows in self.rows.values() for day in rows.dates}))

    def on(self, day: date) -> "Facts":
        return evolve(self, rows={name: rows.on(day) for name, rows in self.rows.items()}) if self.dates else self


def key_label(key: tuple[Any, ...]) -> str:
    """A row's name as commands take it: its key values, joined by slashes."""
    return "/".join(plain(part) if is_number(part) else str(part) for part in key if part is not None)


def _position(place: Place) -> str:
    return f"row {place.row or place.line}"
