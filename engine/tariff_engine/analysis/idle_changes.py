"""Why a change moves nothing: the condition that no row meets, or the other results that it bears on."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date
from typing import TypeGuard

from tariff_engine.analysis.attribution import Attribution
from tariff_engine.analysis.comparison import Comparison
from tariff_engine.analysis.guards import Guard, GuardSearch
from tariff_engine.analysis.rule_diff import rule_diff
from tariff_engine.analysis.run import Run
from tariff_engine.core.periods import Period, When
from tariff_engine.core.problems import counted, listed
from tariff_engine.core.records import frozen
from tariff_engine.core.words import words
from tariff_engine.evaluation.data import Data
from tariff_engine.evaluation.evaluator import Evaluator
from tariff_engine.facts.dataset import Dataset
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.in_force import value_on
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.terms import THIS, Term

_MOST_NAMED = 3


@frozen
class IdleChange:
    """`reason` starts with a verb, as in `bears on order.price: add --show order.price.`"""

    title: str
    reason: str

    def __str__(self) -> str:
        return f'"{self.title}" moves nothing here. It {self.reason}'


def idle_changes(
    comparison: Comparison,
    dataset: Dataset,
    attribution: Attribution | None = None,
    books: Sequence[Rulebook] | None = None,
) -> Iterator[IdleChange]:
    """The changes known to move no row: all of them if no row moves, or else those that have no share.

    `books` are the two versions with any documents that were not loaded for the comparison.
    """
    moving = {name for player in attribution.totals for name in player.names} if attribution else set()
    if not moving and any(row.is_change for row in comparison.rows):
        return
    before, after = books or (comparison.before, comparison.after)
    if (key := comparison.rule.key) not in before.rules or key not in after.rules:
        return
    difference = rule_diff(before, after)
    subjects = [
        (
            made.change.name,
            made.title,
            made.is_undone,
            _changed_by(before if made.is_undone else after, made.change.name),
        )
        for made in difference.changes
    ]
    for setting in difference.settings:
        is_dropped = setting.name not in after.rules
        rule = (before if is_dropped else after).rules[setting.name]
        subjects.append((setting.name, setting.title, is_dropped, [rule]))
    evaluators: dict[bool, Evaluator] = {}
    for name, title, is_first, rules in subjects:
        if name in moving:
            continue
        book, other = (before, after) if is_first else (after, before)
        reached = book.dependencies([key])
        edited = [rule for rule in rules if rule.key in reached]
        if not edited:
            yield IdleChange(title, _elsewhere(book, rules))
            continue
        days = _days(comparison.on)
        if start := _first_difference(book, other, name, days):
            yield IdleChange(title, f"takes effect only on {start}.")
            continue
        if is_first not in evaluators:
            evaluators[is_first] = Run.of(book, dataset, comparison.on, [key]).evaluator
        # What a change adds may serve only its conditions, so it is the rules that it replaces that show it to apply.
        edited = [rule for rule in edited if rule.key.current in other.rules] or edited
        yield IdleChange(title, _on_this_data(evaluators[is_first], comparison, edited, other))


def _changed_by(book: Rulebook, change: str) -> list[Rule]:
    return [rule for rule in book.rules.values() if rule.change == change and rule.is_written]


def _first_difference(book: Rulebook, other: Rulebook, name: str, days: Sequence[date]) -> date | None:
    """For a parameter or a reading that is the same in both versions on all these days, when it next differs."""
    schedules = [each.settable[name].schedule for each in (book, other) if name in each.settable]
    if len(schedules) < 2:
        return None
    later = sorted(day for schedule in schedules for day, _ in schedule if day > days[-1])
    differing = (day for day in (*days, *later) if value_on(schedules[0], day) != value_on(schedules[1], day))
    first = next(differing, None)
    return first if first in later else None


def _days(when: When) -> list[date]:
    """Rules and rows change only with the month. What starts or ends within one is seen on its first or last day."""
    if not isinstance(when, Period):
        return [when]
    months = Period(when.first, when.last, "month").parts
    return [day for month in months for day in (month.first, month.last)]


def _elsewhere(book: Rulebook, rules: Sequence[Rule]) -> str:
    if not rules:
        return "changes no formula that is in force."
    keys = {rule.key for rule in rules}
    shown = dict.fromkeys(key for view in book.views for key in view.keys)
    results = [key for key in shown if not keys.isdisjoint(book.dependencies([key]))]
    results.sort(key=lambda key: not book.rules[key].type.unit.is_money)
    users = [rule for rule in book.rules.values() if any(used in keys for _, used in rule.uses)]
    for nearest in (reversed(rules), users):
        results = results or [rule.key for rule in nearest if rule.kind == "rule" and rule.is_result]
    if results:
        return f"bears on {listed(results, most=_MOST_NAMED)}: add --show {results[0]}."
    kinds = {rule.kind for rule in book.rules.values() if not keys.isdisjoint(book.dependencies([rule.key]))}
    if kinds & {"requirement", "obligation"}:
        return "bears only on conditions and deadlines: see `tariff findings` and `tariff due`."
    return "bears on no result."


def _on_this_data(evaluator: Evaluator, comparison: Comparison, edited: Sequence[Rule], other: Rulebook) -> str:
    book, data, key = evaluator.book, evaluator.data, comparison.rule.key
    search = GuardSearch(evaluator, {rule.key: list(_new_outcomes(rule, rule.body)) for rule in edited})
    search.follow(key, _days(comparison.on))
    if search.arrivals:
        rule = book.rules[next(iter(search.arrivals))]
        rows = dict.fromkeys(bound[THIS] for _, bound in search.arrivals[rule.key] if rule.entity)
        whom = f" to {counted(len(rows), words(rule.entity), _plural(book, rule.entity))}" if rows else ""
        outcomes = [each for term in _new_outcomes(rule, rule.body) for each in term.walk()]
        read = [each.key for each in outcomes if isinstance(each, terms.InputValue)]
        read += book.inputs_read([each.key for each in outcomes if isinstance(each, terms.RuleValue)])
        known = other.inputs_read([key])
        lacking = _lacking(data, [each for each in read if each not in known])
        return f"applies{whom}, but the {words(comparison.rule.name)} comes out the same.{lacking}"
    reasons = dict.fromkeys(_stopped(search, guard, evaluator) for guard in search.closed)
    return " And it ".join(list(reasons)[:2]) or "is not reached for any row."


def _new_outcomes(rule: Rule, term: Term) -> Iterator[Term]:
    """The cases of a rule other than `as before`."""
    while isinstance(term, terms.Arithmetic) and term.span == term.left.span and term.span:
        # A conversion of units.
        term = term.left
    if isinstance(term, terms.Conditional):
        for outcome in (*(outcome for _, outcome in term.branches), term.otherwise):
            yield from _new_outcomes(rule, outcome)
    elif not (isinstance(term, terms.RuleValue) and term.key.is_replaced and term.key.current == rule.key.current):
        yield term


def _stopped(search: GuardSearch, guard: Guard, evaluator: Evaluator) -> str:
    book, data, test = evaluator.book, evaluator.data, guard.test
    if test.type.item:
        table = book.schema.entities[guard.entity].table if test.type.item.entity else ""
        if table and not data.rows[guard.entity].given:
            return f"needs {_plural(book, guard.entity)}, and the data has no {table} table."
        return f'needs rows in "{test.wording or _plural(book, guard.entity)}", and there are none.'
    if not test.wording and (days := [each.value for each in test.walk() if _is_date(each)]):
        return f"takes effect only on {days[0]}." if guard.must_hold else f"is replaced from {days[0]}."
    if not guard.must_hold:
        whom = f" for every {words(guard.entity)} that comes to it" if guard.entity else ""
        return f'is passed over in {guard.rule.key.definition}, as "{test.wording}" holds{whom}.'
    unmet = search.unmet(test, guard.visits, guard.entity)
    condition = " and ".join(part.wording for part in unmet.parts)
    if "as before" in condition and unmet.within:
        condition = unmet.within[-1].name
    cells = [each.key for part in unmet.parts for each in part.walk() if isinstance(each, terms.InputValue)]
    everyone = unmet.entity == guard.entity and _is_every_row(guard, data)
    subject = f"no {words(unmet.entity)}{'' if everyone else ' that comes to it'} meets" if unmet.entity else ""
    quoted = "that" if condition == test.wording else f'"{condition}"'
    failure = f"{subject} {quoted}" if subject else f"{quoted} is not so"
    return f"applies only if {test.wording}, and {failure}.{_lacking(data, cells)}"


def _is_every_row(guard: Guard, data: Data) -> bool:
    return bool(guard.entity) and len({bound.get(THIS) for _, bound in guard.visits}) == data.rows[guard.entity].size


def _is_date(term: Term) -> TypeGuard[terms.Constant]:
    return isinstance(term, terms.Constant) and term.type.kind == "date"


def _lacking(data: Data, inputs: Collection[str]) -> str:
    """A sentence on those of the inputs that no row gives, if any."""
    names = []
    for entity, _, name in (key.partition(".") for key in inputs):
        rows = data.whole.rows[entity]
        if not rows.dates_of(name) and all(cell is None for cell in rows.columns.get(name) or ()):
            names.append(rows.entity.inputs[name].column)
    return f" The data gives no {listed(dict.fromkeys(names), 'or')}." if names else ""


def _plural(book: Rulebook, entity: str) -> str:
    return words(book.schema.entities[entity].plural) if entity else "rows"
