"""Collects what stops a calculation, and words it: like faults together, each with its row and its clause."""

import re
from collections.abc import Iterator
from datetime import date

from attrs import evolve

from tariff_engine.core.problems import Place, Problem, listed
from tariff_engine.core.words import capital
from tariff_engine.evaluation.data import Data
from tariff_engine.facts.faults import each_then_rest
from tariff_engine.facts.model import Rows
from tariff_engine.rulebook.model import Rule
from tariff_engine.rulebook.schema import Input

RowOf = tuple[str, int]
_LAST_SENTENCE = re.compile(r"(.*[.!?]) +([A-Z].*)", re.DOTALL)


class Faults:
    """A fault that lies in another month than that of `day` says so."""

    def __init__(self, data: Data, day: date) -> None:
        self.data, self.day = data, day
        self.is_cut_short = False
        self._tables: dict[str, Rule] = {}
        self._missing: dict[str, dict[int, tuple[Rule, date]]] = {}
        self._refusals: dict[tuple[str, str], dict[int, Problem]] = {}

    def any(self) -> bool:
        return bool(self._tables or self._missing or self._refusals)

    def add_missing_table(self, entity: str, user: Rule) -> None:
        self._tables.setdefault(entity, user)

    def add_missing(self, key: str, row: int, user: Rule, day: date) -> None:
        self._missing.setdefault(key, {}).setdefault(row, (user, day))

    def add_refusal(self, rule: Rule, row: RowOf | None, message: str, day: date) -> None:
        entity, index = row or ("", 0)
        problem = self._dated(worded(self.data.on(day), rule, row, message), day)
        self._refusals.setdefault((rule.key.owner if rule.original else rule.key, entity), {}).setdefault(
            index, problem
        )

    def problems(self) -> Iterator[Problem]:
        for entity, user in self._tables.items():
            table = self.data.rows[entity].entity.table
            remedy = f"Add {table}.csv to the data folder, or a sheet of that name, or give --table {table}=FILE."
            yield Problem(f"There is no {table} table, which {_cited(user)} needs.", remedy)
        absent: dict[str, list[str]] = {}
        for key, users in self._missing.items():
            rows, input = self._input(key)
            if input.name not in rows.columns and len(users) > 1 and min(users) < rows.listed:
                absent.setdefault(rows.entity.name, []).append(key)
            else:
                yield from self._missing_input(key, users)
        yield from map(self._absent_columns, absent.values())
        for (_, entity), problems in self._refusals.items():
            yield from self._capped(entity, problems, "the same fault")
        if self.is_cut_short:
            yield Problem("More rows have faults than were examined.", "Mend these, and run it again.")

    def _dated(self, problem: Problem, day: date) -> Problem:
        is_plain = (day.year, day.month) == (self.day.year, self.day.month) or str(day) in problem.cause
        return problem if is_plain else evolve(problem, cause=f"For {day}: {problem.cause}")

    def _input(self, key: str) -> tuple[Rows, Input]:
        entity, _, name = key.partition(".")
        rows = self.data.rows[entity]
        return rows, rows.entity.input_for(name)

    def _absent_columns(self, keys: list[str]) -> Problem:
        """One message for all that a table cannot supply."""
        rows, inputs = self._input(keys[0])[0], [self._input(key)[1] for key in keys]
        needs = []
        for key, input in zip(keys, inputs, strict=True):
            users = self._missing[key]
            names = listed((rows.label(row) for row in sorted(users)), most=5 if len(keys) == 1 else 2)
            needs.append(f"no {input.column}, which {_cited(users[min(users)][0])} needs for {names}")
        remedy = " ".join(f"Add and fill in the column {each.column}{_meaning(each)}" for each in inputs)
        remedy += f" To give every row one value, use --fill {rows.entity.table}.{inputs[-1].column}=VALUE."
        place = rows.locate(min(self._missing[keys[0]]), inputs[0].name)
        return Problem(f"The {rows.entity.table} table gives {'; and '.join(needs)}.", remedy, (place,))

    def _missing_input(self, key: str, users: dict[int, tuple[Rule, date]]) -> list[Problem]:
        rows, input = self._input(key)
        entity, column, table, meaning = rows.entity.name, input.column, rows.entity.table, _meaning(input)

        def describe(row: int) -> Problem:
            user, day = users[row]
            cause = f"{capital(self.data.title(entity, row))} has no {column}, which {_cited(user)} needs."
            if row >= rows.listed:
                remedy = f"Give it a row in the {table} table, with its {column}{meaning}"
                return self._dated(Problem(cause, remedy, (rows.locate(row, None),)), day)
            place = self.data.on(day).rows[entity].locate(row, input.name)
            return self._dated(Problem(cause, f"Fill in its {column}{meaning}", (place,)), day)

        return each_then_rest(sorted(users), describe, lambda row: rows.locate(row, None), f"no {column}")

    def _capped(self, entity: str, problems: dict[int, Problem], fault: str) -> list[Problem]:
        if not entity:
            return list(problems.values())
        locate = self.data.rows[entity].locate
        return each_then_rest(sorted(problems), problems.__getitem__, lambda row: locate(row, None), fault)


def worded(data: Data, rule: Rule, row: RowOf | None, message: str) -> Problem:
    """A rule's own message. Its last sentence, if it has several, is the remedy."""
    split = _LAST_SENTENCE.fullmatch(message)
    cause, remedy = split.groups() if split else (message, "")
    source = Place(rule.span.source.name, rule.span.line, note=str(rule.clause or ""))
    if not row:
        return Problem(capital(cause), remedy, (source,))
    place = data.rows[row[0]].locate(row[1], None)
    return Problem(f"{capital(data.title(*row))}: {capital(cause)}", remedy, (place, source))


def _meaning(input: Input) -> str:
    return f": {input.summary}" if input.summary else "."


def _cited(rule: Rule) -> str:
    return f"{rule.name} ({rule.clause.heading})" if rule.clause else rule.name
