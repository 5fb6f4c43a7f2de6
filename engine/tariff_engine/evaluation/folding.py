"""Works out, once, whatever is the same for every row: parameters, a fixed date, absent columns, unused choices."""

from collections.abc import Callable, Container, Mapping
from datetime import date
from functools import cache
from typing import Any, assert_never

from attrs import evolve

from tariff_engine.evaluation.data import Data, column_kind
from tariff_engine.evaluation.date_terms import is_of_date_alone, shifts_of_today
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.keys import default_key
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.rulebook.terms import Constant, FunctionCall, InputValue, LinkedRow, RuleValue, Term, is_constant

_NEUTRAL = {"+": 0, "-": 0, "*": 1, "/": 1}
# A rule of the date alone is written into its users if it has no more terms than this.
_SHORT_DATE_FORMULA = 30


class ConstantFolder:
    """A folded formula has a value exactly where the original has, so that its trace cannot disagree with it.

    With no day, the date stays open. `rules` then gains a copy of each rule that is given today as an argument, with
    today written in, so that the clock sees how it is used. The `reused` rules are as `base` has them.
    """

    def __init__(
        self,
        book: Rulebook,
        data: Data,
        on: date | None,
        switches: Mapping[Any, bool],
        compute: Callable[[Term], Any],
        base: "ConstantFolder | None",
        reused: Container[str],
    ) -> None:
        self.rules, self.data, self.on, self.switches, self.compute = dict(book.rules), data, on, switches, compute
        self._base, self._reused, self.body = base, reused, cache(self._body)

    def reuses(self, key: str) -> bool:
        """A function of its arguments alone is left out: it is short, and would remember every trial's figures."""
        rule = self.rules[key]
        return rule.key in self._reused and bool(rule.entity or not rule.parameters)

    def _body(self, key: str) -> Term:
        if self._base and self.reuses(key):
            # The base may lack this copy with today written in, so the body is asked for before the base's function.
            self._base.rules.setdefault(key, self.rules[key])
            return self._base.body(key)
        return self.fold(self.rules[key].body)

    def fold(self, term: Term) -> Term:
        match term:
            case Constant() | terms.Variable():
                return term
            case terms.RunDate():
                return Constant(self.on, type=term.type) if self.on else term
            case terms.TableGiven(entity):
                return Constant(self.data.rows[entity].given, type=term.type)
            case terms.Switch(name):
                return Constant(self.switches[name], type=term.type) if name in self.switches else term
            case InputValue():
                return self._input(self._inside(term))
            case terms.IsGiven():
                return self._is_given(evolve(term, subject=term.subject.map_children(self.fold)))
            case terms.Members() | terms.AllRows():
                return self._rows(self._inside(term))
            case RuleValue():
                return self._rule(self._inside(term))
            case terms.OrElse(call, fallback):
                return evolve(term, call=self._inside(call), fallback=self.fold(fallback))
            case terms.OwnPart(group, _):
                return evolve(term, group=self._inside(group))
            case terms.Conditional():
                return self._conditional(term)
            case terms.Logic():
                return self._logic(term)
            case terms.Select():
                select = self._inside(term)
                return Constant([], type=term.type) if is_constant(select.source, []) else select
            case FunctionCall(arguments=(*leading, rows)) if term.function.per_row:
                return evolve(term, arguments=(*map(self.fold, leading), self._inside(rows)))
            case (
                FunctionCall()
                | terms.Arithmetic()
                | terms.Power()
                | terms.Negative()
                | terms.Compare()
                | terms.Not()
                | terms.Among()
                | terms.DateShift()
                | terms.DaysBetween()
            ):
                return self._operation(self._inside(term))
            case LinkedRow() | terms.OnDay() | terms.RowName() | terms.RowNumber() | terms.Message() | terms.Refusal():
                return self._inside(term)
        assert_never(term)

    def _inside(self, term: terms.AnyTerm) -> terms.AnyTerm:
        return term.map_children(self.fold)

    def _operation(self, term: Term) -> Term:
        if all(isinstance(child, Constant) for child in term.children):
            value = self.compute(term)
            return term if value is None else Constant(value, type=term.type)
        match term:
            case terms.Arithmetic(operator, left, right) if is_constant(right, _NEUTRAL[operator]):
                return left
            case terms.Arithmetic("+" | "*" as operator, left, right) if is_constant(left, _NEUTRAL[operator]):
                return right
            case terms.Among(InputValue(key, row), options) if is_simple(row):
                if not self.data.has_blanks("input", key) and options.isdisjoint(self.data.column("input", key) or ()):
                    return Constant(False, type=term.type)
        return term

    def _input(self, term: InputValue) -> Term:
        default = default_key(term.key)
        if default in self.rules and self.data.column("input", term.key) is None:
            return self._rule(RuleValue(default, (term.row,), type=term.type))
        return term

    def _is_given(self, term: terms.IsGiven) -> Term:
        subject = term.subject
        if isinstance(subject, FunctionCall) or not is_simple(subject.row):
            return term
        is_absent = self.data.column(column_kind(subject), subject.key) is None
        is_known = is_absent or not self.data.has_blanks(column_kind(subject), subject.key)
        return Constant(not is_absent, type=term.type) if is_known else term

    def _rows(self, term: terms.Members | terms.AllRows) -> Term:
        entity = term.type.item.entity if term.type.item else ""
        is_empty = not self.data.lacks_table(entity) and not self.data.rows[entity].size
        return Constant([], type=term.type) if is_empty and is_simple(*term.children) else term

    def _rule(self, term: RuleValue) -> Term:
        term = term if self.on else self._with_today_written_in(term)
        body = self.body(term.key)
        is_shared = isinstance(body, Constant) or (
            not self.on and is_of_date_alone(body) and len(list(body.walk())) <= _SHORT_DATE_FORMULA
        )
        return body if is_shared and is_simple(*term.arguments) else term

    def _with_today_written_in(self, term: RuleValue) -> RuleValue:
        rule = self.rules[term.key]
        arguments = dict(zip(rule.variables, term.arguments, strict=True))
        moves = {
            name: [(shift.unit, shift.count.value) for shift in shifts if isinstance(shift.count, Constant)]
            for name, argument in arguments.items()
            if (shifts := shifts_of_today(argument)) is not None and is_of_date_alone(argument)
            if all(isinstance(shift.count, Constant) for shift in shifts)
        }
        if not moves:
            return term
        key = term.key.part(moves)
        if key not in self.rules:
            body = rule.body.rewritten(
                lambda each: arguments[each.name] if isinstance(each, terms.Variable) and each.name in moves else None
            )
            parameters = tuple(parameter for parameter in rule.parameters if parameter[0] not in moves)
            self.rules[key] = evolve(rule, body=body, parameters=parameters)
        return evolve(term, key=key, arguments=tuple(each for name, each in arguments.items() if name not in moves))

    def _conditional(self, term: terms.Conditional) -> Term:
        kept, otherwise = [], term.otherwise
        for test, outcome in term.branches:
            if not isinstance(test := self.fold(test), Constant):
                kept.append((test, self.fold(outcome)))
            elif test.value:
                otherwise = outcome
                break
        return evolve(term, branches=tuple(kept), otherwise=self.fold(otherwise)) if kept else self.fold(otherwise)

    def _logic(self, term: terms.Logic) -> Term:
        decisive, left = term.operator == "or", self.fold(term.left)
        if isinstance(left, Constant):
            return left if left.value == decisive else self.fold(term.right)
        right = self.fold(term.right)
        return left if is_constant(right, not decisive) else evolve(term, left=left, right=right)


def is_simple(*parts: Term) -> bool:
    """Whether they cost nothing and cannot fail."""
    return all(isinstance(part, terms.Variable | Constant) for part in parts)
