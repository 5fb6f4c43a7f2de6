"""Turns what formulas read into the steps of a trace."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial
from typing import Any

from attrs import evolve

from tariff_engine.core.dates import DAY, days_in_words
from tariff_engine.core.problems import counted
from tariff_engine.core.types import Type
from tariff_engine.evaluation.data import column_kind
from tariff_engine.evaluation.evaluator import Evaluator
from tariff_engine.evaluation.recording import Frame, Recorder
from tariff_engine.evaluation.steps import StepDetail, TraceStep
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.keys import default_key
from tariff_engine.rulebook.model import SETTABLE, Rule
from tariff_engine.rulebook.terms import YES, InputValue, LinkedRow, is_aggregate


class Tracer:
    """It traces on `day` or, with none, on the evaluator's own."""

    def __init__(self, evaluator: Evaluator, day: date | None = None) -> None:
        self.day = day or evaluator.clock.day
        self.evaluator = evaluator if self.day == evaluator.on else evaluator.any_day
        self.book, self.data = evaluator.book, evaluator.data.on(self.day)

    def trace(self, key: str, arguments: tuple[Any, ...], asker: int | None = None) -> TraceStep:
        """`asker` is the row that wants its own part of a rank or a split."""
        rule, value = self.book.rules[key], self.evaluator.clock.on(self.evaluator.rule(key), self.day, *arguments)
        own = asker if isinstance(value, dict) else None
        value = value if own is None else value[own]
        row = self.data.title(rule.entity, arguments[0]) if rule.entity else ""
        written = rule.written
        kind, name = (written.kind, self._name(rule, arguments)) if written.is_written else ("aggregate", rule.name)
        is_percentage = isinstance(rule.body, terms.Constant) and rule.body.wording.endswith("%")
        text = rule.body.wording if is_percentage else self._text(value, rule.type)
        open = partial(self._open, rule, arguments, own)
        return TraceStep(kind, name, value, rule.type, text, row, written, day=self.day, open=open)

    def _name(self, rule: Rule, arguments: tuple[Any, ...]) -> str:
        written = rule.written
        given = zip(arguments[bool(rule.entity) :], written.parameters, strict=False)
        values = ", ".join(self._text(value, type) for value, (_, type) in given)
        table, _, column = rule.name.partition(":")
        name = table + (f"({values})" if values else "") + (f".{column}" if column else "")
        return f"{name} {rule.variant}".rstrip() + (", as before" if rule.key.is_replaced else "")

    def _text(self, value: Any, type: Type) -> str:
        if value is None:
            return "none"
        return counted(len(value), "item") if type.item else self.data.spoken(value, type)

    def _open(self, rule: Rule, arguments: tuple[Any, ...], own: int | None) -> StepDetail:
        frame = Recorder(self.evaluator, self.day).record(rule.key, arguments)
        asker = arguments[0] if rule.entity else None
        formula = _applied(rule, frame) if rule.written.is_written else ""
        if isinstance(rule.body, terms.OwnPart) and (group := self._step(frame.reads[-1], asker)):
            return evolve(group.detail, formula=formula)
        return evolve(self._detail(frame.reads[0] if is_aggregate(rule.body) else frame, asker, own), formula=formula)

    def _detail(self, frame: Frame, asker: int | None, own: int | None = None) -> StepDetail:
        steps: dict[tuple[str, ...], TraceStep] = {}
        # What the value is made of comes first, and then what decided that it applies.
        for read in sorted(frame.reads, key=lambda read: read.is_condition):
            if step := self._step(read, asker):
                steps.setdefault(step.identity, evolve(step, is_condition=read.is_condition))
        if not is_aggregate(frame.term) and not frame.items:
            return StepDetail(list(steps.values()))
        items = list(self._items(frame, asker, own))
        return StepDetail([*items, *steps.values()], tally=_tally(items))

    def _step(self, read: Frame, asker: int | None) -> TraceStep | None:
        match term := read.term:
            case terms.RuleValue(key):
                return self.trace(key, read.arguments, asker)
            case terms.OnDay(key):
                step = Tracer(self.evaluator, day := read.arguments[-1]).trace(key, read.arguments[:-1])
                return evolve(step, name=f"{step.name} on {day}")
            case terms.FunctionCall() if is_aggregate(term):
                text, open = self._text(read.value, term.type), partial(self._detail, read, asker)
                return TraceStep("aggregate", term.wording, read.value, term.type, text, day=self.day, open=open)
            case (InputValue() as cell) | terms.IsGiven(InputValue() | LinkedRow() as cell):
                return self._input(cell, read)
            case terms.TableGiven() | terms.RunDate():
                return TraceStep(
                    "input", term.wording or "run_date", read.value, term.type, self._text(read.value, term.type)
                )
        return None

    def _input(self, term: InputValue | LinkedRow, read: Frame) -> TraceStep | None:
        (entity, _, name), row = term.key.partition("."), read.arguments[0]
        rows, column = self.data.rows[entity], self.data.column(column_kind(term), term.key)
        input = rows.entity.input_for(name)
        title, value = self.data.title(entity, row), column[row] if column else None
        if value is not None:
            place = rows.locate(row, input.name)
            return TraceStep("input", input.column, value, term.type, self._text(value, term.type), title, place=place)
        if isinstance(read.term, terms.IsGiven):
            return TraceStep("input", input.column, None, term.type, "not given", title)
        return evolve(self.trace(default_key(term.key), (row,)), kind="default", name=input.column, rule=None)

    def _items(self, frame: Frame, asker: int | None, own: int | None) -> Iterator[TraceStep]:
        items, call = frame.items, frame.term
        if not items and is_aggregate(call):
            type, values = next(
                (term.type.item, values)
                for term, values in zip(call.arguments, frame.arguments, strict=True)
                if term.type.item
            )
            items = {(type, value): Frame(terms.Variable("", type=type), value) for value in values}
        picks = is_aggregate(call) and call.function.picks
        for (type, item), each, times in _stretches(items, merged=not picks):
            name = self.data.title(type.entity, item) if type.kind == "row" else self._text(item, type)
            is_counted = each.value is not None
            is_chosen = item == own if own is not None else picks and is_counted and each.value == frame.value
            picks = picks and not is_chosen
            text = "" if isinstance(each.term, terms.Variable) else self._text(each.value, each.term.type)
            if times > 1:
                name, text = days_in_words(item, item + DAY * (times - 1)), text and f"{text}, on each of {times} days"
            yield TraceStep(
                "item",
                name,
                each.value,
                each.term.type,
                text if is_counted else "left out",
                is_counted=is_counted,
                is_chosen=is_chosen,
                times=times,
                open=partial(self._item_detail, each, asker),
            )

    def _item_detail(self, frame: Frame, asker: int | None) -> StepDetail:
        # The item's own formula may be a sum, which is then among its reads.
        return self._detail(evolve(frame, term=YES), asker)


