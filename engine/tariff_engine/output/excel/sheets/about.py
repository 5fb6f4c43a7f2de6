"""The sheet that says how to use the packet's workbook, what in it is not live, and how to make it again."""

from collections.abc import Iterable, Iterator, Mapping, Sequence

from tariff_engine.core.problems import Problem, listed
from tariff_engine.facts.model import Rows
from tariff_engine.output.excel.compiler.expressions import DASH
from tariff_engine.output.excel.compiler.staleness import fixed_columns
from tariff_engine.output.excel.sheets.cells import WorkbookWriter, Worksheet, height_for, put
from tariff_engine.output.excel.sheets.inputs import InputSheet
from tariff_engine.output.excel.sheets.workings import VersionSheets
from tariff_engine.output.provenance import Provenance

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
    book: WorkbookWriter,
    sheet: Worksheet,
    versions: Mapping[VersionSheets, str],
    inputs: Mapping[str, InputSheet],
    made: Provenance,
    notices: Sequence[Problem],
) -> None:
    """`versions` gives each as it is written on a command line."""
    sections = {
        "How to use this workbook": _HOW_TO_USE,
        "Fixed values, which do not follow an edit": list(_fixed(versions, inputs)),
        "Notices": _notice_lines(notices),
        "How it was made": [
            *((f"Version {each.letter}", written) for each, written in versions.items()),
            ("Command", made.command),
            ("Made", f"On {made.made_on}, by {made.engine}."),
        ],
        "SHA-256 digests": [(str(kind).capitalize(), f"{digest}  {name}") for kind, name, digest in made.digests.rows],
    }
    put(sheet, 0, 0, "About this workbook", book.style("title"))
    write_sections(book, sheet, sections, _WIDTHS)


def write_short_about(book: WorkbookWriter, command: str, notices: Sequence[Problem]) -> None:
    """Writes the sheet for a workbook that holds no data and no formulas."""
    sheet = book.sheet("About")
    put(sheet, 0, 0, "About this workbook", book.style("title"))
    sections = {"Notices": _notice_lines(notices), "How it was made": [("Command", command)] * bool(command)}
    write_sections(book, sheet, sections, _WIDTHS)


def _notice_lines(notices: Sequence[Problem]) -> Sequence[Sequence[str]]:
    return [("Notice", each.message) for each in notices]


def write_sections(
    book: WorkbookWriter, sheet: Worksheet, sections: Mapping[str, Sequence[Sequence[str]]], widths: Sequence[int]
) -> None:
    """Writes tables of text, one under another, below a title. An empty one is left out."""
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
    tables: dict[str, Rows] = {}
    homes: dict[tuple[str, str], list[str]] = {}
    for version in versions:
        for column in fixed_columns(version.workings):
            note = " ".join(column.note.partition("Assumption:")[0].split())
            homes.setdefault((column.name, note), []).append(version.sheets[column.entity].name)
        tables |= {rows.entity.table: rows for rows in version.workings.rows.values() if rows.given and rows.size}
    for (name, note), sheets in homes.items():
        yield name, f"On {listed(sheets)}: {note}"
    if unread := [table for table in tables if table in inputs and not inputs[table].live]:
        yield "Tables that no formula reads", f"{listed(unread)}. They are here so that the workbook can be run again."
    for table in (table for table in tables if table not in inputs):
        yield table, f"Too long to copy. To run this workbook again, add --table {table}=FILE."
