"""The comparison that is on screen, with the addresses of its figures."""

from collections.abc import Sequence
from functools import cached_property, lru_cache

from attrs import field

from tariff_engine.api.workbench import Player, RowDifference, key_label
from tariff_engine.api.workbench.comparing import (
    IdleChange,
    Topic,
    TopicResult,
    fillable_topics,
    has_total,
    idle_changes,
    outcome,
    stretch_of,
    topics,
    totals_by_period,
)
from tariff_engine.core.periods import Division, Period
from tariff_engine.core.problems import Problem, TariffError
from tariff_engine.core.records import frozen
from tariff_engine.core.tables import Table
from tariff_engine.web.workspace import Workspace


@frozen(eq=False)
class ShownComparison:
    workspace: Workspace
    topics: Sequence[Topic]
    found: TopicResult
    notices: tuple[Problem, ...]

    @property
    def key(self) -> str:
        return self.found.topic.key

    @property
    def has_waterfall(self) -> bool:
        attribution = self.found.attribution
        return bool(attribution and attribution.totals and has_total(attribution.comparison))

    @property
    def command(self) -> str:
        options = ["--by-change"] if self.found.attribution else []
        return self.workspace.command("diff", self.workspace.versions, *options, show=self.key)

    @property
    def idle(self) -> list[IdleChange]:
        """The changes that move no row, each with the reason."""
        comparison, workspace = self.found.comparison, self.workspace
        if not comparison:
            return []
        books = None if comparison.changes else workspace.whole_books
        return list(idle_changes(comparison, workspace.dataset, self.found.attribution, books))

    @property
    def by(self) -> Division:
        """As the address says, or else by month for a year or less."""
        when = self.workspace.when
        is_short = isinstance(when, Period) and len(when.months) <= 12
        return "month" if self.workspace.query.get("by", "month" * is_short) == "month" else "year"

    @cached_property
    def by_period(self) -> Table | None:
        comparison = self.found.comparison if self.found.is_two_sided else None
        return totals_by_period(comparison, self.workspace.dataset, self.by) if comparison else None

    def total_url(self, side: str) -> str:
        comparison = self.found.comparison
        if comparison and not comparison.key_columns:
            return self.row_url(comparison.rows[0], side)
        if side == "difference" and self.has_waterfall:
            return "#waterfall"
        return self.workspace.url("/", rows="all") + "#rows"

    def row_url(self, row: RowDifference, side: str) -> str:
        workspace, name = self.workspace, key_label(row.key)
        if self.found.comparison and (stretch := stretch_of(self.found.comparison, row)):
            workspace, name = workspace.choosing(on=str(stretch[1])), stretch[0]
        if side in ("before", "after"):
            under = workspace.choices.base if side == "before" else ""
            return workspace.url("/explain", under=under, rule=self.key, row=name)
        return workspace.url("/figure", row=name)

    def change_url(self, player: Player) -> str | None:
        return self.workspace.url("/change", change=player.names[0]) if player.names else None


def shown_comparison(workspace: Workspace) -> ShownComparison:
    """If it cannot be worked out, `found.obstacles` say why."""
    try:
        offered = offered_topics(workspace)
        key = workspace.choices.view or offered[0].key
        if key not in workspace.before.rules and key not in workspace.after.rules:
            # The first on offer may belong to a file that is loaded only on request.
            workspace = workspace.choosing(view=key)
        before, after = workspace.before, workspace.after
        chosen = next((topic for topic in offered if topic.key == key), None)
        if chosen is None or not (key in before.rules or key in after.rules):
            [chosen] = topics([before, after], workspace.dataset, workspace.on, [key])
            offered = list({topic.key: topic for topic in (*offered, chosen)}.values())
        found = outcome(before, after, workspace.dataset, workspace.when, chosen)
    except TariffError as error:
        return ShownComparison(workspace, (), TopicResult(Topic("", "", ""), obstacles=error.problems), error.notices)
    return ShownComparison(workspace, offered, found, found.notices)


def offered_topics(workspace: Workspace) -> Sequence[Topic]:
    """Switches and settings have no say in them, so they need not be worked out again after each."""
    plain = workspace.choosing(without=(), settings={}, shared=(), insisted=(), view="")
    question = plain.choices.address(""), plain.source.dataset(), plain.on
    return _offered(_CacheKey(question, plain))


@frozen
class _CacheKey:
    question: object
    workspace: Workspace = field(eq=False)


@lru_cache(maxsize=4)
def _offered(key: _CacheKey) -> Sequence[Topic]:
    return fillable_topics(key.workspace.whole_books, key.workspace.dataset, key.workspace.on)
