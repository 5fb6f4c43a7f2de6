"""The columns that one version's formulas need: one for each rule, input and parameter that they reach."""

import re
from collections.abc import Callable, Hashable, Sequence
from datetime import date
from functools import cache
from typing import Any

from attrs import evolve

from tariff_engine.analysis.run import Run
from tariff_engine.core import limits
from tariff_engine.core.numbers import is_number, plain
from tariff_engine.core.periods import first_day
from tariff_engine.core.records import frozen
from tariff_engine.core.types import DATE, YES_NO
from tariff_engine.output.excel.compiler.columns import ColumnSet, EditableValue, SheetColumn
from tariff_engine.output.excel.compiler.dependencies import RUN_DATE, Dependencies
from tariff_engine.output.excel.compiler.expressions import (
    DASH,
    ENTRY_IS_BLANK,
    ERROR,
    NO_VALUE,
    Expr,
    NoFormula,
    dash_as_error,
    entered_value,
    negation,
    serial,
)
from tariff_engine.output.excel.compiler.rewriting import free_names, merged, signature, substituted, value_of
from tariff_engine.rulebook.keys import default_key
from tariff_engine.rulebook.model import SETTABLE, Rule
from tariff_engine.rulebook.schema import Input
from tariff_engine.rulebook.terms import (
    THIS,
    Conditional,
    Constant,
    FunctionCall,
    InputValue,
    IsGiven,
    OnDay,
    RuleValue,
    RunDate,
    Select,
    Term,
    Variable,
    as_selection,
    is_this,
    this_row,
)

KEY_SEPARATOR = " | "
_OTHER_DAY = Variable("other day", type=DATE)


@frozen(eq=False)
class EditableConstant(Constant):
    """A figure in a band table, or one of a parameter's dated values, which the user may edit."""

    editable: EditableValue


@frozen
class FormulaContext:
    """The column whose formula is being written. The formula is about one row of it, `this`."""

    workings: "Workings"
    column: SheetColumn

    @property
    def entity(self) -> str:
        return self.column.entity

    def translate(self, term: Term) -> Expr:
        return self.workings.translator(self, term, False)

    def helper(self, term: Term, suffix: str, entity: str | None = None) -> SheetColumn:
        """Returns a column for a part of the formula, on this column's sheet or on that of `entity`."""
        home = self.entity if entity is None else entity
        return self.workings.term_column(home, term, f"{self.column.name}_{suffix}", clause=self.column.clause)

    def values(self, term: Term) -> list[Any]:
        """Returns the engine's value of a part of the formula, for the rows that have one."""
        return [value for value in self.workings.engine_values(self.entity, term)() if value is not None]


