"""The lines behind one row's result under one version, in as much detail as fits a page."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date
from typing import Any

from tariff_engine.analysis.explanation import find_row
from tariff_engine.analysis.run import Run
from tariff_engine.analysis.worksheet.conditions import Fact
from tariff_engine.analysis.worksheet.drafting import Depth, Drafter
from tariff_engine.analysis.worksheet.lines import DraftLine
from tariff_engine.analysis.worksheet.periods import PeriodDrafter
from tariff_engine.analysis.worksheet.phrases import label_of
from tariff_engine.analysis.worksheet.situation import Situation, TermEvaluator
from tariff_engine.core.dates import days_in_words
from tariff_engine.core.periods import When
from tariff_engine.core.problems import TariffError
from tariff_engine.core.records import frozen
from tariff_engine.core.words import words
from tariff_engine.facts.dataset import Dataset
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.settings import with_values
from tariff_engine.rulebook.terms import THIS

# Each is (how many items of a sum to work out in full, how many to list). The first that fits the page is used.
_DEPTHS = ((3, 12), (1, 12), (1, 6), (0, 12), (0, 3))
_PAGE_LINES, _PERIOD_LINES = 45, 60


@frozen(eq=False)
class TracedFigure:
    """The last of `lines` is the figure. `readings` has a note on each reading that moves it, by the reading's key."""

    book: Rulebook
    rule: Rule
    subject: str
    on: When
    lines: Sequence[DraftLine]
    conditions: Sequence[Fact]
    readings: Mapping[str, str]


def trace_figure(
    book: Rulebook, dataset: Dataset, on: When, key: str, row_name: str, opened: Sequence[str] = ()
) -> TracedFigure:
    rule = book.result(key)
    run = Run.of(book, dataset, on, [key])
    row = find_row(run.data, rule.entity, row_name) if rule.entity else 0
    [outcome] = run.values([row])[key]
    situation = Situation(TermEvaluator(run.evaluator), run.day, {THIS: row} if rule.entity else {})
    drafts, most = [], _PERIOD_LINES if run.period else _PAGE_LINES
    for depth in _DEPTHS:
        drafter = Drafter((rule.entity, row), Depth(*depth, opened))
        if run.period:
            result = PeriodDrafter(drafter, rule, situation, run.accrual(key), outcome).line(run.period)
        else:
            result = drafter.rule_line(rule, situation)
        drafts.append((_without_repeats(result), drafter))
        if opened or len(drafts[-1][0]) <= most:
            break
    lines, drafter = min(drafts, key=lambda draft: max(most, len(draft[0])))
    _tell_days_apart(lines)
    subject = run.data.title(rule.entity, row) if rule.entity else ""
    readings = dict(_reading_notes(run, rule, row))
    return TracedFigure(book, rule, subject, on, lines, list(drafter.conditions.values()), readings)


def _without_repeats(result: DraftLine) -> list[DraftLine]:
    """A line that only repeats another, which nothing else uses, takes that line's place."""
    lines = list(result.in_order(set()))
    users = Counter(operand for line in lines for operand in set(line.operands))
    for line in lines:
        if len(line.formula.parts) == 1 and line.operands and users[inner := line.operands[0]] == 1:
            if line.is_unnamed and not inner.is_unnamed:
                line.label, line.is_unnamed = inner.label, False
            is_same = line.label.partition(", ")[0] == inner.label.partition(", ")[0]
            is_named = not (inner.is_unnamed or inner.is_input or line.is_input or is_same)
            line.repeats = inner.repeats or inner.label * is_named
            line.formula, line.origin = inner.formula, inner.origin
            line.amount = inner.amount if inner.type == line.type else line.amount
            line.reasons, line.cells = line.reasons + inner.reasons, line.cells + inner.cells
            line.rules, line.clauses = line.rules + inner.rules, inner.clauses or line.clauses
    return list(result.in_order(set()))


def _tell_days_apart(lines: Sequence[DraftLine]) -> None:
    days: dict[str, set[date]] = {}
    for line in lines:
        days.setdefault(line.label, set()).add(line.day)
    for line in lines[:-1]:
        if len(days[line.label]) > 1:
            line.label += f", at {days_in_words(line.day, line.day)}"


def _reading_notes(run: Run, rule: Rule, row: int) -> Iterator[tuple[str, str]]:
    """A reading affects the figure if another of its options gives another figure, or none."""
    book = run.book
    accrual = run.accrual(rule.key) if run.period else None

    def figure_of(run: Run) -> Any:
        if accrual:
            return run.amounts(rule.key, [row], run.requirements)[0]
        return run.values([row], unchecked=run.requirements)[rule.key][0]

    figure = figure_of(run)
    for reading in book.dependencies([rule.key]).values():
        if reading.kind != "reading" or reading.key not in book.settable:
            continue
        otherwise = []
        for option in (each for each in reading.type.options if each != reading.value):
            try:
                value = figure_of(Run(with_values(book, {reading.key: option}), run.data.whole, run.on, run.keys))
                said = (
                    "differ" if run.period and not accrual else f"be {run.data.spoken(value, (accrual or rule).type)}"
                )
                outcome = f"the result would {said}" if value != figure else ""
            except TariffError:
                outcome = "these data would give no result"
            otherwise += [f"Read as “{words(option)}”, {outcome}."] * bool(outcome)
        if otherwise:
            taken = f"Reading: {label_of(reading)}, taken as “{words(reading.value)}”."
            yield reading.key, " ".join(filter(None, [taken, reading.summary, *otherwise]))
