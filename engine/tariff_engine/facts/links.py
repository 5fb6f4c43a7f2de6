"""Links each row to the row that it names, adding those that exist by being named."""

import re
from collections.abc import Mapping, Sequence
from itertools import count
from typing import Any

from attrs import Factory

from tariff_engine.core.problems import Problem, closest
from tariff_engine.core.records import define
from tariff_engine.core.words import words
from tariff_engine.facts.keys import joined, respelled
from tariff_engine.facts.model import key_label
from tariff_engine.facts.names import match_forms, quoted
from tariff_engine.facts.table_builder import TableBuilder, has_blanks, picked
from tariff_engine.rulebook.schema import Entity, Link

_MOST_SEARCHED = 5_000
_MARKS = re.compile(r"[0-9]+|\b(?:[a-z]|[ivx]+)\b")


def resolve_links(tables: Mapping[str, TableBuilder]) -> None:
    indexes: dict[str, dict[Any, int]] = {}
    linkers = []
    for table in (each for first in tables.values() for each in (first, first.later) if each):
        for link in table.entity.links.values():
            target = tables[link.target]
            table.links[link.name] = []
            linkers.append(_Linker(link, table, target, indexes))
    # A row that is added by being named may name others in turn.
    while behind := [each for each in linkers if len(each.source.links[each.link.name]) < each.source.size]:
        for linker in behind:
            linker.catch_up()
    # Likewise a spelling passes back along a chain of links.
    for _ in linkers:
        if not sum(linker.respell() for linker in linkers):
            break


def _forms(columns: Sequence[list[Any]], target: Entity) -> list[Any]:
    """Each key as it is compared."""
    compared = []
    for column, key in zip(columns, target.keys, strict=True):
        input = target.inputs[key]
        if input.type.kind != "text":
            compared.append(column)
        elif has_blanks(column):
            following = iter(match_forms(list(filter(None, column)), input)).__next__
            compared.append([name and following() for name in column])
        else:
            compared.append(match_forms(column, input))
    return list(joined(compared))


