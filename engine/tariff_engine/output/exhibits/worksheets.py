"""A figure's worksheet, as an exhibit and as a table."""

from collections.abc import Callable, Iterator, Sequence

from tariff_engine.analysis.worksheet.sheet import FormulaWorksheet, WorksheetEntry, WorksheetLine
from tariff_engine.core.numbers import is_number, plain
from tariff_engine.core.periods import when_in_words
from tariff_engine.core.tables import Column, Report, Table
from tariff_engine.core.types import spoken
from tariff_engine.output.exhibits.blocks import wording_blocks
from tariff_engine.output.exhibits.formats import exhibit_writers
from tariff_engine.output.exhibits.model import (
    Exhibit,
    ExhibitBlock,
    ExhibitColumn,
    ExhibitRow,
    ExhibitTable,
    Footnote,
    Prose,
    Subheading,
)
from tariff_engine.output.exhibits.text import write_text
from tariff_engine.output.text.explanations import ExplainAnswer
from tariff_engine.output.writers import Writers
from tariff_engine.texts.cited_texts import CitedTexts
from tariff_engine.texts.folder import Texts


def worksheet_exhibit(answer: ExplainAnswer) -> Exhibit:
    """With the user's texts, the wording of each clause that it cites follows on a new page."""
    sheets, texts = _sheets(answer), answer.texts
    first, blocks = sheets[0], list[ExhibitBlock]()
    for sheet in sheets:
        blocks += [Subheading(sheet.result, on_new_page=sheet is not first)] * (len(sheets) > 1)
        blocks.append(_table(sheet))
    blocks += _wording(sheets, texts) if texts else ()
    title = (first.result if len(sheets) == 1 else "Results") + (f" of {first.subject}" if first.subject else "")
    return Exhibit(f"Worksheet: {title}", subtitle_of(first), blocks, landscape=len(first.books) > 1)


def subtitle_of(sheet: FormulaWorksheet) -> str:
    versions = " and ".join(f"{mark}{book.version}" for mark, book in zip(_marks(sheet), sheet.books, strict=True))
    main = sheet.books[-1].documents.get(sheet.books[-1].main_document)
    cited = f". Sections are those of {main.title}" if main and len(sheet.books) == 1 else ""
    return f"Under {versions}, {when_in_words(sheet.on)}{cited}"


def worksheet_report(answer: ExplainAnswer, for_people: bool) -> Report:
    sheets = _sheets(answer)
    return Report(subtitle_of(sheets[0]), tuple(map(_for_programs, sheets)))


def worksheet_text(answer: ExplainAnswer) -> str:
    return write_text(worksheet_exhibit(answer))


def _sheets(answer: ExplainAnswer) -> list[FormulaWorksheet]:
    assert answer.worksheets is not None
    return answer.worksheets.value


def _for_programs(sheet: FormulaWorksheet) -> Table:
    """A row for each line of each version, with the amount as a plain decimal."""
    rows = [
        (
            str(line.number),
            book.version,
            line.description,
            plain(entry.value) if is_number(entry.value) else entry.amount,
            entry.type.unit.label,
            entry.formula,
            entry.how,
            "; ".join(entry.sources),
            " ".join(entry.notes),
        )
        for line in sheet.lines
        for book, entry in zip(sheet.books, line.entries, strict=True)
        if entry
    ]
    names = ("line", "version", "description", "amount", "unit", "formula", "how", "source", "notes")
    return Table(tuple(map(Column, names)), rows, sheet.result)


def _marks(sheet: FormulaWorksheet) -> list[str]:
    return ["(A) ", "(B) "] if len(sheet.books) > 1 else [""]


def _table(sheet: FormulaWorksheet) -> ExhibitTable:
    amounts = ["Amount"] if len(sheet.books) == 1 else ["(A)", "(B)", "(B) − (A)"]
    columns = [
        ExhibitColumn("Line", is_number=True, width=5.8),
        ExhibitColumn("Description", width=26),
        *(ExhibitColumn(heading, is_number=True, width=18) for heading in amounts),
        ExhibitColumn("How it is reached", width=31 if len(amounts) == 1 else 40),
        ExhibitColumn("Clause or input", width=22),
    ]
    return ExhibitTable(columns, [_row(sheet, line) for line in sheet.lines])


def _row(sheet: FormulaWorksheet, line: WorksheetLine) -> ExhibitRow:
    def once(text_of: Callable[[WorksheetEntry], str]) -> str:
        texts = {mark: text_of(entry) for mark, entry in zip(_marks(sheet), line.entries, strict=True) if entry}
        is_same = len(set(texts.values())) == 1
        return next(iter(texts.values())) if is_same else "\n".join(mark + text for mark, text in texts.items())

    notes: dict[str, list[str]] = {}
    for mark, entry in zip(_marks(sheet), line.entries, strict=True):
        for note in entry.notes if entry else ():
            notes.setdefault(note, []).append(mark)
    present = sum(map(bool, line.entries))
    footnotes = [Footnote(marks[0] * (len(marks) < present) + note) for note, marks in notes.items()]
    amounts = [entry.amount if entry else "—" for entry in line.entries] + [_difference(line)] * (len(sheet.books) > 1)
    how, sources = once(lambda entry: entry.how), once(lambda entry: "; ".join(entry.sources))
    if line.is_conditions:
        cells: list[Prose] = [str(line.number), [f"{line.description}. {how}", *footnotes], sources]
        return ExhibitRow(cells, spans=(1, len(amounts) + 2, 1))
    cells = [str(line.number), [line.description, *footnotes], *amounts, how, sources]
    return ExhibitRow(cells, "total" if line.is_total else "body")


def _difference(line: WorksheetLine) -> str:
    before, after = line.entries[0], line.entries[-1]
    if not (before and after and is_number(before.value) and before.type == after.type) or before.value == after.value:
        return ""
    change = after.value - before.value
    is_percentage = before.amount.endswith("%") and after.amount.endswith("%")
    return "+" * bool(change > 0) + (f"{plain(change * 100)}%" if is_percentage else spoken(change, after.type))


def _wording(sheets: Sequence[FormulaWorksheet], texts: Texts) -> Iterator[ExhibitBlock]:
    yield Subheading("The wording of the clauses cited", on_new_page=True)
    shown = set()
    for at, book in enumerate(sheets[0].books):
        cited = CitedTexts(book, texts)
        entries = (line.entries[at] for sheet in sheets for line in sheet.lines)
        for clause in (clause for entry in entries if entry and entry.amount for clause in entry.clauses):
            if str(clause) not in shown:
                shown.add(str(clause))
                yield from (Subheading(str(clause), 2), *wording_blocks(cited.wording(clause)))


WORKSHEET = Writers(worksheet_report, {"table": worksheet_text, **exhibit_writers("worksheets:worksheet_exhibit")})
