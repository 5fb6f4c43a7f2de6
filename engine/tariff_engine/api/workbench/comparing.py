"""The results that a comparison offers, and what one change does to the one that is chosen."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import Any

from attrs import evolve

from tariff_engine.analysis.combined_versions import Player
from tariff_engine.analysis.comparison import Comparison, RowDifference, compare
from tariff_engine.analysis.idle_changes import IdleChange, idle_changes
from tariff_engine.analysis.outcomes import Topic, TopicResult, has_total, outcome, topics
from tariff_engine.analysis.period_tables import FROM, PERIOD
from tariff_engine.analysis.periods import is_period
from tariff_engine.analysis.results import adds_up
from tariff_engine.analysis.rule_diff import rule_diff
from tariff_engine.api.request import Request
from tariff_engine.core.numbers import Number
from tariff_engine.core.periods import Division, Period, When
from tariff_engine.core.problems import TariffError, refusal
from tariff_engine.core.records import frozen
from tariff_engine.core.tables import Report, Table
from tariff_engine.facts.dataset import Dataset
from tariff_engine.facts.model import key_label
from tariff_engine.output.text.comparisons import comparison_table
from tariff_engine.output.text.periods import in_cents, summed_by
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.texts.changes import compare_wording
from tariff_engine.texts.folder import Texts

__all__ = [
    "ChangeEffect",
    "IdleChange",
    "Topic",
    "TopicResult",
    "change_effect",
    "chosen_time",
    "fillable_topics",
    "has_total",
    "idle_changes",
    "outcome",
    "stretch_of",
    "topics",
    "totals_by_period",
]


@frozen
class ChangeEffect:
    player: Player
    # Each row that it moves, with its share of that row's difference, the largest rise first.
    moved: Sequence[tuple[RowDifference, Number]]
    # What it does to the rules, and those of its names that are settings.
    made: Sequence[Any]
    settings: Sequence[str]
    redlines: Mapping[str, Any]


def chosen_time(typed: str, version: str) -> When:
    """A day or a period. The version says when a year begins."""
    request = Request(on=typed or None, drafts={})
    return request.when(request.book(version)) if is_period(typed) else request.day


def totals_by_period(comparison: Comparison, dataset: Dataset, by: Division) -> Table | None:
    """Each month's or year's totals, where the comparison is over a period and has a total."""
    if not (isinstance(comparison.on, Period) and adds_up(comparison.type)):
        return None
    parts = compare(comparison.before, comparison.after, dataset, evolve(comparison.on, by=by), comparison.rule.key)
    table = summed_by(comparison_table(parts, changes_only=False), [PERIOD], "")
    return evolve(in_cents(Report("", (table,)), parts.on).tables[0], total=None)


def stretch_of(comparison: Comparison, row: RowDifference) -> tuple[str, date] | None:
    """For a result that is given stretch by stretch: the row's own name, and the first day of this stretch."""
    if FROM not in comparison.key_columns:
        return None
    at = comparison.key_columns.index(FROM)
    return key_label(row.key[:at]), row.key[at]


def fillable_topics(books: Sequence[Rulebook], dataset: Dataset, on: date) -> list[Topic]:
    """Those of the packet that this data can fill, or else the default results."""
    # A faulty table is reported later, with a result that needs it.
    with suppress(TariffError):
        filled = [topic for topic in topics(books, dataset, on) if not topic.unmet]
        main_tables = ((book.schema.entities[book.main_entity], book.schema) for book in books if book.main_entity)
        if not any(dataset.has(*each) for each in main_tables):
            filled = [topic for topic in filled if topic.document != books[0].main_document] or filled
        if filled:
            return filled
    return topics(books, dataset, on, books[0].default_results)


def change_effect(
    before: Rulebook, after: Rulebook, found: TopicResult, name: str, texts: Texts | None
) -> ChangeEffect:
    attribution, made = found.attribution, {each.change.name: each for each in rule_diff(before, after).changes}
    players = [*(attribution.players if attribution else ()), *(Player((key,), made[key].title) for key in made)]
    player = next((each for each in players if name in each.names), None)
    if player is None:
        raise refusal(f'The two versions do not differ in "{name[:60]}".', "Choose a change from the comparison.")
    pairs = zip(attribution.comparison.rows, attribution.shares, strict=True) if attribution else ()
    return ChangeEffect(
        player,
        sorted(((row, shares[player]) for row, shares in pairs if player in shares), key=lambda pair: -pair[1]),
        [made[each] for each in player.names if each in made],
        [each for each in player.names if each in after.settable and each not in made],
        compare_wording(before, after, texts).by_change if texts else {},
    )
