"""Compiles a rulebook, for one set of facts, into Python functions."""

import copy
from collections.abc import Container, Iterable, Mapping
from datetime import date
from functools import cache, cached_property, partial
from itertools import chain, compress
from types import MappingProxyType
from typing import Any, Self, assert_never

from attrs import evolve

from tariff_engine.core import limits
from tariff_engine.core.numbers import is_number, number
from tariff_engine.core.problems import refusal
from tariff_engine.core.work import WorkCounter
from tariff_engine.evaluation import runtime
from tariff_engine.evaluation.clock import Clock, Formula, by_stretches
from tariff_engine.evaluation.codegen import Bindings, CodeGenerator
from tariff_engine.evaluation.data import Data, column_kind
from tariff_engine.evaluation.date_terms import (
    compares_today,
    is_item,
    is_of_date_alone,
    is_of_today,
    runs_by_stretches,
    shifts_of_today,
)
from tariff_engine.evaluation.dated_data import DatedData
from tariff_engine.evaluation.folding import ConstantFolder, is_simple
from tariff_engine.evaluation.inlining import InliningPlan
from tariff_engine.evaluation.recursion import Recursion
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.keys import default_key
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.rulebook.terms import (
    MIRRORED,
    THIS,
    FunctionCall,
    InputValue,
    IsGiven,
    LinkedRow,
    OnDay,
    Read,
    Select,
    Term,
)

# Python's parser allows 200 nested brackets, and a formula may add its own depth to this.
_DEEPEST_INLINING = 25
# Names that stand, in Bindings, for the date while it is scanned, the clock of a Select's days, and a hoisted term.
_SCANNED_DAY, _CLOCK_OF, _HOISTED = "scanned day", "clock of ", "hoisted "


