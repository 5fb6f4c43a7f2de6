"""Formulas in words."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from enum import IntEnum
from typing import Any, assert_never

from tariff_engine.core.numbers import grouped
from tariff_engine.core.problems import listed
from tariff_engine.core.records import frozen
from tariff_engine.core.types import spoken
from tariff_engine.core.words import capital, words
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.terms import ARGUMENT, Constant, FunctionCall, Select, Term, is_constant, is_this


class Binding(IntEnum):
    """How tightly a phrase holds together, and so where it needs brackets."""

    CLAUSE, OR, AND, COMPARISON, SUM, PRODUCT, POWER, WORD = range(8)


class DefinedName(str):
    """The name of a rule or an input, which an exhibit may set apart from the words around it."""

    __slots__ = ()


@frozen
class Phrase:
    """Its parts are text or, on a worksheet, other lines."""

    parts: tuple[Any, ...]
    binding: Binding = Binding.WORD

    def within(self, binding: int) -> "Phrase":
        return self if self.binding >= binding else phrase("(", self, ")")

    def __str__(self) -> str:
        return "".join(map(str, self.parts))


def phrase(*pieces: Any, binding: Binding = Binding.WORD) -> Phrase:
    parts = (part for piece in pieces for part in (piece.parts if isinstance(piece, Phrase) else (piece,)))
    return Phrase(tuple(part for part in parts if part != ""), binding)


def joined(phrases: Sequence[Phrase], joint: str, last: str = "", binding: Binding = Binding.CLAUSE) -> Phrase:
    joints = ["", *[joint] * (len(phrases) - 2), last or joint]
    pieces = (piece for pair in zip(joints, phrases, strict=False) for piece in pair)
    return phrases[0] if len(phrases) == 1 else phrase(*pieces, binding=binding)


def label_of(rule: Rule, whole_table: bool = False) -> str:
    """A column of a table of bands is named after the table, and is just the table with `whole_table`."""
    written = rule.written
    name, _, column = written.name.partition(":")
    title = written.title or capital(words(name))
    return f"{title}: {words(column)}" if column and not whole_table else title


def label_of_input(book: Rulebook, key: str) -> str:
    entity, _, name = key.partition(".")
    declared = book.schema.entities[entity].inputs.get(name)
    return (declared and declared.title) or capital(words(name))


_RELATIONS = {"=": "is", "<": "is less than", "<=": "is at most", ">": "is more than", ">=": "is at least"}
_DATE_RELATIONS = {"=": "is", "<": "is before", "<=": "is on or before", ">": "is after", ">=": "is on or after"}
OPPOSITES = {"=": "≠", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
# How the built-in functions read. Any other is written by its name, with its arguments in brackets.
_FUNCTIONS = {
    "lesser": "the lesser of {all}",
    "greater": "the greater of {all}",
    "absolute": "{0}, without its sign",
    "to_the_cent": "{0}, rounded to the cent",
    "rounded": "{0}, rounded to {1} places",
    "whole_part": "the whole part of {0}",
    "percent": "{0}, as a percentage",
    "month_of": "the first day of the month of {0}",
    "month_end": "the last day of the month of {0}",
    "year_of": "the year of {0}",
    "calendar_date": "day {2} of month {1} of {0}",
    "days_of": "the days of the month of {0}",
    "days_from": "the days from {0} through {1}",
    "months_from": "the months from {0} through {1}",
    "weekday_on_or_after": "the first weekday on or after {0}",
    "weekdays_after": "{1} weekdays after {0}",
    "hours_in_day": "the hours of {0} in {1}",
    "sum": "the sum of {0}",
    "count": "the number of {0}",
    "mean": "the average of {0}",
    "median": "the median of {0}",
    "min": "the least of {0}",
    "max": "the greatest of {0}",
    "first": "the first of {0}",
    "last": "the last of {0}",
    "any": "there is any of {0}",
    "every": "it holds that {0}",
    "rank": "its rank among {0}",
    "running_total": "the running total of {0}",
    "level_reached": "the level reached by a share {1} of {0}",
    "split_to_the_cent": "its own part, in cents that keep the total, of {0}",
}


class Phraser:
    """Writes a formula in words. A subclass may put something else in the place of a name."""

    signs = {"+": " plus ", "-": " minus ", "*": " times ", "/": " divided by ", "^": " to the power of "}  # noqa: RUF012

    def __init__(self, book: Rulebook) -> None:
        self.book = book
        # The variable of the row that needs no naming: that of the innermost sum, or else the rule's own.
        self._subject = terms.THIS

    def write(self, term: Term) -> Phrase:
        match term:
            case Constant(value):
                is_percentage = term.wording.endswith("%")
                return phrase(term.wording if is_percentage else words(spoken(value, term.type)).strip())
            case terms.Variable(name):
                noun = words(term.type.entity)
                if not (noun or name.startswith(ARGUMENT)):
                    return phrase("that day" if term.type.kind == "date" else "that item")
                return phrase(f"this {noun}" if is_this(term) else f"the {noun or words(name.removeprefix(ARGUMENT))}")
            case terms.RunDate():
                return phrase("the day in question")
            case terms.InputValue(key, row):
                return phrase(self._whose(row), DefinedName(label_of_input(self.book, key)))
            case terms.LinkedRow(key, row):
                return phrase(self._whose(row) or "the ", words(key.partition(".")[2]))
            case terms.Members(_, row):
                return phrase(self._whose(row) or "its ", self._plural(term))
            case terms.AllRows():
                return phrase("all ", self._plural(term))
            case terms.RuleValue(key, arguments):
                return self._rule(self.book.rules[key], arguments)
            case terms.OnDay(key, arguments, day):
                value = self._rule(self.book.rules[key], arguments).within(Binding.WORD)
                return phrase(value, " as it is on ", self.operand(day), binding=Binding.CLAUSE)
            case terms.IsGiven() | terms.TableGiven() | terms.Among() | terms.Compare():
                return self.statement(term, holds=True)
            case terms.Not(operand):
                return self.statement(operand, holds=False)
            case terms.RowName(row) | terms.RowNumber(row):
                return phrase(self._whose(row) or "its ", "name" if isinstance(term, terms.RowName) else "row number")
            case terms.Arithmetic():
                return self._arithmetic(term)
            case terms.Power(base, exponent):
                operands = (self.write(each).within(Binding.WORD) for each in (base, exponent))
                return joined(list(operands), self.signs["^"], binding=Binding.POWER)
            case terms.Negative(operand):
                return phrase(self.signs["-"].lstrip(), self.write(operand).within(Binding.POWER), binding=Binding.SUM)
            case terms.Logic(operator, left, right):
                binding = Binding.AND if operator == "and" else Binding.OR
                sides = (self.write(side) for side in (left, right))
                bracketed = [side if side.binding == binding else side.within(Binding.COMPARISON) for side in sides]
                return joined(bracketed, f" {operator} ", binding=binding)
            case terms.DateShift():
                return self._shift(term)
            case terms.DaysBetween(later, earlier):
                return phrase(
                    "the days from ", self.operand(earlier), " to ", self.operand(later), binding=Binding.CLAUSE
                )
            case terms.Conditional():
                return joined(self.cases(term), "; ")
            case FunctionCall():
                return self.call(term, [self._argument(each) for each in term.arguments])
            case terms.OrElse(call, fallback):
                return phrase(self.write(call), " or, if there is none, ", self.write(fallback), binding=Binding.CLAUSE)
            case Select():
                return self._selection(term)
            case terms.OwnPart(group):
                return self.write(group)
            case terms.Refusal() | terms.Message() | terms.Switch():
                return phrase("no figure can be given" if isinstance(term, terms.Refusal) else term.wording)
        assert_never(term)

    def operand(self, term: Term) -> Phrase:
        return self.write(term).within(Binding.SUM)

    def statement(self, term: Term, holds: bool) -> Phrase:
        """That a condition holds, or that it does not."""
        verb = " is " if holds else " is not "
        match term:
            case terms.IsGiven(subject):
                pieces: tuple[Any, ...] = self.operand(subject), verb, "given"
            case terms.TableGiven(entity):
                pieces = f"a table of {words(self.book.schema.entities[entity].plural)}", verb, "given"
            case terms.Among(subject, options):
                pieces = self.operand(subject), verb, listed(sorted(map(words, options)), "or", most=len(options))
            case terms.Compare(operator, left, right):
                relations = _DATE_RELATIONS if left.type.kind == "date" else _RELATIONS
                relation = relations.get(operator if holds else OPPOSITES[operator], "is not")
                pieces = self.operand(left), f" {relation} ", self.operand(right)
            case _:
                pieces = "" if holds else "not ", self.write(term).within(Binding.WORD)
        return phrase(*pieces, binding=Binding.COMPARISON)

    def call(self, term: FunctionCall, arguments: Sequence[Phrase]) -> Phrase:
        if term.name not in _FUNCTIONS:
            return phrase(f"{words(term.name)} (", joined(arguments, "; ") if arguments else "", ")")
        named = {str(at): each for at, each in enumerate(arguments)} | {"all": joined(arguments, ", ", " and ")}
        pieces = _FUNCTIONS[term.name].replace("}", "{").split("{")
        return phrase(*(named[piece] if at % 2 else piece for at, piece in enumerate(pieces)), binding=Binding.CLAUSE)

    def _argument(self, term: Term) -> Phrase:
        return self.write(term) if term.type.kind == "list" else self.operand(term)

    def _arithmetic(self, term: terms.Arithmetic) -> Phrase:
        operator, right = term.operator, term.right
        if operator in "*/" and isinstance(right, Constant) and right.value == 1 and right.type.unit.powers:
            # Times one year changes the unit, and not the figure.
            return self.write(term.left)
        if operator == "*" and isinstance(right, Constant) and not right.span:
            sign, factor = ("/", 1 / right.value) if abs(right.value) < 1 else ("*", right.value)
            left = self.write(term.left).within(Binding.PRODUCT)
            return phrase(left, self.signs[sign], grouped(factor), binding=Binding.PRODUCT)
        binding = Binding.SUM if operator in "+-" else Binding.PRODUCT
        sides = [self.write(term.left).within(binding), self.write(right).within(binding + (operator in "-/"))]
        return joined(sides, self.signs[operator], binding=binding)

    def _shift(self, term: terms.DateShift) -> Phrase:
        count, sign = term.count, "+"
        while isinstance(count, terms.Arithmetic) and isinstance(factor := count.right, Constant) and not factor.span:
            count, sign = count.left, "-" if factor.value < 0 else sign
        period = self.write(count).within(Binding.PRODUCT)
        return phrase(self.operand(term.date), self.signs[sign], period, binding=Binding.SUM)

    def cases(self, term: terms.Conditional) -> list[Phrase]:
        if blank := defaulted_input(term):
            otherwise = self.write(term.otherwise)
            return [phrase(self.write(blank), " or, if it is not given, ", otherwise, binding=Binding.CLAUSE)]
        cases = [phrase("if ", self.write(test), ", ", self.write(outcome)) for test, outcome in term.branches]
        return [*cases, phrase("otherwise ", self.write(term.otherwise))]

    def _rule(self, rule: Rule, arguments: Sequence[Term]) -> Phrase:
        if not rule.written.is_written:
            given = dict(zip(rule.variables, arguments, strict=True))
            return self.write(
                rule.body.rewritten(lambda each: given.get(each.name) if isinstance(each, terms.Variable) else None)
            )
        whose = self._whose(arguments[0]) if rule.entity else ""
        given_as = [self.operand(each) for each in arguments[bool(rule.entity) :]]
        name = phrase(whose, DefinedName(label_of(rule)), " as it was before this change" * rule.key.is_replaced)
        name = phrase(name, f" {rule.variant}" if rule.variant else "")
        return phrase(name, " (for ", joined(given_as, ", ", " and "), ")") if given_as else name

    def _selection(self, term: Select) -> Phrase:
        pieces: list[Any] = [self.write(term.source)]
        with self._about(term.variable):
            if not is_constant(term.condition, True):
                pieces += [" where ", self.write(term.condition)]
            if term.order:
                keys = [phrase(self.write(key), " from the greatest" * falling) for key, falling in term.order]
                pieces += [", in order of ", joined(keys, ", then ")]
            if not (isinstance(term.value, terms.Variable) and term.value.name == term.variable):
                pieces[:0] = [self.operand(term.value), " over "]
        return phrase(*pieces, binding=Binding.CLAUSE)

    @contextmanager
    def _about(self, variable: str) -> Iterator[None]:
        before, self._subject = self._subject, variable
        try:
            yield
        finally:
            self._subject = before

    def _whose(self, row: Term) -> Phrase | str:
        if isinstance(row, terms.Variable) and row.name == self._subject:
            return ""
        return phrase(Phraser.write(self, row).within(Binding.WORD), "’s ")

    def _plural(self, term: Term) -> str:
        assert term.type.item is not None
        return words(self.book.schema.entities[term.type.item.entity].plural)


def defaulted_input(term: terms.Conditional) -> terms.InputValue | None:
    """The input, if these cases are `INPUT or else VALUE`."""
    (test, outcome), *others = term.branches
    found: Iterable[Term] = outcome.walk() if isinstance(test, terms.IsGiven) and not others else ()
    return next(
        (each for each in found if isinstance(each, terms.InputValue) and each is getattr(test, "subject", None)), None
    )
