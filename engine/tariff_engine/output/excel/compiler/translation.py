"""Writes a checked formula as a spreadsheet's."""

from typing import assert_never

from attrs import evolve

from tariff_engine.core.numbers import round_half_away
from tariff_engine.core.types import TEXT, YES_NO
from tariff_engine.output.excel.compiler import aggregates, other_days, rows
from tariff_engine.output.excel.compiler.expressions import (
    ATOM,
    ERROR,
    FALSE,
    TRUE,
    ZERO,
    Expr,
    NoFormula,
    call,
    choose,
    compared_with_dash,
    connected,
    dash_as_error,
    infix,
    is_too_early,
    literal,
    negation,
)
from tariff_engine.output.excel.compiler.functions import SPREADSHEET_FUNCTIONS, is_built_in, power
from tariff_engine.output.excel.compiler.per_row import own_value
from tariff_engine.output.excel.compiler.precision import is_free_of_error, safe_places
from tariff_engine.output.excel.compiler.rewriting import free_names, signature
from tariff_engine.output.excel.compiler.workings import EditableConstant, FormulaContext
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.terms import Term, is_aggregate, is_constant, is_this, operands, this_row


def translate(context: FormulaContext, term: Term, is_whole: bool) -> Expr:
    """Unless the term `is_whole` of the column's formula, what is long or cannot be a formula gets its own column."""
    if known := aggregates.of_empty_table(context, term):
        return known
    if is_whole or not _needs_own_column(term):
        try:
            return _formula(context, term, is_whole)
        except NoFormula:
            if is_whole:
                raise
    return context.helper(term, _suffix(context, term)).cell


def _formula(context: FormulaContext, term: Term, is_whole: bool) -> Expr:
    workings = context.workings
    makes_date = term.type.kind == "date" and isinstance(term, terms.Constant | terms.DateShift | terms.FunctionCall)
    if makes_date and any(map(is_too_early, context.values(term))):
        raise NoFormula
    match term:
        case EditableConstant():
            return workings.editable_column(term.editable).cell
        case terms.Constant(value):
            return literal(value)
        case terms.RunDate():
            return workings.date_column().cell
        case terms.TableGiven(entity):
            return literal(workings.rows[entity].given)
        case terms.Variable():
            return rows.key_column(workings, context.entity).cell
        case terms.Refusal():
            return ERROR
        case terms.Arithmetic(operator, left, right):
            return infix(context.translate(left), operator, context.translate(right))
        case terms.Power(base, exponent):
            return power(_required(context, base), _required(context, exponent))
        case terms.Negative(operand):
            expr = context.translate(operand)
            return Expr(f"-{expr.bracketed(ATOM)}", may_fail=not expr.always_has_value)
        case terms.Compare():
            return _comparison(context, term)
        case terms.Not(operand):
            return negation(context.translate(operand))
        case terms.Logic("and") if _is_range(term):
            return call("AND", *map(context.translate, term.children))
        case terms.Logic(operator):
            return connected(operator, list(map(context.translate, operands(term, operator))))
        case terms.DateShift(day, count, unit):
            if unit == "days":
                return infix(context.translate(day), "+", context.translate(count))
            return call("EDATE", _required(context, day), _required(context, count))
        case terms.DaysBetween(later, earlier):
            return infix(context.translate(later), "-", context.translate(earlier))
        case terms.Among():
            return _among(context, term, is_whole)
        case terms.Conditional():
            return _conditional(context, other_days.with_recursion_ended(context, term))
        case terms.OrElse(partial, fallback):
            branch = terms.IsGiven(partial, type=YES_NO), partial
            return _conditional(context, terms.Conditional((branch,), fallback, type=term.type))
        case terms.RuleValue():
            return _rule(context, term)
        case terms.OnDay(key, arguments):
            if not workings.depends_on_day(key):
                return _rule(context, terms.RuleValue(key, arguments, type=term.type))
            is_covered = other_days.has_same_data(context, term)
            return choose(context.translate(is_covered), _rule(context, term), ERROR)
        case terms.OwnPart(group):
            return own_value(context, workings.expanded(group))
        case (terms.FunctionCall() as function) | terms.IsGiven(terms.FunctionCall() as function) if not is_built_in(
            function
        ):
            raise NoFormula
        case terms.FunctionCall(name, _, arguments):
            if is_aggregate(term):
                return aggregates.translate(context, term)
            if name not in SPREADSHEET_FUNCTIONS:
                raise NoFormula
            return SPREADSHEET_FUNCTIONS[name](*(_required(context, each) for each in arguments))
        case terms.IsGiven(subject):
            if isinstance(subject, terms.FunctionCall):
                return aggregates.has_result(context, subject)
            return _is_given(context, subject)
        case terms.InputValue() | terms.LinkedRow():
            return _cell(context, term)
        case terms.RowName(row):
            named = workings.book.schema.entities[row.type.entity]
            if [named.inputs[key].type for key in named.keys] != [TEXT]:
                raise NoFormula
            return context.translate(row)
        case terms.RowNumber(row):
            return rows.of_row(context, row, lambda: rows.row_numbers(workings, row.type.entity))
        case terms.Members() | terms.AllRows() | terms.Select() | terms.Message() | terms.Switch():
            raise NoFormula
        case _:
            assert_never(term)


