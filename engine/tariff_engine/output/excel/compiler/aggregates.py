"""Functions over linked rows, such as `sum` and `first`."""

from attrs import evolve

from tariff_engine.core.numbers import number
from tariff_engine.core.types import NUMBER, YES_NO, list_of
from tariff_engine.output.excel.compiler import over_days, rows
from tariff_engine.output.excel.compiler.expressions import (
    ERROR,
    FALSE,
    ONE,
    TRUE,
    ZERO,
    Expr,
    NoFormula,
    call,
    choose,
    compared_with_dash,
    dash_as_error,
    infix,
    literal,
    negation,
)
from tariff_engine.output.excel.compiler.groups import RowGroup, listed_entity
from tariff_engine.output.excel.compiler.rewriting import signature, with_item
from tariff_engine.output.excel.compiler.workings import FormulaContext
from tariff_engine.rulebook.terms import (
    Arithmetic,
    Compare,
    Constant,
    FunctionCall,
    IsGiven,
    Members,
    Select,
    Term,
    Variable,
    as_selection,
    is_aggregate,
    is_this,
)

_OF_NO_ROWS = {"count": ZERO, "sum": ZERO, "any": FALSE, "every": TRUE}
_OF_MATCHES = {"sum": "SUMIFS", "mean": "AVERAGEIFS", "max": "_xlfn.MAXIFS", "min": "_xlfn.MINIFS"}


def of_empty_table(context: FormulaContext, term: Term) -> Expr | None:
    """Returns an aggregate's value where the table that it lists has no rows, and so no sheet to edit."""
    subject = term.subject if isinstance(term, IsGiven) else term
    if not is_aggregate(subject):
        return None
    source = context.workings.selection(subject.arguments[0]).source
    if not (entity := listed_entity(source)) or context.workings.size(entity):
        return None
    if context.workings.data.lacks_table(entity):
        return ERROR
    value = FALSE if isinstance(term, IsGiven) else _OF_NO_ROWS.get(subject.name, ERROR)
    if value == ERROR or not isinstance(source, Members) or is_this(source.row):
        return value
    return choose(compared_with_dash(rows.key_of(context, source.row).cell, "="), ERROR, value)


def has_result(context: FormulaContext, term: FunctionCall) -> Expr:
    if over_days.is_over_days(term):
        return infix(over_days.day_count(context, as_selection(term.arguments[0])), ">", ZERO)
    if term.name == "weighted_mean":
        return negation(
            context.translate(
                Compare("=", _weighted_sums(context, term)[1], Constant(number(0), type=NUMBER), type=YES_NO)
            )
        )
    if term.name not in (*_OF_MATCHES, "first", "last", "median"):
        raise NoFormula
    group = RowGroup.of(context, context.workings.selection(term.arguments[0]))
    return group.guarded(infix(group.count, ">", ZERO))


def translate(context: FormulaContext, term: FunctionCall) -> Expr:
    name, (items, *others) = term.name, term.arguments
    if name == "weighted_mean":
        return context.translate(Arithmetic("/", *_weighted_sums(context, term), type=term.type))
    if name == "median":
        return _median(context, context.workings.selection(items))
    if others:
        raise NoFormula
    if over_days.is_over_days(term):
        return over_days.translate(context, term)
    if name == "count" and isinstance(items, FunctionCall) and items.name == "days_of":
        [day] = items.arguments
        return call("DAY", call("EOMONTH", dash_as_error(context.translate(day), day.type), ZERO))
    group = RowGroup.of(context, context.workings.selection(items))
    if name == "count":
        return group.guarded(group.count)
    if name in ("any", "every"):
        if items.type.item == YES_NO:
            group = group.narrowed(group.values, TRUE if name == "any" else FALSE)
        return group.guarded(infix(group.count, "=" if name == "every" else ">", ZERO))
    if name in ("first", "last"):
        row = group.end_row(is_last=name == "last")
        return group.guarded(rows.at_row(group.values, row), *group.sort_columns, needs_rows=True)
    if name not in _OF_MATCHES:
        raise NoFormula
    return group.guarded(group.over(_OF_MATCHES[name], group.values), group.values, needs_rows=name != "sum")


def _median(context: FormulaContext, items: Select) -> Expr:
    """Averages the one or two rows whose places are in the middle."""
    group = RowGroup.of(context, evolve(items, order=((items.value, False),)))
    middle, places, two = group, group.places(), literal(2)
    for operator, count in ((">=", infix(group.count, "+", ONE)), ("<=", infix(group.count, "+", two))):
        middle = middle.narrowed(places, infix(literal(operator), "&", call("INT", infix(count, "/", two))))
    return group.guarded(middle.over("AVERAGEIFS", group.values), group.values, needs_rows=True)


def _weighted_sums(context: FormulaContext, mean: FunctionCall) -> tuple[Term, Term]:
    """Returns the sum of the products and the sum of the weights, if both lists run over the same rows."""
    amounts, weights = map(context.workings.selection, mean.arguments)
    weights = with_item(weights, Variable(amounts.variable, type=weights.source.type.item or weights.type))
    if signature(evolve(weights, value=amounts.value)) != signature(amounts):
        raise NoFormula
    products = evolve(amounts, value=Arithmetic("*", amounts.value, weights.value, type=NUMBER), type=list_of(NUMBER))
    first, second = (FunctionCall("sum", 0, (each,), type=NUMBER, span=mean.span) for each in (products, weights))
    return first, second
