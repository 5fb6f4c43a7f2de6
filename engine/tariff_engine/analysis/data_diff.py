"""One version on two data sets, two dates or both: shares each row's difference among its causes.

Rows that have gone are taken out first, and rows that are new are put in last. In between, each input that differs
and each rule that turns on the date is switched in turn, forwards and then backwards, and takes its mean effect.
"""

from collections import defaultdict
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache
from typing import TypeAlias

from attrs import evolve

from tariff_engine.analysis.comparison import Comparison, compared
from tariff_engine.analysis.mixed_facts import EARLIER, LATER, ROWS, Aspect, FactsMixer, row_identity
from tariff_engine.analysis.results import Results, chosen_results, results_of, row_keys_of
from tariff_engine.analysis.run import Run, load_data, not_addable
from tariff_engine.core.numbers import ZERO, Number, number, round_to_total
from tariff_engine.core.periods import When, first_day
from tariff_engine.core.problems import Problem, TariffError, refusal
from tariff_engine.core.progress import with_progress
from tariff_engine.core.records import frozen
from tariff_engine.core.types import DATE, NUMBER
from tariff_engine.core.words import words
from tariff_engine.evaluation.data import Data
from tariff_engine.facts.dataset import Dataset
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.terms import Term

Values: TypeAlias = Mapping[Hashable, Number]
# An aspect of the data, the key of a rule that turns on the date, or CALENDAR for all else that the date decides.
Cause: TypeAlias = Aspect | str
CALENDAR = ""
_CALENDAR_TITLE = "the date itself"


@frozen(eq=False)
class DataDiff:
    """`shares` is in step with the comparison's rows. Each is by cause, and adds up to its row's difference."""

    comparison: Comparison
    earlier: When
    later: When
    shares: Sequence[Mapping[str, Number]]

    @property
    def notices(self) -> tuple[Problem, ...]:
        return self.comparison.notices


def data_diff(
    book: Rulebook, datasets: Sequence[Dataset], whens: Sequence[When], names: Sequence[str] = ()
) -> DataDiff:
    """Both sequences are (earlier, later). Periods are compared month by month."""
    key, *others = chosen_results(book, names)
    if (others and names) or book.rules[key].type.kind != "number":
        raise refusal("A difference is shared out for one result, which must be a number.", "Name it with --show.")
    pairs = _paired(*whens)
    data = [load_data(book, dataset, [key]) for dataset in datasets]
    runs = [Run(book, each, when, [key]) for each, when in zip(data, whens, strict=True)]
    if runs[LATER].period and not runs[LATER].accrual(key):
        raise not_addable(book.rules[key])
    sides = [results_of(run, run.values(), [key], run.notices()) for run in runs]
    shares: dict[Hashable, dict[str, Number]] = defaultdict(lambda: defaultdict(number))
    for pair in with_progress("Sharing out", pairs):
        for cause, before, after, weight in _Walk(book, key, data, pair).steps():
            for row in before.keys() | after.keys():
                shares[row][cause] += (after.get(row, ZERO) - before.get(row, ZERO)) * weight
    comparison = _side_by_side(book, sides)
    in_cents = comparison.type.unit.is_money
    rounded = [_rounded(shares[row_identity(row.key)], in_cents) for row in comparison.rows]
    return DataDiff(comparison, whens[EARLIER], whens[LATER], rounded)


def _paired(earlier: When, later: When) -> Sequence[tuple[When, When]]:
    if isinstance(earlier, date) and isinstance(later, date):
        return [(earlier, later)]
    if isinstance(earlier, date) or isinstance(later, date) or len(earlier.months) != len(later.months):
        raise refusal(f"{earlier} and {later} are not of the same length.", "Compare two days, or two equal periods.")
    return list(zip(evolve(earlier, by="month").parts, evolve(later, by="month").parts, strict=True))


