"""Checks one formula: resolves its names, and works out its type and unit."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from attrs import evolve

from tariff_engine.core import types
from tariff_engine.core.problems import refusal, suggest
from tariff_engine.core.types import TEXT, YES_NO, Type
from tariff_engine.language import syntax
from tariff_engine.language.citations import Amount
from tariff_engine.language.source import Span
from tariff_engine.language.syntax import Attribute, Call, Expression, Name, Operation, Selection
from tariff_engine.plugins.registry import registry
from tariff_engine.rulebook import operators
from tariff_engine.rulebook.hoisting import shared_by_group
from tariff_engine.rulebook.matching import fit, require, unify
from tariff_engine.rulebook.names import Scope, multiplied
from tariff_engine.rulebook.overriding import Override
from tariff_engine.rulebook.signatures import match_call
from tariff_engine.rulebook.terms import (
    ARGUMENT,
    YES,
    AllRows,
    Among,
    Conditional,
    Constant,
    FunctionCall,
    InputValue,
    IsGiven,
    LinkedRow,
    Logic,
    Message,
    Not,
    OnDay,
    OrElse,
    OwnPart,
    Refusal,
    RuleValue,
    Select,
    TableGiven,
    Term,
    Variable,
    as_selection,
    free_variables,
    is_aggregate,
    is_this,
)


def check(expression: Expression, scope: Scope, expected: Type | None = None) -> Term:
    """`expected` lets a bare option or a zero take its meaning from the context. The caller still has to fit it."""
    span = expression.span
    match expression:
        case Amount():
            value, unit = scope.book.declared.amount(expression)
            return Constant(value, type=types.quantity(unit), span=span)
        case syntax.Literal(literal):
            type = YES_NO if isinstance(literal, bool) else TEXT if isinstance(literal, str) else types.DATE
            return Constant(literal, type=type, span=span)
        case Name(name) if expected and name in expected.options:
            return Constant(name, type=Type("choice", options=(name,)), span=span)
        case Name() | Attribute() | Call():
            return _hoisted(_reference(expression, scope, expected), scope)
        case Selection():
            return _selection(expression, scope)
        case syntax.Cases(branches, otherwise):
            outcomes = [check(outcome, scope, expected) for outcome in (*(each for each, _ in branches), otherwise)]
            return cases([condition(test, scope) for _, test in branches], outcomes, expected, span)
    return _operation(expression, scope, expected)


def condition(expression: Expression, scope: Scope) -> Term:
    return require(check(expression, scope), YES_NO, "A condition")


def cases(conditions: Sequence[Term], outcomes: Sequence[Term], expected: Type | None, span: Span) -> Conditional:
    if expected:
        outcomes = [fit(outcome, expected) or outcome for outcome in outcomes]
    type, outcomes = unify(outcomes, "These cases do not match")
    return Conditional(tuple(zip(conditions, outcomes, strict=False)), outcomes[-1], type=type, span=span)


def as_before(scope: Scope, span: Span) -> Term:
    if not scope.earlier:
        remedy = 'Use it in a rule that begins with "replace".'
        raise refusal('"as before" has no earlier rule to refer to here.', remedy, span.place())
    arguments = [term for term in scope.variables.values() if term.name.startswith(ARGUMENT)]
    return scope.use(scope.earlier, scope.this, arguments, span)


def _reference(expression: Name | Attribute | Call, scope: Scope, expected: Type | None) -> Term:
    span = expression.span
    if isinstance(expression, Attribute) and (column := _band_lookup(expression, scope)):
        return column
    target = expression.callee if isinstance(expression, Call) else expression
    arguments = [check(each, scope) for each in expression.arguments] if isinstance(expression, Call) else None
    if isinstance(target, Attribute):
        row = check(target.target, scope)
        if row.type.kind != "row":
            remedy = f'For each of several rows, write "{target.name.name} over ...", and add those up.'
            cause, rows = f"A dot must follow one row, but this is {row.type}.", target.target.span
            fixes = (
                [span.fix(f"{target.name.name} over {rows.text}")] if row.type.item and _is_in_brackets(span) else []
            )
            raise refusal(cause, remedy, rows.place(), fixes=fixes)
        if found := scope.member(row, target.name, arguments, span):
            return found
        raise scope.unknown(target.name, row.type.entity)
    if not isinstance(target, Name):
        cause, fixes = "Only a name can be followed by brackets.", [multiplied(target.span, span)]
        raise refusal(cause, "To multiply, write *.", target.span.place(), fixes=fixes)
    if found := scope.find(target, arguments, span):
        return found
    functions = registry().functions
    if arguments is not None and target.name in functions:
        return match_call(functions[target.name], arguments, scope.book.declared, span)
    raise scope.unknown(target, also=list(functions) if arguments else expected.options if expected else ())


def _is_in_brackets(span: Span) -> bool:
    return span.source.text[span.start - 1 : span.end + 1] == f"({span.text})"


def _band_lookup(expression: Attribute, scope: Scope) -> Term | None:
    call = expression.target
    if not isinstance(call, Call) or not isinstance(call.callee, Name):
        return None
    prefix, column = call.callee.name + ":", expression.name
    columns = [key.removeprefix(prefix) for key in scope.book.keys if key.startswith(prefix) and "@" not in key]
    if columns and column.name not in columns:
        cause = f"The table {call.callee.name} has no column {column.name}."
        raise refusal(cause, suggest(column.name, columns), column.span.place())
    arguments = [check(argument, scope) for argument in call.arguments] if columns else []
    return scope.use(prefix + column.name, None, arguments, expression.span) if columns else None


def _hoisted(term: Term, scope: Scope) -> Term:
    """An aggregate that a whole group shares becomes a rule of the group."""
    if not is_aggregate(term) or not term.span:
        return term
    function = term.function
    if function.per_row:
        return _per_row(term, scope, term.span)
    # A missing result cannot pass through a rule, so a call that may give one stays where `or else` can catch it.
    shared = None if function.partial or not scope.this else shared_by_group(term)
    if not shared or not all(variable.name.startswith(ARGUMENT) for variable in shared.variables):
        return term
    return _group_rule(shared.link, shared.body, shared.variables, scope)


def _group_rule(link: Term | None, body: Term, variables: Sequence[Variable], scope: Scope) -> RuleValue:
    part = scope.book.add_part(link.type.entity if link else "", body, variables)
    return RuleValue(part.key, (*([link] if link else []), *variables), type=part.type, span=body.span)


def _per_row(call: FunctionCall, scope: Scope, span: Span) -> Term:
    rows = as_selection(call.arguments[-1])
    shared = shared_by_group(evolve(call, arguments=(*call.arguments[:-1], rows)))
    if not shared or not scope.this or rows.source.type.item != scope.this.type:
        cause = f"{call.name} must run over this row's own group, and be the same for every row of it."
        remedy = "Reach the rows through one link or with `all`, as in rank(group.members ordered by size)."
        raise refusal(cause, remedy, span.place())
    group = _group_rule(shared.link, shared.body, shared.variables, scope)
    return OwnPart(group, scope.this, type=call.type, span=span)


def _selection(selection: Selection, scope: Scope) -> Term:
    source = check(selection.source, scope)
    if not source.type.item:
        remedy = "Name several rows, such as those that link to this one, or `all` of an entity."
        raise refusal(f"There must be a list here, but this is {source.type}.", remedy, selection.source.span.place())
    variable = Variable(f"each {len(scope.variables) + len(scope.rows)}", type=source.type.item)
    inner = scope.binding(selection.variable, variable)
    test = condition(selection.condition, inner) if selection.condition else YES
    value = check(selection.value, inner) if selection.value else variable
    keys = [check(key, inner) for key, _ in selection.order]
    for key in (value, *keys):
        if key.type.kind in ("list", "never"):
            raise refusal("Each row must give one value here.", "Add the list up first.", selection.span.place())
    order = tuple(zip(keys, (descending for _, descending in selection.order), strict=True))
    return Select(variable.name, source, test, value, order, type=types.list_of(value.type), span=selection.span)


def _operation(operation: Operation, scope: Scope, expected: Type | None) -> Term:
    operator, operands, span = operation.operator, operation.operands, operation.span
    match operator, operands:
        case "as before", _:
            return as_before(scope, span)
        case "all" | "table", (Name() as name,):
            return _entity_term(operator, name, scope, span)
        case "is given", (Operation("table", (Name() as name,)),):
            return _entity_term("is given", name, scope, span)
        case "is given", (subject,):
            return _presence(check(subject, scope), span)
        case "on", (value, day):
            return _on_day(value, require(check(day, scope), types.DATE, 'What follows "on"'), scope, expected, span)
        case "with", (rule, Name() as name, value):
            return _with_value(check(rule, scope, expected), name, value, scope, span)
        case "under", (rule, syntax.Literal(str(version))):
            other = evolve(scope, book=scope.book.other_version(version, span), earlier="")
            return evolve(check(rule, other, expected), span=span)
        case "or else", (first, fallback):
            return _or_else(check(first, scope, expected), fallback, scope, expected, span)
        case "is" | "=" | "<>", (subject, *options):
            test = _is(check(subject, scope), options, scope, span)
            return Not(test, type=YES_NO, span=span) if operator == "<>" else test
        case "not", (operand,):
            return Not(condition(operand, scope), type=YES_NO, span=span)
        case "and" | "or", (left, right):
            word: Any = operator
            _refuse_bare_option(left, right, scope, span)
            return Logic(word, condition(left, scope), condition(right, scope), type=YES_NO, span=span)
    terms = tuple(check(operand, scope) for operand in operands)
    if operator == "refuse":
        return Refusal(terms[0], type=types.NEVER, span=span)
    if operator == "message":
        return Message(terms, type=TEXT, span=span)
    return operators.apply(operator, terms, span)


def _refuse_bare_option(test: Expression, option: Expression, scope: Scope, span: Span) -> None:
    """Catches `fruit is apple or pear`."""
    if not (isinstance(option, Name) and isinstance(test, Operation) and test.operator in ("is", "=")):
        return
    subject, *options = test.operands
    if not scope.find(option, None, option.span) and option.name in check(subject, scope).type.options:
        meant = f"{subject.span.text} is one of ({', '.join(each.span.text for each in (*options, option))})"
        cause = f"{option.name} is an option, and not a condition by itself."
        raise refusal(cause, "", option.span.place(), fixes=[span.fix(meant)])


def _as_rule(term: Term, scope: Scope) -> RuleValue:
    """The same value as a rule whose arguments are plain, so that it can be worked out in other circumstances."""
    if isinstance(term, RuleValue) and all(isinstance(each, Variable | Constant) for each in term.arguments):
        return term
    variables = free_variables(term)
    this = scope.this if any(map(is_this, variables)) else None
    return _group_rule(this, term, [variable for variable in variables if not is_this(variable)], scope)


def _on_day(value: Expression, day: Term, scope: Scope, expected: Type | None, span: Span) -> Term:
    with scope.book.on_another_day():
        rule = _as_rule(check(value, scope, expected), scope)
    return OnDay(rule.key, rule.arguments, day, type=rule.type, span=span)


def _with_value(term: Term, name: Name, value: Expression, scope: Scope, span: Span) -> Term:
    target = check(name, scope)
    if not isinstance(target, InputValue | RuleValue):
        remedy = "Name an input of this row, a rule or a parameter."
        raise refusal(f'"with" cannot change {name.name}.', remedy, name.span.place())
    rule, rows = _as_rule(term, scope), target.children
    has_row = bool(scope.book.entity_of(rule.key))
    is_own = bool(rows) and has_row and _is_same_variable(rule.arguments[0], rows[0])
    override = Override(rule.key, target.key, target.type, rows[0].type.entity if rows else "", is_own)
    scope.book.add_override(override, span)
    changed = require(check(value, scope, target.type), target.type, f"The new {name.name}")
    return RuleValue(override.key, (*rule.arguments, *([] if is_own else rows), changed), type=rule.type, span=span)


def _is_same_variable(one: Term, other: Term) -> bool:
    return isinstance(one, Variable) and isinstance(other, Variable) and one.name == other.name


def _entity_term(operator: str, name: Name, scope: Scope, span: Span) -> Term:
    if operator == "table":
        raise refusal("A table can only be tested.", f"Write: table {name.name} is given", span.place())
    entities = scope.book.declared.entities.values()
    known = {entity.plural if operator == "all" else entity.table: entity.name for entity in entities}
    if name.name not in known:
        raise refusal(f"There are no {name.name}.", suggest(name.name, filter(None, known)), name.span.place())
    if operator == "all":
        return AllRows(known[name.name], type=types.list_of(types.row_of(known[name.name])), span=span)
    return TableGiven(known[name.name], type=YES_NO, span=span)


def _is(subject: Term, options: Sequence[Expression], scope: Scope, span: Span) -> Term:
    chosen: set[str] = set()
    tests = []
    for option in options:
        is_choice = subject.type.kind == "choice" and isinstance(option, Name)
        if is_choice and isinstance(option, Name) and option.name not in subject.type.options:
            other = scope.find(option, None, option.span)
            if not other or other.type.kind != "choice":
                cause = f"{subject.wording} is never {option.name}."
                raise refusal(cause, suggest(option.name, subject.type.options), option.span.place())
        term = check(option, scope, subject.type)
        if is_choice and isinstance(term, Constant):
            chosen.add(term.value)
        else:
            tests.append(operators.apply("=", (subject, term), span))
    if chosen:
        tests.append(Among(subject, frozenset(chosen), type=YES_NO, span=span))
    return reduce(lambda left, right: Logic("or", left, right, type=YES_NO, span=span), tests)


def _presence(term: Term, span: Span) -> Term:
    """Whether a value is there, and every link on the way to it."""
    if isinstance(term, FunctionCall) and term.function.partial:
        return IsGiven(term, type=YES_NO, span=span)
    if not isinstance(term, InputValue | LinkedRow):
        remedy = "Only an input, a link, or a function such as max or first can be missing."
        raise refusal(f"{term.wording} always has a value.", remedy, (term.span or span).place())
    given = IsGiven(term, type=YES_NO, span=span)
    if isinstance(term.row, LinkedRow) or (isinstance(term.row, FunctionCall) and term.row.function.partial):
        return Logic("and", _presence(term.row, span), given, type=YES_NO, span=span)
    return given


def _or_else(first: Term, fallback: Expression, scope: Scope, expected: Type | None, span: Span) -> Term:
    whole = cases([_presence(first, span)], [first, check(fallback, scope, expected or first.type)], expected, span)
    value = whole.branches[0][1]
    # A call is made once, not once to test it and again to use it.
    return OrElse(value, whole.otherwise, type=whole.type, span=span) if isinstance(value, FunctionCall) else whole
