"""The trace of a result over a period: its stretches, what each adds, and under each the trace of its first day."""

from collections.abc import Sequence
from datetime import date
from functools import partial
from typing import Any

from tariff_engine.analysis.accrual import Accrual, Stretches, within
from tariff_engine.analysis.run import Run
from tariff_engine.core.dates import DAY, days_in_words
from tariff_engine.core.numbers import Number, grouped
from tariff_engine.core.periods import Period
from tariff_engine.core.problems import counted
from tariff_engine.evaluation.steps import StepDetail, TraceStep
from tariff_engine.evaluation.tracing import Tracer

_METHODS = {
    "year": "each day earns its yearly figure / 12 / the days in its month",
    "month": "each day earns its monthly figure / the days in its month",
    "day": "each day earns its daily figure",
    "monthly": "the sum of its months",
}


def period_step(run: Run, period: Period, key: str, arguments: tuple[Any, ...], stretches: Stretches) -> TraceStep:
    """Its children are a `period` step for each month or year, if it is divided, or else a `stretch` step for each
    stretch. A result that cannot be added has no value of its own."""
    rule, accrual = run.book.rules[key], run.accrual(key)
    row = run.data.title(rule.entity, *arguments) if rule.entity else ""
    children: Sequence[TraceStep]
    if period.by:
        children = [period_step(run, part, key, arguments, stretches) for part in period.parts]
    else:
        spans = within(stretches, period.first, period.end)
        children = [_stretch_step(run, key, arguments, accrual, *span) for span in spans]
    name, detail = f"{rule.name} over {period}", partial(StepDetail, children)
    if not accrual:
        text = counted(len(children), period.by or "stretch", "" if period.by else "stretches")
        return TraceStep(
            "period", name, None, rule.type, text, row, open=partial(detail, "it is not added across time")
        )
    total = accrual.total(stretches, period.first, period.end)
    text, formula = (
        run.data.spoken(total, accrual.type),
        f"the sum of its {period.by}s" if period.by else _METHODS[accrual.basis],
    )
    return TraceStep("period", name, total, accrual.type, text, row, open=partial(detail, formula))


def _stretch_step(
    run: Run, key: str, arguments: tuple[Any, ...], accrual: Accrual | None, first: date, end: date, value: Any
) -> TraceStep:
    type, name = run.book.rules[key].type, days_in_words(first, end - DAY)
    text = run.data.spoken(value, type)
    weight = accrual.weight(first, end) if accrual else None
    formula = f"{text} for {_length(accrual, weight / accrual.scale)}" if accrual else ""
    if accrual:
        value, type = value * weight, accrual.type

    def open() -> StepDetail:
        return StepDetail([Tracer(run.evaluator, first).trace(key, arguments)], formula)

    return TraceStep("stretch", name, value, type, run.data.spoken(value, type), day=first, weight=weight, open=open)


def _length(accrual: Accrual, weight: Number) -> str:
    """Such as `5 months of the 12` or `14/31 of a month`."""
    unit, count = (
        ("day", weight) if accrual.basis == "day" else ("month", weight * (12 if accrual.basis == "year" else 1))
    )
    whole, part = divmod(int(count.numerator), int(count.denominator))
    length = counted(whole, unit) if not part else f"{grouped(count)} months" if count.denominator > 31 else ""
    length = length or (
        f"{whole} {part}/{count.denominator} months" if whole else f"{part}/{count.denominator} of a month"
    )
    return f"{length}, of the year's 12" if accrual.basis == "year" else length
