"""The difference between two versions as a parameter or an input varies, and where it breaks even."""

from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise

from attrs import evolve

from tariff_engine.analysis.accrual import accrual_of
from tariff_engine.analysis.comparison import compared_results
from tariff_engine.analysis.variation import Variation
from tariff_engine.core import limits
from tariff_engine.core.numbers import ONE, Number, number, round_half_away
from tariff_engine.core.periods import Period, When
from tariff_engine.core.problems import Problem, refusal
from tariff_engine.core.progress import with_progress
from tariff_engine.core.records import frozen
from tariff_engine.core.types import Type
from tariff_engine.evaluation.reuse import reusing_work
from tariff_engine.facts.dataset import Dataset
from tariff_engine.rulebook.model import Rule, Rulebook

# A break-even point is sought until it is known to this part of the range.
_RESOLUTION = number(1, 10**9)


@frozen
class Point:
    value: Number
    before: Number
    after: Number
    # Where the period is divided: each month or year, with its own figures before and after.
    parts: tuple[tuple[str, Number, Number], ...] = ()

    @property
    def difference(self) -> Number:
        return self.after - self.before


@frozen
class BreakEven:
    """If `is_exact`, the difference is zero at both ends, and at every point tried between them.
    Otherwise it changes sign between them without being zero."""

    low: Number
    high: Number
    is_exact: bool = True


@frozen(eq=False)
class Sweep:
    before: Rulebook
    after: Rulebook
    on: When
    rule: Rule
    name: str
    type: Type
    row: str | None
    points: tuple[Point, ...]
    break_evens: tuple[BreakEven, ...]
    notices: tuple[Problem, ...]


@reusing_work()
def sweep(
    books: tuple[Rulebook, Rulebook],
    dataset: Dataset,
    on: When,
    vary: str,
    *,
    names: Sequence[str] = (),
    count: int = 21,
    row: str | None = None,
) -> Sweep:
    """`vary` is `NAME=FROM..TO`. Two crossings between neighbouring points go unseen."""
    name, _, span = vary.partition("=")
    if span.count("..") != 1:
        raise refusal(f'"{vary}" does not suit --vary.', "Write --vary NAME=FROM..TO.")
    if not 2 <= count <= limits.SWEEP_POINTS:
        raise refusal(f"A sweep has from 2 to {limits.SWEEP_POINTS:,} points.", "Choose another number of --points.")
    key, *others = compared_results(*books, names)
    if others or not all(key in book.rules and book.rules[key].type.kind == "number" for book in books):
        raise refusal("A sweep follows one result, which must be a number in both versions.", "Name it with --show.")
    variation = Variation(books, dataset, on, key, name.strip(), row)
    low, high = sorted(map(variation.read, span.split("..")))
    values = [low + (high - low) * step / (count - 1) for step in range(count)]
    values = list(dict.fromkeys(round_half_away(value, 0 if variation.is_whole else 12) for value in values))
    points = []
    for value in with_progress("Sweeping", values):
        points.append(_point(variation, value))
    resolution = ONE if variation.is_whole else (high - low) * _RESOLUTION
    found = [*_zeros(points), *(_crossing(variation, *pair, resolution) for pair in pairwise(points) if _cross(*pair))]
    break_evens = tuple(sorted(found, key=lambda each: each.low))
    rule, notices = books[1].rules[key], tuple(variation.notices)
    if isinstance(on, Period) and (accrual := accrual_of(books[1], rule)):
        rule = evolve(rule, type=accrual.type)
    return Sweep(*books, on, rule, variation.name, variation.type, row, tuple(points), break_evens, notices)


def _point(variation: Variation, value: Number) -> Point:
    before, after = variation.sides(value)
    parts = tuple((label, before[label], after[label]) for label in before if label)
    return Point(value, sum(before.values()), sum(after.values()), parts)


def _cross(one: Point, other: Point) -> bool:
    return bool(one.difference * other.difference < 0)


def _zeros(points: Sequence[Point]) -> Iterator[BreakEven]:
    for is_zero, run in groupby(points, key=lambda point: point.difference == 0):
        values = [point.value for point in run]
        if is_zero:
            yield BreakEven(values[0], values[-1])


def _crossing(variation: Variation, low: Point, high: Point, resolution: Number) -> BreakEven:
    """Bisects at round numbers. Rounding to the cent makes the difference zero over a little range, and so the
    roundest number in that range is the one found."""
    while high.value - low.value > resolution:
        value = _roundest(low.value, high.value)
        middle = _point(variation, value)
        if middle.difference == 0:
            return BreakEven(value, value)
        low, high = (low, middle) if _cross(low, middle) else (middle, high)
    return BreakEven(low.value, high.value, is_exact=False)


def _roundest(low: Number, high: Number) -> Number:
    """The number with fewest digits strictly between two, and of those the nearest the middle."""
    step = number(10) ** len(str(int(max(abs(low), abs(high)))))
    while not low < (value := round_half_away((low + high) / 2 / step, 0) * step) < high:
        step /= 10
    return value
