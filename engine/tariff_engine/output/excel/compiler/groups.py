"""The rows of a list, as criteria for COUNTIFS and its kin over helper columns on the sheet of those rows."""

from collections.abc import Sequence
from functools import reduce
from typing import Any

from attrs import evolve

from tariff_engine.core.numbers import number
from tariff_engine.core.records import frozen
from tariff_engine.core.types import NUMBER, list_of, row_of
from tariff_engine.output.excel.compiler import rows
from tariff_engine.output.excel.compiler.columns import SheetColumn
from tariff_engine.output.excel.compiler.expressions import (
    ERROR,
    NO_VALUE,
    ONE,
    TRUE,
    ZERO,
    Expr,
    NoFormula,
    call,
    choose,
    compared_with_dash,
    connected,
    infix,
    literal,
    negation,
)
from tariff_engine.output.excel.compiler.precision import is_free_of_error, rounded_alike
from tariff_engine.output.excel.compiler.rewriting import free_names, signature, substituted
from tariff_engine.output.excel.compiler.workings import FormulaContext
from tariff_engine.rulebook.in_force import all_of
from tariff_engine.rulebook.terms import (
    MIRRORED,
    AllRows,
    Compare,
    InputValue,
    LinkedRow,
    Members,
    RowNumber,
    Select,
    Term,
    Variable,
    is_constant,
    is_this,
    operands,
    this_row,
)


def listed_entity(source: Term) -> str:
    """Returns the entity whose rows a list runs over, or nothing if it is another kind of list."""
    if isinstance(source, Members):
        return source.key.partition(".")[0]
    return source.entity if isinstance(source, AllRows) else ""


