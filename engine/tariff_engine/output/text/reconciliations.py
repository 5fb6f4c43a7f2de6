"""A bill against the computed amounts, as a report."""

from collections.abc import Iterator

from attrs import evolve

from tariff_engine.analysis.period_tables import PERIOD
from tariff_engine.analysis.reconciliation import BillLine, Reconciliation
from tariff_engine.analysis.results import TOTAL, adds_up, total_of
from tariff_engine.core.periods import when_in_words
from tariff_engine.core.problems import Problem, counted, listed
from tariff_engine.core.tables import Column, Report, Table
from tariff_engine.core.types import spoken
from tariff_engine.core.words import words
from tariff_engine.facts.model import key_label
from tariff_engine.output.text.formats import fitted
from tariff_engine.output.text.periods import in_cents, to_the_cent
from tariff_engine.output.writers import Writers

_SIDES = ("billed", "computed", "difference")


def reconciliation_report(found: Reconciliation, for_people: bool) -> Report:
    """People see only the rows that differ, each with a note."""
    lines, keys = found.differing if for_people else found.lines, found.key_columns
    columns = (*keys, *(Column(side, found.rule.type) for side in _SIDES))
    rows = [(*line.key, line.billed, line.computed, line.difference) for line in lines]
    table = Table(columns, rows, found.rule.key)
    if for_people:
        noted = [(*row, fitted(note(found, line), 44)) for row, line in zip(rows, lines, strict=True)]
        table = Table((*columns, Column("note")), noted, f"{found.rule.key}, where it differs")
    if keys and adds_up(found.rule.type):
        totals = [total_of(getattr(line, side) for line in lines) for side in _SIDES]
        # With a row on one side only, the differences would not add up to the gap between the totals.
        totals[2] = None if any(line.difference is None for line in lines) else totals[2]
        table = evolve(table, total=(TOTAL, *[None] * (len(keys) - 1), *totals, *[None] * for_people))
    title = f"The bill against {found.book.version}, {when_in_words(found.on)}"
    report = Report(title, (table,), tuple(conclusions(found)))
    return in_cents(report, found.on) if for_people else report


def note(found: Reconciliation, line: BillLine) -> str:
    if line.difference is None:
        return "not on the bill" if line.billed is None else "not in the data"
    complete = [each for each in found.hypotheses if each.is_complete]
    titles = [each.title for each in complete or found.hypotheses if line.key in each.matches]
    return f"as under {listed(titles, 'or', most=3)}" if titles else ""


def conclusions(found: Reconciliation) -> Iterator[str]:
    type, differing = found.rule.type, found.differing
    noun = "" if PERIOD in found.key_columns else words(found.rule.entity)
    rows = counted(len(found.lines), noun or "amount")
    within = f"to within {spoken(found.tolerance, type)}" if found.tolerance else "exactly"
    if not differing:
        yield f"The bill agrees {within}, for {'all ' * (len(found.lines) > 1)}{rows}."
        return
    yield f"The bill differs for {len(differing):,} of {rows}."
    if adds_up(type) and found.key_columns:
        billed, computed = (total_of(getattr(line, side) for line in found.lines) for side in _SIDES[:2])
        gap = to_the_cent(billed - computed, type, found.on)
        excess = f"{spoken(abs(gap), type)} {'more' if gap > 0 else 'less'} than"
        yield f"It totals {spoken(billed, type)}: {excess if gap else 'the same as'} is computed."
    for side, where in (("billed", "Not on the bill"), ("computed", "Not in the data")):
        if absent := [key_label(line.key) for line in differing if getattr(line, side) is None]:
            yield f"{where}: {listed(absent)}."
    yield from _diagnosis(found, sum(line.difference is not None for line in differing))


def failures(found: Reconciliation) -> list[Problem]:
    def said(amount: object) -> str:
        return "nothing" if amount is None else spoken(amount, found.rule.type)

    return [
        Problem(f"{key_label(line.key) or found.rule.key}: {said(line.billed)} billed, {said(line.computed)} computed.")
        for line in found.differing
    ]


def _diagnosis(found: Reconciliation, differing: int) -> Iterator[str]:
    tried = [each for each in found.hypotheses if not each.obstacle]
    if complete := [each.title for each in tried if each.is_complete]:
        yield f"The billed amounts are those of {complete[0]}, which accounts for every difference."
        yield from [f"So does {listed(complete[1:], 'and so does')}."] if complete[1:] else ()
        return
    if tried:
        yield f"No one other reading, version or month accounts for the bill: {len(tried)} were tried."
        if (best := max(tried, key=lambda each: len(each.matches))).matches:
            yield f"The nearest is {best.title}, which gives {len(best.matches):,} of the {differing:,} that differ."
    yield from (f"Not tried: {each.title}. {each.obstacle}" for each in found.hypotheses if each.obstacle)


RECONCILE = Writers(reconciliation_report, conclusions=conclusions)
