"""How a result adds up over a period. Its unit decides."""

from bisect import bisect_right
from collections.abc import Iterator
from datetime import date
from functools import lru_cache
from typing import Any, Literal, TypeAlias

from tariff_engine.core.dates import month_end
from tariff_engine.core.numbers import ZERO, Number, number
from tariff_engine.core.records import frozen
from tariff_engine.core.types import Type, quantity
from tariff_engine.core.units import BUILT_IN
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.terms import FunctionCall, RunDate

# One row's result over a period: each value, with the day from which it holds.
Stretches: TypeAlias = list[tuple[date, Any]]
_MONTH_FUNCTIONS = ("month_of", "month_end", "days_of")


@frozen
class Accrual:
    """Money for each `year`, `month` or `day` accrues day by day. A `monthly` figure counts once a month."""

    basis: Literal["year", "month", "day", "monthly"]
    # That of the total, and what converts the result's own unit to it.
    type: Type
    scale: Number

    def weight(self, first: date, end: date) -> Number:
        """What a value is multiplied by, for the days from `first` to the one before `end`."""
        return _weight(self.basis, first, end) * self.scale

    def total(self, stretches: Stretches, first: date, end: date) -> Number:
        total = ZERO
        for start, stop, value in within(stretches, first, end):
            total += value * _weight(self.basis, start, stop)
        return total * self.scale


def accrual_of(book: Rulebook, rule: Rule) -> Accrual | None:
    """None for a result that cannot be added across time, such as a capacity, a price or a yes/no."""
    unit = rule.type.unit
    if rule.type.kind != "number":
        return None
    basis: Literal["year", "month", "day"]
    for basis in ("year", "month", "day"):
        if dict(unit.powers) == {"$": 1, basis: -1}:
            return Accrual(basis, quantity(BUILT_IN["$"]), unit.scale)
    is_monthly = rule.is_monthly or (unit.powers == (("$", 1),) and _is_for_the_month(book, rule))
    return Accrual("monthly", rule.type, number(1)) if is_monthly else None


def within(stretches: Stretches, first: date, end: date) -> Iterator[tuple[date, date, Any]]:
    """Yields the first day, the day after the last, and the value of each stretch, cut to these days."""
    at = bisect_right(stretches, first, key=_first_day) - 1
    while first < end:
        stop = min(end, stretches[at + 1][0]) if at + 1 < len(stretches) else end
        yield first, stop, stretches[at][1]
        first, at = stop, at + 1


def _first_day(stretch: tuple[date, Any]) -> date:
    return stretch[0]


def _is_for_the_month(book: Rulebook, rule: Rule) -> bool:
    """Whether a statement shows it or, short of that, its formula reads the month of the date."""
    purposes = {view.purpose for view in book.views if rule.key in view.keys} & {"settle", "reconciliation", "events"}
    if purposes:
        return purposes != {"events"}
    terms = (term for each in book.dependencies([rule.key]).values() for term in each.body.walk())
    calls = (term for term in terms if isinstance(term, FunctionCall) and term.name in _MONTH_FUNCTIONS)
    return any(isinstance(term, RunDate) for call in calls for term in call.walk())


@lru_cache(maxsize=65_536)
def _weight(basis: str, first: date, end: date) -> Number:
    if basis == "day":
        return number((end - first).days)
    months = (end.year - first.year) * 12 + end.month - first.month
    if basis == "monthly":
        return number(months + (end.day > 1) - (first.day > 1))
    months += number(end.day - 1, month_end(end).day) - number(first.day - 1, month_end(first).day)
    return months / 12 if basis == "year" else months
