"""The sheets of a study's results: the matrix, the years, and the rest, as the engine's values."""

from collections.abc import Mapping, Sequence

from tariff_engine.analysis.study.model import StudyResults
from tariff_engine.core.periods import when_in_words
from tariff_engine.core.tables import Column, Table
from tariff_engine.output.excel.sheets.cells import (
    INK,
    MUTED,
    Style,
    WorkbookWriter,
    Worksheet,
    height_for,
    put,
    put_paragraph,
    width_for,
)
from tariff_engine.output.study_summary import DifferenceColumn, SummaryPart, headline, summary_parts

_SHEET_NAMES = {
    "matrix": "Design matrix",
    "cost": "Cost of each package",
    "years": "Difference by year",
    "scenarios": "Cost in each scenario",
    "payers": "Who pays",
    "sensitivity": "What moves the answer",
    "elections": "Who gains by electing",
}
_COLOURS = INK, "#D97706", "#0F766E", "#9D174D", "#6D28D9", "#4D7C0F"
_LEAST_WIDTH, _TEXT_WIDTH, _PAGE_WIDTH = 16, 46, 110
_CHART_ROWS, _BARS = 19, 10
_FIXED = "These are the engine's figures for the data as run. They do not follow an edit to another sheet."


def write_study(book: WorkbookWriter, results: StudyResults, has_workings: bool) -> None:
    order = list(_SHEET_NAMES)
    for part in sorted(summary_parts(results), key=lambda part: order.index(part.name)):
        sheet = _PartSheet(book, book.sheet(_SHEET_NAMES[part.name], INK), part.tables)
        if part.name == "matrix":
            sheet.say(results.title, "title")
            edition = "Public edition" * bool(results.min_owners)
            sheet.say(", ".join(filter(None, [results.committee, when_in_words(results.when), edition])), "note")
            sheet.say(headline(results), "answer")
            sheet.row += 1
        sheet.say(part.heading, "section" if part.name == "matrix" else "title")
        sheet.write(part, results, [_FIXED] * (has_workings and part.name != "matrix"))