@define(eq=False)
class _Linker:
    link: Link
    source: TableBuilder
    target: TableBuilder
    # For each entity, its rows by compared key. One is made only when some row links to it.
    indexes: dict[str, dict[Any, int]]
    # A source row for each distinct key that was linked, and the target's row.
    _sources: list[int] = Factory(list)
    _targets: list[int] = Factory(list)

    @property
    def index(self) -> dict[Any, int]:
        target = self.target
        if target.entity.name not in self.indexes:
            forms = _forms([target.columns[key] for key in target.entity.keys], target.entity)
            self.indexes[target.entity.name] = dict(zip(forms, count()))
        return self.indexes[target.entity.name]

    def catch_up(self) -> None:
        """Link the source's rows that are not linked yet, looking up each distinct key once."""
        link, source = self.link, self.source
        done = source.links[link.name]
        start = len(done)
        columns = [source.with_defaults(name) for name in link.by]
        if spoiled := {row for row in source.spoiled_rows(link.by) if row >= start}:
            columns[0] = [None if row in spoiled else value for row, value in enumerate(columns[0])]
            source.spoiled.update((link.name, row) for row in spoiled)
        if not any(columns[0]) and set(columns[0]) == {None}:
            done += [None] * (source.size - start)
            return
        first_with: dict[Any, int] = {}
        # A part of the key that no row gives tells no rows apart.
        telling = [columns[0], *(each for each in columns[1:] if any(each) or set(each) != {None})]
        firsts = list(map(first_with.setdefault, joined([each[start:] for each in telling]), count(start)))
        leading, unless = columns[0], link.unless or None
        rows = [row for row in first_with.values() if leading[row] is not None]
        if unless:
            rows = [row for row in rows if leading[row] != unless]
        forms = _forms([picked(column, rows) for column in columns], self.target.entity)
        if self.target.entity.named:
            self._add_named(rows, forms, columns)
        found = dict(zip(rows, map(self.index.get, forms), strict=True))
        done += map(found.get, firsts)
        if lost := {row for row, target in found.items() if target is None}:
            self._refuse([row for row, first in enumerate(firsts, start) if first in lost], columns)
            rows = [row for row in rows if row not in lost]
        self._sources += rows
        self._targets += picked(done, rows)
        self._restore_zeros(rows, columns)

    def respell(self) -> bool:
        """Spell the source's names as the target does. Returns whether any changed."""
        changed = False
        for name, key in zip(self.link.by, self.target.entity.keys, strict=True):
            if name in self.source.columns and self.source.entity.inputs[name].type.kind == "text":
                ours = picked(self.source.columns[name], self._sources)
                theirs = picked(self.target.columns[key], self._targets)
                if ours != theirs and (spellings := {a: b for a, b in zip(ours, theirs, strict=True) if a and a != b}):
                    self.source.columns[name] = respelled(self.source.columns[name], spellings)
                    changed = True
        return changed

    def _restore_zeros(self, rows: list[int], columns: list[list[Any]]) -> None:
        """A code is spelled with its leading zeros if any table has kept them."""
        linked = self.source.links[self.link.name]
        for key, column in zip(self.target.entity.keys, columns, strict=True):
            if self.target.entity.inputs[key].code:
                theirs = self.target.columns[key]
                pairs = ((theirs[at], column[row]) for row in rows if (at := linked[row]) is not None)
                fuller = {old: new for old, new in pairs if new and new.startswith("0") and not old.startswith("0")}
                self.target.columns[key] = respelled(theirs, fuller)

    def _add_named(self, rows: list[int], forms: list[Any], columns: list[list[Any]]) -> None:
        target, index = self.target, self.index
        new: dict[Any, int] = {}
        for form, row in zip(forms, rows, strict=True):
            if form not in index:
                new.setdefault(form, row)
        if index and new:
            # `7` beside another table's `007` is likelier a dropped zero than a new name.
            known = {bare for bare in map(_without_zeros, index) if bare}
            new = {form: row for form, row in new.items() if not known or _without_zeros(form) not in known}
        if not new:
            return
        naming = list(new.values())
        index.update(zip(new, count(target.size)))
        added = {key: picked(column, naming) for key, column in zip(target.entity.keys, columns, strict=True)}
        for name, column in target.columns.items():
            target.columns[name] = column + (added.get(name) or [None] * len(naming))
        target.mentions.append((target.size, self.source, self.link.by, naming))
        target.size += len(naming)

    def _refuse(self, rows: list[int], columns: list[list[Any]]) -> None:
        link, source, target = self.link, self.source, self.target
        source.spoiled.update((link.name, row) for row in rows)
        noun, table = words(target.entity.name), target.entity.table
        labels = [key_label(key) for key in zip(*(target.columns[key] for key in target.entity.keys), strict=True)]
        suggestions: dict[str, str] = {}

        def describe(row: int) -> Problem:
            label = key_label(tuple(column[row] for column in columns))
            place = source.locate_giver(row, link.by[0])
            if not target.parts and not target.entity.named:
                cause = f"The {noun} {quoted(label)} is named, but there is no {table} table."
                return Problem(cause, f"Add the {table} table to the data.", (place,))
            if label not in suggestions:
                suggestions[label] = _suggestion(label, labels) or f"Add it to the {table} table, or correct the name."
            return Problem(f"There is no {noun} {quoted(label)}.", suggestions[label], (place,))

        one_says_all = not target.parts and not target.entity.named
        source.refuse(rows[:1] if one_says_all else rows, link.by[0], describe, f"an unknown {noun}")


def _without_zeros(form: Any) -> Any:
    """A compared key that starts with a name made of digits, without its leading zeros. None for any other."""
    first, *rest = form if isinstance(form, tuple) else (form,)
    return (first.lstrip("0"), *rest) if isinstance(first, str) and first.isdigit() else None


def _suggestion(label: str, labels: list[str]) -> str:
    bare = label.lstrip("0")
    if padded := next((each for each in labels if each.lstrip("0") == bare), None):
        return f"Did you mean {padded}? A spreadsheet drops leading zeros unless the column is formatted as text."
    if len(labels) > _MOST_SEARCHED:
        labels = [each for each in labels if each[:3].lower() == label[:3].lower()][:_MOST_SEARCHED]
    # `Elm 2` is no slip for `Elm 1`, nor `Elm B` for `Elm A`, nor one day for another.
    marks = _MARKS.findall(label.casefold())
    near = closest(label, (each for each in labels if _MARKS.findall(each.casefold()) == marks), 0.75)
    return f"Did you mean {near}?" if near else ""
