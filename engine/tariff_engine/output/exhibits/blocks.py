"""Parts that many exhibits have: a table of results, and the record of what the exhibit was made from."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from tariff_engine.core.problems import Problem
from tariff_engine.core.tables import Table
from tariff_engine.core.words import capital, words
from tariff_engine.output.exhibits.model import (
    ExhibitBlock,
    ExhibitColumn,
    ExhibitRow,
    ExhibitTable,
    Paragraph,
    Subheading,
)
from tariff_engine.output.provenance import Provenance
from tariff_engine.output.text.formats import cell_for_people, heading

if TYPE_CHECKING:
    from tariff_engine.texts.cited_texts import Wording


def table_block(table: Table, captioned: bool = True) -> ExhibitBlock:
    if not table.rows:
        return Paragraph(f"{table.title}: none." if table.title and captioned else "There are none.")

    def cells(row: Sequence[Any]) -> list[str]:
        return list(map(cell_for_people, row, table.columns))

    columns = [
        ExhibitColumn(capital(words(heading(each))), each.type.kind == "number" and not each.is_key)
        for each in table.columns
    ]
    rows = [ExhibitRow(cells(row)) for row in table.rows]
    rows += [ExhibitRow(cells(table.total), "total")] if table.total else []
    return ExhibitTable(columns, rows, table.title * captioned)


def wording_blocks(wording: "Wording") -> Iterator[ExhibitBlock]:
    if wording.missing:
        yield Paragraph(f"No wording to show. {wording.missing}")
        return
    yield from (Paragraph(each.replace("\t", "  |  "), "quote") for each in wording.paragraphs)
    struck = f" Struck there, and so not law: {'; '.join(f'“{each}”' for each in wording.struck)}."
    yield Paragraph(f"From {wording.source}.{struck * bool(wording.struck)}", "note")


def notice_blocks(notices: Iterable[Problem]) -> list[ExhibitBlock]:
    bullets = [Paragraph(message, "bullet") for message in dict.fromkeys(each.message for each in notices)]
    return [Subheading("Notices"), *bullets] if bullets else []


def provenance_blocks(provenance: Provenance) -> Iterator[ExhibitBlock]:
    made = f"Made on {provenance.made_on} by {provenance.engine}"
    made += f", with the command: {provenance.command}" if provenance.command else "."
    digests = "; ".join(f"{name} ({kind}) {digest}" for kind, name, digest in provenance.digests.rows)
    yield Paragraph(f"{made}\nSHA-256 of each file: {digests}.", "note")
