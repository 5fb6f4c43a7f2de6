"""Which rules and cases the examples reach."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from datetime import date
from functools import cache
from typing import Any

from tariff_engine.analysis.examples import Trial
from tariff_engine.analysis.run import Run
from tariff_engine.core.problems import TariffError
from tariff_engine.core.records import frozen
from tariff_engine.evaluation.observing import Observer
from tariff_engine.language.source import Span
from tariff_engine.language.syntax import Cases, Definition, Expression, parts
from tariff_engine.rulebook.keys import default_key
from tariff_engine.rulebook.terms import InputValue, IsGiven, OnDay, Read, RuleValue, Term


@frozen
class Case:
    """An outcome, which applies when the condition at `test` comes out as `holds`."""

    outcome: Span
    test: Span
    holds: bool


@frozen
class Unreached:
    """A rule that no example works out or, with `case`, a case that none takes."""

    rule: str
    span: Span
    case: str = ""


class Coverage:
    """The definitions that one trial works out, and how each condition that it tests comes out."""

    def __init__(self, trial: Trial) -> None:
        self.definitions: set[Span] = set()
        self.tests: set[tuple[Span | None, bool]] = set()
        # An example may expect its data to be refused, and then no rule is reached.
        with suppress(TariffError):
            run = trial.run(trial.book)
            recorder = _CoverageObserver(run, self)
            for key in run.keys:
                recorder.visit(key, trial.rows(run))
            for rule in run.requirements:
                if rule.severity == "refuse" and trial.expected.kind in ("value", "refusal"):
                    recorder.visit(rule.key)

    def takes(self, case: Case) -> bool:
        return (case.test, case.holds) in self.tests


class _CoverageObserver(Observer):
    def __init__(self, run: Run, coverage: Coverage) -> None:
        super().__init__(run.evaluator)
        self.coverage = coverage
        self.value = cache(self._value)

    def visit(self, key: str, rows: Iterable[int] | None = None) -> None:
        entity = self.book.rules[key].entity
        for arguments in [(row,) for row in rows] if rows and entity else self.data.every_row(entity):
            with suppress(Exception):
                self.value(key, arguments, self.day)

    def _value(self, key: str, arguments: tuple[Any, ...], day: date) -> Any:
        self.coverage.definitions.add(self.book.rules[key].span)
        today = self.day
        self.move_to(day)
        try:
            return self.run(key, arguments)
        finally:
            self.move_to(today)

    def read(self, term: Read | IsGiven, *arguments: Any) -> Any:
        if isinstance(term, RuleValue):
            return self.value(term.key, arguments, self.day)
        if isinstance(term, OnDay):
            return self.value(term.key, arguments[:-1], arguments[-1])
        if isinstance(term, InputValue) and (default := default_key(term.key)) in self.book.rules:
            self.visit(default, arguments)
        return super().read(term, *arguments)

    def test(self, term: Term, value: Callable[[], Any]) -> Any:
        holds = value()
        self.coverage.tests.add((term.span, bool(holds)))
        return holds


def cases_in(definition: Definition) -> Iterator[Case]:
    def within(formula: Expression) -> Iterator[Case]:
        if isinstance(formula, Cases):
            yield from (Case(outcome.span, test.span, True) for outcome, test in formula.branches)
            yield Case(formula.otherwise.span, formula.branches[-1][1].span, False)
        for part in parts(formula):
            yield from within(part)

    yield from (Case(row.span, row.span, True) for row in definition.rows[1:] if definition.kind == "bands")
    for formula in (definition.body, definition.when, definition.done_when):
        yield from within(formula) if formula else ()


def unreached(definitions: Iterable[Definition], coverages: list[Coverage]) -> Iterator[Unreached]:
    for definition in definitions:
        reaching = [each for each in coverages if definition.span in each.definitions]
        if not reaching:
            yield Unreached(str(definition.key), definition.span)
            continue
        for case in cases_in(definition):
            if definition.span.holds(case.outcome) and not any(each.takes(case) for each in reaching):
                yield Unreached(str(definition.key), case.outcome, _case_in_words(case))


def _case_in_words(case: Case) -> str:
    words = case.test.text if case.test == case.outcome else f"if {case.test.text}" if case.holds else "otherwise"
    return " ".join(words.split())
