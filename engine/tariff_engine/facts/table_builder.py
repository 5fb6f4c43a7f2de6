"""An entity's rows while they are being put together: joined from sheets, then keyed, then linked."""

from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from itertools import accumulate, chain, repeat
from typing import Any

from attrs import Factory, evolve

from tariff_engine.core.problems import Place, Problem
from tariff_engine.core.records import define
from tariff_engine.core.words import words
from tariff_engine.facts.faults import each_then_rest
from tariff_engine.facts.model import History, Rows, key_label
from tariff_engine.facts.names import printable, quoted
from tariff_engine.facts.source import Part
from tariff_engine.rulebook.schema import AS_OF, Entity

_NO_ORIGIN = -1


@define(eq=False)
class TableBuilder:
    """Columns may be shared with the dataset's cache, so they are replaced and never changed."""

    entity: Entity
    parts: Sequence[Part]
    size: int = 0
    listed: int = 0
    columns: dict[str, list[Any]] = Factory(dict)
    links: dict[str, list[int | None]] = Factory(dict)
    spoiled: set[tuple[str, int]] = Factory(set)
    problems: list[Problem] = Factory(list)
    # Once repeats are merged: each row's position among the joined sheets, and cells taken from a repeat.
    origins: Sequence[int] | None = None
    borrowed: dict[tuple[str, int], int] = Factory(dict)
    # For each run of rows that exist by being named: its first row, who named them, with what inputs, in which rows.
    mentions: list[tuple[int, "TableBuilder", tuple[str, ...], Sequence[int]]] = Factory(list)
    # By input: for each row, what a what-if did to its cell.
    notes: dict[str, list[str]] = Factory(dict)
    # Where some key has several rows: for each row, the index of its key and the day from which it holds. A key's
    # earliest row holds from `date.min`.
    dating: Sequence[tuple[int, date]] = ()
    # Once split: the rows after each key's earliest, in order of date.
    later: "TableBuilder | None" = None
    _starts: list[int] = Factory(list)

    @classmethod
    def joining(cls, entity: Entity, parts: Sequence[Part]) -> "TableBuilder":
        table = cls(entity, parts)
        table._join()
        return table

    def _join(self) -> None:
        *self._starts, self.size = accumulate((part.size for part in self.parts), initial=0)
        self.listed = self.size
        for name in self.entity.columns:
            if any(name in part.columns and part.columns[name].filled for part in self.parts):
                pieces = [p.columns[name].values if name in p.columns else [None] * p.size for p in self.parts]
                self.columns[name] = pieces[0] if len(pieces) == 1 else list(chain.from_iterable(pieces))
        for key in self.entity.keys:
            self.columns[key] = self.column(key)
        for start, part in zip(self._starts, self.parts, strict=True):
            self.problems += part.faults
            self._refuse_overlong_rows(start, part)
            for name in part.columns:
                if name in self.entity.inputs:
                    self._refuse_cells(start, part, name)
                if part.headings[name].is_refused:
                    self._spoil(name, range(start, start + part.size))

    @property
    def is_dated(self) -> bool:
        return self.entity.takes_as_of and any(AS_OF.name in part.columns for part in self.parts)

    def refuse_unreadable_dates(self) -> None:
        """The `as_of` column means nothing until a key repeats, so only then is it judged."""
        for start, part in zip(self._starts, self.parts, strict=True):
            if AS_OF.name in part.columns:
                self._refuse_cells(start, part, AS_OF.name)

    def only(self, rows: Sequence[int]) -> "TableBuilder":
        """These of its listed rows, in this order. One may be taken twice."""
        moved: dict[int, list[int]] = {}
        for at, row in enumerate(rows if self.spoiled or self.borrowed else ()):
            moved.setdefault(row, []).append(at)
        return evolve(
            self,
            size=len(rows),
            listed=len(rows),
            columns={name: picked(column, rows) for name, column in self.columns.items()},
            notes={name: picked(column, rows) for name, column in self.notes.items()},
            links={},
            mentions=[],
            spoiled={(name, at) for name, row in self.spoiled for at in moved.get(row, ())},
            borrowed={(name, at): cell for (name, row), cell in self.borrowed.items() for at in moved.get(row, ())},
            origins=rows if self.origins is None else picked(self.origins, rows),
            dating=(),
        )

    def dated(self, versions: Sequence[tuple[int, date, int]]) -> "TableBuilder":
        """A row for each of `versions`: the index of its key, the day from which it holds, and the row to copy."""
        table = self.only([row for _, _, row in versions])
        if any(day > date.min for _, day, _ in versions):
            table.dating = [(index, day) for index, day, _ in versions]
        return table

    def versions(self) -> list[list[tuple[date, int]]]:
        """For each key, its rows in order, each with the day from which it holds."""
        found: dict[int, list[tuple[date, int]]] = {}
        for row, (index, day) in enumerate(self.dating or zip(range(self.size), repeat(date.min))):
            found.setdefault(index, []).append((day, row))
        return list(found.values())

    def with_rows(self, keys: Sequence[tuple[Any, ...]]) -> "TableBuilder":
        """With a blank row, which no file holds, for each of these keys."""
        added = {key: [each[at] for each in keys] for at, key in enumerate(self.entity.keys)}
        return evolve(
            self,
            size=self.size + len(keys),
            columns={name: column + added.get(name, [None] * len(keys)) for name, column in self.columns.items()},
            notes={name: column + [""] * len(keys) for name, column in self.notes.items()},
            origins=[*(range(self.size) if self.origins is None else self.origins), *[_NO_ORIGIN] * len(keys)],
        )

    def split(self) -> "TableBuilder":
        """Each key's earliest row, with the others as its `later`."""
        if not self.dating:
            return self
        rows = sorted(range(self.size), key=lambda row: self.dating[row][::-1])
        keys = self.dating[-1][0] + 1
        later = evolve(self.only(rows[keys:]), dating=picked(self.dating, rows[keys:]))
        return evolve(self.only(rows[:keys]), later=later)

    def column(self, name: str) -> list[Any]:
        return self.columns[name] if name in self.columns else [None] * self.size

    def with_defaults(self, name: str) -> list[Any]:
        """The column, with blanks filled from the input that it defaults to."""
        column, seen = self.column(name), {name}
        fallback = self.entity.inputs[name].default_input
        while fallback in self.entity.inputs and fallback not in seen and has_blanks(column):
            column = [b if a is None else a for a, b in zip(column, self.column(fallback), strict=True)]
            seen.add(fallback)
            fallback = self.entity.inputs[fallback].default_input
        return column

    def spoiled_rows(self, names: Iterable[str]) -> set[int]:
        wanted = set(names)
        return {row for name, row in self.spoiled if name in wanted}

    def locate(self, row: int, input: str | None) -> Place:
        if row >= self.listed:
            start, namer, by, rows = next(each for each in reversed(self.mentions) if each[0] <= row)
            keys = self.entity.keys
            return namer.locate_giver(rows[row - start], by[keys.index(input)] if input in keys else by[0])
        position = self.borrowed.get((input or "", row), row if self.origins is None else self.origins[row])
        if position == _NO_ORIGIN:
            place = Place(self.entity.table or self.entity.plural)
        else:
            at = bisect_right(self._starts, position) - 1
            place = self.parts[at].locate(position - self._starts[at], input)
        if input and input in self.entity.inputs and place.column is None:
            place = evolve(place, column=self.entity.inputs[input].column)
        return evolve(place, note=self.notes[input][row] or place.note) if input in self.notes else place

    def locate_giver(self, row: int, name: str) -> Place:
        """The cell that gave an input its value: its own, or the one that it defaults to."""
        fallback = self.entity.inputs[name].default_input
        place = self.locate(row, name)
        return (
            self.locate(row, fallback)
            if fallback in self.entity.inputs and not (place.excerpt or place.note)
            else place
        )

    def title(self, row: int) -> str:
        """Such as `order 17`, for a message."""
        label = key_label(tuple(self.columns[key][row] for key in self.entity.keys))
        noun = words(self.entity.name)
        return f"{noun} {printable(label)}" if label else f"the {noun} in row {self.locate(row, None).row}"

    def refuse(self, rows: Sequence[int], name: str, describe: Callable[[int], Problem], fault: str) -> None:
        self.problems += each_then_rest(rows, describe, lambda row: self.locate(row, name or None), fault)

    def finish(self) -> Rows:
        given, spoiled = bool(self.parts), frozenset(self.spoiled)
        columns = {name: column for name, column in self.columns.items() if name in self.entity.inputs}
        rows = Rows(self.entity, self.size, given, columns, self.links, self.locate, self.listed, spoiled)
        if self.later is None:
            return rows
        replaces, starts = zip(*self.later.dating, strict=True)
        return evolve(rows, history=History(rows, self.later.finish(), starts, replaces))

    def _refuse_cells(self, start: int, part: Part, name: str) -> None:
        faults = part.columns[name].faults
        if not faults:
            return
        column = self.entity.columns[name].column

        def describe(row: int) -> Problem:
            bad = faults[row - start]
            cause = f"The {column} of {self.title(row)}: {quoted(part.text(row - start, name))} {bad.fault}."
            return Problem(cause, bad.remedy, (self.locate(row, name),))

        self.spoiled.update((name, start + row) for row in faults)
        rows = [start + row for row in faults if row not in part.grid.overlong]
        # A constant that is refused in one row is refused in all.
        self.refuse(rows if part.headings[name].positions else rows[:1], name, describe, f"a refused {column}")

    def _refuse_overlong_rows(self, start: int, part: Part) -> None:
        """Any cell of such a row may be in the wrong column, so only its key is kept."""
        rows = [start + row for row in sorted(part.grid.overlong)]

        def describe(row: int) -> Problem:
            cells = part.grid.overlong[row - start]
            return Problem(
                f"The row of {self.title(row)} has {cells} cells, but the header has {part.width}.",
                'Put quotes round a value that holds the separator, such as "1,000", or give the column a header.',
                (self.locate(row, None),),
            )

        if not rows:
            return
        self.refuse(rows, "", describe, "more cells than the header")
        for name in part.columns.keys() - self.entity.keys:
            self._spoil(name, rows)

    def _spoil(self, name: str, rows: Iterable[int]) -> None:
        column = self.columns[name] = list(self.column(name))
        for row in rows:
            column[row] = None
            self.spoiled.add((name, row))


def picked(column: Sequence[Any], rows: Iterable[int]) -> list[Any]:
    return list(map(column.__getitem__, rows))


def has_blanks(column: list[Any]) -> bool:
    # `None in column` would ask each number to compare itself with None, which is slow.
    return not all(column) and any(value is None for value in column)