class Workings:
    """Makes each column when a formula first needs it.

    `translator` writes a term's formula. Its last argument says whether the term is the whole of its column.
    """

    def __init__(self, run: Run, translator: Callable[[FormulaContext, Term, bool], Expr]) -> None:
        self.run, self.book, self.data, self.translator = run, run.book, run.data, translator
        self.day = first_day(run.on)
        self.rows = run.data.rows
        results = [self.book.rules[key] for key in run.keys]
        self.result_entities = list(dict.fromkeys(rule.entity for rule in results))
        self.columns = ColumnSet({self.column_name(rule.entity, _short_name(rule)) for rule in results})
        self.key_texts, self.dependencies = cache(self._key_texts), cache(self._dependencies)
        # The rules whose formulas are being written, outermost first.
        self.open_rules: list[str] = []
        self.other_day_cells = 0
        self._made: dict[Hashable, SheetColumn] = {}

    def size(self, entity: str) -> int:
        return self.rows[entity].size if entity else 1

    def has_sheet(self, entity: str) -> bool:
        """Whether another entity's formulas can look its rows up. A long record, such as a daily one, is left out."""
        is_central = entity in (*self.result_entities, self.book.main_entity)
        most = limits.WORKBOOK_FORMULA_ROWS if is_central else limits.WORKBOOK_LINKED_ROWS
        return self.rows[entity].given and 0 < self.size(entity) <= most

    def can_list(self, entity: str) -> bool:
        """Rows that exist only by being named have no input sheet, but can have a sheet of workings."""
        is_named = self.book.schema.entities[entity].named and not self.rows[entity].given
        return self.has_sheet(entity) or (is_named and 0 < self.size(entity) <= limits.WORKBOOK_LINKED_ROWS)

    def is_looked_up(self, use: RuleValue | OnDay) -> bool:
        """Whether this use of a rule reads another row's cell. Otherwise it is worked out on its user's sheet."""
        rule = self.book.rules[use.key]
        if not rule.entity or rule.parameters or (isinstance(use, OnDay) and free_names(use.day)):
            return False
        return not is_this(use.arguments[0]) and self.has_sheet(rule.entity)

    def depends_on_day(self, key: str) -> bool:
        return RUN_DATE in self.dependencies(key).keys or bool(self.change_dates(self.dependencies(key)))

    def change_dates(self, read: Dependencies) -> list[date]:
        """Returns the days on which an `as_of` row changes any of these inputs, in order."""
        inputs = ((entity, name) for entity, name in read.inputs if entity in self.rows)
        return sorted({day for entity, name in inputs for day in self.rows[entity].dates_of(name)})

    def column_name(self, entity: str, name: str) -> str:
        return name if entity in ("", self.book.main_entity) else f"{entity}_{name}"

    def add(
        self, identity: Hashable, column: SheetColumn, formula: Callable[[FormulaContext], Expr | None]
    ) -> SheetColumn:
        """Adds the column, or returns the one of that identity. A column with no formula holds the engine's values."""
        identity = column.entity, identity
        if identity not in self._made:
            self._made[identity] = self.columns.add(column)
            column.values = cache(column.values)
            try:
                expr = formula(FormulaContext(self, column))
            except NoFormula:
                expr = None
            if expr and not any(each.has_early_dates for each in (column, *self.columns.named_in(expr).values())):
                column.define(dash_as_error(expr, column.type) if column.role == "result" else expr)
        return self._made[identity]

    def term_column(self, entity: str, term: Term, name: str, **details: Any) -> SheetColumn:
        """Returns a column for a part of a formula. An input or a rule already has its own."""
        if isinstance(term, InputValue) and is_this(term.row):
            return self.input_column(entity, term.key.partition(".")[2])
        if isinstance(term, RuleValue) and term.arguments and not self.is_looked_up(term):
            return self.rule_column(entity, term)
        details = {"note": term.wording, "terms": (term,), **details}
        column = SheetColumn(entity, name, term.type, self.engine_values(entity, term), **details)
        return self.add(("part", signature(term)), column, lambda context: self.translator(context, term, True))

    def rule_column(self, entity: str, use: RuleValue | OnDay) -> SheetColumn:
        """For a rule that takes arguments, or whose rows have no sheet, `entity` is that of the rule's user."""
        if made := self._made.get((entity, identity := signature(use))):
            return made
        rule = self.book.rules[use.key]
        name = self.column_name(rule.entity, _short_name(rule))
        clause = rule.clause or self.book.rules.get(rule.key.owner, rule).clause
        values = self.engine_values(entity, use)
        column = SheetColumn(entity, name, rule.type, values, clause, _described(rule), terms=(use,))
        if isinstance(use, OnDay):
            self.other_day_cells += self.size(entity)
            days = sorted({str(day) for day in self.engine_values(entity, use.day)() if day})
            column.name += "_other_day"
            column.note = f"As it stands on {days[0] if len(days) == 1 else 'another day'}:\n{column.note}"
        elif rule.key in self.run.keys and entity == rule.entity and all(map(is_this, use.arguments)):
            column.role = "result"
        if rule.kind in SETTABLE and isinstance(rule.body, Constant):
            column.entry = _editable_parameter(rule, date.min, rule.body.value)
            return self.add(identity, column, _entered_parameter)
        self.open_rules.append(rule.key)
        self.add(identity, column, lambda context: self.translator(context, self.expanded(use), True))
        self.open_rules.pop()
        return column

    def expanded(self, use: RuleValue | OnDay) -> Term:
        """Returns the rule's formula for the row, the arguments and the day of one use of it."""
        rule = self.book.rules[use.key]
        body = _with_editable_values(rule)
        values = dict(zip(rule.variables, use.arguments, strict=True))
        if isinstance(use, OnDay):
            return substituted(self._on_other_day(body), {**values, _OTHER_DAY.name: use.day})
        return substituted(body, values)

    def selection(self, items: Term) -> Select:
        """Writes any list as one selection from the rows of a table, where it can be, by expanding named lists."""
        if isinstance(items, RuleValue):
            return self.selection(self.expanded(items))
        outer = as_selection(items)
        if not isinstance(outer.source, RuleValue | Select):
            return outer
        return merged(outer, self.selection(outer.source))

    def editable_column(self, editable: EditableValue) -> SheetColumn:
        column = SheetColumn(
            "", editable.name, editable.type, lambda: [editable.value], editable.clause, entry=editable
        )
        return self.add(("editable", editable.key), column, _entered_parameter)

    def date_column(self) -> SheetColumn:
        return self.editable_column(
            EditableValue(RUN_DATE, RUN_DATE, DATE, self.day, note="The day that the formulas are for.")
        )

    def input_column(self, entity: str, name: str) -> SheetColumn:
        input = self.book.schema.entities[entity].inputs[name]
        term = InputValue(f"{entity}.{name}", this_row(entity), type=input.type)
        values, note = self.engine_values(entity, term), " ".join(filter(None, [input.summary, blank_means(input)]))
        column = SheetColumn(entity, self.column_name(entity, input.column), input.type, values, None, note, "input")
        default = self.book.rules.get(default_key(term.key))

        def formula(context: FormulaContext) -> Expr | None:
            if not self.has_sheet(entity):
                return None
            if column.has_early_dates:
                column.terms = (term,)
                return None
            column.entry, column.terms = input, (term,)
            return entered_value(input.type, context.translate(default.body) if default else NO_VALUE)

        return self.add(signature(term), column, formula)

    def presence_column(self, entity: str, input: Input) -> SheetColumn:
        """Returns the column that says whether an input that has a default was given."""
        if not self.has_sheet(entity):
            raise NoFormula
        term = IsGiven(InputValue(f"{entity}.{input.name}", this_row(entity), type=input.type), type=YES_NO)
        name = self.column_name(entity, f"{input.column}_is_given")
        column = SheetColumn(entity, name, YES_NO, self.engine_values(entity, term), role="input", entry=input)
        return self.add(signature(term), column, lambda _: negation(ENTRY_IS_BLANK))

    def engine_values(self, entity: str, term: Term) -> Callable[[], Sequence[Any]]:
        """Returns a function that gives the term's exact value for each row. A row is given as its key."""

        def values() -> list[Any]:
            found = list(map(self.engine_function(term), range(self.size(entity))))
            if term.type.kind != "row":
                return found
            keys = self.key_texts(term.type.entity)
            return [None if row is None else keys[row] for row in found]

        return values

    def engine_function(self, term: Term) -> Callable[[int], Any]:
        """The function gives None for a row that has no value: a working that its results skip may have none."""
        function = self.run.evaluator.function([THIS], self.run.evaluator.folder.fold(term))

        def value(row: int) -> Any:
            try:
                return function(row)
            except Exception:
                return None

        return value

    def _on_other_day(self, term: Term) -> Term:
        if isinstance(term, RunDate):
            return _OTHER_DAY
        term = term.map_children(self._on_other_day)
        if isinstance(term, RuleValue) and self.depends_on_day(term.key):
            return OnDay(term.key, term.arguments, _OTHER_DAY, type=term.type, span=term.span)
        return term

    def _dependencies(self, key: str) -> Dependencies:
        return Dependencies(self.book).add([value_of(self.book.rules[key])])

    def _key_texts(self, entity: str) -> list[str]:
        """Returns each row's key as the formulas join it."""
        rows = self.rows[entity]
        return [KEY_SEPARATOR.join(map(_as_text, rows.key(row))) or rows.label(row) for row in range(rows.size)]


