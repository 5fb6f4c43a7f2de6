"""What-ifs on data: cells changed as if the user had edited the table."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from datetime import date
from typing import Any, TypeAlias

from tariff_engine.core.numbers import Number
from tariff_engine.core.problems import Problem
from tariff_engine.core.records import frozen
from tariff_engine.core.types import spoken
from tariff_engine.facts.cells import check_limits
from tariff_engine.facts.faults import BadValue
from tariff_engine.facts.table_builder import TableBuilder

# In a timeline: the cell stays as it is.
UNCHANGED: Any = object()
# Values in order, each with the day from which it holds. The first holds from `date.min`.
Timeline: TypeAlias = Sequence[tuple[date, Any]]


@frozen(eq=False)
class Scaling:
    description: str
    # What a changed cell says of itself.
    note: str
    # The input to multiply, by entity.
    inputs: Mapping[str, str]
    factor: Number

    def apply(self, table: TableBuilder) -> tuple[TableBuilder, int]:
        """The edited table, and how many cells were set."""
        name = self.inputs.get(table.entity.name, "")
        column = table.columns.get(name, ())
        cells = {row: value * self.factor for row, value in enumerate(column) if value is not None}
        _set(table, name, cells, self.note)
        return table, len(cells)


@frozen(eq=False)
class Replacement:
    description: str
    note: str
    entity: str
    input: str
    # By the index of a listed row, or by the key of one that exists only by being named.
    timelines: Mapping[int | tuple[Any, ...], Timeline]

    def apply(self, table: TableBuilder) -> tuple[TableBuilder, int]:
        if table.entity.name != self.entity or self.input not in table.entity.inputs:
            return table, 0
        versions = table.versions()
        added = [key for key in self.timelines if isinstance(key, tuple)]
        identities = [*range(len(versions)), *added]
        versions += [[(date.min, row)] for row in range(table.size, table.size + len(added))]
        picked, cells = list[tuple[int, date, int]](), {}
        for index, (identity, own) in enumerate(zip(identities, versions, strict=True)):
            timeline = self.timelines.get(identity, [(date.min, UNCHANGED)])
            for day in sorted({day for day, _ in (*own, *timeline)}):
                if (value := _in_force(timeline, day)) is not UNCHANGED:
                    cells[len(picked)] = value
                picked.append((index, day, _in_force(own, day)))
        table = table.with_rows(added).dated(picked)
        _set(table, self.input, cells, self.note)
        return table, len(cells)


CellEdit: TypeAlias = Scaling | Replacement


def _in_force(timeline: Timeline, day: date) -> Any:
    return timeline[bisect_right(timeline, day, key=lambda pair: pair[0]) - 1][1]


def _set(table: TableBuilder, name: str, cells: Mapping[int, Any], note: str) -> None:
    """A new value must keep within the input's limits, as a typed one must."""
    if not cells:
        return
    input = table.entity.inputs[name]
    column = table.columns[name] = list(table.column(name))
    notes = table.notes[name] = list(table.notes.get(name) or [""] * table.size)
    faults: dict[int, BadValue] = {}
    for row, value in cells.items():
        before = "blank" if column[row] is None else spoken(column[row], input.type)
        notes[row] = f"{notes[row]}, then {note}" if notes[row] else f"was {before}; {note}"
        try:
            column[row] = None if value is None else check_limits(input, value)
        except BadValue as bad:
            column[row], faults[row] = None, bad
            table.spoiled.add((name, row))

    def describe(row: int) -> Problem:
        cause = f"The {input.column} of {table.title(row)}, {note}, {faults[row].fault}."
        return Problem(cause, "Check the what-if: the table itself is not at fault.", (table.locate(row, name),))

    table.refuse(list(faults), name, describe, f"a refused {input.column}")
