"""The first sheet: the answer, the totals and differences, and whether they can still be trusted."""

from collections.abc import Sequence
from typing import Any

from tariff_engine.analysis.comparison import CHANGED
from tariff_engine.analysis.results import adds_up, total_of
from tariff_engine.core.numbers import grouped, round_half_away
from tariff_engine.core.words import words
from tariff_engine.output.excel.compiler.expressions import serial
from tariff_engine.output.excel.sheets.cells import (
    WorkbookWriter,
    Worksheet,
    address,
    height_for,
    put,
    put_formula,
    put_paragraph,
    put_row,
    shown,
    text_literal,
)
from tariff_engine.output.excel.sheets.comparison import ComparedResult, difference, difference_style
from tariff_engine.output.excel.sheets.guards import WorkbookCheck
from tariff_engine.output.excel.sheets.workings import VersionSheets

_LABEL_WIDTH, _WIDTH = 56, 20
_SOUND = "Edit a yellow cell on Parameters or an input sheet, and these figures follow."
_SPOILED = "These figures may be wrong: see the checks below."
# A formula may hold 8,192 characters, so a guard's counts are added up in parts, out of sight to the right.
_COUNTS_A_CELL, _PARTS_COLUMN = 30, 40


class SummarySheet:
    def __init__(self, book: WorkbookWriter, sheet: Worksheet, versions: Sequence[VersionSheets]) -> None:
        self.book, self.sheet, self.versions = book, sheet, versions
        self.last_column = max(2 * len(versions) - 1, 3)
        self.row = 0

    def write(self, results: Sequence[ComparedResult], guards: Sequence[WorkbookCheck]) -> None:
        book, sheet, versions = self.book, self.sheet, self.versions
        title = " against ".join(filter(None, [", ".join(each.title for each in versions[1:]), versions[0].title]))
        width = _LABEL_WIDTH + _WIDTH * self.last_column
        put_paragraph(sheet, 0, range(self.last_column + 1), width, title, book.style("title", "wrapped"))
        sheet.set_row(0, height_for([(title, width * 2 // 3)]) * 3 // 2)
        totalled = [each for each in results if adds_up(each.rule.type) or not each.rule.entity]
        answers = results[0].alternatives if adds_up(results[0].rule.type) else []
        self.row = status_row = 3 + len(answers)
        if totalled:
            self._write_totals(totalled, answers)
        if any(each.differences for each in results):
            self._write_tallies(results)
        self._write_guards(guards, status_row)
        sheet.set_column(0, 0, _LABEL_WIDTH)
        sheet.set_column(1, self.last_column, _WIDTH)
        sheet.hide_gridlines(2)
        sheet.print_area(0, 0, self.row, self.last_column)
        sheet.fit_to_pages(1, 0)

    def say_day(self, date_cells: Sequence[str], what_ifs: Sequence[str]) -> None:
        day, style = self.versions[0].workings.day, self.book.style("note")
        said, edited = f"These formulas are for {day}.", "These formulas are for the dates on Parameters, as edited."
        is_as_run = ",".join(f"{cell}={serial(day)}" for cell in date_cells) or "TRUE"
        put_formula(self.sheet, 1, 0, f'IF(AND({is_as_run}),"{said}","{edited}")', said, style)
        if what_ifs:
            altered = f"The input sheets hold the data as altered: {'; '.join(what_ifs)}."
            put(self.sheet, 2, 0, altered, self.book.style("alarm"))

    def _start_table(self, title: str, headings: Sequence[str | None]) -> None:
        self.row += 2
        put(self.sheet, self.row, 0, title, self.book.style("header"))
        padded = [*headings, *[None] * (self.last_column - len(headings))]
        put_row(self.sheet, self.row, padded, self.book.style("header", "right"), 1)
        self.sheet.set_row(self.row, height_for((each or "", _WIDTH - 2) for each in padded))

    def _start_row(self, label: str, *styles: str) -> None:
        self.row += 1
        put_row(self.sheet, self.row, [label, *[None] * self.last_column], self.book.style("ruled", "top", *styles))

    def _difference_column(self, version: VersionSheets) -> int:
        return len(self.versions) + self.versions.index(version)

    def _difference_headings(self) -> list[str]:
        return [f"{each.letter} less {self.versions[0].letter}" for each in self.versions[1:]]

    def _write_totals(self, results: Sequence[ComparedResult], answers: Sequence[VersionSheets]) -> None:
        book, sheet, base = self.book, self.sheet, self.versions[0]
        self._start_table("Totals", [*(each.title for each in self.versions), *self._difference_headings()])
        for result in results:
            type, styles = result.rule.type, ["ruled", *["bold"] * (result is results[0])]
            self._start_row(result.title, *styles)
            totals: dict[VersionSheets, Any] = {}
            for at, version in enumerate(self.versions, 1):
                if (column := result.columns.get(version)) is None:
                    put(sheet, self.row, at, "no such result", book.style("note", "right", "ruled"))
                    continue
                formula = f"SUM({version.whole(column)})" if column.entity else version.cell(column)
                totals[version] = total_of(column.values()) if column.entity else shown(column.values()[0])
                put_formula(sheet, self.row, at, formula, totals[version], book.style("right", *styles, type=type))
            for version in result.alternatives:
                cells = address(self.row, 1), address(self.row, 1 + self.versions.index(version))
                formula, change = difference(type, cells, totals[base], totals[version])
                at = self._difference_column(version)
                put_formula(sheet, self.row, at, formula, change, difference_style(book, type, *styles))
                if result is results[0] and version in answers:
                    self._write_answer(3 + answers.index(version), result, version, address(self.row, at), change)
        self.row += 1
        note = "Each line is its own result, so they need not add up. Cells show cents, but only the rules round."
        put(sheet, self.row, 0, note, book.style("small"))

    def _write_answer(self, row: int, result: ComparedResult, version: VersionSheets, cell: str, change: Any) -> None:
        name, per = words(result.rule.name), result.rule.type.unit.label.removeprefix("$")
        start = f"From {self.versions[0].letter} to {version.letter}, the {'total ' * bool(result.rule.entity)}{name} "
        movement = f'IF({cell}>0,"rises","falls")&" by $"&FIXED(ABS({cell}),2)&"{per}."'
        formula = f'{text_literal(start)}&IFERROR(IF({cell}=0,"stays the same.",{movement}),"cannot be compared.")'
        said = f"{'rises' if change > 0 else 'falls'} by ${grouped(round_half_away(abs(change), 2), 2)}{per}."
        put_formula(
            self.sheet, row, 0, formula, start + (said if change else "stays the same."), self.book.style("answer")
        )

    def _write_tallies(self, results: Sequence[ComparedResult]) -> None:
        self._start_table("Who gains and who loses", [*[None] * len(self.versions), *self._difference_headings()])
        tallied = [each for each in results if each.differences]
        for result in (
            each
            for each in tallied
            if each is tallied[0] or not adds_up(each.rule.type) or each.rule.entity != tallied[0].rule.entity
        ):
            rule = result.rule
            plural = next(iter(result.columns)).workings.book.schema.entities[rule.entity].plural
            tests = {"rises": ">0", "falls": "<0"} if rule.type.kind == "number" else {"changes": CHANGED}
            for verb, criterion in tests.items():
                self._start_row(words(f"{plural.capitalize()} whose {rule.name} {verb}"))
                for version, column in result.differences.items():
                    count = sum(_meets(value, criterion) for value in column.values if value is not None)
                    formula, style = f'COUNTIF({column.cells},"{criterion}")', self.book.style("count", "ruled")
                    put_formula(self.sheet, self.row, self._difference_column(version), formula, count, style)

    def _write_guards(self, guards: Sequence[WorkbookCheck], status_row: int) -> None:
        book, sheet, faults = self.book, self.sheet, []
        self._start_table("Checks", ["Count"])
        for guard in guards:
            self._start_row(guard.label)
            cell = address(self.row, 1)
            put_formula(sheet, self.row, 1, self._added(guard.counts), 0, book.style("count", "ruled", "top"))
            style = book.style("note", "ruled", "wrapped", "indented")
            put_paragraph(
                sheet, self.row, range(2, self.last_column + 1), _WIDTH * (self.last_column - 1), guard.advice, style
            )
            put_formula(sheet, self.row, 2, f'IF(IFERROR({cell},1)=0,"None.","{guard.advice}")', "None.", style)
            if guard.is_fault:
                faults.append(cell)
                book.alarm(sheet, (self.row, 0, self.row, self.last_column), f"IFERROR(${cell},1)>0")
        is_sound = f"IFERROR({'+'.join(faults)},1)=0"
        put_formula(sheet, status_row, 0, f'IF({is_sound},"{_SOUND}","{_SPOILED}")', _SOUND, book.style("note"))
        book.alarm(sheet, (status_row, 0, status_row, self.last_column), f'${address(status_row, 0)}="{_SPOILED}"')

    def _added(self, counts: Sequence[str]) -> str:
        if len(counts) <= _COUNTS_A_CELL:
            return "+".join(counts)
        starts = range(0, len(counts), _COUNTS_A_CELL)
        first = self.last_column + _PARTS_COLUMN
        for at, start in enumerate(starts, first):
            put_formula(self.sheet, self.row, at, "+".join(counts[start : start + _COUNTS_A_CELL]), 0)
        return f"SUM({address(self.row, first)}:{address(self.row, first + len(starts) - 1)})"


def _meets(value: Any, criterion: str) -> bool:
    return bool(value == CHANGED if criterion == CHANGED else value > 0 if criterion == ">0" else value < 0)
