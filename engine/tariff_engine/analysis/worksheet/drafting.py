"""Follows a figure's formulas along the cases that applied, and makes a line of each rule, input and sum on the way."""

from collections.abc import Hashable, Sequence
from datetime import date
from typing import Any

from tariff_engine.analysis.worksheet.conditions import Fact, deciding
from tariff_engine.analysis.worksheet.items import Items, Stretch, SumDescriber, month_in_words
from tariff_engine.analysis.worksheet.lines import DraftLine
from tariff_engine.analysis.worksheet.phrases import (
    Binding,
    Phrase,
    Phraser,
    defaulted_input,
    joined,
    label_of,
    label_of_input,
    phrase,
)
from tariff_engine.analysis.worksheet.situation import Situation
from tariff_engine.core.dates import days_in_words
from tariff_engine.core.numbers import grouped, number
from tariff_engine.core.problems import counted, listed
from tariff_engine.core.records import frozen
from tariff_engine.core.types import NUMBER, Type
from tariff_engine.core.words import capital, words
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.keys import default_key
from tariff_engine.rulebook.model import SETTABLE, Rule
from tariff_engine.rulebook.terms import Constant, FunctionCall, Select, Term, is_aggregate

SIGNS = {"+": " + ", "-": " − ", "*": " × ", "/": " ÷ ", "^": " ^ "}
_MOST_NAMED = 4
# A rule that reads itself on another day is followed back no further than this.
_MOST_DAYS_DEEP = 3


@frozen
class Depth:
    """How far to follow sums. Up to `opened` items are each worked out in full, and up to `listed` have a line each.

    A sum with any of `words` in its description is listed whatever its length, and an item so named is worked out.
    """

    opened: int
    listed: int
    words: Sequence[str] = ()

    def names(self, text: str) -> bool:
        return any(word.casefold() in text.casefold() for word in self.words)


class Drafter:
    """`subject` is the entity and row that the worksheet is about."""

    def __init__(self, subject: tuple[str, int], depth: Depth) -> None:
        self.subject, self.depth = subject, depth
        # The yes/no rules and inputs that chose between cases. One may hold on some days and not on others.
        self.conditions: dict[tuple[str, bool], Fact] = {}
        self._drafted: dict[Hashable, DraftLine] = {}
        self._alike: dict[Hashable, DraftLine] = {}
        self._open: list[str] = []

    def rule_line(self, rule: Rule, situation: Situation, sums: int = 0, is_closed: bool = False) -> DraftLine:
        """`sums` counts the sums of several rows that it lies within. A closed line gives its amount alone."""
        key = rule.key, _frozen(tuple(situation.values.values())), situation.day
        if key in self._drafted:
            return self._drafted[key]
        written, value = rule.written, situation.value(rule.body)
        arguments = list(situation.values.values())[bool(rule.entity) :]
        dates = [
            _date_in_words(name, each)
            for name, each in zip(written.argument_names, arguments, strict=False)
            if isinstance(each, date)
        ]
        whose = self.whose(rule.entity, situation.values.get(terms.THIS), situation)
        label = ", ".join(filter(None, [f"{label_of(rule)} {rule.variant}".strip(), whose, *dates]))
        name = written.key.current, rule.variant, whose, _frozen(tuple(arguments))
        line = DraftLine(name, label, value, rule.type, amount(value, rule.type, situation), situation.day)
        if is_closed or self._open.count(rule.key) >= _MOST_DAYS_DEEP:
            line.origin, line.clauses = "From its own worksheet", list(filter(None, [written.clause]))
            return self._alike.setdefault((name, situation.day), line)
        self._open.append(rule.key)
        LineWriter(self, line, situation, sums).fill(rule)
        self._open.pop()
        self._drafted[key] = self.shared(line)
        return self._drafted[key]

    def shared(self, line: DraftLine) -> DraftLine:
        """A line that comes out the same on two days is given once."""
        likeness = line.name, line.amount, line.formula.parts, line.origin, tuple(line.reasons), tuple(line.cells)
        return self._alike.setdefault(likeness, line)

    def whose(self, entity: str, row: Any, situation: Situation) -> str:
        return "" if not entity or (entity, row) == self.subject else situation.data.title(entity, row)