def _side_by_side(book: Rulebook, sides: Sequence[Results]) -> Comparison:
    """A row that one side lacks counts as nothing there."""
    spellings = {row_identity(key): key for side in sides for key in side.keys}
    olds, news = ({row_identity(key): value for key, value in zip(s.keys, s.values[0], strict=True)} for s in sides)
    notices = tuple(dict.fromkeys(notice for side in sides for notice in side.notices))
    filled = (
        evolve(side, keys=list(spellings.values()), values=[[own.get(row, ZERO) for row in spellings]], notices=notices)
        for side, own in zip(sides, (olds, news), strict=True)
    )
    return compared(book, book, *filled)


def _rounded(shares: Mapping[str, Number], in_cents: bool) -> dict[str, Number]:
    amounts = round_to_total(list(shares.values()), 2) if in_cents else shares.values()
    return {cause: amount for cause, amount in zip(shares, amounts, strict=True) if amount}


class _Walk:
    """The way from one day or month to another."""

    def __init__(self, book: Rulebook, key: str, data: Sequence[Data], whens: tuple[When, When]) -> None:
        self.book, self.key, self.data, self.whens = book, key, data, whens
        self.days = [first_day(when) for when in whens]
        self.main = book.main_entity if book.main_entity in data[EARLIER].rows else ""
        earlier, later = (each.facts.on(day) for each, day in zip(data, self.days, strict=True))
        self.mixer = FactsMixer(earlier, later, self.main)
        self.dated = _dated_rules(book, key) if whens[EARLIER] != whens[LATER] else {}
        self.mixed = cache(self._mixed)
        self.mixed_data = cache(lambda later, rows: Data(self.mixer.mixed(later, rows)))

    def steps(self) -> Iterator[tuple[str, Values, Values, Number]]:
        """Each is a cause, the values before and after it, and how much of their difference counts."""
        old, new = (self._paid(side) for side in (EARLIER, LATER))
        gone, added = frozenset(old) - frozenset(new), frozenset(new) - frozenset(old)
        rows = [frozenset(self.mixer.identities(side, self.main) if self.main else ()) for side in (EARLIER, LATER)]
        staying = (rows[EARLIER] & rows[LATER]) - gone - added
        causes: list[Cause] = [*self.mixer.differences(), *self.dated]
        causes += [CALENDAR] * (self.whens[EARLIER] != self.whens[LATER])
        first, last = self._actual(EARLIER), self._actual(LATER)
        start, end = self.mixed(frozenset(), staying), self.mixed(frozenset(causes), staying)
        if start is None or end is None:
            yield "all the differences together", first, last, number(1)
            return
        plural = words(self.book.schema.entities[self.main].plural) if self.main else ""
        yield f"{plural} gone" if rows[EARLIER] - staying else _CALENDAR_TITLE, first, start, number(1)
        for order in (causes, causes[::-1]):
            yield from ((*step, number(1, 2)) for step in self._switched(order, staying))
        yield f"{plural} added" if rows[LATER] - staying else _CALENDAR_TITLE, end, last, number(1)

    def _switched(self, order: Sequence[Cause], rows: frozenset[Hashable]) -> Iterator[tuple[str, Values, Values]]:
        """A cause that cannot be costed yet waits its turn. Those that cannot stand apart are switched together."""
        done, waiting = frozenset[Cause](), list(order)
        while waiting:
            groups = [*([cause] for cause in waiting), *_pairs(waiting), waiting]
            group = next(each for each in groups if self.mixed(done.union(each), rows) is not None)
            before, after = self.mixed(done, rows), self.mixed(done.union(group), rows)
            assert before is not None and after is not None
            yield " + ".join(sorted(map(self._title, group))), before, after
            done, waiting = done.union(group), [cause for cause in waiting if cause not in group]

    def _title(self, cause: Cause) -> str:
        if isinstance(cause, str):
            return f"{self._named(cause)}, with the date" if cause else _CALENDAR_TITLE
        entity = self.book.schema.entities[cause[0]]
        table = entity.table or entity.plural
        return f"rows of {table}" if cause[1] == ROWS else f"{entity.inputs[cause[1]].column} in {table}"

    def _named(self, name: str) -> str:
        rule = self.book.rules.get(name)
        return rule.title if rule and rule.title else name

    def _actual(self, side: int) -> Values:
        run = Run(self.book, self.data[side], self.whens[side], [self.key])
        return _by_row(run, run.amounts(run.keys[0]))

    def _paid(self, side: int) -> list[Hashable]:
        """The main table's rows or, if the result rests on what they are paid, those that are paid anything."""
        for view in self.book.views_for("cost")[:1]:
            rule = self.book.rules[view.keys[0]]
            if rule.entity == self.main != "" and rule.key in self.book.dependencies([self.key]):
                run = Run(self.book, self.data[side], self.whens[side], [rule.key])
                if (values := _if_known(run)) is not None:
                    return [row for row, value in values.items() if value]
        return self.mixer.identities(side, self.main) if self.main else []

    def _mixed(self, later: frozenset[Cause], rows: frozenset[Hashable]) -> Values | None:
        """The result with these causes as they are later and the rest as earlier, if it can be worked out."""
        side = LATER if CALENDAR in later else EARLIER
        shifted = [key for name, keys in self.dated.items() if (name in later) != (side == LATER) for key in keys]
        book = _with_date_moved(self.book, shifted, self.days[side], self.days[1 - side])
        data = self.mixed_data(frozenset(cause for cause in later if isinstance(cause, tuple)), rows)
        return _if_known(Run(book, data, self.whens[side], [self.key]))