@frozen
class RowGroup:
    """The rows of a list: those of a sheet that meet some criteria."""

    context: FormulaContext
    selection: Select
    entity: str
    # The column that says which group a row is in, and this row's group. Neither, where all rows are listed.
    membership: tuple[SheetColumn, SheetColumn] | None = None
    criteria: tuple[tuple[SheetColumn, Expr], ...] = ()
    # The listing row's values that the criteria use.
    bounds: tuple[SheetColumn, ...] = ()

    @classmethod
    def of(cls, context: FormulaContext, selection: Select) -> "RowGroup":
        source, entity = selection.source, listed_entity(selection.source)
        if not entity or not context.workings.can_list(entity):
            raise NoFormula
        group = cls(context, selection, entity)
        if isinstance(source, Members):
            links = rows.link_column(context.workings, source.key)
            keys = (links, rows.key_of(context, source.row))
            theirs, ours = (rows.first_with(key, links, context.workings) for key in keys)
            group = evolve(group, membership=(theirs, ours))
        tests = [test for test in operands(selection.condition, "and") if not is_constant(test, True)]
        if own := [group._moved(test) for test in tests if group._is_local(test)]:
            test = all_of(own)
            test = evolve(test, span=test.span or selection.condition.span)
            group = group.narrowed(context.helper(test, "includes", entity), TRUE)
        return reduce(cls._compared, (test for test in tests if not group._is_local(test)), group)

    def narrowed(self, column: SheetColumn, criterion: Expr) -> "RowGroup":
        return evolve(self, criteria=(*self.criteria, (column, criterion)))

    @property
    def values(self) -> SheetColumn:
        value = self._moved(self.selection.value)
        if is_this(value):
            return rows.key_column(self.context.workings, self.entity)
        return self.context.helper(value, "each", self.entity)

    @property
    def own_group(self) -> "RowGroup":
        """The same criteria for a formula on the listed rows' sheet, where each row lists the group that it is in."""
        return evolve(self, membership=(self.membership[0],) * 2) if self.membership else self

    def numbers(self) -> Sequence[Any]:
        """Returns, for each row of the sheet, the number of the group that it is in."""
        return self.membership[0].values() if self.membership else [0] * self.context.workings.size(self.entity)

    @property
    def count(self) -> Expr:
        return call("COUNTIFS", *self._arguments())

    @property
    def sort_columns(self) -> list[SheetColumn]:
        return [self._sort_column(self._moved(key)) for key, _ in self.selection.order]

    def over(self, function: str, column: SheetColumn) -> Expr:
        return call(function, column.whole, *self._arguments())

    def guarded(self, expr: Expr, *needed: SheetColumn, needs_rows: bool = False) -> Expr:
        """COUNTIFS and its kin pass over a dash, so each row of the group that has one is looked for first."""
        ours = [*self.bounds, *(self.membership or ())[1:]]
        faults = [compared_with_dash(column.cell, "=") for column in ours if not column.cell.always_has_value]
        faults += [infix(self.count, "=", ZERO)] * needs_rows
        checks = [(column, self.criteria[:at]) for at, (column, _) in enumerate(self.criteria)]
        checks += [(column, self.criteria) for column in needed]
        for column, before in checks:
            if column.cell.may_be_dash and column.role != "order":
                lacking = evolve(self, criteria=(*before, (column, Expr(NO_VALUE.text))))
                faults.append(infix(lacking.count, ">", ZERO))
        return choose(connected("or", faults), ERROR, expr)

    def end_row(self, is_last: bool) -> Expr:
        """Finds the number of the first or last row. A row's place in the group takes no account of its bounds."""
        unbounded, place = self, self.count if is_last else ONE
        if self.bounds:
            tests = filter(self._is_local, operands(self.selection.condition, "and"))
            unbounded = self.of(self.context, evolve(self.selection, condition=all_of(list(tests))))
            place = self.over("_xlfn.MAXIFS" if is_last else "_xlfn.MINIFS", unbounded.places())
        numbers = rows.row_numbers(self.context.workings, self.entity)
        return unbounded.narrowed(unbounded.places(), place).over("SUMIFS", numbers)

    def places(self, always_sorted: bool = False) -> SheetColumn:
        """Returns the column of each listed row's place in its own group."""
        workings, selection, source = self.context.workings, self.selection, self.selection.source
        if self.bounds:
            raise NoFormula
        is_sorted = always_sorted or bool(selection.order)
        order = list(zip(self.sort_columns, (descending for _, descending in selection.order), strict=True))
        tie = (rows.name_order if is_sorted and self._can_tie() else rows.row_numbers)(workings, self.entity)
        if isinstance(source, Members):
            source = evolve(source, row=LinkedRow(source.key, this_row(self.entity), type=source.row.type))
        item = Variable(selection.variable, type=row_of(self.entity))
        keys = selection.order or ((item, False),) * is_sorted
        listing = Select(item.name, source, selection.condition, item, keys, type=list_of(item.type))
        column = SheetColumn(
            self.entity,
            f"{self.context.column.name}_place",
            NUMBER,
            lambda: _exact_places(workings.engine_function(listing), self.numbers()),
            self.context.column.clause,
            f"The row's place among: {self.selection.wording}",
            role="order",
            terms=(listing,),
        )
        return workings.add(("place", signature(listing)), column, lambda context: self.own_group.place(order, tie))

    def place(self, order: Sequence[tuple[SheetColumn, bool]], tie: SheetColumn) -> Expr:
        """Counts the rows ahead, and adds one. COUNTIFS would compare numbers as text, to 15 digits."""

        def compared(column: SheetColumn, operator: str) -> Expr:
            return infix(column.whole, operator, Expr(column.name))

        ahead = None
        for column, descending in reversed(list(dict([*order, *([(tie, False)] * (tie not in dict(order)))]).items())):
            before = compared(column, ">" if descending else "<")
            ahead = infix(before, "+", infix(compared(column, "="), "*", ahead)) if ahead else before
        assert ahead
        factors = [infix(column.whole, "=", criterion) for column, criterion in self._criteria()]
        product = reduce(lambda left, right: infix(left, "*", right), [*factors, ahead] if factors else [ahead, ONE])
        place = self.guarded(infix(ONE, "+", call("SUMPRODUCT", product)), *dict(order))
        return choose(negation(self.criteria[0][0].cell), NO_VALUE, place) if self.criteria else place

    def _can_tie(self) -> bool:
        """Two rows cannot tie if their link and their order, between them, take in the whole key."""
        entity, source = self.context.workings.book.schema.entities[self.entity], self.selection.source
        inputs = (key for key, _ in self.selection.order if isinstance(key, InputValue))
        fixed = {each.key.partition(".")[2] for each in inputs if isinstance(each.row, Variable)}
        fixed.update(entity.links[source.key.partition(".")[2]].by if isinstance(source, Members) else ())
        return not (entity.keys and fixed.issuperset(entity.keys))

    def _is_local(self, term: Term) -> bool:
        """Whether the term depends on the listed row alone."""
        return free_names(term) <= {self.selection.variable}

    def _moved(self, term: Term) -> Term:
        """Rewrites the term as a formula of the listed row's own sheet."""
        if not self._is_local(term):
            raise NoFormula
        return substituted(term, {self.selection.variable: this_row(self.entity)})

    def _compared(self, test: Term) -> "RowGroup":
        """Adds a criterion that sets a value of the listed row against one of the row that lists it."""
        if not isinstance(test, Compare) or test.left.type.kind not in ("number", "date", "choice", "yes/no"):
            raise NoFormula
        theirs, ours, operator = test.left, test.right, str(test.operator)
        if not self._is_local(theirs):
            theirs, ours, operator = ours, theirs, MIRRORED[operator]
        if self.selection.variable in free_names(ours):
            raise NoFormula
        theirs = self._moved(theirs)
        if theirs.type.kind == "number":
            # A criterion is text, which keeps 15 digits, so both sides are rounded to fewer.
            theirs, ours = rounded_alike([theirs, ours], [*self._listed_values(theirs), *self.context.values(ours)])
        bound = self.context.helper(ours, "bound")
        criterion = Expr(bound.name) if operator == "=" else infix(literal(operator), "&", Expr(bound.name))
        group = self.narrowed(self.context.helper(theirs, "compared", self.entity), criterion)
        return evolve(group, bounds=(*self.bounds, bound))

    def _sort_column(self, key: Term) -> SheetColumn:
        workings = self.context.workings
        names = tuple(f"{self.entity}.{name}" for name in workings.book.schema.entities[self.entity].keys)
        is_name = isinstance(key, InputValue) and key.type.kind == "text" and names == (key.key,) and is_this(key.row)
        if is_this(key) or is_name:
            return rows.name_order(workings, self.entity)
        if isinstance(key, RowNumber) and is_this(key.row):
            return rows.row_numbers(workings, self.entity)
        if key.type.kind not in ("number", "date", "yes/no"):
            raise NoFormula
        if not is_free_of_error(workings, key):
            [key] = rounded_alike([key], self._listed_values(key))
        return self.context.helper(key, "order", self.entity)

    def _listed_values(self, term: Term) -> Sequence[Any]:
        return self.context.workings.engine_values(self.entity, term)()

    def _criteria(self) -> list[tuple[SheetColumn, Expr]]:
        member = [(self.membership[0], Expr(self.membership[1].name))] if self.membership else []
        return [*member, *self.criteria]

    def _arguments(self) -> list[Expr]:
        criteria = self._criteria() or [(rows.row_numbers(self.context.workings, self.entity), literal(">0"))]
        return [part for column, criterion in criteria for part in (column.whole, criterion)]


def _exact_places(listed_with: Any, groups: Sequence[Any]) -> list[Any]:
    places: dict[int, Any] = {}
    for row in {group: row for row, group in enumerate(groups) if group is not None}.values():
        places.update((member, number(at + 1)) for at, member in enumerate(listed_with(row) or ()))
    return [places.get(row) for row in range(len(groups))]
