"""Formulas that watch for what an edit can spoil, so that no total goes wrong in silence."""

from collections.abc import Mapping, Sequence

from attrs import frozen

from tariff_engine.output.workbook.cells import MUTED, Book, put, quoted, reference
from tariff_engine.output.workbook.code import DASH
from tariff_engine.output.workbook.columns import Setting
from tariff_engine.output.workbook.inputs import InputSheet
from tariff_engine.output.workbook.parameters import ParameterSheet
from tariff_engine.output.workbook.staleness import Sources, fixed_columns
from tariff_engine.output.workbook.versions import VersionSheets
from tariff_engine.output.workbook.workings import DIFFERS, NO_RESULT

_RERUN = "Run the command again with this workbook as its data."


@frozen
class Guard:
    """`counts` are formulas, all zero until something is edited."""

    label: str
    counts: Sequence[str]
    advice: str
    # Whether it puts the figures in doubt.
    is_fault: bool = True


def guards(
    book: Book, versions: Sequence[VersionSheets], inputs: Mapping[str, InputSheet], parameters: ParameterSheet
) -> list[Guard]:
    checks = [each.whole(column) for each in versions for column in each.workings.checks.values()]
    conditions = [each.whole(column) for each in versions for column in each.workings.requirements]
    every = [
        Guard(
            "Rows that differ from the engine's figures",
            [f'COUNTIF({cells},"{DIFFERS}")' for cells in checks],
            "That is expected after an edit. The check column of the workings shows which.",
            is_fault=False,
        ),
        Guard(
            "Rows with no result",
            [f'COUNTIF({cells},"{NO_RESULT}")' for cells in checks],
            "A needed input is blank, or the rules give no figure for it. Follow the dashes in that row's workings.",
        ),
        Guard(
            "Inputs or parameters that cannot be read",
            [f"SUMPRODUCT(--ISERROR({cells}))" for each in versions for cells in _typed_ranges(each)],
            "A parameter is blank, or a cell holds the wrong kind of thing.",
        ),
        Guard(
            "Conditions broken, for which the engine would refuse the data",
            [f'COUNTIF({cells},FALSE)+COUNTIF({cells},"{DASH}")' for cells in conditions],
            f"{_RERUN} It will say which.",
        ),
        Guard(
            "Rows added or taken out, and names that have no row",
            [
                *(_rows_changed(each) for each in inputs.values() if each.live),
                *(f"COUNTIF({each.whole(column)},0)" for each in versions for column in each.workings.strays),
            ],
            f"The formulas cover only the original rows. {_RERUN}",
        ),
        Guard(
            "Edits that a fixed value does not follow",
            _edits_behind_values(book, versions, inputs, parameters),
            f"The About sheet lists those values. {_RERUN}",
        ),
    ]
    return [guard for guard in every if guard.counts]


def _typed_ranges(version: VersionSheets) -> list[str]:
    """Inputs, and settings, stand together at the end of their sheet."""
    ranges = []
    for entity, columns in version.columns.items():
        labels = version.workings.labels[entity]
        typed = [each for each in columns if each.typed_in and each not in labels]
        if typed:
            ranges.append(version.whole(typed[0], typed[-1]))
    return ranges


def _rows_changed(table: InputSheet) -> str:
    filled = sum(value is not None for value in table.values(next(iter(table.inputs))))
    return f"ABS(COUNTA({quoted(table.sheet)}!$A:$A)-{filled + 1})"


def _edits_behind_values(
    book: Book, versions: Sequence[VersionSheets], inputs: Mapping[str, InputSheet], parameters: ParameterSheet
) -> list[str]:
    """Sets what those values rest on against a copy of it."""
    counts, watched = [], set()
    for workings in (each.workings for each in versions):
        sources = Sources(workings.book).add(term for column in fixed_columns(workings) for term in column.terms)
        for setting in (column.typed_in for column in workings.used):
            if isinstance(setting, Setting) and setting.key.partition(" ")[0] in sources.keys:
                now, before = (parameters.cell(workings, setting.key, as_run) for as_run in (False, True))
                counts.append(f'({now}&""<>{before}&"")*1')
        entities = workings.book.schema.entities
        watched |= {(entities[entity].table, entities[entity].inputs[name].column) for entity, name in sources.inputs}
    copied = sorted((table, column) for table, column in watched if table in inputs and column in inputs[table].live)
    if copied:
        sheet = book.sheet("As run", MUTED)
        put(sheet, 0, 0, "A copy of the inputs that fixed values rest on. Do not edit it.", book.style("section"))
        sheet.set_column(0, len(copied) - 1, 22)
        sheet.freeze_panes(3, 0)
    for at, (table, column) in enumerate(copied):
        values, style = inputs[table].values(column), book.typing_style(inputs[table].inputs[column].type, "left")
        put(sheet, 1, at, table, book.style("small"))
        put(sheet, 2, at, column, book.style("minor header"))
        for row, value in enumerate(values, 3):
            put(sheet, row, at, value, style)
        copy = reference(sheet, 3, at, (len(values) + 2, at))
        counts.append(f'SUMPRODUCT(--({inputs[table].whole(column)}&""<>{copy}&""))')
    return counts
