"""Shares each row's difference among the changes that cause it."""

from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from functools import cached_property, partial
from typing import Any, TypeAlias

from tariff_engine.analysis import shapley
from tariff_engine.analysis.accrual import Stretches, accrual_of, within
from tariff_engine.analysis.combined_versions import CombinedVersions, Player, combine
from tariff_engine.analysis.comparison import Comparison
from tariff_engine.analysis.results import row_keys_of
from tariff_engine.analysis.run import Run, load_data, not_addable
from tariff_engine.core import limits
from tariff_engine.core.numbers import ZERO, Number, number, round_to_total
from tariff_engine.core.periods import Period, first_day
from tariff_engine.core.problems import Problem, TariffError, listed, refusal
from tariff_engine.core.progress import report_progress, with_progress
from tariff_engine.core.records import frozen
from tariff_engine.evaluation.data import Data
from tariff_engine.evaluation.polynomials import PolynomialEvaluator, total
from tariff_engine.evaluation.switching import TooManyCombinations
from tariff_engine.facts.dataset import Dataset
from tariff_engine.facts.load import collector_paused

Shares: TypeAlias = dict[int, Number]
EXACT = "exact Shapley values"
BEFORE_SPLIT = "exact Shapley values of each figure before it is split to the cent, with any odd cents in the largest"
_ORDERS = 16
SAMPLED = f"Shapley values estimated from {_ORDERS} sampled orders of the changes"
_EVERYTHING = Player((), "All the differences together")
# A split moves a figure by under a cent in each version.
_SPLIT_GAP = number(2, 100)


@frozen(eq=False)
class Attribution:
    """`shares` is in step with the comparison's rows. Each holds the players that move that row, and adds up to its
    difference: to the cent, for money."""

    comparison: Comparison
    shares: Sequence[Mapping[Player, Number]]
    players: tuple[Player, ...]
    method: str = EXACT
    notices: tuple[Problem, ...] = ()

    @cached_property
    def totals(self) -> dict[Player, Number]:
        """For each player that moves any row, in the order of the rule files."""
        totals: dict[Player, Number] = {}
        for row in self.shares:
            for player, amount in row.items():
                totals[player] = totals.get(player, ZERO) + amount
        return {player: totals[player] for player in self.players if player in totals}


def attribute(comparison: Comparison, dataset: Dataset) -> Attribution:
    key = comparison.rule.key
    if comparison.type.kind != "number" or any(row.difference is None for row in comparison.rows):
        cause = f"A difference in {key} cannot be shared out: it must be a number in both versions, for every row."
        raise refusal(cause, "Compare it without --by-change.")
    try:
        combined = combine(comparison.before, comparison.after)
    except TariffError as error:
        return _undivided(comparison, error.problems[0].cause)
    game, notices = _Game(combined, load_data(combined.book, dataset, [key]), comparison), tuple[Problem, ...]()
    try:
        with collector_paused():
            shares, method = game.exact()
    except TooManyCombinations:
        cause = f"Too many changes interact in {key} to try every combination, so these are {SAMPLED}."
        shares, method = game.sampled(), SAMPLED
        notices = (Problem(cause, "They still add up to each difference. For exact values, compare closer versions."),)
    by_key = dict(zip(game.keys, shares, strict=True))
    ordered = [by_key.get(row.key, {}) for row in comparison.rows]
    gaps = [row.difference - sum(each.values(), ZERO) for each, row in zip(ordered, comparison.rows, strict=True)]
    if method == BEFORE_SPLIT and max(map(abs, gaps), default=0) < _SPLIT_GAP * game.months:
        ordered = list(_with_gaps_closed(ordered, gaps))
    elif any(gaps):
        return _undivided(comparison, "They differ in more than their named changes and settings.")
    named = [_named(each, combined, comparison.type.unit.is_money) for each in ordered]
    return Attribution(comparison, named, combined.players, method, notices)


