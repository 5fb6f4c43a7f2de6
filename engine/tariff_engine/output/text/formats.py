"""The built-in output formats: aligned tables for people, and CSV and JSON for programs."""

import csv
import io
import re
import textwrap
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from tariff_engine.core.numbers import grouped, plain
from tariff_engine.core.tables import Column, Report, Table
from tariff_engine.core.types import spoken

WIDTH = 110
# What a spreadsheet would run. Text that already starts with apostrophes gets one more, so that it reads back.
_FORMULA = re.compile(r"'*\s*[-=+@]|[\t\r]")
_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f]")


def printable(text: str) -> str:
    """Users' text must not drive the terminal."""
    return _CONTROL.sub("\N{REPLACEMENT CHARACTER}", text)


def wrapped(text: str, indent: str = "  ") -> list[str]:
    return textwrap.wrap(text, WIDTH, initial_indent=indent, subsequent_indent=indent, break_on_hyphens=False)


def fitted(text: str, width: int) -> str:
    """A cell's text, broken into lines."""
    return textwrap.fill(text, width, break_on_hyphens=False, break_long_words=False)


def as_text(lines: Iterable[str]) -> str:
    return printable("\n".join(lines)).rstrip("\n") + "\n"


def heading(column: Column) -> str:
    return f"{column.name} ({column.type.unit.label})" if column.type.unit.label else column.name


def cell_for_people(value: Any, column: Column) -> str:
    if value is None:
        return ""
    if column.type.kind == "number" and not isinstance(value, str):
        return plain(value) if column.is_key else grouped(value, _least_places(column))
    return spoken(value, column.type)


def write_table(report: Report) -> str:
    blocks = [report.title, *map(_aligned, report.tables), "\n".join(report.summary)]
    return printable("\n\n".join(filter(None, blocks))) + "\n"


def write_csv(report: Report, delimiter: str = ",") -> str:
    """One table is written bare. Several are each headed by their title, with a blank line between."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    for index, table in enumerate(report.tables):
        if len(report.tables) > 1:
            writer.writerows([[], [_guarded(table.title)]][0 if index else 1 :])
        writer.writerow(_guarded(column.name) for column in table.columns)
        columns = (_csv_cells(column, [row[at] for row in table.rows]) for at, column in enumerate(table.columns))
        writer.writerows(zip(*columns, strict=True))
    return text.getvalue()


def write_json(report: Report) -> str:
    """Numbers are written as strings of decimals, so that no reader takes them for floats."""

    def described(table: Table) -> dict[str, Any]:
        def record(row: Sequence[Any]) -> dict[str, Any]:
            return {column.name: json_value(cell, column) for column, cell in zip(table.columns, row, strict=True)}

        columns = [{"name": each.name, "type": each.type.kind, "unit": each.type.unit.label} for each in table.columns]
        total = record(table.total) if table.total else None
        return {"title": table.title, "columns": columns, "rows": list(map(record, table.rows)), "total": total}

    document = {"title": report.title, "summary": report.summary, "tables": list(map(described, report.tables))}
    return as_json(document)


def as_json(document: object) -> str:
    import json

    return json.dumps(document, indent=2, ensure_ascii=False) + "\n"


def json_value(value: Any, column: Column) -> str | bool | None:
    if value is None or isinstance(value, bool | str):
        return value
    return plain(value, _least_places(column)) if column.type.kind == "number" else str(value)


def _least_places(column: Column) -> int:
    return 2 if column.type.unit.is_money else 0


def _guarded(text: str) -> str:
    return "'" + text if _FORMULA.match(text) else text


def _csv_cells(column: Column, cells: Sequence[Any]) -> Iterable[str]:
    places = _least_places(column)
    if column.type.kind == "number":
        return ("" if cell is None else plain(cell, places) for cell in cells)
    if set(map(type, cells)) == {str} and not any(map(_FORMULA.match, cells)):
        return cells
    return [_guarded(cell) if type(cell) is str else cell_for_people(cell, column) for cell in cells]


def _aligned(table: Table) -> str:
    if not table.rows:
        return f"{table.title}: none." if table.title else "There are no rows."
    rows = [*table.rows, *([table.total] if table.total else [])]
    grid = [list(map(heading, table.columns)), *(list(map(cell_for_people, row, table.columns)) for row in rows)]
    widths = [max(len(line) for cell in cells for line in cell.split("\n")) for cells in zip(*grid, strict=True)]
    pads: list[Callable[[str, int], str]] = [
        str.rjust if column.type.kind == "number" and not column.is_key else str.ljust for column in table.columns
    ]

    def lines(cells: Sequence[str]) -> str:
        split = [cell.split("\n") for cell in cells]
        padded = [[*each, *[""] * (max(map(len, split)) - len(each))] for each in split]
        parts = (zip(pads, line, widths, strict=True) for line in zip(*padded, strict=True))
        return "\n".join("  ".join(pad(cell, width) for pad, cell, width in part).rstrip() for part in parts)

    header, *body = map(lines, grid)
    rule = "  ".join("-" * width for width in widths)
    if table.total:
        body.insert(-1, rule)
    return "\n".join(filter(None, [table.title, header, rule, *body]))
