"""Lets a study's many runs share their work: a rule that no setting or cell has altered is worked out once."""

from collections.abc import Collection, Hashable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import date
from typing import Any

from tariff_engine.evaluation.data import Data
from tariff_engine.evaluation.evaluator import Evaluator
from tariff_engine.facts.model import Rows
from tariff_engine.rulebook.model import Rulebook, Use

# By version and day: each evaluator that was the first to reach some rule, with all the rules that it reaches.
_kept: ContextVar[dict[Hashable, list[tuple[Evaluator, set[str]]]] | None] = ContextVar("evaluators", default=None)


@contextmanager
def reusing_work() -> Iterator[None]:
    """Evaluators made within it share a clock, so they must stay in one thread."""
    token = _kept.set(_kept.get() or {})
    try:
        yield
    finally:
        _kept.reset(token)


def evaluator_for(book: Rulebook, data: Data, day: date, is_period: bool, roots: Collection[str]) -> Evaluator:
    """Within `reusing_work`, it takes what it can from the earlier evaluator that has most rules in common with it."""
    on, kept = None if is_period else day, _kept.get()
    if kept is None:
        return Evaluator(book, data, on, roots)
    # Books that differ only in their settings have one schema.
    earlier, reached = kept.setdefault((id(book.schema), day, is_period), []), set(book.dependencies(roots))
    alike = [(each, rules & reached) for each, rules in earlier if _have_same_rows(each.data, data)]
    base, common = max(alike, key=lambda pair: len(pair[1]), default=(None, set()))
    reused = common - _altered(base, book, data) if base else common
    evaluator = Evaluator(book, data, on, roots, base=base, reused=reused)
    if common != reached:
        earlier.append((evaluator, reached))
    return evaluator


def _have_same_rows(old: Data, new: Data) -> bool:
    def identity(rows: Rows) -> tuple[Any, ...]:
        keys = [rows.columns[key] for key in rows.entity.keys] or [list(map(rows.label, range(rows.size)))]
        return rows.size, rows.given, keys

    tables = ((old.whole.rows[name], new.whole.rows[name]) for name in old.rows.keys() & new.rows)
    return all(one is other or identity(one) == identity(other) for one, other in tables)


def _cells(rows: Rows, name: str) -> tuple[Any, ...]:
    """An input's or a link's, on every day."""
    first = rows.links.get(name, rows.columns.get(name))
    if not (history := rows.history):
        return (first,)
    return first, history.starts, history.replaces, *_cells(history.later, name)


def _altered(base: Evaluator, book: Rulebook, data: Data) -> set[str]:
    """The rules that differ from the base's, or that read, however indirectly, a rule or a cell that does."""
    altered = {key for key, rule in book.rules.items() if rule is not base.book.rules.get(key)}
    pending: list[Use] = [("rule", key) for key in altered]
    for entity in data.rows.keys() & base.data.rows:
        old, new = base.data.whole.rows[entity], data.whole.rows[entity]
        for name in {*old.columns, *new.columns, *old.links, *new.links}:
            if _cells(old, name) != _cells(new, name):
                key = f"{entity}.{name}"
                pending += [("input", key), ("link", key), ("members", key)]
    while pending:
        users = [key for key in base.book.users.get(pending.pop(), ()) if key not in altered]
        altered.update(users)
        pending += [("rule", key) for key in users]
    return altered
