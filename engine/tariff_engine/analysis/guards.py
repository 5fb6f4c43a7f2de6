"""Follows a result's formulas over the data, to find whether they come to certain terms, or what stops them."""

from collections.abc import Callable, Collection, Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import cache
from typing import Any, TypeAlias

from attrs import Factory

from tariff_engine.core.problems import TariffError
from tariff_engine.core.records import define, frozen
from tariff_engine.evaluation.clock import Clock, by_stretches
from tariff_engine.evaluation.date_terms import is_item, runs_by_stretches
from tariff_engine.evaluation.evaluator import Evaluator
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.keys import default_key
from tariff_engine.rulebook.model import Rule
from tariff_engine.rulebook.terms import Term

# One occasion on which a term is worked out: the day, and the value of each variable in scope.
Visit: TypeAlias = tuple[date, Mapping[str, Any]]
_FAILED = object()


@define(eq=False)
class Guard:
    """A condition on the way to a target. With `must_hold` false, it is an earlier case, which must not apply.

    Where `test` is a list, the way lies through its rows.
    """

    rule: Rule
    test: Term
    must_hold: bool
    # The entity whose rows it is asked of.
    entity: str
    # How many rules lie between it and the nearest target.
    distance: int
    visits: list[Visit] = Factory(list)
    was_passed: bool = False


@frozen
class UnmetCondition:
    """`parts` are never all true together. `within` are the rules that were opened to find them, outermost first."""

    parts: tuple[Term, ...]
    entity: str
    within: tuple[Rule, ...] = ()