def _stretches(items: dict[tuple[Type, Any], Frame], merged: bool) -> list[tuple[tuple[Type, Any], Frame, int]]:
    """Each item, and how many it stands for: days that follow one another and read the same values are one."""

    def outcome(frame: Frame) -> list[Any]:
        own = frame.value is None if isinstance(frame.term, terms.Variable) else frame.value
        return [own, *((read.term, read.value) for read in frame.reads)]

    runs: list[tuple[tuple[Type, Any], Frame, int]] = []
    for (type, item), frame in items.items():
        if merged and runs and type.kind == "date" and runs[-1][0][0] == type:
            (_, first), earlier, times = runs[-1]
            if (item - first).days == times and outcome(earlier) == outcome(frame):
                runs[-1] = (type, first), earlier, times + 1
                continue
        runs.append(((type, item), frame, 1))
    return runs


def _applied(rule: Rule, frame: Frame) -> str:
    body, kind = rule.body, rule.written.kind
    if isinstance(body, terms.Constant) and kind in SETTABLE:
        return ""
    while isinstance(body, terms.Arithmetic) and body.span == body.left.span:
        body = body.left
    if not isinstance(body, terms.Conditional):
        return body.wording
    held = next((branch for branch in body.branches if any(branch[0] is test for test in frame.held)), None)
    if not body.span:
        # The checker made these cases, for a change or a value that has a date.
        if held or kind in SETTABLE:
            return _applied(evolve(rule, body=held[1] if held else body.otherwise), frame)
        return f"as before, since this formula applies only {rule.in_force}"
    if not (kind == "bands" or body.wording.endswith("otherwise")):
        return body.wording
    if held:
        return held[0].wording if kind == "bands" else f"{held[1].wording}, if {held[0].wording}"
    return f"{body.otherwise.wording}, as no other case applies"


def _tally(items: Sequence[TraceStep]) -> str:
    if not items:
        return "There are none."
    kept = [item for item in items if item.is_counted]
    count, total = (sum(item.times for item in each) for each in (kept, items))
    tally = f"{count:,} of {total:,} counted" if count < total else f"{total:,} counted"
    return tally + (f", from {kept[0].name} to {kept[-1].name}" if len(kept) > 10 else "")
