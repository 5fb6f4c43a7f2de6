"""A sweep, as a report."""

from typing import Any

from tariff_engine.analysis.period_tables import PERIOD
from tariff_engine.analysis.sweep import BreakEven, Sweep
from tariff_engine.core.numbers import Number
from tariff_engine.core.periods import when_in_words
from tariff_engine.core.tables import Column, Report, Table
from tariff_engine.core.types import spoken
from tariff_engine.output.text.periods import in_cents
from tariff_engine.output.writers import Writers


def sweep_report(sweep: Sweep, for_people: bool) -> Report:
    sides = (Column(name, sweep.rule.type) for name in ("before", "after", "difference"))
    rows: list[tuple[Any, ...]] = [(point.value, point.before, point.after, point.difference) for point in sweep.points]
    keys = [Column(sweep.name, sweep.type)]
    if any(point.parts for point in sweep.points):
        keys.append(PERIOD)
        rows = [(point.value, label, old, new, new - old) for point in sweep.points for label, old, new in point.parts]
    scope = f"of {sweep.row}" if sweep.row else "in total" if sweep.rule.entity else ""
    table = Table((*keys, *sides), rows, f"{sweep.rule.key} {scope}".strip())
    lines = [_sentence(sweep, each) for each in sweep.break_evens] or ["There is no break-even point in this range."]
    if len({point.difference for point in sweep.points}) == 1:
        advice = f" To hold it still in A, write A+{sweep.name}=VALUE." if sweep.name in sweep.before.settable else ""
        lines.append(f"The difference does not move with {sweep.name}.{advice}")
    if PERIOD in keys:
        lines.append("Break-even is judged over the whole period.")
    report = Report(
        f"From {sweep.before.version} to {sweep.after.version}, {when_in_words(sweep.on)}", (table,), tuple(lines)
    )
    return in_cents(report, sweep.on) if for_people else report


def _sentence(sweep: Sweep, point: BreakEven) -> str:
    def said(value: Number) -> str:
        return spoken(value, sweep.type)

    if not point.is_exact:
        return (
            f"Break-even: the difference changes sign between {sweep.name} = {said(point.low)} and {said(point.high)}."
        )
    if point.low == point.high:
        return f"Break-even at {sweep.name} = {said(point.low)}."
    return f"Break-even at every point from {sweep.name} = {said(point.low)} to {said(point.high)}."


SWEEP = Writers(sweep_report, conclusions=lambda sweep: sweep_report(sweep, False).summary)