def _needs_own_column(term: Term) -> bool:
    return isinstance(term, terms.OwnPart) or is_aggregate(term.subject if isinstance(term, terms.IsGiven) else term)


def _suffix(context: FormulaContext, term: Term) -> str:
    """Returns the word that ends the name of the term's own column."""
    if isinstance(term, terms.OwnPart):
        term = context.workings.book.rules[term.group.key].body
    if isinstance(term, terms.FunctionCall):
        return term.name
    return "exists" if isinstance(term, terms.IsGiven) else "other_day" if isinstance(term, terms.OnDay) else "part"


def _required(context: FormulaContext, term: Term) -> Expr:
    return dash_as_error(context.translate(term), term.type)


def _comparison(context: FormulaContext, term: terms.Compare) -> Expr:
    """Numbers that were worked out are compared by their rounded difference, unless that would hide a real one."""
    if all(is_free_of_error(context.workings, side) for side in term.children):
        return infix(_required(context, term.left), term.operator, _required(context, term.right))
    gap = term.left if is_constant(term.right, 0) else terms.Arithmetic("-", term.left, term.right, type=term.left.type)
    places = safe_places([*context.values(term.left), *context.values(term.right)])
    if places < 0 or any(value and not round_half_away(value, places) for value in context.values(gap)):
        raise NoFormula
    return infix(call("ROUND", _required(context, gap), literal(places)), term.operator, ZERO)


def _is_range(term: terms.Logic) -> bool:
    """Whether it is two bounds on one value. They fail together or not at all, so AND can take them."""
    match term.left, term.right:
        case terms.Compare(_, first, terms.Constant()), terms.Compare(_, second, terms.Constant()):
            return bool(signature(first) == signature(second))
    return False


def _among(context: FormulaContext, term: terms.Among, is_whole: bool) -> Expr:
    subject = context.translate(term.subject)
    options = [option for option in term.subject.type.options if option in term.options]
    if not subject.text.isidentifier():
        subject = context.helper(term.subject, "choice").cell
    if subject.may_be_dash and not is_whole:
        name = f"{subject.text}_is_{'_or_'.join(options)}"
        return context.workings.term_column(context.entity, term, name, clause=context.column.clause).cell
    test = connected("or", [infix(evolve(subject, may_be_dash=False), "=", literal(option)) for option in options])
    return choose(compared_with_dash(subject, "="), subject, test) if subject.may_be_dash else test


def _conditional(context: FormulaContext, term: terms.Conditional) -> Expr:
    if not term.branches:
        return context.translate(term.otherwise)
    (condition, outcome), rest = term.branches[0], evolve(term, branches=term.branches[1:])
    test = context.translate(condition)
    if test == FALSE:
        return _conditional(context, rest)
    then = context.translate(outcome)
    is_filled = isinstance(condition, terms.IsGiven) and signature(condition.subject) == signature(outcome)
    if is_filled and isinstance(outcome, terms.InputValue):
        then = evolve(then, may_be_dash=False)
    return then if test == TRUE else choose(test, then, _conditional(context, rest))


def _rule(context: FormulaContext, use: terms.RuleValue | terms.OnDay) -> Expr:
    workings = context.workings
    if workings.is_looked_up(use):
        entity = workings.book.rules[use.key].entity
        own = evolve(use, arguments=(this_row(entity),))
        return rows.of_row(context, use.arguments[0], lambda: workings.rule_column(entity, own))
    return workings.rule_column(context.entity if use.arguments or free_names(use) else "", use).cell


def _cell(context: FormulaContext, term: terms.InputValue | terms.LinkedRow) -> Expr:
    workings, (entity, _, name) = context.workings, term.key.partition(".")
    if isinstance(term, terms.LinkedRow):
        return rows.of_row(context, term.row, lambda: rows.link_column(workings, term.key))
    if workings.book.schema.entities[entity].keys == (name,) and term.type == TEXT and not is_this(term.row):
        return context.translate(term.row)
    return rows.of_row(context, term.row, lambda: workings.input_column(entity, name))


def _is_given(context: FormulaContext, subject: terms.InputValue | terms.LinkedRow) -> Expr:
    workings, (entity, _, name) = context.workings, subject.key.partition(".")
    if isinstance(subject, terms.InputValue) and (input := workings.book.schema.entities[entity].inputs[name]).default:
        return rows.of_row(context, subject.row, lambda: workings.presence_column(entity, input))
    return compared_with_dash(_cell(context, subject), "<>")
