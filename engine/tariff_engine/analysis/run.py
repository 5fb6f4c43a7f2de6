"""One version, one data set, and one day or period: gives results, once the requirements that bear on them are met."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from functools import cache
from typing import Any

from attrs import evolve

from tariff_engine.analysis.accrual import Accrual, Stretches, accrual_of
from tariff_engine.core.periods import Period, When, first_day
from tariff_engine.core.problems import Problem, TariffError, refusal
from tariff_engine.evaluation.data import Data
from tariff_engine.evaluation.diagnosis import Diagnosis
from tariff_engine.evaluation.evaluator import Evaluator
from tariff_engine.evaluation.faults import worded
from tariff_engine.evaluation.reuse import evaluator_for
from tariff_engine.evaluation.unknown import UNKNOWN, holds_unknown
from tariff_engine.facts.dataset import Dataset
from tariff_engine.facts.faults import each_then_rest
from tariff_engine.facts.load import collector_paused, load
from tariff_engine.rulebook.in_force import InForce
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.needs import requirements_for, schema_for, with_parts

# A notice may have nothing to mend, and so comes back on every run.
_NOTICES_IN_FULL = 10


def keys_needed(book: Rulebook, keys: Iterable[str]) -> list[str]:
    """These rules, and the requirements that come with them."""
    keys = list(keys)
    return [*keys, *with_parts(requirements_for(book, keys))]


def load_data(book: Rulebook, dataset: Dataset, keys: Iterable[str]) -> Data:
    """Only the tables that these rules and their requirements read."""
    keys = list(keys)
    return Data(load(schema_for(book, keys_needed(book, keys), [book.rules[key].entity for key in keys]), dataset))


def not_addable(rule: Rule) -> TariffError:
    cause = f"{rule.key} is {rule.type}, which cannot be added up over a period."
    return refusal(cause, "Ask for one day, or see it stretch by stretch with `tariff cost` or `tariff timeline`.")


class Run:
    """`data` holds the rows of its day, or of its period's first."""

    def __init__(self, book: Rulebook, data: Data, on: When, keys: Sequence[str], switches: Any = None) -> None:
        self.book, self.on, self.keys = book, on, keys
        self.day, self.period = first_day(on), on if isinstance(on, Period) else None
        self.data = data.on(self.day)
        self.requirements = requirements_for(book, keys)
        roots = [*keys, *with_parts(self.requirements)]
        if switches is None:
            self.evaluator = evaluator_for(book, data, self.day, bool(self.period), roots)
        else:
            self.evaluator = Evaluator(book, data, None if self.period else self.day, roots, switches)
        self.evaluator.clock.day = self.day
        self.accrual = cache(self._accrual)

    @classmethod
    def of(cls, book: Rulebook, dataset: Dataset, on: When, keys: Sequence[str]) -> "Run":
        return cls(book, load_data(book, dataset, keys), on, keys)

    def _accrual(self, key: str) -> Accrual | None:
        return accrual_of(self.book, self.book.rules[key])

    def peek(self, key: str) -> list[Any] | None:
        """Its values on the first day, or None where any is lacking. No requirement is checked."""
        values = Diagnosis(self.evaluator).values(key)
        return None if holds_unknown(values) else values

    def values(
        self, rows: Sequence[int] | None = None, keys: Sequence[str] | None = None, unchecked: Iterable[Rule] = ()
    ) -> dict[str, list[Any]]:
        """For each key, each row's value or, over a period, its Stretches.

        Every fault is raised at once. With `rows`, the other rows' gaps are no fault.
        """
        diagnosis, skipped = Diagnosis(self.evaluator), {rule.key for rule in unchecked}
        with collector_paused():
            values = {key: self._values(key, rows, diagnosis) for key in (self.keys if keys is None else keys)}
            judge = diagnosis if rows is None else Diagnosis(self.evaluator)
            for rule in self.requirements:
                if rule.severity == "refuse" and rule.key not in skipped:
                    for row, message, day in self._failures(rule, judge):
                        diagnosis.faults.add_refusal(rule, (rule.entity, row) if rule.entity else None, message, day)
        if problems := [*self.data.facts.problems, *diagnosis.faults.problems()]:
            raise TariffError(*problems, notices=self.data.facts.notices)
        return values

    def amounts(self, key: str, rows: Sequence[int] | None = None, unchecked: Iterable[Rule] = ()) -> list[Any]:
        """Each row's value on the day, or its total over the whole period."""
        if not self.period:
            return self.values(rows, [key], unchecked)[key]
        if not (accrual := self.accrual(key)):
            raise not_addable(self.book.rules[key])
        return [accrual.total(each, self.day, self.period.end) for each in self.values(rows, [key], unchecked)[key]]

    def _values(self, key: str, rows: Sequence[int] | None, diagnosis: Diagnosis) -> list[Any]:
        if not self.period:
            return diagnosis.values(key, rows)
        accrual = self.accrual(key)
        return diagnosis.stretches(key, rows, self.period.end, monthly=bool(accrual and accrual.basis == "monthly"))

    def _failures(self, requirement: Rule, diagnosis: Diagnosis) -> Iterator[tuple[int, str, date]]:
        """Each row that fails it, with the message and the first day that it does. A row with a refused cell is not
        judged."""
        rows = self.data.rows.get(requirement.entity)
        if (rows and not rows.size) or self.evaluator.is_always(requirement.key, True):
            return
        spoiled = {row for _, row in rows.spoiled} if rows else set()
        for row, outcome in enumerate(self._values(requirement.key, None, diagnosis)):
            if outcome is True or row in spoiled:
                continue
            stretches: Stretches = outcome if self.period else [(self.day, outcome)]
            if day := next((day for day, is_met in stretches if is_met is False), None):
                message = diagnosis.value_on(requirement.message_key, (row,) if rows else (), day)
                yield row, f"It does not meet {requirement.name}." if message is UNKNOWN else message, day

    def notices(self, severities: Sequence[str] = ("note", "flag")) -> list[Problem]:
        """What the user should know of the data, and the notes and flags that come with these results."""
        notices = [*map(Problem, self.book.notices), *self.data.facts.notices]
        for rule in (self.book.rules[key] for key in self.keys):
            if rule.is_result and not rule.severity and rule.kind != "obligation" and not self._is_within(rule.exists):
                notices.append(
                    Problem(f"{rule.key} is in force only {rule.exists}. It is worked out as if it always were.")
                )
        for rule in self.requirements:
            if rule.severity in severities:
                notices += self._worded_failures(rule)
        return notices

    def _is_within(self, days: InForce) -> bool:
        return self.day in days and (not self.period or self.period.last in days)

    def _worded_failures(self, rule: Rule) -> list[Problem]:
        messages = {row: message for row, message, _ in self._failures(rule, Diagnosis(self.evaluator))}

        def describe(row: int) -> Problem:
            problem = worded(self.data, rule, (rule.entity, row) if rule.entity else None, messages[row])
            cause = " ".join(
                filter(None, [problem.cause, problem.remedy, f"({rule.clause.heading})" if rule.clause else ""])
            )
            return evolve(problem, cause=cause, remedy="", places=())

        if not rule.entity:
            return list(map(describe, messages))
        locate = self.data.rows[rule.entity].locate
        remedy = f'`tariff cost` with --show {rule.key} marks each of them "no".'
        return each_then_rest(
            list(messages), describe, lambda row: locate(row, None), "the same finding", _NOTICES_IN_FULL, remedy
        )