class GuardSearch:
    """`targets` has the terms sought, by the key of the rule that holds them."""

    def __init__(self, evaluator: Evaluator, targets: Mapping[str, Collection[Term]]) -> None:
        self._evaluator, self._rules = evaluator, evaluator.book.rules
        self._targets = {term for each in targets.values() for term in each}
        self._distances = self._distances_to(targets)
        self._guards: dict[tuple[Term, bool], Guard] = {}
        self._seen: set[tuple[Any, ...]] = set()
        self._pending: list[tuple[Rule, list[Visit]]] = []
        self._leads, self._compiled = cache(self._leads_to_target), cache(self._compile)
        # The visits that came to a target, by the key of its rule.
        self.arrivals: dict[str, list[Visit]] = {}

    def follow(self, key: str, days: Sequence[date]) -> None:
        rows = self._evaluator.data.every_row(self._rules[key].entity)
        self._call(key, [(day, row) for day in days for row in rows])
        while self._pending:
            rule, visits = self._pending.pop()
            self._walk(rule.body, visits, rule, rule.entity)

    @property
    def closed(self) -> list[Guard]:
        """The guards that nothing got past, of those nearest to a target."""
        closed = [guard for guard in self._guards.values() if not guard.was_passed]
        nearest = min((guard.distance for guard in closed), default=0)
        return [guard for guard in closed if guard.distance == nearest]

    def unmet(self, test: Term, visits: list[Visit], entity: str) -> UnmetCondition:
        """The smallest part of a condition that accounts for its never holding."""
        parts, left = list(terms.operands(test, "and")), visits
        for count, part in enumerate(parts, 1):
            if left := self._where(part, left, True):
                continue
            if count > 1 and self._where(part, visits, True):
                return UnmetCondition(tuple(parts[:count]), entity)
            for used in (each for each in (part, *part.children) if isinstance(each, terms.RuleValue)):
                rule = self._rules[used.key]
                inside = _bound(rule, self._calls(used, visits))
                decider = _only_case(rule.body) or (rule.body if used is part else None)
                is_plain = decider and decider.wording and not isinstance(decider, terms.Conditional | terms.Constant)
                if decider and is_plain and not self._where(decider, inside, True):
                    inner = self.unmet(decider, inside, rule.entity or entity)
                    return UnmetCondition(inner.parts, inner.entity, (rule, *inner.within))
            return UnmetCondition((part,), entity)
        return UnmetCondition(tuple(parts), entity)

    def _distances_to(self, targets: Collection[str]) -> dict[str, int]:
        distances, latest = dict.fromkeys(targets, 0), set(targets)
        while latest:
            distance = max(distances.values()) + 1
            users = (key for key, rule in self._rules.items() if any(used in latest for _, used in rule.uses))
            latest = {key for key in users if key not in distances}
            distances |= dict.fromkeys(latest, distance)
        return distances

    def _leads_to_target(self, term: Term) -> bool:
        if term in self._targets or any(map(self._leads, term.children)):
            return True
        if isinstance(term, terms.InputValue):
            return default_key(term.key) in self._distances
        return isinstance(term, terms.RuleValue | terms.OnDay) and term.key in self._distances

    def _walk(self, term: Term, visits: list[Visit], rule: Rule, entity: str) -> None:
        if not visits or not self._leads(term):
            return
        if term in self._targets:
            self.arrivals.setdefault(rule.key, []).extend(visits)
            return

        def past(test: Term, must_hold: bool, visits: list[Visit], passing: list[Visit], entity: str) -> list[Visit]:
            if visits:
                new = Guard(rule, test, must_hold, entity, self._distances[rule.key])
                guard = self._guards.setdefault((test, must_hold), new)
                guard.visits += visits
                guard.was_passed |= bool(passing)
            return passing

        def where(test: Term, must_hold: bool, visits: list[Visit], entity: str = entity) -> list[Visit]:
            return past(test, must_hold, visits, self._where(test, visits, must_hold), entity)

        match term:
            case terms.Conditional(branches, otherwise):
                for at, (test, outcome) in enumerate(branches):
                    self._walk(test, visits, rule, entity)
                    if self._leads(outcome):
                        self._walk(outcome, where(test, True, visits), rule, entity)
                    if not any(
                        map(self._leads, [*(each for later in branches[at + 1 :] for each in later), otherwise])
                    ):
                        return
                    visits = where(test, False, visits)
                self._walk(otherwise, visits, rule, entity)
            case terms.Logic(operator, left, right):
                self._walk(left, visits, rule, entity)
                if self._leads(right):
                    self._walk(right, where(left, operator == "and", visits), rule, entity)
            case terms.Select(variable, source, condition, value, order):
                self._walk(source, visits, rule, entity)
                lists = [(visit, rows) for visit in visits if (rows := self._value(source, visit)) is not _FAILED]
                if runs_by_stretches(term):
                    reads = [each for each in term.walk() if isinstance(each, terms.OnDay) and is_item(each.day, term)]
                    lists = [(visit, self._first_days(days, reads, visit)) for visit, days in lists]
                items: list[Visit] = [(day, {**bound, variable: item}) for (day, bound), rows in lists for item in rows]
                inner = (source.type.item.entity if source.type.item else "") or entity
                self._walk(condition, past(source, True, visits, items, inner), rule, inner)
                for each in filter(self._leads, [value, *(key for key, _ in order)]):
                    self._walk(each, where(condition, True, items, inner), rule, inner)
            case _:
                for child in term.children:
                    self._walk(child, visits, rule, entity)
                if isinstance(term, terms.RuleValue | terms.OnDay) and term.key in self._distances:
                    self._call(term.key, self._calls(term, visits))
                elif isinstance(term, terms.InputValue) and default_key(term.key) in self._distances:
                    blank = self._where(terms.IsGiven(term, type=terms.YES.type), visits, False)
                    self._call(default_key(term.key), [(each[0], (self._value(term.row, each),)) for each in blank])

    def _first_days(self, days: Sequence[date], reads: Sequence[terms.OnDay], visit: Visit) -> list[date]:
        """One day of each stretch in which all of `reads` go the same way."""
        evaluator = self._evaluator.any_day
        calls = [(each.key, [self._value(argument, visit) for argument in each.arguments]) for each in reads]

        def first_day(clock: Clock) -> date:
            for key, arguments in calls:
                with suppress(Exception):
                    evaluator.clock.following(evaluator.rule(key), clock, (), *arguments)
            return clock.day

        return list(dict.fromkeys(by_stretches(days, first_day)))

    def _calls(self, term: terms.RuleValue | terms.OnDay, visits: list[Visit]) -> list[tuple[date, tuple[Any, ...]]]:
        calls = []
        for visit in visits:
            day = self._value(term.day, visit) if isinstance(term, terms.OnDay) else visit[0]
            arguments = tuple(self._value(argument, visit) for argument in term.arguments)
            if all(each is not _FAILED for each in (day, *arguments)):
                calls.append((day, arguments))
        return calls

    def _call(self, key: str, calls: list[tuple[date, tuple[Any, ...]]]) -> None:
        new = {(key, day, repr(arguments)): (day, arguments) for day, arguments in calls}
        unseen = [call for identity, call in new.items() if identity not in self._seen]
        self._seen.update(new)
        self._pending.append((self._rules[key], _bound(self._rules[key], unseen)))

    def _where(self, test: Term, visits: list[Visit], value: bool) -> list[Visit]:
        return [visit for visit in visits if self._value(test, visit) is value]

    def _value(self, term: Term, visit: Visit) -> Any:
        day, bound = visit
        evaluator = self._evaluator if day == self._evaluator.on else self._evaluator.any_day
        try:
            return evaluator.clock.on(self._compiled(evaluator, term, tuple(bound)), day, *bound.values())
        except TariffError:
            raise
        except Exception:
            return _FAILED

    def _compile(self, evaluator: Evaluator, term: Term, variables: tuple[str, ...]) -> Callable[..., Any]:
        return evaluator.function(list(variables), evaluator.folder.fold(term))


def _bound(rule: Rule, calls: list[tuple[date, tuple[Any, ...]]]) -> list[Visit]:
    return [(day, dict(zip(rule.variables, arguments, strict=True))) for day, arguments in calls]


def _only_case(body: Term) -> Term | None:
    """The condition of a rule that has one case, and is a constant otherwise."""
    if isinstance(body, terms.Conditional) and len(body.branches) == 1 and isinstance(body.otherwise, terms.Constant):
        return body.branches[0][0]
    return None