def blank_means(input: Input) -> str:
    return f"Default: {input.default}." if input.default else "Optional." if input.optional else ""


def _entered_parameter(context: FormulaContext) -> Expr:
    """A blank parameter shows its error wherever it is used, so the formulas that use it need no guard."""
    return entered_value(context.column.type, Expr(ERROR.text))


def _editable_parameter(rule: Rule, since: date, value: Any) -> EditableValue:
    ending = f" from {since}" * (since > date.min)
    key, name = rule.key + ending, _short_name(rule) + ending
    return EditableValue(key, name, rule.type, value, rule.clause, rule.summary or rule.title, rule.limits)


def _with_editable_values(rule: Rule) -> Term:
    """Returns the rule's formula, with a cell on the Parameters sheet for each figure of a table or a schedule."""
    body = rule.body
    if not isinstance(body, Conditional) or rule.kind not in (*SETTABLE, "bands"):
        return body

    def editable(outcome: Term, condition: Term | None) -> Term:
        if not isinstance(outcome, Constant):
            return outcome
        if rule.kind in SETTABLE:
            days = [each.value for each in condition.walk() if isinstance(each, Constant)] if condition else []
            value = _editable_parameter(rule, max(days, default=date.min), outcome.value)
        elif condition:
            key = f"{rule.key} {condition.wording.strip('| ').partition('|')[0].strip()}"
            name = re.sub(r"@\d+", " before", key).replace(":", " ")
            value = EditableValue(key, name, rule.type, outcome.value, rule.clause)
        else:
            return outcome
        return EditableConstant(outcome.value, value, type=rule.type)

    branches = tuple((condition, editable(outcome, condition)) for condition, outcome in body.branches)
    return evolve(body, branches=branches, otherwise=editable(body.otherwise, None))


def _short_name(rule: Rule) -> str:
    name = rule.key.current.rpartition(".")[2] + "_before" * rule.key.is_replaced
    if rule.kind == "part" and not rule.original and isinstance(rule.body, FunctionCall):
        name += f"_{rule.body.name}"
    return f"{name} {rule.variant.replace(' changed', '')}".strip()


def _described(rule: Rule) -> str:
    replaced = ["As it stood before a change replaced it:"] * (rule.key.is_replaced and rule.is_written)
    replaced += [f"Worked out {rule.variant}:"] * bool(rule.variant)
    return "\n".join([*replaced, rule.formula, *(f"Assumption: {each}" for each in rule.assumptions)])


def _as_text(value: Any) -> str:
    if isinstance(value, date):
        return str(serial(value))
    if isinstance(value, bool):
        return str(value).upper()
    return DASH if value is None else plain(value) if is_number(value) else str(value)
