"""Settlement statements, findings and deadlines, as reports."""

from collections.abc import Iterator
from datetime import date

from attrs import evolve

from tariff_engine.analysis.findings import Findings
from tariff_engine.analysis.period_tables import PERIOD
from tariff_engine.analysis.results import totalled
from tariff_engine.analysis.settlement import Section, Statement
from tariff_engine.core.numbers import Number
from tariff_engine.core.periods import first_day
from tariff_engine.core.problems import Problem
from tariff_engine.core.records import frozen
from tariff_engine.core.tables import Column, Report, Table
from tariff_engine.core.types import DATE, YES_NO, spoken
from tariff_engine.core.words import words
from tariff_engine.output.text.formats import fitted
from tariff_engine.output.text.periods import in_cents, with_period_totals
from tariff_engine.output.writers import Writers
from tariff_engine.rulebook.model import Rule

_MONTH = Column("month", is_key=True)
_MESSAGE_WIDTH = 60


@frozen
class SettlementAnswer:
    statement: Statement
    by_month: bool

    @property
    def notices(self) -> tuple[Problem, ...]:
        return self.statement.notices


@frozen
class FindingsAnswer:
    version: str
    on: date
    findings: Findings

    @property
    def notices(self) -> tuple[Problem, ...]:
        return self.findings.notices


@frozen
class DueAnswer(FindingsAnswer):
    """What falls due from `since` through `until`. `outside` counts what falls due at other times."""

    since: date
    until: date | None
    outside: int


def findings_report(answer: FindingsAnswer, for_people: bool) -> Report:
    return Report(f"Under {answer.version}, on {answer.on}", tuple(findings_tables(answer.findings, for_people)))


def deadlines_report(answer: DueAnswer, for_people: bool) -> Report:
    title = f"Under {answer.version}, on {answer.on}: due from {answer.since}"
    title += f" through {answer.until}" if answer.until else ""
    summary = (f"Outside these dates: {answer.outside:,} more. See --since and --until.",) if answer.outside else ()
    return Report(title, tuple(deadline_tables(answer.findings, for_people)), summary)


def statement_report(answer: SettlementAnswer, for_people: bool) -> Report:
    statement, by_month = answer.statement, answer.by_month
    first, last = statement.months[0], statement.months[-1]
    period = f"{first:%B %Y}, judged on {first}" if first == last else f"{first:%B %Y} to {last:%B %Y}"
    tables = [_monthly(each) if by_month else _whole(each) for each in statement.sections]
    if for_people:
        tables = [each for table in tables for each in with_period_totals(table, statement.on)]
    tables += map(_whole, statement.events)
    tables += findings_tables(statement.findings, for_people) if statement.findings else ()
    tables += map(_monthly, statement.reconciliations)
    summary = tuple(map(_reconciling_line, statement.reconciliations))
    report = Report(f"Settlement under {statement.book.version} for {period}", tuple(tables), summary)
    return in_cents(report, statement.on) if for_people else report


def findings_tables(findings: Findings, for_people: bool) -> Iterator[Table]:
    rows = [(_clause(each.rule), each.subject, _fitted(each.message, for_people)) for each in findings.found]
    yield Table(tuple(map(Column, ("clause", "about", "finding"))), rows, "Findings")
    yield from _not_checked(findings, "Not checked", for_people)


def deadline_tables(findings: Findings, for_people: bool) -> Iterator[Table]:
    rows = [
        (each.due, each.is_done, _clause(each.rule), each.subject, _fitted(each.message, for_people))
        for each in findings.found
    ]
    columns = Column("due", DATE), Column("done", YES_NO), *map(Column, ("clause", "about", "what"))
    yield Table(columns, rows, "Deadlines")
    yield from _not_checked(findings, "Not worked out", for_people)


def _not_checked(findings: Findings, title: str, for_people: bool) -> Iterator[Table]:
    grouped: dict[tuple[str, str], list[str]] = {}
    for each in findings.not_checked:
        grouped.setdefault((_clause(each.rule), each.reason), []).append(each.rule.name)
    rows = [(clause, _fitted(", ".join(names), for_people, 40), why) for (clause, why), names in grouped.items()]
    if rows:
        yield Table(tuple(map(Column, ("clause", "rule", "because"))), rows, title)


def _clause(rule: Rule) -> str:
    clause = rule.clause
    return "" if clause is None else f"§ {clause.section}" if clause.section else clause.title


def _fitted(text: str, for_people: bool, width: int = _MESSAGE_WIDTH) -> str:
    return fitted(text, width) if for_people else text


def _whole(section: Section) -> Table:
    return section.results.table(section.view.title)


def _monthly(section: Section) -> Table:
    results = section.results.divided("month")
    table = results.table()
    at = table.columns.index(PERIOD) if PERIOD in table.columns else len(table.columns)
    month = f"{first_day(results.on):%Y-%m}"
    rows = sorted(
        ((*(row[at : at + 1] or [month]), *row[:at], *row[at + 1 :]) for row in table.rows), key=lambda row: row[0]
    )
    table = Table((_MONTH, *table.columns[:at], *table.columns[at + 1 :]), rows, section.view.title)
    return totalled(table) if len(rows) > 1 else evolve(table, total=None)


def _reconciling_line(section: Section) -> str:
    """Such a view lists the amounts that add up, then what they must equal, then what is left over."""
    results = section.results.divided("")
    first, *parts, total, left = ((rule, values[0]) for rule, values in zip(results.rules, results.values, strict=True))

    def said(rule: Rule, value: Number) -> str:
        return f"{words(rule.name)} {spoken(value, rule.type)}"

    line = said(*first) + "".join(f" {'-' if v < 0 else '+'} {said(rule, abs(v))}" for rule, v in parts if v)
    if left[1]:
        return f"Not reconciled: {line}, against {said(*total)}; {said(*left)}."
    return f"Reconciled: {line} = {said(*total)}."


SETTLE = Writers(statement_report)
FINDINGS = Writers(findings_report)
DUE = Writers(deadlines_report)
