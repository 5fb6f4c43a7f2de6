"""Checked formulas: every name resolved, every part typed, every conversion of units explicit.

Each form is a class. A pass ends its `match` with `assert_never`, so mypy names each pass that lacks a case.
"""

from collections.abc import Callable, Hashable, Iterator
from typing import Any, Literal, Self, TypeAlias, TypeGuard, TypeVar, cast

from attrs import field

from tariff_engine.core.records import frozen
from tariff_engine.core.types import YES_NO, Type, row_of
from tariff_engine.language.source import Span
from tariff_engine.plugins.contracts import Function
from tariff_engine.plugins.registry import registry
from tariff_engine.rulebook.keys import RuleKey

THIS = "this"
# Starts the variable of a rule's argument.
ARGUMENT = "argument "
# What each comparison becomes when its sides change places.
MIRRORED = {"=": "=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}


class _Walked:
    """Keeps a term's children in a slot, apart from its fields, since every pass asks for them again."""

    __slots__ = ("__dict__", "_children")
    _children: list["Term"]

    @property
    def children(self) -> list["Term"]:
        try:
            return self._children
        except AttributeError:
            object.__setattr__(self, "_children", found := _terms_in(tuple(vars(self).values())))
            return found

    def __getstate__(self) -> dict[str, Any]:
        return vars(self)


@frozen(eq=False)
class Node(_Walked):
    """What every form has. Terms compare by identity."""

    type: Type = field(kw_only=True)
    span: Span | None = field(default=None, kw_only=True)

    @property
    def wording(self) -> str:
        return " ".join(self.span.text.split()) if self.span else ""

    def walk(self) -> Iterator["Term"]:
        """Yields this term and all those inside it, in the order written."""
        pending = [cast(Term, self)]
        while pending:
            yield (term := pending.pop())
            pending += reversed(term.children)

    def map_children(self, change: Callable[["Term"], "Term"]) -> Self:
        copy = object.__new__(type(self))
        fields = vars(copy)
        for name, value in vars(self).items():
            fields[name] = _mapped(value, change) if isinstance(value, _HOLDS_TERMS) else value
        return copy

    def rewritten(self, replace: Callable[["Term"], "Term | None"]) -> "Term":
        """Replaces each outermost term for which `replace` gives another."""
        term = cast(Term, self)
        return replace(term) or term.map_children(lambda child: child.rewritten(replace))


_HOLDS_TERMS = Node, tuple


@frozen(eq=False)
class Constant(Node):
    value: Any


@frozen(eq=False)
class Variable(Node):
    """`this`, a rule's argument, or the item of a Select."""

    name: str


@frozen(eq=False)
class RunDate(Node):
    """The day being judged."""


@frozen(eq=False)
class InputValue(Node):
    """The key, here and for a link, is `entity.name`. A blank cell gives the input's default, if it has one."""

    key: str
    row: "Term"


@frozen(eq=False)
class LinkedRow(Node):
    key: str
    row: "Term"


@frozen(eq=False)
class Members(Node):
    """The rows whose link `key` leads to this row."""

    key: str
    row: "Term"


@frozen(eq=False)
class RuleValue(Node):
    """The first argument is the row, if the rule belongs to an entity."""

    key: RuleKey
    arguments: tuple["Term", ...]


@frozen(eq=False)
class OnDay(Node):
    """A rule's value on another day. Its arguments are worked out today. Only this form lets a rule reach itself."""

    key: RuleKey
    arguments: tuple["Term", ...]
    day: "Term"


@frozen(eq=False)
class IsGiven(Node):
    """Whether a cell is filled, a link leads somewhere, or a partial function has a result."""

    subject: "InputValue | LinkedRow | FunctionCall"


@frozen(eq=False)
class RowName(Node):
    row: "Term"


@frozen(eq=False)
class RowNumber(Node):
    row: "Term"


@frozen(eq=False)
class AllRows(Node):
    entity: str


@frozen(eq=False)
class TableGiven(Node):
    entity: str


@frozen(eq=False)
class Arithmetic(Node):
    """The operands of a sum or a difference are already in one unit."""

    operator: Literal["+", "-", "*", "/"]
    left: "Term"
    right: "Term"


@frozen(eq=False)
class Power(Node):
    """It has no value unless the exponent is whole."""

    base: "Term"
    exponent: "Term"


@frozen(eq=False)
class Negative(Node):
    operand: "Term"


@frozen(eq=False)
class Compare(Node):
    """Text is equal whatever its case."""

    operator: Literal["=", "<", "<=", ">", ">="]
    left: "Term"
    right: "Term"


@frozen(eq=False)
class Logic(Node):
    """The right side is worked out only if it decides the answer."""

    operator: Literal["and", "or"]
    left: "Term"
    right: "Term"


@frozen(eq=False)
class Not(Node):
    operand: "Term"


@frozen(eq=False)
class Among(Node):
    subject: "Term"
    options: frozenset[str]


@frozen(eq=False)
class DateShift(Node):
    date: "Term"
    count: "Term"
    unit: Literal["days", "months"]


@frozen(eq=False)
class DaysBetween(Node):
    later: "Term"
    earlier: "Term"


@frozen(eq=False)
class Conditional(Node):
    """Each branch is (condition, outcome). The first whose condition holds applies."""

    branches: tuple[tuple["Term", "Term"], ...]
    otherwise: "Term"


@frozen(eq=False)
class FunctionCall(Node):
    name: str
    overload: int
    arguments: tuple["Term", ...]

    @property
    def function(self) -> Function:
        return registry().functions[self.name][self.overload]


@frozen(eq=False)
class OrElse(Node):
    """A partial function's result or, if it has none, the fallback."""

    call: FunctionCall
    fallback: "Term"


@frozen(eq=False)
class Select(Node):
    """`value over variable in source where condition ordered by ...`. Each order is (formula, descending)."""

    variable: str
    source: "Term"
    condition: "Term"
    value: "Term"
    order: tuple[tuple["Term", bool], ...] = ()


@frozen(eq=False)
class OwnPart(Node):
    """One row's value from a group's rule that gives a value for each of its rows, such as a rank."""

    group: RuleValue
    row: "Term"


@frozen(eq=False)
class Message(Node):
    parts: tuple["Term", ...]


@frozen(eq=False)
class Refusal(Node):
    message: "Term"


@frozen(eq=False)
class Switch(Node):
    """Whether a change or a setting is turned on. Only the rulebook of an attribution has these."""

    name: Hashable


# The forms that read data, a rule or the date.
Read: TypeAlias = (
    RunDate | InputValue | LinkedRow | Members | RuleValue | OnDay | RowName | RowNumber | AllRows | TableGiven | Switch
)
Term: TypeAlias = (
    Read
    | Constant
    | Variable
    | IsGiven
    | Arithmetic
    | Power
    | Negative
    | Compare
    | Logic
    | Not
    | Among
    | DateShift
    | DaysBetween
    | Conditional
    | FunctionCall
    | OrElse
    | Select
    | OwnPart
    | Message
    | Refusal
)
AnyTerm = TypeVar("AnyTerm", bound=Node)

YES = Constant(True, type=YES_NO)
NO = Constant(False, type=YES_NO)


def this_row(entity: str) -> Variable:
    return Variable(THIS, type=row_of(entity))


def is_this(term: Term) -> bool:
    return isinstance(term, Variable) and term.name == THIS


def is_constant(term: Term, value: Any) -> bool:
    return isinstance(term, Constant) and bool(term.value == value)


def is_aggregate(term: Term) -> TypeGuard[FunctionCall]:
    """Whether it is a function of a list, such as a sum."""
    return isinstance(term, FunctionCall) and any(argument.type.kind == "list" for argument in term.arguments)


def operands(term: Term, operator: str) -> Iterator[Term]:
    """The parts of a chain such as `a and b and c`."""
    if isinstance(term, Logic) and term.operator == operator:
        yield from operands(term.left, operator)
        yield from operands(term.right, operator)
    else:
        yield term


def as_selection(items: Term) -> Select:
    """Any list, in the form `each over each in items`."""
    if isinstance(items, Select):
        return items
    each = Variable("each", type=items.type.item or items.type)
    return Select(each.name, items, YES, each, type=items.type, span=items.span)


def free_variables(term: Term) -> list[Variable]:
    """Those that it takes from outside itself, `this` included, in the order first written."""
    bound = {each.variable for each in term.walk() if isinstance(each, Select)}
    return list(
        {each.name: each for each in term.walk() if isinstance(each, Variable) and each.name not in bound}.values()
    )


def _terms_in(values: tuple[Any, ...]) -> list[Any]:
    found = []
    for value in values:
        if isinstance(value, Node):
            found.append(value)
        elif type(value) is tuple:
            found += _terms_in(value)
    return found


def _mapped(value: Any, change: Callable[[Any], Any]) -> Any:
    if isinstance(value, Node):
        return change(value)
    return tuple([_mapped(each, change) for each in value]) if type(value) is tuple else value
