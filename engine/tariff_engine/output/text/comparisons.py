"""Comparisons of results, as reports."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve

from tariff_engine.analysis.comparison import Comparison, RowDifference
from tariff_engine.analysis.period_tables import PERIOD, THROUGH
from tariff_engine.analysis.results import TOTAL, adds_up, total_of
from tariff_engine.core.periods import Period, when_in_words
from tariff_engine.core.problems import counted
from tariff_engine.core.tables import Column, Report, Table
from tariff_engine.core.types import spoken
from tariff_engine.core.words import words
from tariff_engine.output.text.periods import across, is_divided, summed_by, to_the_cent

_SIDES = ("before", "after", "difference")


def comparison_title(comparison: Comparison) -> str:
    return f"From {comparison.before.version} to {comparison.after.version}, {when_in_words(comparison.on)}"


def comparison_report(comparisons: Sequence[Comparison], changes_only: bool) -> Report:
    tables = tuple(table for each in comparisons for table in _tables(each, changes_only))
    return Report(comparison_title(comparisons[0]), tables, tuple(map(comparison_summary, comparisons)))


def _tables(comparison: Comparison, changes_only: bool) -> list[Table]:
    """For people, months or years are set across the table if they fit, and are totalled under it."""
    table, period = comparison_table(comparison, changes_only), comparison.on
    if not (changes_only and isinstance(period, Period) and is_divided(table)):
        return [table]
    every = comparison_table(comparison, changes_only=False)
    if every.columns[0] == PERIOD:
        return [every]
    if wide := across(every, period, f"{table.title}, the difference"):
        moved = [row for row in wide.rows if any(row[len(comparison.key_columns) - 1 :])]
        table = evolve(wide, rows=sorted(moved, key=lambda row: -row[-1]))
    return [table, summed_by(every, [PERIOD], f"By {period.by}")]


def as_one_table(report: Report) -> Report:
    """Several results' tables end to end, with a last column that names each, if their columns are alike."""
    shapes = {tuple((column.name, column.type.kind) for column in table.columns) for table in report.tables}
    if len(report.tables) < 2 or len(shapes) > 1:
        return report
    rows = [(*row, table.title) for table in report.tables for row in table.rows]
    return Report(report.title, (Table((*report.tables[0].columns, Column("result")), rows),), report.summary)


def comparison_table(comparison: Comparison, changes_only: bool) -> Table:
    types = comparison.type, comparison.type, comparison.difference_type
    columns = (*comparison.key_columns, *map(Column, _SIDES, types))
    shown = comparison.changes if changes_only else comparison.rows
    rows = [(*row.key, row.before, row.after, row.difference) for row in shown]
    if not comparison.key_columns or not adds_up(comparison.type):
        return Table(columns, rows, comparison.rule.key)
    padding = (None,) * (len(comparison.key_columns) - 1)
    if rows and (unchanged := len(comparison.rows) - len(rows)):
        rest = comparison.total("before") - sum(row.before or 0 for row in shown)
        rows.append((f"{unchanged:,} unchanged", *padding, rest, rest, rest - rest))
    return Table(columns, rows, comparison.rule.key, (TOTAL, *padding, *map(comparison.total, _SIDES)))


def comparison_summary(comparison: Comparison) -> str:
    """The answer in a sentence or two."""
    comparison = undivided(comparison)
    rule, changes = comparison.rule, comparison.changes
    name, rows = words(rule.name), counted(len(comparison.rows), words(rule.entity) or "figure")
    if THROUGH in comparison.key_columns:
        rows = counted(len(comparison.rows), "stretch", "stretches")
    if comparison.type.kind == "yes/no":
        name = f'answer to "{name}"'
    if not comparison.rows:
        return f"The data has no {rows.partition(' ')[2]}, so there is nothing to compare."
    if not changes:
        return f"The {name} is the same{f' for all {rows}' if len(comparison.rows) > 1 else ''}."
    if comparison.type.kind != "number" or any(row.difference is None for row in changes):
        return f"The {name} differs for {len(changes):,} of {rows}."
    rises = sum(row.difference > 0 for row in changes)
    moves = {"rises": rises, "falls": len(changes) - rises}
    tally = " and ".join(f"{verb} for {count:,}" for verb, count in moves.items() if count) + f" of {rows}"
    if not adds_up(comparison.type):
        return f"The {name} {tally}."
    before, after, difference = map(comparison.total, _SIDES)
    amounts = [
        spoken(to_the_cent(value, comparison.type, comparison.on), comparison.type)
        for value in (abs(difference), before, after)
    ]
    movement = "{} by {}, from {} to {}".format("rises" if difference > 0 else "falls", *amounts)
    total = f"In total, the {name} {movement if difference else f'stays at {amounts[1]}'}."
    return f"{total} It {tally}." if rule.entity else total


def undivided(comparison: Comparison) -> Comparison:
    """With each row's months or years added up, unless that would hide every difference."""
    if PERIOD not in comparison.key_columns or THROUGH in comparison.key_columns:
        return comparison
    parts: dict[Any, list[RowDifference]] = {}
    for row in comparison.rows:
        parts.setdefault(row.key[:-1], []).append(row)

    def total(rows: Sequence[RowDifference], side: str) -> Any:
        return None if getattr(rows[0], side) is None else total_of(getattr(row, side) for row in rows)

    rows = [RowDifference(key, *(total(each, side) for side in _SIDES)) for key, each in parts.items()]
    is_hidden = comparison.changes and not any(row.is_change for row in rows)
    return comparison if is_hidden else evolve(comparison, key_columns=comparison.key_columns[:-1], rows=rows)
