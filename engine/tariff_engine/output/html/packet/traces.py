"""The rows' explanations, packed so that a whole fleet's fit in one file.

A step that several rows or versions share is kept once, and so is each piece of HTML. packet.js nests them on demand.
"""

import base64
import gzip
import json
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from typing import Any

from attrs import evolve
from jinja2 import Environment

from tariff_engine.analysis.comparison import Comparison, RowDifference
from tariff_engine.analysis.period_steps import period_step
from tariff_engine.analysis.period_tables import FROM
from tariff_engine.analysis.results import row_keys_of
from tariff_engine.analysis.run import Run
from tariff_engine.analysis.study.details import StudyDetails
from tariff_engine.core import limits
from tariff_engine.core.numbers import is_number
from tariff_engine.core.periods import Period
from tariff_engine.core.progress import report_progress
from tariff_engine.core.records import frozen
from tariff_engine.core.words import capital, words
from tariff_engine.evaluation.steps import TraceStep
from tariff_engine.evaluation.tracing import Tracer
from tariff_engine.facts.load import collector_paused
from tariff_engine.facts.model import key_label
from tariff_engine.output.html.winners_table import MOST_WINNERS, winners_table
from tariff_engine.output.outlines import summarised
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.rulebook.terms import is_aggregate
from tariff_engine.texts.cited_texts import CitedTexts
from tariff_engine.texts.folder import Texts

# Rows, times packages, times years.
_MOST_FIGURES = 400


@frozen(eq=False)
class Traces:
    # JSON, gzipped, in base 64.
    packed: str
    _numbers: dict[Comparison, dict[tuple[Any, ...], int]]

    def links(self, comparison: Comparison) -> Callable[[RowDifference, str], str | None]:
        numbers = self._numbers[comparison]
        return lambda row, side: f"#explain-{numbers[row.key]}" if side == "name" and row.key in numbers else None

    def count(self, comparison: Comparison) -> int:
        return len(self._numbers[comparison])


def traces(details: StudyDetails, texts: Texts | None, environment: Environment, every_row: bool) -> Traces:
    """The rows that differ most come first, in case the limit on steps is reached."""
    macros, store = environment.get_template("macros/steps.html").module, _Store()
    packers = {book: _StepPacker(book, details, texts, macros, store) for book in details.books}
    entries: list[Any] = []
    numbers: dict[Comparison, dict[tuple[Any, ...], int]] = defaultdict(dict)
    wanted = list(_rows_to_explain(details, every_row))
    done, total = 0, sum(len(rows) for _, rows, _ in wanted)
    with collector_paused():
        for comparison, rows, allowance in wanted:
            last_step = store.steps_traced + allowance
            for row in sorted(
                rows, key=lambda row: -abs(row.difference) if is_number(row.difference) else not row.is_change
            ):
                if store.steps_traced < last_step:
                    numbers[comparison][row.key] = len(entries)
                    entries.append(_entry(comparison, row, packers))
                report_progress("Explaining", done := done + 1, total)
    content = json.dumps({"entries": entries, "pieces": list(store.numbers)}, separators=(",", ":"))
    return Traces(base64.b64encode(gzip.compress(content.encode(), 6, mtime=0)).decode(), numbers)


def _rows_to_explain(
    details: StudyDetails, every_row: bool
) -> Iterator[tuple[Comparison, Sequence[RowDifference], int]]:
    """With the most steps to spend on each table. Explaining is slow, so a large packet explains less unless asked."""
    is_period = isinstance(details.on, Period)
    years = len(evolve(details.on, by="year").parts) if isinstance(details.on, Period) else 1
    firsts = [each.leading[0].comparison for each in details.packages]
    is_small = years * sum(len(each.rows) for each in firsts if each) <= _MOST_FIGURES
    for comparison in filter(None, (each.comparison for each in details.outcomes)):
        if FROM in comparison.key_columns:
            continue
        if comparison in firsts:
            shown = [line.row for line in winners_table(comparison, most=MOST_WINNERS).lines if line.row]
            yield comparison, comparison.rows if every_row or is_small else shown, limits.PACKET_STEPS
        elif every_row or (is_small and not is_period):
            yield comparison, comparison.rows, limits.PACKET_OTHER_STEPS


