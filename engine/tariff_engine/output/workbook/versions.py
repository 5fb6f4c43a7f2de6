"""One version's workings on sheets: one for each entity, and one for the single values."""

from collections.abc import Mapping

from tariff_engine.analysis.results import TOTAL, adds_up, total_of
from tariff_engine.output.workbook.cells import (
    Book,
    address,
    height_for,
    in_own_row,
    put,
    put_formula,
    reference,
    shown,
    width_for,
)
from tariff_engine.output.workbook.columns import TYPED_CELL, Column, Setting
from tariff_engine.output.workbook.inputs import InputSheet
from tariff_engine.output.workbook.parameters import ParameterSheet
from tariff_engine.output.workbook.workings import AGREES, Workings

_CLAUSE_ROW, _NAME_ROW, _UNIT_ROW, _TOTAL_ROW, _FIRST_ROW = range(1, 6)
_ROLES = {"result": 0, "check": 1, "engine": 2, "working": 3, "order": 3, "input": 4}
_HEADINGS = {"check": "Formulas against the engine", "engine": "Engine's figure", "input": "Input, or its default"}
_LONGEST_NOTE = 2_000


class VersionSheets:
    """A formula names the columns that it uses. Each name is its sheet's own, so every version can use the rules'."""

    def __init__(self, book: Book, letter: str, workings: Workings) -> None:
        self._book, self.letter, self.workings = book, letter, workings
        self.title = f"{letter}: {workings.book.version}"
        self.columns: dict[str, list[Column]] = {}
        for entity, labels in workings.labels.items():
            rest = [each for each in workings.used if each.entity == entity and each not in labels]
            self.columns[entity] = [*labels, *sorted(rest, key=lambda each: _ROLES[each.role])]
        self.sheets = {entity: book.sheet(f"{letter} {entity or 'shared'} workings") for entity in self.columns}
        self._places = {column: at for columns in self.columns.values() for at, column in enumerate(columns)}

    def cell(self, column: Column, row: int = 0) -> str:
        return reference(self.sheets[column.entity], _FIRST_ROW + row, self._places[column])

    def whole(self, first: Column, last: Column | None = None) -> str:
        corner = _FIRST_ROW + self.workings.size(first.entity) - 1, self._places[last or first]
        return reference(self.sheets[first.entity], _FIRST_ROW, self._places[first], corner)

    def write(self, inputs: Mapping[str, InputSheet], parameters: ParameterSheet) -> None:
        for entity, columns in self.columns.items():
            for column in columns:
                self._write_heading(column)
                self._write_cells(column, self._formulas(column, inputs, parameters))
            self._define_names(entity)
            self._lay_out(entity)

    def _formulas(self, column: Column, inputs: Mapping[str, InputSheet], parameters: ParameterSheet) -> list[str]:
        if column.formula is None:
            return []
        if column.typed_in is None:
            return [column.formula.text] * self.workings.size(column.entity)
        if isinstance(column.typed_in, Setting):
            cells = [parameters.cell(self.workings, column.typed_in.key)]
        else:
            rows = self.workings.data.rows[column.entity]
            cells = inputs[rows.entity.table].cells(rows, column.typed_in)
        return [column.formula.text.replace(TYPED_CELL.text, cell) for cell in cells]

    def _write_heading(self, column: Column) -> None:
        book, sheet, at = self._book, self.sheets[column.entity], self._places[column]
        is_label = column in self.workings.labels[column.entity]
        side = "left" if is_label else "right"
        header = "header" if is_label or column.role in ("result", "check") else "minor header"
        put(sheet, _CLAUSE_ROW, at, None if is_label else _source(column), book.style("small", "wrapped", side))
        put(sheet, _NAME_ROW, at, column.name, book.style(header, side))
        unit = [column.type.unit.label, "a value" * (column.formula is None)]
        put(sheet, _UNIT_ROW, at, ", ".join(filter(None, unit)) or None, book.style("small", side))
        if note := "\n\n".join(filter(None, [str(column.clause or ""), column.note]))[:_LONGEST_NOTE]:
            height = height_for((line, 70) for line in [note]) + 15 * note.count("\n")
            sheet.write_comment(_NAME_ROW, at, note, {"width": 460, "height": height * 4 // 3 + 10})
        sheet.set_column(at, at, self._width(column))
        if column.role == "result" and column.entity and adds_up(column.type):
            total, style = total_of(column.values()), book.style("total", type=column.type)
            put_formula(sheet, _TOTAL_ROW, at, f"SUM({self.whole(column).rpartition('!')[2]})", total, style)
        elif column.entity in self.workings.checks and column.entity:
            put(sheet, _TOTAL_ROW, at, None if at else TOTAL, book.style("total"))

    def _write_cells(self, column: Column, formulas: list[str]) -> None:
        sheet, at = self.sheets[column.entity], self._places[column]
        side = "left" if column in self.workings.labels[column.entity] else "right"
        style = self._book.style(side, *["fixed"] * (not formulas), type=column.type)
        for row, value in enumerate(map(shown, column.values())):
            if formulas:
                put_formula(sheet, _FIRST_ROW + row, at, formulas[row], value, style)
            else:
                put(sheet, _FIRST_ROW + row, at, value, style)
        if column.role == "check":
            corners = _FIRST_ROW, at, _FIRST_ROW + len(formulas) - 1, at
            self._book.alarm(sheet, corners, f'{address(_FIRST_ROW, at)}<>"{AGREES}"')

    def _define_names(self, entity: str) -> None:
        used = (self.workings.columns.named_in(each.formula) for each in self.columns[entity])
        for name, column in {name: column for each in used for name, column in each.items()}.items():
            if name != column.name:
                target = self.whole(column)
            elif column.entity:
                target = in_own_row(self.sheets[column.entity], self._places[column])
            else:
                target = self.cell(column)
            self._book.define(name, target, self.sheets[entity])

    def _lay_out(self, entity: str) -> None:
        sheet, columns, labels = self.sheets[entity], self.columns[entity], len(self.workings.labels[entity])
        subject = f"for each {entity.replace('_', ' ')}" if entity else "that all rows share"
        put(sheet, 0, 0, f"{self.title}, workings {subject}", self._book.style("section"))
        sheet.set_row(_CLAUSE_ROW, min(height_for((_source(each), self._width(each)) for each in columns), 50))
        sheet.freeze_panes(_FIRST_ROW, min(labels, 2))
        sheet.repeat_rows(0, _UNIT_ROW)
        if check := self.workings.checks.get(entity):
            sheet.print_area(0, 0, _FIRST_ROW + self.workings.size(entity) - 1, self._places[check])
            sheet.fit_to_pages(1, 0)
        elif labels:
            sheet.repeat_columns(0)

    def _width(self, column: Column) -> int:
        total = [total_of(column.values())] if column.role == "result" and adds_up(column.type) else []
        return width_for([*column.values(), *total], column.type, max(14, min(len(column.name) + 3, 40)))


def _source(column: Column) -> str:
    return column.clause.heading if column.clause else _HEADINGS.get(column.role, "")
