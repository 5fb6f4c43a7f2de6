"""Bar charts: a waterfall by change, bars by period, and a tornado."""

from collections.abc import Callable, Mapping, Sequence
from itertools import accumulate, cycle
from math import ceil

from markupsafe import Markup

from tariff_engine.analysis.attribution import Attribution
from tariff_engine.analysis.combined_versions import Player
from tariff_engine.core.numbers import ZERO, Number
from tariff_engine.core.records import frozen
from tariff_engine.core.types import Type, signed
from tariff_engine.output.html.charts.svg import (
    INK,
    LETTER_WIDTH,
    LINE_HEIGHT,
    QUIET,
    RULE,
    SERIES,
    WIDTH,
    Drawing,
    Scale,
    wrapped,
)
from tariff_engine.output.html.phrases import abbreviated, figure

_ROW = 27
_MOST_BARS = 16
_SOLID, _PALE = SERIES[:2]
_HEADING: dict[str, object] = {"fill": QUIET, "font_size": 11}


@frozen
class TornadoBar:
    """How far one case moves the answer. The first of a row is drawn pale, and the second solid."""

    case: str
    shift: Number


@frozen
class TornadoPanel:
    """One answer, with up to two bars for each row of the chart."""

    title: str
    rows: Sequence[Sequence[TornadoBar | None]]


def waterfall(attribution: Attribution, link: Callable[[Player], str | None] | None = None) -> Markup:
    """Each change's part in the total difference, end to end. `link` gives the address for a change's label."""
    type, drawing = attribution.comparison.type, Drawing()
    bars = _waterfall_bars(attribution, link)
    ends = [ZERO, *accumulate(amount for _, amount, _ in bars)]
    bars.append(("Net difference", ends[-1], None))
    places = list(map(Scale(min(ends), max(ends), 350, 680), ends))
    labels = [wrapped(label, 346) for label, _, _ in bars]
    tops = list(accumulate((_ROW + LINE_HEIGHT * (len(lines) - 1) for lines in labels), initial=_ROW))
    drawing.text(0, _ROW / 2, "Change", None, **_HEADING)
    drawing.text(places[0], _ROW / 2, "0", None, text_anchor="middle", **_HEADING)
    drawing.text(WIDTH, _ROW / 2, type.unit.label or "Amount", None, text_anchor="end", **_HEADING)
    drawing.line([(places[0], _ROW), (places[0], tops[-1])], QUIET)
    for at, ((_, amount, address), lines) in enumerate(zip(bars, labels, strict=True)):
        is_net, middle = at == len(bars) - 1, (tops[at] + tops[at + 1]) / 2
        start, end = (places[0], places[-1]) if is_net else places[at : at + 2]
        weight = "bold" if is_net else "normal"
        drawing.line([(0, tops[at]), (WIDTH, tops[at])], INK if is_net or not at else RULE, 0.6)
        for number, line in enumerate(lines):
            drawing.text(0, tops[at] + _ROW / 2 + number * LINE_HEIGHT, line, address, font_weight=weight)
        drawing.text(WIDTH, middle, figure(amount, type, True), address, text_anchor="end", font_weight=weight)
        if not is_net:
            drawing.line([(end, middle), (end, (tops[at + 1] + tops[at + 2]) / 2)], QUIET)
        drawing.box((start, end), (middle - 8, middle + 8), (INK, INK) if is_net else _SOLID if amount > 0 else _PALE)
    return drawing.svg(tops[-1] + 2, "waterfall", "Waterfall of the difference, by change")


def _waterfall_bars(
    attribution: Attribution, link: Callable[[Player], str | None] | None
) -> list[tuple[str, Number, str | None]]:
    """Rises first, then falls. Where there are too many to read, the smallest share a bar."""
    totals = sorted(attribution.totals.items(), key=lambda pair: -abs(pair[1]))
    kept = len(totals) if len(totals) <= _MOST_BARS else _MOST_BARS - 1
    bars = [(player.title, amount, link(player) if link else None) for player, amount in totals[:kept]]
    bars.sort(key=lambda bar: bar[1] <= 0)
    rest = [amount for _, amount in totals[kept:]]
    return [*bars, (f"{len(rest):,} smaller changes", sum(rest, ZERO), None)] if rest else bars


