"""Figures and short sentences as pages show them."""

from typing import Any

from tariff_engine.analysis.attribution import Attribution
from tariff_engine.analysis.comparison import Comparison
from tariff_engine.analysis.outcomes import has_total
from tariff_engine.analysis.study.curves import Curve
from tariff_engine.core.numbers import Number, grouped, is_number, number, round_half_away
from tariff_engine.core.problems import counted
from tariff_engine.core.tables import Column
from tariff_engine.core.types import Type, signed, spoken
from tariff_engine.core.words import capital
from tariff_engine.facts.model import key_label
from tariff_engine.output.text.formats import cell_for_people

ABSENT = "\N{EM DASH}"


def figure(value: Any, type: Type, with_sign: bool = False) -> str:
    """Without its unit, for a column whose heading has it."""
    if value is None:
        return ABSENT
    return ("+" if with_sign and is_number(value) and value > 0 else "") + cell_for_people(value, Column("", type))


def abbreviated(value: Number, with_sign: bool = False) -> str:
    """To three figures, for a chart's label: `42.5k`, `1.88M`."""
    size, suffix = abs(value), ""
    for larger in "kMB":
        if round_half_away(size, 0) >= 1000:
            size, suffix = size / 1000, larger
    rounded = round_half_away(size, 0 if size >= 100 else 1 if size >= 10 else 2)
    return ("-" if value < 0 else "+" if with_sign and value else "") + grouped(rounded) + suffix


def percentage(difference: Any, before: Any) -> str:
    """Empty where there is no difference, or nothing for it to be a share of."""
    if not (is_number(difference) and is_number(before) and difference and before):
        return ""
    share = abs(difference / before)
    return ("+" if difference > 0 else "-") + percent(share, 1) if round_half_away(share, 3) else "<0.1%"


def percent(share: Number, least_places: int = 0) -> str:
    """To a tenth of one per cent."""
    return f"{grouped(round_half_away(share * 100, 1), least_places)}%"


def largest_change(attribution: Attribution) -> str:
    """A sentence on the change that moves the total most. Empty where there is no total, or nothing moves it."""
    totals = {player: amount for player, amount in attribution.totals.items() if amount}
    if not totals or not has_total(attribution.comparison):
        return ""
    player = max(totals, key=lambda each: abs(totals[each]))
    if len(attribution.totals) == 1:
        return f"All of it comes from “{player.title}”."
    return f"The change that counts most is “{player.title}”, at {signed(totals[player], attribution.comparison.type)}."


def extremes(comparison: Comparison) -> str:
    """A sentence on the rows that rise and fall most. Empty where there are none to name."""
    is_ranked = comparison.key_columns and comparison.type.kind == "number"
    moved = [row for row in comparison.changes if row.difference] if is_ranked else []
    ends = [("rise", row) for row in moved[:1] if row.difference > 0]
    ends += [("fall", row) for row in moved[-1:] if row.difference < 0]
    said = [
        f"the largest {way} is for {key_label(row.key)} ({signed(row.difference, comparison.type)})"
        for way, row in ends
    ]
    return capital(", and ".join(said)) + "." if said else ""


def curve_caption(curve: Curve) -> str:
    count, ends = len(curve.values), (spoken(curve.values[at], curve.type) for at in (-1, 0))
    said = [f"The record has {counted(count, 'value')}, from {' to '.join(ends)}."]
    for name, level in curve.marks[:1]:
        reaching = sum(value >= level for value in curve.values)
        said.append(
            f"The dashed line is {name}, {spoken(level, curve.type)}: it is reached by {reaching:,} of them, "
            f"or {percent(number(reaching, count))}."
        )
    return " ".join([*said, *(f"The dotted line is {name}, {percent(share)}." for name, share in curve.marks[1:])])