class LineWriter(Phraser):
    """Writes one line's formula, in which each rule and input is a line of its own."""

    signs = SIGNS

    def __init__(
        self, drafter: Drafter, line: DraftLine, situation: Situation, sums: int, closes: bool = False
    ) -> None:
        super().__init__(situation.book)
        self._drafter, self._line, self._situation, self._sums = drafter, line, situation, sums
        # Whether the rules of other rows that it names are given without their own workings.
        self._closes = closes

    def fill(self, rule: Rule) -> None:
        line, written = self._line, rule.written
        line.formula = self._formula(rule)
        if isinstance(rule.body, Constant):
            line.amount = rule.body.wording if rule.body.wording.endswith("%") else line.amount
            line.formula, line.origin = Phrase(()), _origin_of_constant(rule)
        elif line.reasons and len(line.formula.parts) == 1 and not line.operands:
            is_dated = written.kind in SETTABLE
            line.formula, line.origin = Phrase(()), "Set" if is_dated else "Nil" if line.value == 0 else "Fixed"

    def _formula(self, rule: Rule) -> Phrase:
        """A rule that only falls back on the one that it replaced gives way to that one's clause."""
        line, written = self._line, rule.written
        line.rules.append(written)
        at = len(line.clauses)
        line.clauses += filter(None, [written.clause])
        if written.kind == "bands" and isinstance(rule.body, terms.Conditional):
            test = next(test for test, _ in rule.body.branches if self._situation.value(test))
            looked_up = self.write(terms.Variable(rule.variables[0], type=rule.parameters[0][1]))
            band = words(test.wording.strip("| ").partition("|")[0].strip())
            return phrase(f"the table’s row “{band}”, for ", looked_up, binding=Binding.CLAUSE)
        formula = self.write(rule.body)
        if formula is line.formula and written.clause:
            del line.clauses[at]
        line.formula = formula
        return formula

    def write(self, term: Term) -> Phrase:
        situation = self._situation
        match term:
            case terms.Variable(name) if name in situation.given and term.type.kind == "number":
                return self._at(situation.given[name][1]).write(situation.given[name][0])
            case terms.InputValue():
                return phrase(self._input(term))
            case terms.RuleValue(key, arguments) if term.type.kind not in ("row", "list"):
                return self._rule_at(self.book.rules[key], situation.inside(self.book.rules[key], arguments))
            case terms.OnDay(key, arguments, day):
                rule = self.book.rules[key]
                return self._rule_at(rule, situation.inside(rule, arguments, situation.value(day)))
            case terms.Conditional():
                return self._case(term)
            case terms.OrElse(call, fallback):
                is_there = situation.value(terms.IsGiven(call, type=term.type))
                return self.write(call if is_there else fallback)
            case terms.Logic(operator, left) if situation.value(left) == (operator == "or"):
                return self.write(left)
            case terms.OwnPart(group, row):
                rule = self.book.rules[group.key]
                return phrase(
                    self._at(situation.inside(rule, group.arguments))._own_part(rule.body, situation.value(row))
                )
            case FunctionCall() if is_aggregate(term):
                return phrase(self._aggregate(term))
            case terms.IsGiven() | terms.TableGiven():
                return phrase(str(Fact(term, situation, situation.value(term))), binding=Binding.COMPARISON)
            case (
                terms.Variable()
                | terms.RunDate()
                | terms.LinkedRow()
                | terms.RuleValue()
                | terms.RowName()
                | terms.RowNumber()
                | Select()
                | terms.Members()
                | terms.AllRows()
            ):
                return phrase(amount(situation.value(term), term.type, situation))
        return super().write(term)

    def statement(self, term: Term, holds: bool) -> Phrase:
        is_presence = isinstance(term, terms.IsGiven | terms.TableGiven)
        return Phraser(self.book).statement(term, holds) if is_presence else super().statement(term, holds)

    def _at(self, situation: Situation) -> "LineWriter":
        return LineWriter(self._drafter, self._line, situation, self._sums, self._closes)

    def _rule_at(self, rule: Rule, inside: Situation) -> Phrase:
        written = rule.written
        if rule.is_written and rule.key.is_replaced:
            return self._at(inside)._formula(rule)
        is_helper = bool(written.parameters) and not written.entity and written.kind == "rule"
        if written.is_written and not is_helper:
            is_closed = self._closes and written.kind == "rule"
            return phrase(self._drafter.rule_line(rule, inside, self._sums, is_closed))
        self._line.rules += [written] * is_helper
        return self._at(inside).write(rule.body)

    def _new_line(self, name: Hashable, label: str, value: Any, type: Type) -> DraftLine:
        return DraftLine(name, label, value, type, amount(value, type, self._situation), self._situation.day)

    def _input(self, term: terms.InputValue, fallback: Term | None = None) -> DraftLine:
        """`fallback` is what a formula takes in its place, where it is not given."""
        situation, (entity, _, name) = self._situation, term.key.partition(".")
        row = situation.value(term.row)
        whose, column = self._drafter.whose(entity, row, situation), situation.data.column("input", term.key)
        label = ", ".join(filter(None, [label_of_input(self.book, term.key), whose]))
        line = self._new_line((term.key, whose), label, situation.value(fallback or term), (fallback or term).type)
        line.is_input = True
        if column and column[row] is not None:
            cell = situation.data.rows[entity].locate(row, name)
            line.cells, line.origin = [cell], "Input"
            if cell.excerpt.endswith("%") and term.type == NUMBER:
                line.amount = f"{grouped(line.value * 100)}%"
            return self._drafter.shared(line)
        if fallback is None:
            default = self.book.rules[default_key(term.key)]
            fallback, situation = default.body, situation.inside(default, [term.row])
        line.reasons = [f"“{label_of_input(self.book, term.key)}” is not given"]
        if isinstance(fallback, Constant):
            line.origin = "Nil" if line.value == 0 else "The default"
        else:
            line.formula = LineWriter(self._drafter, line, situation, self._sums).write(fallback)
        return self._drafter.shared(line)

    def _case(self, term: terms.Conditional) -> Phrase:
        """The case that applied. A yes/no rule that chose it goes among the conditions, and other reasons here."""
        situation, line = self._situation, self._line
        failed = []
        held, outcome = None, term.otherwise
        for test, then in term.branches:
            if situation.value(test):
                held, outcome = test, then
                break
            failed.append(test)
        if blank := defaulted_input(term):
            return self.write(outcome) if held else phrase(self._input(blank, outcome))
        is_fixed = isinstance(outcome, Constant)
        decisive = [held] if held else failed if is_fixed else []
        for test in (*failed, *filter(None, [held])):
            for fact in deciding(test, situation, through_rules=is_fixed and test in decisive):
                if is_fixed and test in decisive:
                    line.rules += [*fact.rules, *fact.compared]
                    line.clauses += [rule.clause for rule in fact.rules[-1:] if rule.clause]
                    line.cells += fact.cells
                    line.reasons.append(str(fact))
                elif fact.is_named and not self._sums:
                    self._drafter.conditions.setdefault((fact.name, fact.holds), fact)
                    is_ground = test is held and fact.holds and isinstance(outcome, terms.InputValue)
                    line.rules += [fact.rule] if fact.rule and is_ground else []
                elif test is held and not (fact.is_named or fact.is_reading or isinstance(fact.term, terms.IsGiven)):
                    line.reasons.append(str(fact))
        return self.write(outcome)

    def _own_part(self, call: Term, row: int) -> DraftLine:
        """One row's part of a split, or its place in a ranking."""
        assert isinstance(call, FunctionCall) and isinstance(call.arguments[-1], Select)
        items = Items.of(call.arguments[-1], self._situation)
        line = self._unnamed(call, self._situation.value(call)[row], row)
        if call.name == "split_to_the_cent":
            own = next(item for item in items.each if item.values[items.select.variable] == row)
            exact = LineWriter(self._drafter, line, own, self._sums).write(items.select.value)
            ending = f", to the cent that keeps the total of {items.tally}"
            line.formula = phrase(exact.within(Binding.SUM), ending, binding=Binding.CLAUSE)
        else:
            line.origin = f"{capital(words(call.name))} among {items.tally}"
        return self._drafter.shared(line)

    def _aggregate(self, call: FunctionCall) -> DraftLine:
        situation = self._situation
        line = self._unnamed(call, situation.value(call))
        source: Term = next(each for each in call.arguments if each.type.kind == "list")
        while isinstance(source, terms.RuleValue):
            rule = self.book.rules[source.key]
            situation = situation.inside(rule, source.arguments)
            source = rule.body
            line.rules.append(rule)
        writer = LineWriter(self._drafter, line, situation, self._sums, self._closes)
        items = Items.of(terms.as_selection(source), situation)
        if call.function.picks and call.type.kind != "row":
            writer._fill_with_chosen(call, items)
        elif not (call.name in ("sum", "mean") and writer._fill_with_addends(call, items)):
            writer._fill_with_summary(call, items)
        return self._drafter.shared(line)

    def _fill_with_chosen(self, call: FunctionCall, items: Items) -> None:
        line = self._line
        chosen = items.each[-1 if call.name == "last" else items.values.index(line.value)]
        line.formula = self._at(chosen).write(items.select.value)
        order = "".join(f" by {Phraser(self.book).write(key).parts[-1]}" for key, _ in items.select.order[:1])
        if len(items.each) > 1:
            among = phrase(f"{len(items.each):,}{order * (call.name in ('first', 'last'))}")
            others = [phrase(amount(self._situation.value(it), it.type, self._situation)) for it in call.arguments[1:]]
            line.reasons.append(f"it is {self.call(call, [among, *others])}")

    def _fill_with_addends(self, call: FunctionCall, items: Items) -> bool:
        """False where they are too many to list, or there are none. Those that are zero are left out."""
        line, depth = self._line, self._drafter.depth
        adding = [each for each in items.stretches() if each.value]
        most = depth.listed if line.type.unit.is_money or not items.type.entity else min(depth.listed, _MOST_NAMED)
        if not adding or not (len(adding) <= most or depth.names(line.label) or "all" in depth.words):
            return False
        source = items.select.source
        is_own = not items.type.entity or (isinstance(source, terms.Members) and self._is_subject(source.row))
        is_opened = is_own and not self._closes and len(adding) <= max(depth.opened, not items.type.entity)
        written = [
            LineWriter(
                self._drafter,
                line,
                each.situation,
                self._sums + (not is_own),
                not (is_opened or depth.names(each.name)),
            ).write(items.select.value)
            for each in adding
        ]
        if call.name == "mean" and len(set(written)) == 1 and all(items.values):
            line.formula = written[0]
            return True
        addends = [self._for_each_day(each, stretch) for each, stretch in zip(written, adding, strict=True)]
        line.formula = joined(addends, SIGNS["+"], binding=Binding.SUM)
        if call.name == "mean":
            total = line.formula.within(Binding.PRODUCT)
            line.formula = phrase(total, f"{SIGNS['/']}{len(items.each):,}", binding=Binding.PRODUCT)
        return True

    def _for_each_day(self, written: Phrase, stretch: Stretch) -> Phrase:
        if stretch.days == 1:
            return written.within(Binding.SUM)
        days = self._new_line(("days", stretch.name), f"Days, {stretch.name}", number(stretch.days), NUMBER)
        days.origin = "Counted"
        return phrase(written.within(Binding.PRODUCT), SIGNS["*"], self._drafter.shared(days), binding=Binding.PRODUCT)

    def _fill_with_summary(self, call: FunctionCall, items: Items) -> None:
        line = self._line
        if not items.each:
            line.origin = "There are none"
        elif call.name in ("count", "any") and items.select.value.type.kind in ("row", "date"):
            names = [each.name for each in items.stretches(by_value=False)]
            line.origin = "Counted" + f": {listed(names)}" * (len(names) <= _MOST_NAMED)
        else:
            line.origin = capital(f"{words(call.name)} over {items.tally}")
            line.origin += ", each nil" * (call.name == "sum" and not any(items.values))
            line.cells += items.rows
        used = (self.book.rules[each.key] for each in items.select.value.walk() if isinstance(each, terms.RuleValue))
        line.rules += used if items.each else ()

    def _is_subject(self, row: Term) -> bool:
        return (row.type.entity, self._situation.value(row)) == self._drafter.subject

    def _unnamed(self, call: FunctionCall, value: Any, row: int | None = None) -> DraftLine:
        name = str(SumDescriber(self._situation).write(call)).removeprefix("the ")
        line = self._new_line((name, row), capital(name), value, call.type)
        line.is_unnamed, line.clauses = True, self._line.clauses[-1:]
        return line


def _origin_of_constant(rule: Rule) -> str:
    written = rule.written
    if rule.is_set:
        return "Set for this run"
    return "Stated in the text" if written.figures else "Assumed" if written.assumptions else "Set by the rules"


def amount(value: Any, type: Type, situation: Situation) -> str:
    if type.item:
        return counted(len(value), "item")
    text = situation.data.spoken(value, type)
    return words(text) if type.kind == "choice" else text


def _date_in_words(name: str, day: date) -> str:
    """An argument that is called a month stands for the whole of it."""
    return month_in_words(day) if "month" in name and day.day == 1 else days_in_words(day, day)


def _frozen(value: Any) -> Hashable:
    return tuple(map(_frozen, value)) if isinstance(value, list | tuple) else value
