"""The sheet that says how to use the packet's workbook, what in it is not live, and how to make it again."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from tariff_engine.output.workbook.cells import Book, Sheet, height_for, put
from tariff_engine.output.workbook.code import DASH
from tariff_engine.output.workbook.inputs import InputSheet
from tariff_engine.output.workbook.staleness import fixed_columns
from tariff_engine.output.workbook.versions import VersionSheets
from tariff_engine.problems import listed

_WIDTHS = 34, 110
_HOW_TO_USE = (
    ("Yellow cells", "Inputs and parameters. Edit them, and every result follows. Select one to see what it accepts."),
    ("Workings", "One column for each rule, under its clause. The note on a heading gives the rule as it is written."),
    ("Names in formulas", "A name is that column's cell in the same row. With all_ before it, it is the whole column."),
    (
        f"A dash, {DASH}",
        "No value: a blank input, or a working that this row does not need. It is never taken as zero.",
    ),
    ("#VALUE! or #N/A", "A result that needs a value that is missing. The engine would refuse such data."),
    ("Grey cells", "Values from the engine. They are not formulas, and do not follow an edit."),
    (
        "Adding or removing rows",
        "Do it on the input sheets, save, and run the command again with this workbook as its data.",
    ),
)


def write_about(
    book: Book, sheet: Sheet, versions: Sequence[VersionSheets], inputs: Mapping[str, InputSheet], command: str
) -> None:
    runs = [each.workings.run for each in versions]
    made = [("Command", command), ("Date of the run", str(runs[0].on))]
    notices = dict.fromkeys(notice for run in runs for notice in run.notices())
    sections = {
        "How to use this workbook": _HOW_TO_USE,
        "How it was made": [
            *(each for each in made if each[1]),
            *((v.letter, v.workings.book.version) for v in versions),
        ],
        "Fixed values, which do not follow an edit": list(_fixed(versions, inputs)),
        "Notices": [("Notice", " ".join(filter(None, [each.cause, each.remedy]))) for each in notices],
    }
    put(sheet, 0, 0, "About this workbook", book.style("title"))
    write_sections(book, sheet, sections, _WIDTHS)


def write_sections(
    book: Book, sheet: Sheet, sections: Mapping[str, Sequence[Sequence[str]]], widths: Sequence[int]
) -> None:
    """Tables of text, one under another, below a title. An empty one is left out."""
    row = 0
    for title, lines in sections.items():
        if lines:
            row += 2
            put(sheet, row, 0, title, book.style("section"))
        for line in lines:
            row += 1
            for at, text in enumerate(line):
                put(sheet, row, at, text or None, book.style("wrapped", "ruled", *["bold"] * (not at)))
            sheet.set_row(row, height_for(zip(line, widths, strict=False)))
    for at, width in enumerate(widths):
        sheet.set_column(at, at, width)
    sheet.hide_gridlines(2)
    sheet.fit_to_pages(1, 0)


def _fixed(versions: Iterable[VersionSheets], inputs: Mapping[str, InputSheet]) -> Iterator[tuple[str, str]]:
    tables = {}
    for version in versions:
        for column in fixed_columns(version.workings):
            note = " ".join(column.note.partition("Assumption:")[0].split())
            yield column.name, f"On {version.sheets[column.entity].name}. {note}"
        tables |= {rows.entity.table: rows for rows in version.workings.data.rows.values() if rows.given and rows.size}
    if unread := [table for table in tables if table in inputs and not inputs[table].live]:
        yield "Tables that no formula reads", f"{listed(unread)}. They are here so that the workbook can be run again."
    for table in (table for table in tables if table not in inputs):
        yield table, f"Too long to copy. To run this workbook again, add --table {table}=FILE."
