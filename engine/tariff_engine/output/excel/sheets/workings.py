"""One version's workings on sheets: one for each entity, and one for the single values."""

from collections.abc import Mapping

from tariff_engine.analysis.results import TOTAL, adds_up, total_of
from tariff_engine.core.words import words
from tariff_engine.output.excel.compiler.columns import EditableValue, SheetColumn
from tariff_engine.output.excel.compiler.expressions import ENTRY_CELL
from tariff_engine.output.excel.compiler.version import AGREES, CompiledVersion
from tariff_engine.output.excel.sheets.cells import (
    LONGEST_SHEET_NAME,
    WorkbookWriter,
    Worksheet,
    address,
    height_for,
    in_own_row,
    put,
    put_formula,
    put_formulas,
    put_row,
    reference,
    shown,
    text_literal,
    width_for,
)
from tariff_engine.output.excel.sheets.inputs import InputSheet
from tariff_engine.output.excel.sheets.parameters import ParameterSheet

_CLAUSE_ROW, _NAME_ROW, _UNIT_ROW, _TOTAL_ROW, _FIRST_ROW = range(1, 6)
_ROLES = {"result": 0, "check": 1, "engine": 2, "working": 3, "order": 3, "input": 4}
_HEADINGS = {"check": "Formulas against the engine", "engine": "Engine's figure", "input": "Input, or its default"}
_LONGEST_NOTE, _COLUMNS_A_PAGE = 2_000, 9


