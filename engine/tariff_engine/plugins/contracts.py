"""The four things that a plugin can add."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from attrs import field

from tariff_engine.core.numbers import number
from tariff_engine.core.records import frozen
from tariff_engine.core.tables import Column, Report, Sheet
from tariff_engine.core.types import spoken


@frozen
class Function:
    """A function that rule files can call. Several may share a name: the first whose `takes` fits is used.

    `takes` and `gives` name types: `number` (no unit), a unit such as `days`, `any number`, `date`, `text`, `yes/no`,
    `anything`, `list of ...`, or a variable that must be the same throughout one call: `amount` (a number in any
    unit), `measure` (an amount or a date) or `value`. A last entry of `...` repeats the one before it.

    `call` must be pure and exact: it takes numbers as Fractions, and returns a Fraction, Decimal or int. It raises
    ValueError to refuse its arguments.
    """

    name: str
    takes: tuple[str, ...]
    gives: str
    call: Callable[..., Any]
    summary: str = ""
    # It may return None, which a rule can catch with `or else` or `is given`.
    partial: bool = field(default=False, kw_only=True)
    # Its result is one of the items of its list, so an explanation shows that item alone.
    picks: bool = field(default=False, kw_only=True)
    # It returns a value for each row of its last argument, and each row takes its own: a rank, say.
    per_row: bool = field(default=False, kw_only=True)
    # Another plugin's function of this name takes its place, so that a new built-in one breaks no plugin.
    replaceable: bool = field(default=False, kw_only=True)


@frozen
class Reader:
    """Turns a file's name and content into sheets. Readers never open files, so uploads can stay off the disk.

    The first reader that `recognises` a file reads it; one marked `fallback` is asked last.
    `suffixes` says which files of a data folder may be tables. `read` raises ValueError to refuse a file.
    """

    name: str
    suffixes: tuple[str, ...]
    recognises: Callable[[str, bytes], bool]
    read: Callable[[str, bytes], Sequence[Sheet]]
    fallback: bool = field(default=False, kw_only=True)


@frozen
class Writer:
    """An output format, chosen with `--format NAME`. It is given numbers as Fractions."""

    name: str
    write: Callable[[Report], str]


@frozen
class RuleSet:
    """A folder laid out like `rules/`: shared files at the top, a folder for each version, and `proposals/`."""

    name: str
    folder: Path = field(converter=Path)


def cell_text(cell: Any, column: Column) -> str:
    """A cell of a report as a rule file would write it, such as `$1,200.50`, `70 MW` or `yes`. A blank is empty."""
    if cell is None or isinstance(cell, str):
        return cell or ""
    return spoken(number(cell) if column.type.kind == "number" else cell, column.type)