def _if_known(run: Run) -> Values | None:
    try:
        return _by_row(run, run.amounts(run.keys[0], unchecked=run.requirements))
    except TariffError:
        return None


def _pairs(causes: Sequence[Cause]) -> Iterator[list[Cause]]:
    return ([one, other] for at, one in enumerate(causes) for other in causes[at + 1 :])


def _by_row(run: Run, values: Sequence[Number]) -> Values:
    keys = row_keys_of(run.data, run.book.rules[run.keys[0]].entity)[1]
    return dict(zip(map(row_identity, keys), values, strict=True))


def _dated_rules(book: Rulebook, key: str) -> dict[str, list[str]]:
    """By name, the keys of the rules and their parts that test the date."""
    found = defaultdict(list)
    for rule in book.dependencies([key]).values():
        if any(_tests_of_the_date(book, rule.body)):
            found[rule.key.definition].append(str(rule.key))
    return found


def _tests_of_the_date(book: Rulebook, term: Term) -> Iterator[Term]:
    """Each use of the date that chooses a case or a row. One that chooses the day to judge belongs to the calendar."""
    if isinstance(term, terms.Compare | terms.DaysBetween) or (
        isinstance(term, terms.RuleValue) and term.type.kind not in ("date", "list")
    ):
        inside = list(term.walk())
        called = [each.key for each in inside if isinstance(each, terms.RuleValue) and _takes_today(each)]
        bodies = [term, *(rule.body for rule in book.dependencies(called).values())]
        if not any(isinstance(each, terms.OnDay) for body in bodies for each in body.walk()):
            yield from (each for each in inside if isinstance(each, terms.RunDate))
            return
    for child in term.children:
        yield from _tests_of_the_date(book, child)


def _takes_today(call: terms.RuleValue) -> bool:
    return any(isinstance(each, terms.RunDate) for each in call.walk())


def _with_date_moved(book: Rulebook, keys: Collection[str], today: date, other: date) -> Rulebook:
    """Those rules test `other` in place of `today`, and any other day as far from it."""
    months = (other.year - today.year) * 12 + other.month - today.month
    in_months = other.day == today.day
    count = terms.Constant(number(months if in_months else (other - today).days), type=NUMBER)

    def moved(rule: Rule) -> Rule:
        tests = set(_tests_of_the_date(book, rule.body))

        def shift(term: Term) -> Term | None:
            return terms.DateShift(term, count, "months" if in_months else "days", type=DATE) if term in tests else None

        return evolve(rule, body=rule.body.rewritten(shift))

    return evolve(book, rules={**book.rules, **{key: moved(book.rules[key]) for key in keys}})
