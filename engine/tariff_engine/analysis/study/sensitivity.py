"""How far each input and each reading moves the packages' differences, tried one at a time."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TypeAlias

from attrs import evolve

from tariff_engine.analysis.study.amounts import Grid, Release, StudyCase, totals
from tariff_engine.analysis.study.model import Driver, DriverCase, Sensitivity
from tariff_engine.core.numbers import ZERO, Number, number, plain, round_half_away
from tariff_engine.core.problems import Problem, refusal, suggest
from tariff_engine.core.progress import with_progress
from tariff_engine.core.records import frozen
from tariff_engine.core.types import NUMBER
from tariff_engine.core.units import Measures
from tariff_engine.core.words import capital, labelled, words
from tariff_engine.rulebook.settings import read_literal, with_values

_USUAL_FACTORS = number(9, 10), number(11, 10)
# A label, the altered case, and the packages that the alteration can reach.
_Trial: TypeAlias = tuple[str, StudyCase, list[int]]


@frozen
class InputRange:
    """`keys` are the inputs of one name in each table that has it, as `entity.input`."""

    title: str
    keys: tuple[str, ...]
    factors: Sequence[Number] = _USUAL_FACTORS


def usual_ranges(case: StudyCase) -> dict[str, InputRange]:
    """For each amount that the result reads and the data gives, by its column's name."""
    found: dict[str, InputRange] = {}
    for book, data in zip(case.books, case.data, strict=True):
        for key, input in book.inputs_read([case.key]).items():
            rows = data.rows[key.partition(".")[0]]
            tables = [rows, *([rows.history.later] if rows.history else [])]
            is_amount = input.type.kind == "number" and not input.whole and input.name not in rows.entity.keys
            if is_amount and any(any(each.columns.get(input.name, ())) for each in tables):
                known = found.get(input.column, InputRange(capital(labelled(input.title, input.column)), ()))
                found[input.column] = evolve(known, keys=tuple(dict.fromkeys([*known.keys, key])))
    return found


def chosen_range(usual: Mapping[str, InputRange], name: str, factors: Sequence[str]) -> InputRange:
    if name not in usual:
        raise refusal(f"{name} is not an amount that the data gives and the packages read.", suggest(name, usual))
    try:
        values = sorted(read_literal(text, NUMBER, Measures()) for text in factors)
    except ValueError:
        values = []
    if not values or values[0] < 0:
        raise refusal(f"The factors for {name} must be numbers, from 0 up.", f'Write {name} = ["80%", "120%"].')
    return evolve(usual[name], factors=values)


def sensitivity(case: StudyCase, given: Grid, ranges: Sequence[InputRange], release: Release) -> Sensitivity:
    drivers, obstacles, before = [], [], totals(given)
    trials = [*((each.title, list(_scalings(case, each))) for each in ranges), *_other_readings(case)]
    for title, cases in with_progress("Trying each input and reading", trials):
        found = []
        for label, altered, reached in cases:
            grid, problems = altered.price(given, reached)
            obstacles += [Problem(f"Not priced: “{title}” {label}. {each.cause}") for each in problems[:1]]
            after = totals(grid)
            shifts: list[Number | None] = [ZERO]
            for old, new in zip(before[1:], after[1:], strict=True):
                shift = new - old - (after[0] - before[0]) if old and new and before[0] and after[0] else None
                shifts.append(round_half_away(shift.value, 2) if shift and release([shift]) else None)
            found.append(DriverCase(label, tuple(shifts)))
        drivers.append(Driver(title, tuple(found)))
    # Each row is rounded to the cent, so a shift of a few cents says nothing.
    noise = number(1, 50) * sum(len(each.values) for each in given[0] or ())
    moving = sorted((each for each in drivers if each.swing > noise), key=lambda each: -each.swing)
    return Sensitivity(tuple(moving), len(drivers), tuple(obstacles))


def _scaled(factor: Number, row: int, cell: Number | None) -> Number | None:
    return cell and cell * factor


def _scalings(case: StudyCase, input: InputRange) -> Iterator[_Trial]:
    reached = [at for at, book in enumerate(case.books) if book.inputs_read([case.key]).keys() & input.keys]
    for factor in input.factors:
        scaled = case
        for key in input.keys:
            scaled = evolve(case, data=[data.with_cells(key, partial(_scaled, factor)) for data in scaled.data])
        yield f"at {plain(factor * 100)}%", scaled, reached


def _other_readings(case: StudyCase) -> Iterator[tuple[str, list[_Trial]]]:
    """A package that sets a reading otherwise than the rest is defined by it, and so keeps it."""
    read = [book.dependencies([case.key]) for book in case.books]
    readings = {key: rule for each in read for key, rule in each.items() if rule.kind == "reading" and rule.is_result}
    for key, reading in readings.items():
        having = [at for at, each in enumerate(read) if key in each]
        are_alike = len({case.books[at].rules[key].value for at in having}) == 1
        free = [at for at in having if are_alike or key not in case.books[at].settings]
        for option in reading.type.options:
            if reached := [at for at in free if case.books[at].rules[key].value != option]:
                books = [
                    with_values(book, {key: option}) if at in reached else book for at, book in enumerate(case.books)
                ]
                title = capital(labelled(reading.title, reading.name))
                yield title, [(f"read as “{words(option)}”", evolve(case, books=books), reached)]
