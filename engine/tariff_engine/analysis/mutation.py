"""Makes one slip at a time in the rules, to find those that no example notices."""

import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from time import thread_time
from typing import Any, Literal

from tariff_engine.analysis.coverage import Coverage, cases_in
from tariff_engine.analysis.examples import Trial
from tariff_engine.analysis.mutation_slips import HarmlessMark, Slip, harmless_marks, slips_in
from tariff_engine.analysis.run import keys_needed
from tariff_engine.core.problems import Problem, TariffError, suggest
from tariff_engine.core.records import frozen
from tariff_engine.language.source import Span
from tariff_engine.language.syntax import Definition
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.rulebook.rechecking import Rechecker
from tariff_engine.rulebook.stacking import parsed

# With a slip, a trial may take this many times as long as without, and this many seconds more, before it is given up.
_SLOWER_BY, _EXTRA_SECONDS = 20, 2


@frozen
class SlipResult:
    rule: str
    span: Span
    label: str
    outcome: Literal["caught", "missed", "harmless"]
    # Why it is harmless.
    reason: str = ""

    @property
    def problem(self) -> Problem:
        remedy = f"Add an example that fails with it, or under the rule write: # harmless: {self.label}, because REASON"
        return Problem(f"No example notices this slip in {self.rule}: {self.label}", remedy, (self.span.place(),))


class _NeverEnds(BaseException):
    """Not an Exception, which the evaluator would take for a missing value and carry on."""


class Mutator:
    """The slips in some definitions of a rulebook, and the trials that may notice them."""

    def __init__(self, rechecker: Rechecker, definitions: Sequence[Definition], trials: dict[Trial, Coverage]) -> None:
        self.rechecker = rechecker
        self.slips = [slip for definition in definitions for slip in slips_in(definition)]
        self.problems: list[Problem] = []
        self._marks = self._read_marks(definitions)
        self._coverage = trials
        self._reach = {trial: _reach(trial, coverage) for trial, coverage in trials.items()}
        # The smallest first: it is the quickest, and the likeliest to be about the rule itself.
        self._trials = sorted(trials, key=lambda trial: len(self._reach[trial]))
        self._seconds: dict[Trial, float] = {}
        self._last_to_notice: dict[Span, Trial] = {}

    def result(self, slip: Slip) -> SlipResult | None:
        """None for a slip that the checker refuses, since that one needs no example."""
        try:
            book = self.rechecker.with_edit(slip.original, slip.edited)
        except TariffError:
            return None
        rule, mark = str(slip.original.key), self._marks.get((slip.original.span, slip.label))
        trial = next((trial for trial in self._candidates(slip) if self._notices(trial, book)), None)
        if trial is None:
            return SlipResult(
                rule, slip.span, slip.label, "harmless" if mark else "missed", mark.reason if mark else ""
            )
        self._last_to_notice[slip.original.span] = trial
        if mark:
            places = mark.span.place(), trial.expected.span.place("fails with the slip")
            self.problems.append(Problem("This slip is marked harmless, but it is not.", "Delete the comment.", places))
        return SlipResult(rule, slip.span, slip.label, "caught")

    def _candidates(self, slip: Slip) -> list[Trial]:
        definition = slip.original.span
        cases = [case for case in cases_in(slip.original) if case.outcome != case.test]
        around = [case for case in cases if case.outcome.holds(slip.span)]
        trials = [
            trial
            for trial in self._trials
            if definition in self._reach[trial]
            and (trial.expected.kind == "refusal" or all(map(self._coverage[trial].takes, around)))
        ]
        return sorted(trials, key=lambda trial: trial is not self._last_to_notice.get(definition))

    def _notices(self, trial: Trial, book: Rulebook) -> bool:
        if trial not in self._seconds:
            start = thread_time()
            trial.failure()
            self._seconds[trial] = thread_time() - start
        try:
            with _time_limit(self._seconds[trial] * _SLOWER_BY + _EXTRA_SECONDS):
                return trial.failure(book) is not None
        except (TariffError, _NeverEnds):
            return True

    def _read_marks(self, definitions: Sequence[Definition]) -> dict[tuple[Span, str], HarmlessMark]:
        marks = {}
        for source in dict.fromkeys(definition.span.source for definition in definitions):
            file = parsed(source)
            items = [*file.items, *(item for change in file.changes for item in change.items)]
            starts = [item.span for item in items if isinstance(item, Definition)]
            for mark in harmless_marks(source):
                owner = max(
                    (each for each in starts if each.start < mark.span.start), key=lambda each: each.start, default=None
                )
                if owner and not any(definition.span == owner for definition in definitions):
                    continue
                labels = [slip.label for slip in self.slips if slip.original.span == owner]
                if not mark.reason:
                    cause, remedy = "This mark gives no reason.", "Write: # harmless: SLIP, because REASON"
                elif owner is None or mark.label not in labels:
                    cause = f'The definition above this mark has no slip "{mark.label}".'
                    remedy = suggest(mark.label, labels, "Put it under its definition, with the slip as it is listed.")
                else:
                    marks[owner, mark.label] = mark
                    continue
                self.problems.append(Problem(cause, remedy, (mark.span.place(),)))
        return marks


def _reach(trial: Trial, coverage: Coverage) -> set[Span]:
    """A refusal lists faults beyond the first, where coverage stops, so any rule that it could use may bear on it."""
    if trial.expected.kind != "refusal":
        return coverage.definitions
    return {rule.span for rule in trial.book.dependencies(keys_needed(trial.book, trial.keys)).values()}


@contextmanager
def _time_limit(seconds: float) -> Iterator[None]:
    """Watches calls, since a timer's signal is not to be had on Windows, in a browser or off the main thread."""
    deadline, calls, earlier = thread_time() + seconds, 0, sys.gettrace()

    def on_call(*_: Any) -> None:
        nonlocal calls
        calls += 1
        if not calls % 50 and thread_time() > deadline:
            raise _NeverEnds

    sys.settrace(on_call)
    try:
        yield
    finally:
        sys.settrace(earlier)
