"""Follows a rule that reads its own value on another day, however long the chain, and refuses one with no end."""

from datetime import date
from typing import Any, TypeAlias

from tariff_engine.core.limits import YEARS
from tariff_engine.core.problems import TariffError, refusal
from tariff_engine.evaluation.clock import Clock, Formula
from tariff_engine.rulebook.model import Rule

# A rule's key, a day and the arguments.
_Call: TypeAlias = tuple[str, date, tuple[Any, ...]]
# Deeper calls are worked out first, from the outermost call, so that Python's stack stays short.
_DEEPEST = 12
_DATES_SHOWN = 5


class _Deferred(BaseException):
    """Holds a formula and a call. It is not an Exception, which would be taken for the formula's failure."""


class Recursion:
    """Its formulas must remember their values and their failures."""

    def __init__(self, clock: Clock) -> None:
        self._clock, self._depth = clock, 0
        self._chain: dict[_Call, None] = {}
        self._finished: set[_Call] = set()

    def call(self, rule: Rule, formula: Formula, *arguments: Any) -> Any:
        call = rule.key, self._clock.day, arguments
        if call in self._chain or call[1].year not in YEARS:
            raise self._endless(rule, call)
        if self._depth >= _DEEPEST and call not in self._finished:
            raise _Deferred(formula, call)
        return self._enter(formula, call) if self._depth else self._outermost(formula, call)

    def _enter(self, formula: Formula, call: _Call) -> Any:
        self._chain[call] = None
        self._depth += 1
        try:
            value = formula(*call[2])
        except Exception:
            del self._chain[call]
            raise
        finally:
            self._depth -= 1
        del self._chain[call]
        return value

    def _outermost(self, formula: Formula, call: _Call) -> Any:
        clock = self._clock
        stretch, pending = (clock.first, clock.end), [(formula, call, 0)]
        try:
            while True:
                formula, call, length = pending[-1]
                while len(self._chain) > length:
                    self._chain.popitem()
                clock.day, (clock.first, clock.end) = call[1], stretch
                try:
                    value = self._enter(formula, call)
                    if len(pending) == 1:
                        return value
                except _Deferred as deferred:
                    pending.append((deferred.args[0], deferred.args[1], len(self._chain)))
                    continue
                except Exception as error:
                    if len(pending) == 1 or isinstance(error, TariffError):
                        raise
                self._finished.add(pending.pop()[1])
        finally:
            self._chain.clear()

    def _endless(self, rule: Rule, call: _Call) -> TariffError:
        days = [str(day) for key, day, arguments in (*self._chain, call) if (key, arguments) == (call[0], call[2])]
        if len(days) > _DATES_SHOWN + 1:
            days[_DATES_SHOWN - 1 :] = [f"{days[_DATES_SHOWN - 1]} and so on to {days[-1]}"]
        chain = f"on {days[0]} needs its own value on {', then '.join(days[1:] or days)}"
        ending = "which goes round in a circle" if call in self._chain else "and never reaches an end"
        remedy = "Give it a first value, as in: ... if run_date >= 2022-06-01, FIRST_VALUE otherwise."
        return refusal(f"{rule.name} {chain}, {ending}.", remedy, rule.span.place())
