"""Differences between two versions' rules, as text for people and as a table."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING

from attrs import evolve

from tariff_engine.analysis.rule_diff import ChangeMade, RuleDiff
from tariff_engine.core.problems import Problem, counted
from tariff_engine.core.records import frozen
from tariff_engine.core.tables import Column, Report, Table
from tariff_engine.core.types import signed
from tariff_engine.core.words import words
from tariff_engine.output.exhibits.formats import MadeFrom, exhibit_writers
from tariff_engine.output.text.formats import as_text, wrapped
from tariff_engine.output.writers import Writers
from tariff_engine.rulebook.model import Edit, Rulebook

if TYPE_CHECKING:
    from tariff_engine.analysis.attribution import Attribution
    from tariff_engine.texts.changes import WordingChanges
    from tariff_engine.texts.folder import Texts


@frozen
class RuleDiffAnswer:
    """`wording` is the redline of the user's own texts, where there are any."""

    before: Rulebook
    after: Rulebook
    difference: RuleDiff
    texts: "Texts | None" = None
    wording: "WordingChanges | None" = None
    # With data, each result's difference shared out by change.
    attributions: "Sequence[Attribution]" = ()
    made_from: MadeFrom = None

    @property
    def notices(self) -> list[Problem]:
        return [notice for each in self.attributions for notice in (*each.comparison.notices, *each.notices)]

    def worth(self, made: ChangeMade) -> Iterator[str]:
        """What a change does to each result, on the data."""
        for each in self.attributions:
            type, rule = each.comparison.type, each.comparison.rule
            player = next(
                (player for player in each.totals if made.change.name in player.names or not player.names), None
            )
            if player is None:
                yield f"No {words(rule.name)} moves."
                continue
            total, moved = each.totals[player], sum(player in row for row in each.shares)
            among = f", for {counted(moved, words(rule.entity))}" * bool(rule.entity)
            jointly = ", together with other changes" * (len(player.names) != 1)
            yield f"{signed(total, type)} in {words(rule.name)}{among}{jointly}."

    @property
    def title(self) -> str:
        return f"Rules that differ from {self.before.version} to {self.after.version}"


def rule_diff_text(answer: RuleDiffAnswer) -> str:
    if (wording := answer.wording) is None:
        return as_text([answer.title, "", *rule_diff_lines(answer.difference)])
    from tariff_engine.output.text.wordings import KEY, redline_lines

    def under(made: ChangeMade) -> Iterator[str]:
        yield from (f"  {sentence}" for sentence in answer.worth(made))
        yield from redline_lines(wording.by_change.get(made.change.name, ()))

    lines = rule_diff_lines(answer.difference, under)
    rest = "Changes of wording that no named change accounts for" + ("" if wording.unaccounted else ": none.")
    return as_text([answer.title, KEY, "", "\n".join(lines).rstrip(), "", rest, *redline_lines(wording.unaccounted)])


def rule_diff_report(answer: RuleDiffAnswer, for_people: bool) -> Report:
    table = rule_diff_table(answer.difference)
    if answer.wording is None:
        return Report(answer.title, (table,))
    from tariff_engine.output.text.wordings import redline_table

    worth = [(made.title, sentence) for made in answer.difference.changes for sentence in answer.worth(made)]
    priced = [Table((Column("change"), Column("worth")), worth, "On these data")] * bool(worth)
    return Report(answer.title, (evolve(table, title="Rules"), redline_table(answer.wording), *priced))


def rule_diff_lines(diff: RuleDiff, wording: Callable[[ChangeMade], Iterable[str]] = lambda _: ()) -> Iterator[str]:
    """`wording` gives further lines to show under each change."""
    if not diff:
        yield "The rules are the same."
    for made in diff.changes:
        change = made.change
        yield f"{made.title}  [{change.name}]"
        yield from wrapped(change.summary)
        yield from dict.fromkeys(f"  {clause}" for clause in change.clauses)
        yield from wording(made)
        yield from _edit_lines(made.edits)
        yield from () if made.edits else ["    No formula changes."]
        yield ""
    if diff.settings:
        yield from ("Set otherwise", *(f"  {setting.title}" for setting in diff.settings), "")
    if diff.others:
        yield from ("Outside any named change", *_edit_lines(diff.others), "")
    yield from (f"Only in the first version: {title}" for title in diff.documents_dropped)
    yield from (f"Only in the second version: {title}" for title in diff.documents_added)


def rule_diff_table(diff: RuleDiff) -> Table:
    edits = [(made.title, edit) for made in diff.changes for edit in made.edits] + [("", edit) for edit in diff.others]
    rows = [(title, each.action, each.key, str(each.clause or ""), each.before, each.after) for title, each in edits]
    rows += [(made.title, "reword", "", "", "", "") for made in diff.changes if not made.edits]
    rows += [(each.title, "set", each.name, "", each.before, each.after) for each in diff.settings]
    rows += [("", "repeal", "", title, "", "") for title in diff.documents_dropped]
    rows += [("", "add", "", title, "", "") for title in diff.documents_added]
    return Table(tuple(map(Column, ("change", "action", "rule", "clause", "before", "after"))), rows)


def _edit_lines(edits: Iterable[Edit]) -> Iterator[str]:
    for edit in edits:
        if edit.action == "restate":
            yield f"      {edit.key} is unchanged, under {edit.clause.heading if edit.clause else 'its clause'}"
        else:
            yield from (f"    - {line}" for line in edit.before.splitlines())
            yield from (f"    + {line}" for line in edit.after.splitlines())


RULE_DIFF = Writers(rule_diff_report, {"table": rule_diff_text, **exhibit_writers("redlines:rule_diff_exhibit")})