def _entry(
    comparison: Comparison, row: RowDifference, packers: Mapping[Rulebook, "_StepPacker"]
) -> tuple[str, list[Any]]:
    """A title, and a heading and a first step for each version."""
    rule = comparison.rule
    sides = ("Before", comparison.before, row.before), ("After", comparison.after, row.after)
    trees = [
        (f"{side}: {book.version}", packers[book].root(rule.key, row.key))
        for side, book, value in sides
        if value is not None
    ]
    whose = f"{words(rule.entity)} {key_label(row.key)}: " if row.key else ""
    return capital(whose + words(rule.name)), trees


class _Store:
    """Numbers each distinct piece: HTML, or a step as (line, notes, *children)."""

    def __init__(self) -> None:
        self.numbers: dict[str | tuple[int, ...], int] = {"": 0}
        self.steps_traced = 0

    def number(self, piece: str | tuple[int, ...]) -> int:
        return self.numbers.setdefault(piece, len(self.numbers))


class _StepPacker:
    def __init__(self, book: Rulebook, details: StudyDetails, texts: Texts | None, macros: Any, store: _Store) -> None:
        self.book, self.details, self.macros, self.store = book, details, macros, store
        self.cited_texts = CitedTexts(book, texts) if texts else None
        self._runs: dict[str, tuple[Run, dict[Any, int], list[Any]]] = {}
        self._lines: dict[Hashable, int] = {}
        self._notes: dict[Hashable, int] = {}
        self._bodies: dict[Hashable, tuple[int, ...]] = {}

    def root(self, key: str, row_key: tuple[Any, ...]) -> int:
        entity = self.book.rules[key].entity
        if key not in self._runs:
            run = Run.of(self.book, self.details.dataset, self.details.on, [key])
            rows: dict[Any, int] = {each: row for row, each in enumerate(row_keys_of(run.data, entity)[1])}
            self._runs[key] = run, rows, run.values()[key] if run.period else []
        run, rows, stretches = self._runs[key]
        arguments = (rows[row_key],) if entity else ()
        if run.period:
            step = period_step(run, run.period, key, arguments, stretches[rows[row_key]])
        else:
            step = Tracer(run.evaluator).trace(key, arguments)
        return self._step(step, step.row)

    def _step(self, step: TraceStep, whose: str) -> int:
        key = step.kind, step.name, step.text, step.is_condition, step.row != whose and step.row, step.place
        if key not in self._lines:
            self._lines[key] = self.store.number(str(self.macros.step_line(step, whose)))
        return self.store.number((self._lines[key], *self._shared_body(step, whose)))

    def _shared_body(self, step: TraceStep, whose: str) -> tuple[int, ...]:
        rule = step.rule
        if not rule:
            return self._body(step, step.name if step.kind == "item" else step.row or whose)
        # A rank or a split marks the row that asks, so no two rows can share it.
        if not rule.is_written and is_aggregate(rule.body) and rule.body.function.per_row:
            return self._body(step, step.row)
        if (key := (step.identity, step.day)) not in self._bodies:
            self._bodies[key] = self._body(step, step.row)
        return self._bodies[key]

    def _body(self, step: TraceStep, whose: str) -> tuple[int, ...]:
        detail = step.detail
        self.store.steps_traced += len(detail.children)
        key = step.rule.key if step.rule else "", detail.formula, detail.tally
        if key not in self._notes:
            self._notes[key] = self.store.number(str(self.macros.step_notes(step, self.book, self.cited_texts)))
        items, rest = summarised([child for child in detail.children if child.kind == "item"])
        children = [self._step(item, whose) for item in items]
        children += [self.store.number((self.store.number(str(self.macros.step_rest(rest))), 0))] if rest else []
        children += [self._step(child, whose) for child in detail.children if child.kind != "item"]
        return self._notes[key], *children
