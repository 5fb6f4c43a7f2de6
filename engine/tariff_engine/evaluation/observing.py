"""Runs formulas as written, showing each step to an observer. Traces and diagnoses are observers."""

from collections.abc import Callable
from datetime import date
from functools import cache, partial
from typing import Any
from weakref import WeakKeyDictionary

from tariff_engine.evaluation.codegen import Bindings, CodeGenerator
from tariff_engine.evaluation.evaluator import Evaluator
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.rulebook.terms import IsGiven, Read, Select, Term

# A trace makes an observer for each step, so an evaluator's observers share the formulas that they compile.
_COMPILERS: WeakKeyDictionary[Evaluator, Callable[[str], Callable[..., Any]]] = WeakKeyDictionary()


class Observer:
    """Left as it is, it changes nothing: each hook does what the evaluator would, on `day` or else on its own."""

    def __init__(self, evaluator: Evaluator, day: date | None = None) -> None:
        self.book = evaluator.book
        if evaluator not in _COMPILERS:
            _COMPILERS[evaluator] = cache(partial(_compile, _ObservedCode(evaluator.data), evaluator.book))
        self._compiled, self._origin = _COMPILERS[evaluator], evaluator
        self.move_to(day or evaluator.clock.day)

    def move_to(self, day: date) -> None:
        self.evaluator = self._origin if day == self._origin.on else self._origin.any_day
        self.day, self.data = day, self._origin.data.on(day)

    def call(self, function: Callable[..., Any], *arguments: Any) -> Any:
        """One of the evaluator's functions, on this observer's day."""
        return self.evaluator.clock.on(function, self.day, *arguments)

    def run(self, key: str, arguments: tuple[Any, ...]) -> Any:
        """One rule's own formula. The rules that it uses come through `read`."""
        return self._compiled(key)(self, *arguments)

    def read(self, term: Read | IsGiven, *arguments: Any) -> Any:
        """The last argument of an OnDay is its day."""
        return self.call(self.evaluator.reader(term), *arguments)

    def apply(self, term: Term, function: Callable[..., Any], arguments: Callable[[], tuple[Any, ...]]) -> Any:
        return function(*arguments())

    def test(self, term: Term, value: Callable[[], Any]) -> Any:
        return value()

    def each(self, select: Select, role: str, item: Any, value: Callable[[], Any]) -> Any:
        """`role` is `test`, `order` or `value`."""
        return value()


def _compile(generator: CodeGenerator, book: Rulebook, key: str) -> Callable[..., Any]:
    rule = book.rules[key]
    return generator.function(rule.variables, rule.body, leading="observer, ")


class ObservedReads(CodeGenerator):
    """Its functions take an observer first, and read all data and rules through it."""

    def read(self, term: Read | IsGiven, scope: Bindings) -> str:
        arguments = self.codes((term.subject if isinstance(term, IsGiven) else term).children, scope)
        return f"observer.read({', '.join([self.name(term), *arguments])})"


class _ObservedCode(ObservedReads):
    def apply(self, term: Term, function: Callable[..., Any], arguments: list[str]) -> str:
        values = "".join(f"{argument}, " for argument in arguments)
        return f"observer.apply({self.name(term)}, {self.name(function)}, lambda: ({values}))"

    def test(self, term: Term, code: str) -> str:
        return f"observer.test({self.name(term)}, lambda: {code})"

    def each(self, select: Select, role: str, item: str, code: str) -> str:
        return f"observer.each({self.name(select)}, {self.name(role)}, {item}, lambda: {code})"
