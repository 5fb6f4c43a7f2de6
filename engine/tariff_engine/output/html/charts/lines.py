"""Line charts: a duration curve, and a figure's steps through time."""

from collections.abc import Sequence
from datetime import date
from itertools import pairwise
from math import ceil

from markupsafe import Markup

from tariff_engine.analysis.study.curves import Curve
from tariff_engine.core.dates import months_between
from tariff_engine.core.numbers import ZERO, Number, number
from tariff_engine.core.types import Type, spoken
from tariff_engine.output.html.charts.svg import FALL, QUIET, RISE, WIDTH, Drawing, Scale

_CURVE_POINTS = 400
_TOP, _BOTTOM, _RIGHT = 32, 222, WIDTH - 24
_MOST_DATES = 10


def duration_curve(curve: Curve) -> Markup:
    """Its values against the share of them that reach each."""
    drawing, values, count = Drawing(), curve.values, len(curve.values)
    level, share = (*(value for _, value in curve.marks), None, None)[:2]
    axis = curve.name + (f" ({curve.type.unit.label})" if curve.type.unit.label else "")
    drawing.text(0, 10, axis, fill=QUIET, font_size=11)
    y, left = drawing.value_axis([values[0], values[-1], level or ZERO], _TOP, _BOTTOM)
    x = Scale(0, 1, left, _RIGHT)
    for tenth in range(11):
        drawing.text(x(number(tenth, 10)), _BOTTOM + 14, f"{tenth * 10}%", text_anchor="middle", font_size=11)
    drawing.text(x(number(1, 2)), _BOTTOM + 34, "Share of the record at or above the level", text_anchor="middle")
    if level is not None:
        drawing.line([(left, y(level)), (_RIGHT, y(level))], FALL, 1.2, stroke_dasharray="5 3")
        drawing.text(left + 6, y(level) - 10, f"{curve.marks[0][0]} = {spoken(level, curve.type)}", fill=FALL)
    if share is not None:
        drawing.line([(x(share), _TOP), (x(share), _BOTTOM)], QUIET, 1.0, stroke_dasharray="1 3")
    ranks = sorted({round(step * (count - 1) / _CURVE_POINTS) for step in range(_CURVE_POINTS + 1)})
    # A short record is drawn as steps. A long one is sampled, and its steps would be too small to see.
    ends = (0, 1) if count <= _CURVE_POINTS else (1,)
    drawing.line([(x(number(rank + end, count)), y(values[rank])) for rank in ranks for end in ends], RISE, 2.0)
    return drawing.svg(_BOTTOM + 46, "curve", f"Duration curve of {curve.subject or curve.name}")


def step_chart(steps: Sequence[tuple[date, Number]], last: date, type: Type, title: str) -> Markup:
    """Each value holds from its date until the next one's, and the final one through `last`."""
    drawing, first = Drawing(), steps[0][0]
    drawing.text(0, 10, title + (f" ({type.unit.label})" if type.unit.label else ""), fill=QUIET, font_size=11)
    y, left = drawing.value_axis((value for _, value in steps), _TOP, _BOTTOM)
    x = Scale(first.toordinal(), last.toordinal() + 1, left, _RIGHT)
    months = [month for month in months_between(first, last) if month >= first]
    least = ceil(len(months) / _MOST_DATES)
    for month in months[:: next((each for each in (1, 2, 3, 6) if each >= least), ceil(least / 12) * 12)]:
        drawing.line([(x(month.toordinal()), _BOTTOM), (x(month.toordinal()), _BOTTOM + 4)], QUIET)
        drawing.text(x(month.toordinal()), _BOTTOM + 14, month.isoformat()[:7], text_anchor="middle", font_size=11)
    spans = pairwise([*(day.toordinal() for day, _ in steps), last.toordinal() + 1])
    drawing.line([(x(end), y(value)) for span, (_, value) in zip(spans, steps, strict=True) for end in span], RISE, 2.0)
    for day, value in steps:
        across, down, tip = x(day.toordinal()), y(value), f"From {day}: {spoken(value, type)}"
        drawing.box((across - 3, across + 3), (down - 3, down + 3), ("#fff", RISE), tip)
    return drawing.svg(_BOTTOM + 26, "timeline", title)
