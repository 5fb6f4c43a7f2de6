"""A comparison as the lines of a table of winners and losers. The lines shown add up to the total shown."""

from collections.abc import Mapping, Sequence
from typing import Any

from tariff_engine.analysis.attribution import Attribution
from tariff_engine.analysis.combined_versions import Player
from tariff_engine.analysis.comparison import Comparison, RowDifference
from tariff_engine.analysis.outcomes import has_total
from tariff_engine.analysis.results import TOTAL, adds_up, total_of
from tariff_engine.core.numbers import Number
from tariff_engine.core.records import frozen
from tariff_engine.core.words import capital, words
from tariff_engine.facts.model import key_label
from tariff_engine.output.text.periods import to_the_cent

MOST_WINNERS, _MAIN_SHARES = 24, 2


@frozen
class Line:
    """One row of the comparison or, without `row`, several together. A figure that means nothing is None."""

    label: str
    before: Any
    after: Any
    difference: Any
    row: RowDifference | None = None
    # The largest first.
    shares: tuple[tuple[Player, Number], ...] = ()

    @property
    def main_shares(self) -> tuple[tuple[Player, Number], ...]:
        return self.shares if len(self.shares) <= _MAIN_SHARES + 1 else self.shares[:_MAIN_SHARES]

    @property
    def lesser_shares(self) -> tuple[tuple[Player, Number], ...]:
        return self.shares[len(self.main_shares) :]


@frozen
class WinnersTable:
    lines: Sequence[Line]
    total: Line | None
    rises: int
    falls: int
    # Rows that differ, whether or not they can be said to rise or fall.
    changed: int


def winners_table(
    comparison: Comparison, attribution: Attribution | None = None, most: int | None = None, every_row: bool = False
) -> WinnersTable:
    """From the greatest gain to the greatest loss. Past `most` rows, the smaller differences share a line.

    With `every_row`, each row has a line instead, in the order of the data.
    """
    shares = dict(zip(map(id, comparison.rows), attribution.shares, strict=True)) if attribution else {}

    def line(row: RowDifference) -> Line:
        label = key_label(row.key) or capital(words(comparison.rule.name))
        figures = row.before, row.after, row.difference
        before, after, difference = (to_the_cent(each, comparison.type, comparison.on) for each in figures)
        return Line(label, before, after, difference, row, _largest_first(shares.get(id(row), {})))

    changes = comparison.changes
    numbers = [row.difference for row in changes if row.difference] if comparison.type.kind == "number" else []
    rises = sum(each > 0 for each in numbers)
    if every_row or not comparison.key_columns:
        lines = list(map(line, comparison.rows))
    else:
        head, tail = _ends(len(changes), rises, len(numbers) - rises, most)
        middle = changes[head : len(changes) - tail]
        unchanged = [row for row in comparison.rows if not row.is_change]
        lines = list(map(line, changes[:head]))
        lines += [_together(f"{len(middle):,} others that differ", middle, comparison)] if middle else []
        lines += map(line, changes[len(changes) - tail :])
        lines += [_together(f"{len(unchanged):,} unchanged", unchanged, comparison)] if unchanged else []
    total = _together(TOTAL, comparison.rows, comparison) if has_total(comparison) else None
    return WinnersTable(lines, total, rises, len(numbers) - rises, len(changes))


def _ends(count: int, rises: int, falls: int, most: int | None) -> tuple[int, int]:
    """How many rows to show from the top and from the bottom. A line is never spent on a single hidden row."""
    if most is None or count <= most + 1:
        return count, 0
    tail = min(falls, max(most // 2, most - rises))
    return most - tail, tail


def _largest_first(shares: Mapping[Player, Number]) -> tuple[tuple[Player, Number], ...]:
    return tuple(sorted(shares.items(), key=lambda pair: -abs(pair[1])))


def _together(label: str, rows: Sequence[RowDifference], comparison: Comparison) -> Line:
    def total(side: str) -> Any:
        values = [getattr(row, side) for row in rows]
        is_known = not values or any(value is not None for value in values)
        has_sum = is_known and (adds_up(comparison.type) or not comparison.key_columns)
        return to_the_cent(total_of(values), comparison.type, comparison.on) if has_sum else None

    return Line(label, total("before"), total("after"), total("difference"))