def grouped_bars(
    groups: Sequence[str],
    series: Mapping[str, Sequence[Number | None]],
    type: Type,
    title: str,
    with_sign: bool = False,
) -> Markup:
    """A group of bars for each label, such as a year, with one bar for each series. None leaves a gap."""
    drawing, colours = Drawing(), dict(zip(series, cycle(SERIES)))
    drawing.text(0, 10, title + (f" ({type.unit.label})" if type.unit.label else ""), None, **_HEADING)
    top = drawing.legend(0, colours.items(), 30) + 18
    bottom = top + 120
    values = [value for each in series.values() for value in each if value is not None]
    scale, left = drawing.value_axis(values, top, bottom)
    slot = (WIDTH - left) / max(1, len(groups))
    width = min(48.0, slot * 0.84 / max(1, len(series)))
    labelled_every = ceil((max(map(len, groups), default=0) + 2) * LETTER_WIDTH / slot)
    foot = bottom + (26 if min(values, default=0) < 0 else 14)
    for at, group in enumerate(groups):
        middle = left + slot * (at + 0.5)
        if at % labelled_every == 0:
            drawing.text(middle, foot, group, text_anchor="middle")
        for place, (name, each) in enumerate(series.items()):
            if (value := each[at]) is None:
                continue
            x = middle + width * (place - len(series) / 2)
            tip = f"{name}, {group}: {figure(value, type, with_sign)}"
            drawing.box((x + width * 0.06, x + width * 0.94), (scale(ZERO), scale(value)), colours[name], tip)
            if width >= 32:
                y = scale(value) + (9 if value < 0 else -8)
                drawing.text(x + width / 2, y, abbreviated(value, with_sign), text_anchor="middle", font_size=10)
    return drawing.svg(foot + 10, "bars", title)


def tornado(
    labels: Sequence[str], panels: Sequence[TornadoPanel], type: Type, title: str, legend: tuple[str, str]
) -> Markup:
    """A row for each label, across panels that share one scale. `legend` names the first and second bar of a row."""
    drawing, left = Drawing(), 230.0
    drawing.text(0, 10, title + (f" ({type.unit.label})" if type.unit.label else ""), None, **_HEADING)
    width = (WIDTH - left) / len(panels)
    headings = [wrapped(panel.title, width - 12, 2) for panel in panels]
    head = drawing.legend(0, zip(legend, (_PALE, _SOLID), strict=True), 30)
    lines = [wrapped(label, left - 5, 2) for label in labels]
    first = head + 6 + LINE_HEIGHT * max(map(len, headings))
    tops = list(accumulate((_ROW - 3 + 10 * (len(each) - 1) for each in lines), initial=first))
    for at, each in enumerate(lines):
        drawing.line([(0, tops[at]), (WIDTH, tops[at])], RULE if at else INK, 0.6)
        for number, line in enumerate(each):
            drawing.text(0, (tops[at] + tops[at + 1]) / 2 + (number - (len(each) - 1) / 2) * 14, line)
    widest = max((abs(bar.shift) for panel in panels for row in panel.rows for bar in row if bar), default=ZERO)
    for place, (panel, heading) in enumerate(zip(panels, headings, strict=True)):
        centre = left + width * (place + 0.5)
        scale = Scale(ZERO, widest, centre, centre + width / 2 - 44)
        for number, line in enumerate(reversed(heading)):
            drawing.text(centre, first - 11 - number * LINE_HEIGHT, line, text_anchor="middle", font_weight="bold")
        for at, row in enumerate(panel.rows):
            middle = (tops[at] + tops[at + 1]) / 2
            bars = [(bar, colours) for bar, colours in zip(row, (_PALE, _SOLID), strict=False) if bar and bar.shift]
            # Two bars on one side would hide each other, so each then takes half the row.
            are_stacked = len(bars) == 2 and bars[0][0].shift * bars[1][0].shift > 0
            for number, (bar, colours) in enumerate(bars):
                y, half = (middle - 5 + 10 * number, 4) if are_stacked else (middle, 7)
                tip = f"{panel.title}, {labels[at]}, {bar.case}: {signed(bar.shift, type)}"
                drawing.box((centre, scale(bar.shift)), (y - half, y + half), colours, tip)
                gap, anchor = (4, "start") if bar.shift > 0 else (-4, "end")
                drawing.text(scale(bar.shift) + gap, y, abbreviated(bar.shift, True), text_anchor=anchor, font_size=10)
        drawing.line([(centre, first), (centre, tops[-1])], QUIET)
    drawing.line([(0, tops[-1]), (WIDTH, tops[-1])], INK, 0.6)
    return drawing.svg(tops[-1] + 2, "tornado", title)