class _PartSheet:
    """Writes paragraphs, tables and charts one under another."""

    def __init__(self, book: WorkbookWriter, sheet: Worksheet, tables: Sequence[Table]) -> None:
        self.book, self.sheet, self.row = book, sheet, 0
        self.widths = [_LEAST_WIDTH] * max((len(table.columns) for table in tables), default=1)
        for table in tables:
            for at, column in enumerate(table.columns):
                values = [row[at] for row in _with_total(table)]
                self.widths[at] = width_for(values, column.type, self.widths[at], _TEXT_WIDTH)
        # Paragraphs span the columns, so a narrow table gets a blank one to its right.
        self.widths.append(max(_PAGE_WIDTH - sum(self.widths), 1))

    def say(self, text: str, style: str) -> None:
        if text:
            width, size = sum(self.widths), {"title": 1.5, "answer": 1.2}.get(style, 1)
            put_paragraph(self.sheet, self.row, range(len(self.widths)), width, text, self.book.style(style, "wrapped"))
            self.sheet.set_row(self.row, height_for([(text, int(width / size))]) * size)
            self.row += 1

    def write(self, part: SummaryPart, results: StudyResults, notes: Sequence[str]) -> None:
        self.say(" ".join(part.sentences), "answer")
        for obstacle in part.obstacles:
            self.say(obstacle.message, "alarm")
        header_rows = [self._write_table(table) for table in part.tables]
        self.row += 1
        for note in (*part.notes, *notes):
            self.say(note, "note")
        if part.name == "cost" and results.costs and results.costs.given.periods:
            self._chart_years(part.tables[-1], header_rows[-1])
        elif part.name == "sensitivity" and part.tables:
            self._chart_shifts(part.tables[0], header_rows[0])
        for at, width in enumerate(self.widths):
            self.sheet.set_column(at, at, width)
        self.sheet.hide_gridlines(2)
        self.sheet.print_area(0, 0, self.row, len(self.widths) - 1)
        self.sheet.fit_to_pages(1, int(self.row < 3 * _CHART_ROWS))

    def _write_table(self, table: Table) -> int:
        """Returns the row of its header."""
        book, sheet, header = self.book, self.sheet, self.row + 2
        put(sheet, header - 1, 0, table.title, book.style("bold"))
        headings = [_heading(column) for column in table.columns]
        for at, (column, heading) in enumerate(zip(table.columns, headings, strict=True)):
            put(sheet, header, at, heading, book.style("header", "right" if column.type.kind == "number" else "left"))
        sheet.set_row(header, height_for(zip(headings, (width - 2 for width in self.widths), strict=False)))
        self.row = header + 1
        for cells in _with_total(table):
            for at, (column, value) in enumerate(zip(table.columns, cells, strict=True)):
                put(sheet, self.row, at, value, self._style(column, "total" if cells is table.total else "ruled"))
            texts = ((each, width) for each, width in zip(cells, self.widths, strict=False) if isinstance(each, str))
            sheet.set_row(self.row, height_for(texts))
            self.row += 1
        return header

    def _style(self, column: Column, border: str) -> Style:
        if column.type.kind != "number":
            return self.book.style(border, "wrapped", "left", type=column.type)
        return self.book.style(border, "top", type=column.type, is_signed=isinstance(column, DifferenceColumn))

    def _chart_years(self, table: Table, header: int) -> None:
        """The table has a row for each package, and a column for each year and then the total."""
        name, last = self.sheet.name, len(table.columns) - 2
        series = [
            {"name": [name, row, 0], "categories": [name, header, 1, header, last], "values": [name, row, 1, row, last]}
            for row in range(header + 1, header + 1 + len(table.rows))
        ]
        self._chart("column", table.title, series)

    def _chart_shifts(self, table: Table, header: int) -> None:
        """The table has a row for each case, the widest first, and after two labels a column for each package."""
        name, first, last = self.sheet.name, header + 1, header + min(len(table.rows), _BARS)
        series = [
            {"name": [name, header, at], "categories": [name, first, 0, last, 1], "values": [name, first, at, last, at]}
            for at in range(2, len(table.columns))
        ]
        self._chart("bar", table.title, series)

    def _chart(self, kind: str, title: str, series: Sequence[Mapping[str, object]]) -> None:
        chart = self.book.xlsx.add_chart({"type": kind})
        for at, each in enumerate(series):
            chart.add_series({**each, "fill": {"color": _COLOURS[at % len(_COLOURS)]}, "gap": 80})
        labels = {"label_position": "low", "reverse": kind == "bar", "line": {"color": MUTED}}
        amounts = {"num_format": "$#,##0;-$#,##0", "major_gridlines": {"visible": True, "line": {"color": "#E4E7EC"}}}
        chart.set_x_axis(labels if kind == "column" else amounts)
        chart.set_y_axis(amounts if kind == "column" else labels)
        # A title is taken for a formula if it looks like a reference, so it stands in a cell above the chart.
        put(self.sheet, self.row + 1, 0, title, self.book.style("bold"))
        chart.set_title({"none": True})
        chart.set_legend({"position": "bottom"})
        chart.set_chartarea({"border": {"none": True}})
        rows = _CHART_ROWS if kind == "column" else _CHART_ROWS * 3 // 2
        chart.set_size({"width": 7 * _PAGE_WIDTH, "height": 20 * rows})
        self.sheet.insert_chart(self.row + 2, 0, chart, {"description": title})
        self.row += rows + 2


def _with_total(table: Table) -> list[tuple[object, ...]]:
    return [*table.rows, *filter(None, [table.total])]


def _heading(column: Column) -> str:
    unit = column.type.unit.label
    return f"{column.name} ({unit})" if unit not in ("", "$", "%") else column.name