class VersionSheets:
    """A formula names the columns that it uses. Each name is its sheet's own, so every version can use the rules'."""

    def __init__(self, book: WorkbookWriter, workings: CompiledVersion) -> None:
        self._book, self.letter, self.workings = book, workings.letter, workings
        self.title = workings.title
        self.columns: dict[str, list[SheetColumn]] = {}
        for entity, labels in workings.labels.items():
            rest = [each for each in workings.used if each.entity == entity and each not in labels]
            self.columns[entity] = [*labels, *sorted(rest, key=self._order)]
        self.sheets = {entity: book.sheet(_sheet_name(self.letter, entity)) for entity in self.columns}
        self._places = {column: at for columns in self.columns.values() for at, column in enumerate(columns)}

    def cell(self, column: SheetColumn, row: int = 0) -> str:
        return reference(self.sheets[column.entity], *self._position(column, row))

    def whole(self, first: SheetColumn, last: SheetColumn | None = None) -> str:
        corner = self._position(last or first, self.workings.size(first.entity) - 1)
        return reference(self.sheets[first.entity], *self._position(first, 0), corner)

    def write(self, inputs: Mapping[str, InputSheet], parameters: ParameterSheet) -> None:
        for entity, columns in self.columns.items():
            for column in columns:
                self._write_cells(column, self._formulas(column, inputs, parameters))
            self._define_names(entity)
            if entity:
                self._head_columns(entity)
            else:
                self._head_single_values()
            self._say_day(entity, parameters.date_cell(self.workings))

    def _say_day(self, entity: str, cell: str | None) -> None:
        """The date can be edited, so the title follows it. TEXT's codes for a date differ from language to language."""
        start = f"{self.title[:150]}, {'for each ' + words(entity) if entity else 'single values'}, on "
        sheet, title, style = self.sheets[entity], f"{start}{self.workings.day}", self._book.style("section")
        if cell is None:
            put(sheet, 0, 0, title, style)
        else:
            day = f'YEAR({cell})&"-"&TEXT(MONTH({cell}),"00")&"-"&TEXT(DAY({cell}),"00")'
            put_formula(sheet, 0, 0, f"{text_literal(start)}&{day}", title, style)

    def _order(self, column: SheetColumn) -> tuple[int, int]:
        results = list(self.workings.results.values())
        if column in results:
            return 0, results.index(column)
        return _ROLES["input" if column.entry else column.role], 0

    def _position(self, column: SheetColumn, row: int) -> tuple[int, int]:
        """Single values run down their sheet."""
        place = self._places[column]
        return (_FIRST_ROW + row, place) if column.entity else (_NAME_ROW + 1 + place, 1)

    def _formulas(self, column: SheetColumn, inputs: Mapping[str, InputSheet], parameters: ParameterSheet) -> list[str]:
        if column.formula is None:
            return []
        if column.entry is None:
            return [column.formula.text] * self.workings.size(column.entity)
        if isinstance(column.entry, EditableValue):
            cells = [parameters.cell(self.workings, column.entry.key)]
        else:
            rows = self.workings.rows[column.entity]
            cells = inputs[rows.entity.table].cells(rows, column.entry)
        return [column.formula.text.replace(ENTRY_CELL.text, cell) for cell in cells]

    def _write_heading(self, column: SheetColumn) -> None:
        book, sheet, at = self._book, self.sheets[column.entity], self._places[column]
        is_label = column in self.workings.labels[column.entity]
        side = "left" if is_label else "right"
        header = "header" if is_label or column.role in ("result", "check") else "minor header"
        put(sheet, _CLAUSE_ROW, at, None if is_label else _source(column), book.style("small", "wrapped", side))
        put(sheet, _NAME_ROW, at, column.name, book.style(header, side))
        put(sheet, _UNIT_ROW, at, _unit(column), book.style("small", side))
        _annotate(sheet, _NAME_ROW, at, column)
        sheet.set_column(at, at, self._width(column))
        if column.role == "result" and adds_up(column.type):
            total, style = total_of(column.values()), book.style("total", type=column.type)
            put_formula(sheet, _TOTAL_ROW, at, f"SUM({self.whole(column).rpartition('!')[2]})", total, style)
        elif column.entity in self.workings.checks:
            put(sheet, _TOTAL_ROW, at, None if at else TOTAL, book.style("total"))

    def _write_cells(self, column: SheetColumn, formulas: list[str]) -> None:
        sheet, (top, at) = self.sheets[column.entity], self._position(column, 0)
        side = "left" if column in self.workings.labels[column.entity] else "right"
        style = self._book.style(side, *["fixed"] * (not formulas), type=column.type)
        values = list(map(shown, column.values()))
        if formulas:
            put_formulas(sheet, top, at, formulas, values, style)
        else:
            for row, value in enumerate(values, top):
                put(sheet, row, at, value, style)
        if column.role == "check":
            self._book.alarm(sheet, (top, at, top + len(formulas) - 1, at), f'{address(top, at)}<>"{AGREES}"')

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

    def _head_single_values(self) -> None:
        book, sheet, columns = self._book, self.sheets[""], self.columns[""]
        put(sheet, 1, 0, "To change a parameter, edit it on the Parameters sheet.", book.style("note"))
        put_row(sheet, _NAME_ROW, ["Name", "Value", "Unit", "Clause"], book.style("header", "indented"))
        put(sheet, _NAME_ROW, 1, "Value", book.style("header", "right"))
        for column in columns:
            row, _ = self._position(column, 0)
            put(sheet, row, 0, column.name, book.style("indented", *["bold"] * (column.role == "result")))
            put_row(sheet, row, [_unit(column), _source(column)], book.style("note", "indented"), 2)
            _annotate(sheet, row, 0, column)
        for at, width in enumerate([max(len(each.name) for each in columns) + 5, 22, 18, 60]):
            sheet.set_column(at, at, width)
        sheet.freeze_panes(_NAME_ROW + 1, 0)
        sheet.set_portrait()
        sheet.fit_to_pages(1, 0)

    def _head_columns(self, entity: str) -> None:
        sheet, columns, labels = self.sheets[entity], self.columns[entity], len(self.workings.labels[entity])
        for column in columns:
            self._write_heading(column)
        sheet.set_row(_CLAUSE_ROW, min(height_for((_source(each), self._width(each)) for each in columns), 50))
        sheet.freeze_panes(_FIRST_ROW, min(labels, 2))
        sheet.repeat_rows(0, _UNIT_ROW)
        if check := self.workings.checks.get(entity):
            sheet.print_area(0, 0, _FIRST_ROW + self.workings.size(entity) - 1, self._places[check])
            sheet.fit_to_pages(1, 0)
        else:
            sheet.repeat_columns(0)
            sheet.fit_to_pages(1 + len(columns) // _COLUMNS_A_PAGE, 0)

    def _width(self, column: SheetColumn) -> int:
        total = [total_of(column.values())] if column.role == "result" and adds_up(column.type) else []
        return width_for([*column.values(), *total], column.type, max(14, min(len(column.name) + 3, 40)))


def _sheet_name(letter: str, entity: str) -> str:
    """Without its last word, the name would nearly spell a table, and the workbook would be refused as data."""
    ending = " workings" if entity else "single values"
    return f"{letter} {entity}"[: LONGEST_SHEET_NAME - len(ending)] + ending


def _annotate(sheet: Worksheet, row: int, at: int, column: SheetColumn) -> None:
    if note := "\n\n".join(filter(None, [str(column.clause or ""), column.note]))[:_LONGEST_NOTE]:
        height = sum(height_for([(line, 70)]) for line in note.splitlines())
        sheet.write_comment(row, at, note, {"width": 460, "height": height + 16})


def _unit(column: SheetColumn) -> str:
    return ", ".join(filter(None, [column.type.unit.label, "fixed value" * (column.formula is None)]))


def _source(column: SheetColumn) -> str:
    return (
        column.clause.heading
        if column.clause
        else _HEADINGS.get(column.role, "" if column.terms or column.entry else "For finding rows")
    )
