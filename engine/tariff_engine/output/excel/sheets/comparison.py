"""Each result under every version, side by side, with each alternative's difference from the base."""

from collections.abc import Sequence
from typing import Any

from tariff_engine.analysis.comparison import CHANGED
from tariff_engine.analysis.results import TOTAL, adds_up, total_of
from tariff_engine.core.records import define
from tariff_engine.core.types import Type
from tariff_engine.core.words import words
from tariff_engine.output.excel.compiler.expressions import DASH
from tariff_engine.output.excel.sheets.cells import (
    WorkbookWriter,
    Worksheet,
    address,
    height_for,
    put,
    put_formula,
    reference,
    shown,
    width_for,
)
from tariff_engine.output.excel.sheets.workings import VersionSheets
from tariff_engine.rulebook.model import Rule

SAME = "same"
# A difference is rounded to so many places, or binary arithmetic would leave specks where nothing changed.
PLACES = 6
_RESULT_ROW, _HEADER_ROW, _TOTAL_ROW, _FIRST_ROW = range(1, 5)
_WIDTH = 17


@define
class DifferenceFormulas:
    """The range and the values of one alternative's differences from the base, for the summary to count."""

    cells: str
    values: list[Any]


class ComparedResult:
    def __init__(self, rule: Rule, versions: Sequence[VersionSheets]) -> None:
        self.rule, self.versions = rule, versions
        self.columns = {each: each.workings.results[rule.key] for each in versions if rule.key in each.workings.results}
        self.alternatives = [each for each in versions[1:] if each in self.columns and versions[0] in self.columns]
        self.differences: dict[VersionSheets, DifferenceFormulas] = {}

    @property
    def title(self) -> str:
        unit = self.rule.type.unit.label
        return words(self.rule.name).capitalize() + (f" ({unit})" if unit else "")


def difference(type: Type, cells: tuple[str, str], before: Any, after: Any) -> tuple[str, Any]:
    """Returns the formula for a difference between two cells, and its value."""
    if type.kind == "number":
        return f"ROUND({cells[1]}-{cells[0]},{PLACES})", round(after - before, PLACES)
    return f'IF({cells[0]}={cells[1]},"{SAME}","{CHANGED}")', SAME if before == after else CHANGED


def difference_style(book: WorkbookWriter, type: Type, *names: str) -> Any:
    return book.style("right", *names, type=type if adds_up(type) else None, is_signed=True)


def write_comparison(book: WorkbookWriter, sheet: Worksheet, results: Sequence[ComparedResult]) -> None:
    """The results are of one entity. Rows are matched by key, since a version may have rows that another lacks."""
    entity = results[0].rule.entity
    rows: dict[str, dict[VersionSheets, int]] = {}
    for version in dict.fromkeys(version for result in results for version in result.columns):
        for row, key in enumerate(version.workings.key_texts(entity)):
            rows.setdefault(key, {})[version] = row
    table = _ComparisonTable(book, sheet, list(rows.values()))
    labels = table.write_labels(entity)
    ends = [table.write_result(result) for result in results]
    put(sheet, 0, 0, f"By {words(entity)}", book.style("title"))
    sheet.set_row(_HEADER_ROW, height_for((each.title, _WIDTH - 2) for each in results[0].versions))
    sheet.freeze_panes(_FIRST_ROW, labels)
    sheet.repeat_rows(_RESULT_ROW, _HEADER_ROW)
    sheet.print_area(0, 0, _FIRST_ROW + len(rows) - 1, ends[0] - 1)
    sheet.fit_to_pages(1, 0)
    if ends[0] <= 5:
        sheet.set_portrait()


@define
class _ComparisonTable:
    book: WorkbookWriter
    sheet: Worksheet
    # For each row, its index under each version that has it.
    rows: Sequence[dict[VersionSheets, int]]
    next_column: int = 0

    def write_labels(self, entity: str) -> int:
        homes = [next(iter(each.items())) for each in self.rows]
        for part, label in enumerate(homes[0][0].workings.labels[entity]):
            cells = [(version, version.workings.labels[entity][part], row) for version, row in homes]
            filled = [(version.cell(column, row), column.values()[row]) for version, column, row in cells]
            at = self._add(label.name.removeprefix(f"{entity}_"), label.type, filled, "left")
            put(self.sheet, _TOTAL_ROW, at, None if at else TOTAL, self.book.style("total"))
        return self.next_column

    def write_result(self, result: ComparedResult) -> int:
        type, base = result.rule.type, result.versions[0]
        put(self.sheet, _RESULT_ROW, self.next_column, result.title, self.book.style("section"))
        places, values = {}, {}
        for version, column in result.columns.items():
            found = [each.get(version) for each in self.rows]
            cells = [("", None) if row is None else (version.cell(column, row), column.values()[row]) for row in found]
            places[version], values[version] = self._add(version.title, type, cells), [value for _, value in cells]
        for version in result.alternatives:
            cells = [
                difference(type, (address(row, places[base]), address(row, places[version])), before, after)
                if before is not None and after is not None
                else ("", None)
                for row, (before, after) in enumerate(zip(values[base], values[version], strict=True), _FIRST_ROW)
            ]
            at = self._add(f"{version.letter} less {base.letter}", type, cells, is_difference=True)
            whole = reference(self.sheet, _FIRST_ROW, at, (_FIRST_ROW + len(cells) - 1, at))
            result.differences[version] = DifferenceFormulas(whole, [value for _, value in cells])
        self.sheet.set_column(self.next_column, self.next_column, 2)
        self.next_column += 1
        return self.next_column - 1

    def _add(
        self,
        heading: str,
        type: Type,
        cells: Sequence[tuple[str, Any]],
        side: str = "right",
        is_difference: bool = False,
    ) -> int:
        book, sheet, at = self.book, self.sheet, self.next_column
        self.next_column += 1
        style, total_style = (
            difference_style(book, type, *names) if is_difference else book.style(side, *names, type=type)
            for names in ([], ["total"])
        )
        put(sheet, _HEADER_ROW, at, heading, book.style("header", side))
        for row, (formula, value) in enumerate(cells, _FIRST_ROW):
            if formula:
                put_formula(sheet, row, at, formula, shown(value), style)
            else:
                put(sheet, row, at, DASH, style)
        values = [value for _, value in cells]
        if adds_up(type):
            values.append(total_of(values))
            span = f"{address(_FIRST_ROW, at)}:{address(_FIRST_ROW + len(cells) - 1, at)}"
            put_formula(sheet, _TOTAL_ROW, at, f"SUM({span})", values[-1], total_style)
        else:
            put(sheet, _TOTAL_ROW, at, None, total_style)
        sheet.set_column(at, at, width_for(values, type, _WIDTH))
        return at
