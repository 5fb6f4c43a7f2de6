"""A workbook to fill in, with a sheet for each table that a version's rules read."""

from collections.abc import Mapping, Sequence
from datetime import date

from tariff_engine.analysis.findings import chosen_document
from tariff_engine.core.problems import listed, refusal
from tariff_engine.core.types import TEXT
from tariff_engine.output.excel.compiler.workings import blank_means
from tariff_engine.output.excel.sheets import validation
from tariff_engine.output.excel.sheets.about import write_sections
from tariff_engine.output.excel.sheets.cells import (
    AMBER,
    INK,
    LONGEST_SHEET_NAME,
    WorkbookWriter,
    Worksheet,
    put,
    quoted,
    reference,
)
from tariff_engine.output.excel.sheets.inputs import alignment, heading_width, write_headings
from tariff_engine.output.excel.template_columns import columns_read, inputs_required, rules_of
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.rulebook.schema import AS_OF, Entity, Input

_LAST_ROW = 1_048_575
_WIDTHS = 30, 74, 46
_HOW_TO_FILL = (
    ("Rows", "Give one row for each thing, under the headings. Leave a sheet empty if it does not apply."),
    (
        "Columns",
        "Dark headings are required. Fill a light one in where it applies. Select a cell to see what it accepts.",
    ),
    ("Blanks", "A blank is never zero. It takes the default shown below, or is asked for if a calculation needs it."),
    ("Units", "To give another unit, change the one in the heading's brackets."),
)


def template_workbook(book: Rulebook, names: Sequence[str] = (), document: str | None = None) -> bytes:
    """Writes the template for the results named, or else for a whole document, by default the main one."""
    chosen = chosen_document(book, document)
    keys = [book.result(name).key for name in names] or rules_of(book, chosen)
    tables = columns_read(book, keys, with_notices=not names)
    if not tables:
        raise refusal("These rules read no table, so there is nothing to fill in.", "Ask for other results.")
    views = [view for view in book.views_for("cost") if view.document in ("", chosen)]
    views += [view for view in book.views if view.document == chosen]
    first_keys = views[0].keys if views and not names else keys
    required, leading = inputs_required(book, first_keys), columns_read(book, first_keys, with_notices=False)
    order = sorted(tables, key=lambda name: (name != book.main_entity, name not in required, name not in leading))
    entities = [book.schema.entities[name] for name in order]

    workbook = WorkbookWriter(f"Data for {book.version}", date.today(), book.schema.known_tables)
    about = workbook.sheet("About", INK)
    sheets = {each.name: _sheet_for(workbook, each, each.name in required) for each in entities}
    least = [
        f"{listed((each.column for each in required[name]), most=99)} on the sheet {sheets[name].name}"
        for name in order
        if name in required
    ]
    command = " ".join(["tariff cost", book.version, "FILE", *(f"--show {name}" for name in names)])
    sections: dict[str, Sequence[Sequence[str]]] = {
        "How to fill it in": [
            *([("Start here", f"For a first answer, give {'; '.join(least)}.")] if least else []),
            *_HOW_TO_FILL,
            ("Then", f"Save it, and give it as DATA: {command}"),
        ],
        "Tables": [
            (each.table, each.summary, "Required." if each.name in required else "Where it applies.")
            for each in entities
        ],
    }
    lists = _ChoiceLists(workbook)
    for entity in entities:
        sheet, inputs = sheets[entity.name], tables[entity.name]
        dark = required.get(entity.name) or [each for each in inputs if not (each.optional or each.default)]
        first = [*inputs[: len(entity.keys)], *dark, *leading.get(entity.name, ())]
        inputs = list(dict.fromkeys([*first, *inputs, *[AS_OF] * entity.takes_as_of]))
        write_headings(workbook, sheet, inputs, [each.column for each in dark], len(entity.keys))
        for at, input in enumerate(inputs):
            widths = heading_width(input), 24 * (input.type == TEXT), *(len(each) + 5 for each in input.type.options)
            sheet.set_column(at, at, max(widths), workbook.typing_style(input.type, *alignment(input)))
            checks = {**validation.options(input), **lists.of(input), **_names_to_pick(book, entity, input, sheets)}
            sheet.data_validation(1, at, _LAST_ROW, at, checks)
        sections[f"Columns of {entity.table}"] = [
            (validation.heading(each), each.summary, f"{validation.accepted(each)} {blank_means(each)}".strip())
            for each in inputs
        ]
    title = book.documents[chosen].title if chosen and not names else ", ".join(names)
    put(about, 0, 0, ": ".join(filter(None, [f"Data for {book.version}", title])), workbook.style("title"))
    write_sections(workbook, about, sections, _WIDTHS)
    return workbook.content()


def _sheet_for(workbook: WorkbookWriter, entity: Entity, is_required: bool) -> Worksheet:
    sheet = workbook.sheet(entity.table, AMBER if is_required else "", is_table=True)
    if len(entity.table) > LONGEST_SHEET_NAME:
        raise refusal(f"The name of the table {entity.table} is too long for a sheet.", "Shorten it to 31 characters.")
    return sheet


def _names_to_pick(book: Rulebook, entity: Entity, input: Input, sheets: Mapping[str, Worksheet]) -> dict[str, str]:
    """A column that must name a row of another sheet offers that sheet's names."""
    link = entity.links.get(input.name)
    if not link or link.unless or link.target not in sheets or book.schema.entities[link.target].named:
        return {}
    sheet = sheets[link.target]
    source = f"=OFFSET({reference(sheet, 1, 0)},0,0,MAX(1,COUNTA({quoted(sheet)}!$A:$A)-1),1)"
    message = f"The sheet {sheet.name} has no such name."
    return {"validate": "list", "source": source, "error_type": "warning", "error_message": message}


class _ChoiceLists:
    """Drop-down lists too long to stand in a cell's own settings go on a sheet of their own."""

    def __init__(self, workbook: WorkbookWriter) -> None:
        self._workbook, self._count = workbook, 0
        self._sheet: Worksheet = None

    def of(self, input: Input) -> dict[str, str]:
        options = validation.choices(input.type)
        if not options or validation.options(input)["validate"] == "list":
            return {}
        self._sheet = self._sheet or self._workbook.sheet("Choices")
        at, self._count = self._count, self._count + 1
        for row, text in enumerate([input.column, *options]):
            put(self._sheet, row, at, text, None if row else self._workbook.style("minor header"))
        self._sheet.set_column(at, at, 30)
        return {"validate": "list", "source": f"={reference(self._sheet, 1, at, (len(options), at))}"}
