"""How faults in cells and rows are raised and listed."""

from collections.abc import Callable, Sequence
from typing import Literal

from tariff_engine.core import limits
from tariff_engine.core.problems import Place, Problem, TariffError, counted, listed, refusal

LISTED_IN_FULL = 50
CUT_DOWN = "Leave out the rows and columns that are not needed."


class BadValue(ValueError):
    """`fault` completes a sentence that begins with the value as typed."""

    def __init__(self, fault: str, remedy: str) -> None:
        super().__init__(fault, remedy)
        self.fault = fault
        self.remedy = remedy


def each_then_rest(
    rows: Sequence[int],
    describe: Callable[[int], Problem],
    place: Callable[[int], Place],
    fault: str,
    most: int = LISTED_IN_FULL,
    remedy: str = "Mend those above, and the next run lists these.",
) -> list[Problem]:
    """A problem for each row, until so many fail alike that one problem stands for the rest."""
    problems = [describe(row) for row in rows[:most]]
    if rest := rows[most:]:
        numbers = [str(place(row).row or place(row).line) for row in rest[:8]]
        which = listed(numbers + [""] * (len(rest) - len(numbers)))
        cause = f"The same goes for {counted(len(rest), 'more row')} with {fault}: {which}."
        problems.append(Problem(cause, remedy, (place(rest[0]),)))
    return problems


def too_many(what: Literal["rows", "columns", "cells"], place: Place) -> TariffError:
    limit = {"rows": limits.TABLE_ROWS, "columns": limits.TABLE_COLUMNS, "cells": limits.TABLE_CELLS}[what]
    return refusal(f"The table has more {what} than the limit of {limit:,}.", CUT_DOWN, place)
