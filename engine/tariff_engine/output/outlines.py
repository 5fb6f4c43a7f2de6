"""Decides how much of a trace to show: long sums are summarised, and a step reached twice is opened once."""

from collections.abc import Iterator, Sequence
from typing import Any

from tariff_engine.core.numbers import ZERO
from tariff_engine.core.problems import counted
from tariff_engine.core.records import frozen
from tariff_engine.core.types import spoken
from tariff_engine.evaluation.steps import TraceStep
from tariff_engine.rulebook.model import Rulebook

EVERYTHING = "all"
_LISTED = 8
_OPENED = 3


@frozen
class OutlineNode:
    """A step as shown. `rest` sums up the items that are not."""

    step: TraceStep
    children: tuple["OutlineNode", ...] = ()
    is_repeat: bool = False
    is_closed: bool = False
    rest: str = ""


@frozen
class Remark:
    """`kind` is `Clause`, `Changed by`, `Assumption`, `Reading`, `Set` or `Input`."""

    kind: str
    text: str


def outline(step: TraceStep, opened: Sequence[str] = ()) -> OutlineNode:
    """`opened` holds words from the names of sums to list in full, or of their items to follow; or `all`."""
    return _Outliner([words.casefold() for words in opened]).node(step, 0)


def remarks(step: TraceStep, book: Rulebook) -> Iterator[Remark]:
    """What a step rests on, beyond its formula."""
    rule = step.rule
    if step.place:
        yield Remark("Input", ", ".join(filter(None, [str(step.place), step.place.note])))
    elif step.kind == "default":
        yield Remark("Input", "not given, so the default applies")
    if not rule or not rule.is_written:
        return
    if rule.clause:
        yield Remark("Clause", str(rule.clause))
    yield from (Remark("Changed by", change.title) for change in book.changes if change.name == rule.change)
    if rule.key in book.settings:
        yield Remark("Set", f"for this run; the rule file has {rule.formula.partition('=')[2].strip()}")
    if rule.kind == "reading":
        others = " or ".join(option for option in rule.type.options if option != step.value)
        yield Remark("Reading", f"{rule.summary} It can be set to {others}.")
    yield from (Remark("Assumption", reason) for reason in rule.assumptions)


def summarised(items: Sequence[TraceStep], most: int = _LISTED) -> tuple[list[TraceStep], str]:
    """The items worth a line, and a sentence on the rest."""
    if len(items) <= most:
        return list(items), ""
    kept = [item for item in items if item.is_counted]
    amounts = [item for item in kept if item.text and item.type.kind == "number"]
    shown = [item for item in kept if item.is_chosen]
    if not shown:
        shown = sorted(amounts, key=lambda item: -abs(item.value))[:most] if amounts else kept[:_OPENED]
    hidden = [item for item in kept if item not in shown]
    parts = [counted(len(hidden), "other")] if hidden else []
    if hidden and amounts and not shown[0].is_chosen and amounts[0].type.unit.is_money:
        parts[0] += f", together {spoken(sum((item.value for item in hidden), ZERO), amounts[0].type)}"
    left_out = [item for item in items if not item.is_counted]
    if len(left_out) > 1:
        parts.append(f"{len(left_out) - 1:,} more left out")
    return [*shown, *left_out[:1]], "and " + "; ".join(parts) if parts else ""


class _Outliner:
    def __init__(self, opened: Sequence[str]) -> None:
        self.opened = opened
        self.seen: set[Any] = set()

    def node(self, step: TraceStep, sums_above: int) -> OutlineNode:
        if step.rule and step.identity in self.seen:
            return OutlineNode(step, is_repeat=True)
        self.seen.add(step.identity)
        items = [child for child in step.children if child.kind == "item"]
        listed, rest = (items, "") if self._is_opened(step) else summarised(items)
        listed += [item for item in items if self._is_opened(item) and item not in listed] if rest else []
        few = not sums_above and sum(item.is_counted for item in items) <= _OPENED
        children = [self._item(item, few, sums_above) for item in listed]
        children += [self.node(child, sums_above) for child in step.children if child.kind != "item"]
        return OutlineNode(step, tuple(children), rest=rest)

    def _item(self, item: TraceStep, few: bool, sums_above: int) -> OutlineNode:
        if item.is_chosen:
            return self.node(item, sums_above)
        if self._is_opened(item) or (few and item.is_counted and item.text):
            return self.node(item, sums_above + 1)
        return OutlineNode(item, is_closed=bool(item.children))

    def _is_opened(self, step: TraceStep) -> bool:
        name = step.name.casefold()
        is_sum = step.kind != "item"
        return any(words in name or (is_sum and words == EVERYTHING) for words in self.opened)
