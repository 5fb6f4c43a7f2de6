"""Makes sure that each row has a key, and that no two share one."""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count
from typing import Any

from tariff_engine.facts.draft import Draft, has_blanks
from tariff_engine.facts.names import match_forms, quoted, squash
from tariff_engine.problems import Problem


def settle_keys(draft: Draft) -> None:
    entity = draft.entity
    for link in entity.links.values():
        if link.unless and link.by[0] in draft.columns:
            column, unless = draft.columns[link.by[0]], squash(link.unless)
            alike = (name for name in set(column) if isinstance(name, str) and squash(name) == unless)
            draft.columns[link.by[0]] = respelled(column, dict.fromkeys(alike, link.unless))
    distinct = 0
    for key in entity.keys:
        input = entity.inputs[key]
        draft.columns[key] = draft.with_defaults(key)
        if not input.optional and has_blanks(draft.columns[key]):
            _refuse_blanks(draft, key)
        if input.type.kind == "text":
            distinct = max(distinct, _spell_alike(draft, key))
    if entity.keys and distinct < draft.size:
        columns = [draft.columns[key] for key in entity.keys]
        # Distinct hashes prove distinct keys, without keeping a tuple for each row.
        if len(set(map(hash, joined(columns)))) < draft.size:
            first_with: dict[Any, int] = {}
            _settle_repeats(draft, list(map(first_with.setdefault, joined(columns), count())))


def joined(columns: Sequence[Sequence[Any]]) -> Iterable[Any]:
    """One hashable value for each row."""
    return columns[0] if len(columns) == 1 else zip(*columns, strict=True)


def respelled(column: list[Any], spellings: Mapping[str, str]) -> list[Any]:
    return list(map(spellings.get, column, column)) if spellings else column


def _spell_alike(draft: Draft, key: str) -> int:
    """Spell each name as it first appears. Returns how many names there are."""
    names = list(filter(None, dict.fromkeys(draft.columns[key])))
    forms = match_forms(names, draft.entity.inputs[key].code)
    distinct = len(set(forms))
    if distinct < len(names):
        first: dict[str, str] = {}
        spellings = dict(zip(names, map(first.setdefault, forms, names), strict=True))
        draft.columns[key] = respelled(draft.columns[key], spellings)
    return distinct


def _refuse_blanks(draft: Draft, key: str) -> None:
    column = draft.entity.inputs[key].column
    rows = [row for row, value in enumerate(draft.columns[key]) if value is None and (key, row) not in draft.spoiled]

    def describe(row: int) -> Problem:
        cause = f"A row of the {draft.entity.table} table has no {column}."
        remedy = 'Fill it in or delete the row. Label a row of totals "Total".'
        return Problem(cause, remedy, (draft.locate(row, key),))

    draft.refuse(rows, key, describe, f"no {column}")
    draft.spoiled.update((key, row) for row in rows)


def _settle_repeats(draft: Draft, firsts: list[int]) -> None:
    """`firsts` gives, for each row, the first row with its key."""
    keyless = draft.spoiled_rows(draft.entity.keys)
    repeats = [row for row, first in enumerate(firsts) if first != row and row not in keyless and first not in keyless]
    if not repeats:
        return

    def describe(row: int) -> Problem:
        places = (draft.locate(firsts[row], draft.entity.keys[0]), draft.locate(row, draft.entity.keys[0]))
        cause = f"The {draft.entity.table} table has {draft.title(row)} more than once."
        return Problem(cause, "Delete one of the rows, or tell them apart.", places)

    if draft.entity.merges_repeats:
        for name in [name for name in draft.columns if name not in draft.entity.keys]:
            _merge(draft, name, repeats, firsts)
    else:
        draft.refuse(repeats, "", describe, "a repeated key")
    _drop(draft, set(repeats))


def _merge(draft: Draft, name: str, repeats: list[int], firsts: list[int]) -> None:
    column = draft.columns[name] = list(draft.columns[name])
    clashes = []
    for row in repeats:
        first = firsts[row]
        if column[row] is None or (name, first) in draft.spoiled:
            continue
        if column[first] is None:
            column[first] = column[row]
            draft.borrowed[name, first] = row
        elif column[first] != column[row]:
            clashes.append(row)
    heading = draft.entity.inputs[name].column

    def describe(row: int) -> Problem:
        one, other = draft.locate(firsts[row], name), draft.locate(row, name)
        values = f"{quoted(one.excerpt)} and {quoted(other.excerpt)}"
        cause = f"Two rows for {draft.title(row)} disagree on its {heading}: {values}."
        return Problem(cause, "Keep the one that is right.", (one, other))

    draft.refuse(clashes, name, describe, f"a {heading} that disagrees with an earlier row")
    for row in clashes:
        column[firsts[row]] = None
        draft.spoiled.add((name, firsts[row]))


def _drop(draft: Draft, dropped: set[int]) -> None:
    kept = [row for row in range(draft.size) if row not in dropped]
    moved = dict(zip(kept, count()))
    draft.columns = {name: list(map(column.__getitem__, kept)) for name, column in draft.columns.items()}
    draft.spoiled = {(name, moved[row]) for name, row in draft.spoiled if row in moved}
    draft.borrowed = {(name, moved[row]): origin for (name, row), origin in draft.borrowed.items()}
    draft.origins = kept
    draft.size = draft.listed = len(kept)
