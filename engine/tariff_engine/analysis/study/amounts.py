"""A result's amounts row by row, for every package and part of a study's period, and the totals made from them."""

from collections.abc import Callable, Collection, Iterable, Sequence
from functools import cached_property
from typing import TypeAlias

from attrs import evolve

from tariff_engine.analysis.accrual import accrual_of
from tariff_engine.analysis.results import row_keys_of, total_of
from tariff_engine.analysis.run import Run, load_data, not_addable
from tariff_engine.core.numbers import ZERO, Number
from tariff_engine.core.periods import Period, When
from tariff_engine.core.problems import Problem, TariffError
from tariff_engine.core.records import frozen
from tariff_engine.core.types import RowKey, Type
from tariff_engine.evaluation.data import Data
from tariff_engine.facts.dataset import Dataset
from tariff_engine.rulebook.model import Rulebook


@frozen(eq=False)
class RowAmounts:
    """One package's amounts in one part of the period."""

    keys: Sequence[RowKey]
    values: Sequence[Number]
    # Amounts a, b and c such that a + b - c is this, for any row on which the package has the same effect as it has
    # in another case or year. A reader can guess as much, so a public edition allows for it.
    parallel: "tuple[RowAmounts, RowAmounts, RowAmounts] | None" = None

    @cached_property
    def total(self) -> Number:
        return total_of(self.values)


@frozen
class SignedSum:
    """Amounts added and taken away, over every row or only `rows`. It is a figure that remembers what it rests on."""

    terms: tuple[tuple[int, RowAmounts], ...]
    rows: frozenset[RowKey] | None = None

    @classmethod
    def of(cls, amounts: Iterable[RowAmounts]) -> "SignedSum":
        return cls(tuple((1, each) for each in amounts))

    def __sub__(self, other: "SignedSum") -> "SignedSum":
        return evolve(self, terms=(*self.terms, *((-sign, each) for sign, each in other.terms)))

    @property
    def value(self) -> Number:
        if self.rows is None:
            return sum((sign * each.total for sign, each in self.terms), ZERO)
        return total_of(value for key, value in self.by_row().items() if key in self.rows)

    def by_row(self) -> dict[RowKey, Number]:
        totals: dict[RowKey, Number] = {}
        for sign, each in self.terms:
            for key, value in zip(each.keys, each.values, strict=True):
                totals[key] = totals.get(key, ZERO) + sign * value
        return totals


# Says whether these figures may be shown, and if so counts them as shown.
Release: TypeAlias = Callable[[Sequence[SignedSum]], bool]
# For each package, its amounts in each part of the period, or None where they cannot be worked out.
Grid: TypeAlias = Sequence[Sequence[RowAmounts] | None]


@frozen(eq=False)
class StudyCase:
    """Every package, each with the data that it reads. A scenario, an election and a sensitivity each alter one."""

    books: Sequence[Rulebook]
    data: Sequence[Data]
    key: str
    when: When

    @classmethod
    def load(cls, books: Sequence[Rulebook], dataset: Dataset, key: str, when: When) -> "StudyCase":
        return cls(books, [load_data(book, dataset, [key]) for book in books], key, when)

    @property
    def labels(self) -> list[str]:
        """Those of the period's parts."""
        return list(map(self.when.label, self.when.parts)) if isinstance(self.when, Period) else [str(self.when)]

    @property
    def type(self) -> Type:
        rule = self.books[0].rules[self.key]
        accrual = accrual_of(self.books[0], rule)
        return accrual.type if accrual and isinstance(self.when, Period) else rule.type

    def price(self, given: Grid | None = None, only: Collection[int] | None = None) -> tuple[Grid, list[Problem]]:
        """`given` is the grid of the case that this one alters. Packages not in `only` are known to be as there."""
        grid: list[Sequence[RowAmounts] | None] = []
        obstacles: list[Problem] = []
        for at in range(len(self.books)):
            try:
                parts = self._amounts(at) if only is None or at in only or not given else given[at]
            except TariffError as error:
                parts, obstacles = None, obstacles + list(error.problems)
            if at and parts and (base := grid[0]):
                own_before, base_before = (given[at], given[0]) if given else ([parts[0], *parts], [base[0], *base])
                if own_before and base_before:
                    parallels = zip(base, own_before, base_before, strict=False)
                    parts = [evolve(each, parallel=three) for each, three in zip(parts, parallels, strict=True)]
            grid.append(parts)
        return grid, list(dict.fromkeys(obstacles))

    def _amounts(self, at: int) -> list[RowAmounts]:
        book, data = self.books[at], self.data[at]
        keys = row_keys_of(data, book.rules[self.key].entity)[1]
        run = Run(book, data, self.when, [self.key])
        values, accrual = run.values()[self.key], run.accrual(self.key)
        if not run.period:
            return [RowAmounts(keys, values)]
        if not accrual:
            raise not_addable(book.rules[self.key])
        return [
            RowAmounts(keys, [accrual.total(each, part.first, part.end) for each in values])
            for part in run.period.parts
        ]


def totals(grid: Grid) -> list[SignedSum | None]:
    """Each package's, over the whole period."""
    return [SignedSum.of(parts) if parts else None for parts in grid]