class Evaluator(CodeGenerator):
    """`roots` are the rules that will be asked for. Any other can be too, a little less efficiently.

    A function takes its rule's row, if it has an entity, and then its arguments. It raises an exception where there is
    no value; Diagnosis says why. With a day, the functions are for that day. With None, they are for the day of
    `clock`, whose stretch they narrow.

    The `reused` rules come out as they do in `base`, so its functions serve, with the values that they remember.
    """

    clock: Clock
    folder: ConstantFolder

    def __init__(
        self,
        book: Rulebook,
        data: Data,
        on: date | None,
        roots: Iterable[str],
        switches: Mapping[Any, bool] = MappingProxyType({}),
        base: "Evaluator | None" = None,
        reused: Container[str] = (),
    ) -> None:
        limits.allow_deep_recursion()
        self.book, self.switches, self.clock = book, switches, base.clock if base else Clock(on or date.min)
        self._base, self._reused = base, reused
        self._work, self._recursion = WorkCounter(), Recursion(self.clock)
        self._prepare(data, on, roots)

    def _prepare(self, data: Data, on: date | None, roots: Iterable[str]) -> None:
        CodeGenerator.__init__(self, data.on(on) if on else DatedData(data, self.clock))
        self.on, self.rule, self.is_dated = on, cache(self._compile), cache(self._is_dated)
        folded = self._base.folder if self._base else None
        self.folder = ConstantFolder(self.book, self.data, on, self.switches, self._constant, folded, self._reused)
        self.plan = InliningPlan(self.folder, roots)
        self._readers: dict[tuple[Any, ...], Formula] = {}

    @cached_property
    def any_day(self) -> Self:
        """The evaluator for values on other days. It shares this one's clock."""
        if not self.on:
            return self
        other = copy.copy(self)
        other._base = self._base and self._base.any_day
        other._prepare(self.data, None, self.plan.on_other_days)
        return other

    def values(self, key: str) -> list[Any]:
        """One for each row, or one in all for a rule of no entity."""
        entity, function = self.book.rules[key].entity, self.rule(key)
        return list(map(function, range(self.data.rows[entity].size))) if entity else [function()]

    def is_always(self, key: str, value: Any) -> bool:
        return terms.is_constant(self.folder.body(key), value)

    def reader(self, term: Read | IsGiven) -> Formula:
        """One step that reads data or a rule, as a function of the values of the terms inside it."""
        if isinstance(term, terms.RuleValue):
            return self.rule(term.key)
        if isinstance(term, OnDay):
            return lambda *values: self.clock.on(self._on_other_days(term.key), values[-1], *values[:-1])
        subject = term.subject if isinstance(term, IsGiven) else term
        name = getattr(subject, "key", None) or getattr(subject, "entity", None) or getattr(subject, "name", None)
        identity = type(term), type(subject), name, *(row.type.entity for row in subject.children)
        if identity not in self._readers:
            step: Any = subject.map_children(lambda row: terms.Variable(THIS, type=row.type))
            step = evolve(term, subject=step) if isinstance(term, IsGiven) else step
            self._readers[identity] = self.function([THIS] * len(subject.children), self.folder.fold(step))
        return self._readers[identity]

    def remember(self, key: str, function: Formula) -> Formula:
        if not self.on and (self.is_dated(key) or key in self.book.recursive_keys):
            return self.clock.remembering(function)
        rule = self.folder.rules[key]
        is_shared = not (rule.parameters and rule.is_written)
        is_costly = any(isinstance(term, Select) for term in self.folder.body(key).walk())
        return cache(_remembering_failures(function) if is_shared and is_costly else function)

    def code(self, term: Term, outer: Bindings) -> str:
        if isinstance(term, Select) and runs_by_stretches(term):
            return self._over_days(term, outer)
        if not self.on and _SCANNED_DAY not in outer.names:
            if isinstance(term, terms.Compare) and compares_today(term):
                return self._comparison_with_today(term, outer)
            if isinstance(term, Select) and (hoisted := [each for each in term.condition.walk() if is_of_today(each)]):
                return self._with_hoisted(term, hoisted, outer)
            if is_of_date_alone(term) and shifts_of_today(term) is None:
                if name := outer.names.get(f"{_HOISTED}{id(term)}"):
                    return name
                scan = partial(self.clock.scan, self.function([_SCANNED_DAY], term))
                return f"{self.name(self.clock.remembering(scan))}()"
        return super().code(term, outer)

    def source(self, select: Select, scope: Bindings) -> str:
        return f"{self.name(self._work.counted)}({self.code(select.source, scope)})"

    def read(self, term: Read | IsGiven, scope: Bindings) -> str:
        match term:
            case terms.RuleValue(key, arguments):
                return self._use(key, self.codes(arguments, scope), is_simple(*arguments), scope)
            case OnDay():
                return self._on_day(term, scope)
            case terms.RunDate():
                return scope.names.get(_SCANNED_DAY) or f"{self.name(self.clock.today)}()"
            case InputValue() | LinkedRow():
                return self._cell(term, scope)
            case IsGiven(subject):
                assert not isinstance(subject, FunctionCall)
                return f"({self._column(subject)}[{self.code(subject.row, scope)}] is not None)"
            case terms.Members() | terms.AllRows():
                entity = term.type.item.entity if term.type.item else ""
                if self.data.lacks_table(entity):
                    return self._missing(entity)
                if isinstance(term, terms.AllRows):
                    return self.name(range(self.data.rows[entity].size))
                return f"{self.name(self.data.members(term.key))}[{self.code(term.row, scope)}]"
            case terms.RowName(row):
                return f"{self.name(self.data.rows[row.type.entity].label)}({self.code(row, scope)})"
            case terms.RowNumber(row):
                return f"{self.name(number)}({self.code(row, scope)} + 1)"
            case terms.TableGiven() | terms.Switch():
                raise AssertionError("Folding removes these.")
        assert_never(term)

    def _compile(self, key: str) -> Formula:
        rule, body = self.folder.rules[key], self.folder.body(key)
        if self._base and self.folder.reuses(key):
            return self._base.rule(key)
        is_per_row = isinstance(body, FunctionCall) and body.function.per_row
        may_grow = rule.type.kind == "number" and not is_per_row and not isinstance(body, terms.Constant | InputValue)
        try:
            check = self.name(runtime.within_digits) if may_grow else ""
            return self.remember(key, self.function(rule.variables, body, check=check))
        except (RecursionError, MemoryError, SyntaxError):
            raise refusal("This formula is nested too deeply.", "Split it into several.", rule.span.place()) from None

    def _is_dated(self, key: str) -> bool:
        """Whether its value may depend on the clock's day."""

        def is_dated(term: Term) -> bool:
            if isinstance(term, InputValue | LinkedRow | terms.Members) and isinstance(self.data, DatedData):
                default = self.plan.default_of(term)
                return bool(self.data.changes(term.key) or (default and self.is_dated(default)))
            return isinstance(term, terms.RunDate) or (isinstance(term, terms.RuleValue) and self.is_dated(term.key))

        body = self.folder.body(key)
        return self._base.is_dated(key) if self._base and self.folder.reuses(key) else any(map(is_dated, body.walk()))

    def _use(self, key: str, arguments: list[str], are_simple: bool, scope: Bindings) -> str:
        if are_simple and scope.depth < _DEEPEST_INLINING and self.plan.inlines(key):
            names = dict(zip(self.folder.rules[key].variables, arguments, strict=True))
            return self.code(self.folder.body(key), Bindings(names, scope.depth))
        return f"{self.name(self.rule(key))}({', '.join(arguments)})"

    def _column(self, term: InputValue | LinkedRow) -> str:
        column = self.data.column(column_kind(term), term.key)
        return self.name([None] * self.data.rows[term.key.partition(".")[0]].size if column is None else column)

    def _cell(self, term: InputValue | LinkedRow, scope: Bindings) -> str:
        column, row = self._column(term), self.code(term.row, scope)
        if not self.data.has_blanks(column_kind(term), term.key):
            return f"{column}[{row}]"
        name = row if row.isidentifier() else self.variable()
        has_default = isinstance(term, InputValue) and default_key(term.key) in self.book.rules
        blank = self._use(default_key(term.key), [name], True, scope) if has_default else self._missing(term.key)
        code = f"({column}[{name}] if {column}[{name}] is not None else {blank})"
        return code if name == row else f"(lambda {name}: {code})({row})"

    def _missing(self, key: str) -> str:
        return f"{self.name(runtime.missing)}({self.name(key)})"

    def _shifts(self, term: Term, scope: Bindings) -> str:
        moves = (f"({self.name(each.unit)}, {self.code(each.count, scope)}), " for each in shifts_of_today(term) or ())
        return f"({''.join(moves)})"

    def _comparison_with_today(self, term: terms.Compare, scope: Bindings) -> str:
        today, operator, other = term.left, str(term.operator), term.right
        if shifts_of_today(today) is None:
            today, operator, other = other, MIRRORED[operator], today
        clock = self.clock
        test = clock.is_on if operator == "=" else clock.has_reached if operator in (">=", "<") else clock.has_passed
        call = f"{self.name(test)}({self.code(other, scope)}, {self._shifts(today, scope)})"
        return f"(not {call})" if operator in ("<", "<=") else call

    def _on_other_days(self, key: str) -> Formula:
        if key not in self.book.recursive_keys:
            return self.any_day.rule(key)
        # Looked up when it is called, since it may be the very rule that is being compiled.
        rule, compiled = self.book.rules[key], self.any_day.rule
        return lambda *arguments: self._recursion.call(rule, compiled(key), *arguments)

    def _on_day(self, term: OnDay, scope: Bindings) -> str:
        other = scope.names.get(_CLOCK_OF + term.day.name) if isinstance(term.day, terms.Variable) else None
        if other or shifts_of_today(term.day) is not None:
            method, day = (
                self.name(self.clock.following),
                [other or self.name(self.clock), self._shifts(term.day, scope)],
            )
        else:
            method, day = self.name(self.clock.on), [self.code(term.day, scope)]
        arguments = [self.name(self._on_other_days(term.key)), *day, *self.codes(term.arguments, scope)]
        return f"{method}({', '.join(arguments)})"

    def _with_hoisted(self, select: Select, hoisted: list[Term], scope: Bindings) -> str:
        """Works these terms out once, and not for each of the rows."""
        names, values = [self.variable() for _ in hoisted], self.codes(hoisted, scope)
        for term, name in zip(hoisted, names, strict=True):
            scope = scope.adding(f"{_HOISTED}{id(term)}", name)
        return f"(lambda {', '.join(names)}: {super().code(select, scope)})({', '.join(values)})"

    def _over_days(self, term: Select, scope: Bindings) -> str:
        clock = self.variable()
        inner = scope.adding(_CLOCK_OF + term.variable, clock)
        days, test = self.source(term, scope), self.code(term.condition, inner)
        if is_item(term.value, term):
            return f"{self.name(_days_where)}({days}, lambda {clock}: {test})"
        return f"{self.name(_values_over)}({days}, lambda {clock}: ({self.code(term.value, inner)},) if {test} else ())"

    def _constant(self, term: Term) -> Any:
        """None where it has no value. The branch may never be taken, so that is not yet an error."""
        try:
            value = self.function([], term)()
            return runtime.within_digits(value) if is_number(value) else value
        except Exception:
            return None


def _days_where(days: list[date], test: Formula) -> list[date]:
    return list(compress(days, by_stretches(days, test)))


def _values_over(days: list[date], kept_value: Formula) -> list[Any]:
    return list(chain.from_iterable(by_stretches(days, kept_value)))


def _remembering_failures(function: Formula) -> Formula:
    """Else every row of a group would run through the group again to meet the same fault."""
    failures: dict[tuple[Any, ...], Exception] = {}

    def remembering(*arguments: Any) -> Any:
        if failures and arguments in failures:
            raise failures[arguments].with_traceback(None)
        try:
            return function(*arguments)
        except Exception as error:
            failures[arguments] = error
            raise

    return remembering