class _Game:
    """Its shares are in step with `keys`: one for each row, or for each month or year of each row."""

    def __init__(self, combined: CombinedVersions, data: Data, comparison: Comparison) -> None:
        self.combined, self.data, self.on, self.key = combined, data, comparison.on, comparison.rule.key
        entity, self.period = comparison.rule.entity, self.on if isinstance(self.on, Period) else None
        self.rows = data.every_row(entity)
        self.keys: Sequence[tuple[Any, ...]] = row_keys_of(data, entity)[1]
        self.months, self.parts = (len(self.period.months), self.period.parts) if self.period else (1, [])
        self.accrual = accrual_of(comparison.after, comparison.after.rules[self.key]) if self.period else None
        if self.period and not self.accrual:
            raise not_addable(comparison.rule)
        if self.period and self.period.by:
            labels = list(map(self.period.label, self.parts))
            self.keys = [(*key, label) for key in self.keys for label in labels]

    def exact(self) -> tuple[list[Shares], str]:
        most_steps = (limits.ATTRIBUTION_STEPS + limits.ATTRIBUTION_STEPS_A_ROW * len(self.rows)) * self.months
        day = None if self.period else first_day(self.on)
        evaluator = PolynomialEvaluator(
            self.combined.book, self.data, day, [self.key], self.combined.switches, most_steps
        )
        formula, shares = partial(self._shares, evaluator), list[Shares]()
        for arguments in with_progress("Sharing out", self.rows):
            if not (self.period and self.accrual):
                shares.append(formula(*arguments))
                continue
            monthly = self.accrual.basis == "monthly"
            stretches = evaluator.clock.stretches(formula, arguments, self.period.first, self.period.end, monthly)
            shares += (self._accrued(stretches, part.first, part.end) for part in self.parts)
        return shares, BEFORE_SPLIT if evaluator.skips_a_split else EXACT

    def _shares(self, evaluator: PolynomialEvaluator, *arguments: Any) -> Shares:
        if evaluator.adds_rows(self.key):
            try:
                return shapley.of_polynomial(total([evaluator.polynomials(self.key)(*arguments)]))
            except TariffError:
                raise
            except Exception:
                # A polynomial tries both sides of a switched condition, so its fault may be one that no version meets.
                pass
        tree = evaluator.trees(self.key)(*arguments)
        if (failing := shapley.failing_coalition(tree)) is not None:
            self._values(failing)
        return shapley.of_tree(tree)

    def _accrued(self, stretches: Stretches, first: date, end: date) -> Shares:
        assert self.accrual
        accrued: Shares = {}
        for start, stop, shares in within(stretches, first, end):
            weight = self.accrual.weight(start, stop)
            for player, amount in shares.items():
                accrued[player] = accrued.get(player, ZERO) + amount * weight
        return accrued

    def sampled(self) -> list[Shares]:
        players, done = self.combined.players_of(self.key), []

        def values(coalition: frozenset[int]) -> list[Number]:
            done.append(coalition)
            report_progress("Sharing out", len(done), _ORDERS * len(players) + 1)
            return self._values(coalition)

        return shapley.sampled(players, _ORDERS, values)

    def _values(self, coalition: frozenset[int]) -> list[Number]:
        run = Run(self.combined.book, self.data, self.on, [self.key], self.combined.states(coalition))
        try:
            values = run.values(unchecked=run.requirements)[self.key]
        except TariffError as error:
            titles = listed(f'"{self.combined.players[player].title}"' for player in sorted(coalition))
            cause = f"Sharing out the difference means costing {titles} without the other changes, which fails."
            raise TariffError(Problem(cause, "Mend what follows, or leave out --by-change."), *error.problems) from None
        if not self.accrual:
            return values
        return [self.accrual.total(each, part.first, part.end) for each in values for part in self.parts]


def _with_gaps_closed(shares: Sequence[Shares], gaps: Sequence[Number]) -> Iterator[Shares]:
    """A row that no change moves can still gain or lose a split's odd cent. That goes to the largest share of all."""
    largest = max(((abs(amount), player) for row in shares for player, amount in row.items()), default=(0, 0))[1]
    for row, gap in zip(shares, gaps, strict=True):
        player = max(((abs(amount), player) for player, amount in row.items() if amount), default=(0, largest))[1]
        yield {**row, player: row.get(player, ZERO) + gap}


def _named(shares: Shares, combined: CombinedVersions, in_cents: bool) -> dict[Player, Number]:
    players = sorted(player for player in shares if shares[player])
    amounts = [shares[player] for player in players]
    rounded = round_to_total(amounts, 2) if in_cents else amounts
    return {combined.players[player]: amount for player, amount in zip(players, rounded, strict=True) if amount}


def _undivided(comparison: Comparison, reason: str) -> Attribution:
    notice = Problem(f"The two versions cannot be taken apart change by change, so count as one change. {reason}")
    shares = [{_EVERYTHING: row.difference} if row.difference else {} for row in comparison.rows]
    return Attribution(comparison, shares, (_EVERYTHING,), notices=(notice,))
