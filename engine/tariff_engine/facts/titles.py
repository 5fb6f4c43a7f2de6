"""Finds a table's header among the titles and other rows at the top of a sheet."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from tariff_engine.facts.headers import HeaderReader
from tariff_engine.facts.names import tidy
from tariff_engine.facts.numerals import read_unit

Row = Sequence[str]

_ENOUGH_INPUTS = 3
_SCALED = re.compile(r"\bin (?:\$ ?)?(?:thousand|million)s\b|\$ ?(?:thousands|millions|'?000)|\b000'?s\b", re.I)


def find_header(rows: Sequence[Row], reader: HeaderReader) -> tuple[int, int, Row] | None:
    """The header's first and last row, and its cells. It is the row that names the most inputs, or two such rows."""
    best, named = None, set[str]()
    enough = min(_ENOUGH_INPUTS, len(reader.entity.inputs))
    for position, row in enumerate(rows):
        if len(found := _named(row, reader)) > len(named):
            best, named = position, found
        elif len(named) >= enough and named.issuperset(reader.entity.keys):
            break
    if best is None:
        return None
    for other in (best + 1, best - 1):
        if other not in range(len(rows)):
            continue
        first, last = sorted((best, other))
        stacked = [tidy(f"{upper} {lower}") for upper, lower in zip_longest(rows[first], rows[last], fillvalue="")]
        if _named(stacked, reader) > named:
            return first, last, stacked
        if joined := _with_units(rows[best], rows[other], reader):
            return first, last, joined
    return best, best, rows[best]


def stated_scale(title: Row) -> str:
    """Words such as `in thousands`, which would change every figure below."""
    found = _SCALED.search(" ".join(title))
    return found[0] if found else ""


def _named(row: Row, reader: HeaderReader) -> set[str]:
    return {input.name for cell in row if cell and (input := reader.input_of(cell))}


def _with_units(header: Row, units: Row, reader: HeaderReader) -> Row | None:
    """The header joined to the row beside it, if that names no row and gives units for numbers."""
    joined, found = list(header), False
    for position, (cell, text) in enumerate(zip(header, map(tidy, units), strict=False)):
        if text.strip("-–—") and (input := reader.input_of(cell)):
            unit, is_number = text.strip("[]()"), input.type.kind == "number"
            is_name = input.name in reader.entity.keys and input.type.kind == "text"
            if is_name or (not read_unit(unit, reader.measures) if is_number else re.search("[0-9]", unit)):
                return None
            joined[position] = f"{cell} ({unit})"
            found |= is_number
    return joined if found else None
