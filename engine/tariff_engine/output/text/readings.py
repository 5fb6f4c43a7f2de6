"""Readings and assumptions, as text for people and as tables."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, Any

from tariff_engine.analysis.comparison import Comparison, RowDifference
from tariff_engine.analysis.period_tables import PERIOD
from tariff_engine.analysis.readings import Alternative, assumptions_of, readings_of
from tariff_engine.core.numbers import Number
from tariff_engine.core.periods import When, when_in_words
from tariff_engine.core.problems import Problem, counted, listed
from tariff_engine.core.records import frozen
from tariff_engine.core.tables import Column, Report, Table
from tariff_engine.core.types import NUMBER, quantity, signed, spoken
from tariff_engine.core.units import BUILT_IN
from tariff_engine.core.words import words
from tariff_engine.facts.model import key_label
from tariff_engine.output.exhibits.formats import MadeFrom, exhibit_writers
from tariff_engine.output.text.comparisons import comparison_table, undivided
from tariff_engine.output.text.formats import as_text, wrapped
from tariff_engine.output.text.periods import is_divided, summed_by, to_the_cent
from tariff_engine.output.writers import Writers
from tariff_engine.rulebook.model import Rule, Rulebook

if TYPE_CHECKING:
    from tariff_engine.texts.folder import Texts

_NAMED = 5


@frozen
class ReadingsAnswer:
    """`on` and `alternatives` are None where there is no data to price the readings on."""

    book: Rulebook
    document: str | None
    on: When | None = None
    alternatives: Sequence[Alternative] | None = None
    texts: "Texts | None" = None
    made_from: MadeFrom = None

    @property
    def title(self) -> str:
        return f"Under {self.book.version}" + (f", {when_in_words(self.on)}" if self.on else "")

    @property
    def notices(self) -> list[Problem]:
        return [notice for each in self.alternatives or () if each.comparison for notice in each.comparison.notices]


def readings_text(answer: ReadingsAnswer) -> str:
    return as_text([answer.title, "", *reading_lines(answer.book, answer.alternatives, answer.document)])


def readings_report(answer: ReadingsAnswer, for_people: bool) -> Report:
    priced = answer.alternatives
    table = judgements_table(answer.book, answer.document) if priced is None else worth_table(priced)
    return Report(answer.title, (table,))


def reading_lines(book: Rulebook, alternatives: Sequence[Alternative] | None, document: str | None) -> Iterator[str]:
    yield "Readings" + (", by what the other option is worth" if alternatives is not None else "")
    order = {each.reading.key: each.reading for each in alternatives or ()}
    for reading in order.values() or readings_of(book, document):
        yield from ("", f"{reading.name} = {reading.value}, or {listed(_others(reading), 'or')}")
        yield from (*wrapped(str(reading.clause or "")), *wrapped(reading.summary))
        for each in alternatives or ():
            yield from wrapped(f"{each.option}: {worth(each)}", "    ") if each.reading is reading else ()
    yield from ("", "", "Assumptions")
    for rule in assumptions_of(book, document):
        yield from ("", rule.key.definition, *wrapped(str(rule.clause or "")), *wrapped(" ".join(rule.assumptions)))


def worth(alternative: Alternative, naming: bool = True) -> str:
    """What taking this option would do and, with `naming`, to whom."""
    comparison = alternative.comparison
    if comparison is None:
        return f"cannot be priced: {alternative.obstacle.rstrip('.')}."
    name = words(comparison.rule.name)
    if not comparison.changes:
        return f"no {name} moves."
    table, comparison = comparison_table(comparison, changes_only=False), undivided(comparison)
    who = (
        whom(comparison)
        if naming
        else f"{counted(len(comparison.changes), words(comparison.rule.entity) or 'figure')} affected"
    )
    if comparison.type.kind != "number":
        return f"{name} changes: {who}."
    parts = summed_by(table, [PERIOD], "").rows if is_divided(table) else ()
    by_period = f" By period: {'; '.join(f'{row[0]} {_signed(row[-1], comparison)}' for row in parts)}." * bool(parts)
    return f"{_signed(comparison.total('difference'), comparison)} in {name}: {who}.{by_period}"


def whom(comparison: Comparison) -> str:
    comparison = undivided(comparison)
    return listed((f"{key_label(row.key)} {_move(row, comparison)}" for row in _largest(comparison)), most=_NAMED)


def judgements_table(book: Rulebook, document: str | None) -> Table:
    rows = [
        ("reading", rule.name, str(rule.value), " ".join(_others(rule)), str(rule.clause or ""), rule.summary)
        for rule in readings_of(book, document)
    ]
    rows += [
        ("assumption", r.key.definition, "", "", str(r.clause or ""), " ".join(r.assumptions))
        for r in assumptions_of(book, document)
    ]
    return Table(tuple(map(Column, ("kind", "name", "taken", "others", "clause", "reason"))), rows)


def worth_table(alternatives: Sequence[Alternative]) -> Table:
    """A row for each party whose figure an option moves, and one for each option that moves none."""
    has_periods = any(each.comparison and PERIOD in each.comparison.key_columns for each in alternatives)
    rows = []
    for each in alternatives:
        leading = each.reading.name, each.option, each.comparison.rule.key if each.comparison else ""
        for key, amount, note in _moves(each):
            period = [""] * has_periods
            if each.comparison and key and has_periods:
                period = [key.pop(each.comparison.key_columns.index(PERIOD))]
            rows.append((*leading, key_label(tuple(key)), *period, amount, str(each.reading.clause or ""), note))
    keys = *map(Column, ("reading", "option", "result", "of")), *[PERIOD] * has_periods
    is_money = all(each.comparison.type.unit.is_money for each in alternatives if each.comparison)
    difference = Column("difference", quantity(BUILT_IN["$"]) if is_money else NUMBER)
    return Table((*keys, difference, Column("clause"), Column("note")), rows)


def _moves(alternative: Alternative) -> list[tuple[list[Any], Number | None, str]]:
    """Who moves, by what amount, and a note where there is no amount."""
    comparison = alternative.comparison
    if comparison is None:
        return [([], None, alternative.obstacle)]
    if not comparison.changes:
        return [([], alternative.moved, "")]
    if comparison.type.kind != "number":
        return [(list(row.key), None, _move(row, comparison)) for row in comparison.changes]
    return [(list(row.key), row.difference, "") for row in _largest(comparison)]


def _largest(comparison: Comparison) -> list[RowDifference]:
    changes = comparison.changes
    return sorted(changes, key=lambda row: -abs(row.difference)) if comparison.type.kind == "number" else changes


def _move(row: RowDifference, comparison: Comparison) -> str:
    if (type := comparison.type).kind == "number":
        return _signed(row.difference, comparison)
    return f"from {spoken(row.before, type)} to {spoken(row.after, type)}"


def _others(reading: Rule) -> list[str]:
    return [option for option in reading.type.options if option != reading.value]


def _signed(value: Number, comparison: Comparison) -> str:
    return signed(to_the_cent(value, comparison.type, comparison.on), comparison.type)


READINGS = Writers(readings_report, {"table": readings_text, **exhibit_writers("memoranda:memorandum")})
