"""A finished worksheet: lines merged where one only repeats another, numbered, and set beside another version's."""

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from difflib import SequenceMatcher
from pathlib import PurePath
from typing import Any

from tariff_engine.analysis.worksheet.figure import TracedFigure
from tariff_engine.analysis.worksheet.lines import DraftLine
from tariff_engine.analysis.worksheet.phrases import label_of
from tariff_engine.core.periods import When
from tariff_engine.core.problems import Place, listed
from tariff_engine.core.records import frozen
from tariff_engine.core.types import YES_NO, Type
from tariff_engine.core.words import capital
from tariff_engine.language.citations import Clause
from tariff_engine.rulebook.model import Rule, Rulebook

_CONDITIONS = "conditions"


@frozen
class WorksheetEntry:
    """A line under one version. `formula` names other lines by number, and `how` adds to it why that case applies."""

    value: Any
    type: Type
    amount: str
    formula: str
    how: str
    clauses: tuple[Clause, ...]
    sources: tuple[str, ...]
    notes: tuple[str, ...]


@frozen
class WorksheetLine:
    """It has an entry for each version, or None where that version has no such line."""

    number: int
    description: str
    entries: tuple[WorksheetEntry | None, ...]
    is_total: bool
    is_conditions: bool


@frozen
class FormulaWorksheet:
    result: str
    # The row that it is about, such as `order 17`. Empty for a result that has one value.
    subject: str
    books: tuple[Rulebook, ...]
    on: When
    lines: tuple[WorksheetLine, ...]


def worksheet_of(figures: Sequence[TracedFigure]) -> FormulaWorksheet:
    """Of one figure, or of the same figure under two versions."""
    columns = [_named_lines(figure) for figure in figures]
    names = list(columns[0])
    for column in columns[1:]:
        names = _merged(names, list(column))
    names = [_CONDITIONS] * any(figure.conditions for figure in figures) + names
    numbers = {name: number for number, name in enumerate(names, 1)}
    entries = [dict(_entries(figure, column, numbers)) for figure, column in zip(figures, columns, strict=True)]
    totals = {line for figure in figures for line in _totals(figure.lines[-1])}
    lines = []
    for name, number in numbers.items():
        drafts = [column[name] for column in columns if name in column]
        description = drafts[-1].label if drafts else "Conditions"
        is_total = any(draft in totals for draft in drafts)
        lines.append(
            WorksheetLine(number, description, tuple(each.get(name) for each in entries), is_total, not drafts)
        )
    last = figures[-1]
    return FormulaWorksheet(
        label_of(last.rule), last.subject, tuple(each.book for each in figures), last.on, tuple(lines)
    )


def _named_lines(figure: TracedFigure) -> dict[Hashable, DraftLine]:
    seen: Counter[Hashable] = Counter()
    named: dict[Hashable, DraftLine] = {}
    for line in figure.lines:
        seen[line.name] += 1
        named["result" if line is figure.lines[-1] else (line.name, seen[line.name])] = line
    return named


def _merged(first: list[Hashable], second: list[Hashable]) -> list[Hashable]:
    """Both lists in one order, which keeps the order of each as far as they agree."""
    spans = SequenceMatcher(a=first, b=second, autojunk=False).get_opcodes()
    return list(dict.fromkeys(name for _, a, b, c, d in spans for name in (*first[a:b], *second[c:d])))


def _totals(result: DraftLine) -> list[DraftLine]:
    """The result, and the worked-out amounts of money that its main formula brings together."""
    main = result
    while len(set(main.operands)) == 1:
        main = main.operands[0]
    parts = [each for each in main.operands if each.type == main.type and main.type.unit.is_money and each.operands]
    return [result, *parts] if len(parts) > 1 else [result]


def _entries(
    figure: TracedFigure, lines: Mapping[Hashable, DraftLine], numbers: Mapping[Hashable, int]
) -> Iterator[tuple[Hashable, WorksheetEntry]]:
    number_of = {line: numbers[name] for name, line in lines.items()}
    readings = dict(figure.readings)

    def reading_notes(rules: Sequence[Rule]) -> list[str]:
        read = [key for rule in rules for key in rule.rules_used if key in readings]
        return [readings.pop(key) for key in dict.fromkeys(read)]

    for name, line in lines.items():
        formula = "".join(
            f"line {number_of[part]}" if isinstance(part, DraftLine) else part for part in line.formula.parts
        )
        reasons = listed(dict.fromkeys(line.reasons), most=len(line.reasons))
        how = formula or line.origin
        if line.repeats:
            how = f"{line.repeats}: {how}" if formula else f"{how.removesuffix(' in the text')}: {line.repeats}"
        how += f", as {reasons}" * bool(reasons)
        rules = line.rules
        notes = [f"Assumption: {each}" for rule in rules for each in rule.assumptions] + reading_notes(rules)
        if line is figure.lines[-1] and not figure.conditions:
            notes += readings.values()
        clauses = tuple({str(clause): clause for clause in line.clauses}.values())
        sources = (*(citation(clause, figure.book) for clause in clauses), *_cells(line.cells))
        yield (
            name,
            WorksheetEntry(
                line.value,
                line.type,
                line.amount,
                formula,
                how if how.startswith("line ") else capital(how),
                clauses,
                sources,
                tuple(dict.fromkeys(notes)),
            ),
        )
    if figure.conditions:
        yield _CONDITIONS, _conditions(figure, tuple(readings.values()))


def _conditions(figure: TracedFigure, notes: tuple[str, ...]) -> WorksheetEntry:
    outcomes: dict[str, set[bool]] = {}
    for fact in figure.conditions:
        outcomes.setdefault(fact.name, set()).add(fact.holds)
    words = {"Yes": {True}, "No": {False}, "At times": {True, False}}
    sides = {word: [name for name, held in outcomes.items() if held == wanted] for word, wanted in words.items()}
    how = " ".join(f"{word}: {'; '.join(names)}." for word, names in sides.items() if names)
    clauses = tuple(dict.fromkeys(fact.rule.clause for fact in figure.conditions if fact.rule and fact.rule.clause))
    sections = sorted(
        {each.section for each in clauses if each.section and _is_main(each, figure.book)},
        key=lambda each: each.zfill(9),
    )
    others = dict.fromkeys(
        citation(each, figure.book).removesuffix(f", {each.heading}")
        for each in clauses
        if not _is_main(each, figure.book)
    )
    sources = (*[f"{'§' * min(2, len(sections))} {', '.join(sections)}"] * bool(sections), *others)
    return WorksheetEntry(None, YES_NO, "", "", how, clauses, sources, notes)


def citation(clause: Clause, book: Rulebook) -> str:
    """The main document's title is left out, and so is that of a version's only proposal."""
    if _is_main(clause, book):
        return clause.heading
    is_sole = clause.proposal and sum(layer.is_proposal for layer in book.layers) == 1
    return f"Proposal, {clause.heading}" if is_sole else str(clause)


def _is_main(clause: Clause, book: Rulebook) -> bool:
    main = book.documents.get(book.main_document)
    return bool(main and clause.text == main.text and not clause.proposal)


def _cells(places: Sequence[Place]) -> Iterator[str]:
    """Each file's cells, or the range of its rows where there are many."""
    by_file: dict[str, list[Place]] = {}
    for place in dict.fromkeys(places):
        by_file.setdefault(PurePath(place.file).name, []).append(place)
    for file, cells in by_file.items():
        rows = sorted({cell.row for cell in cells if cell.row is not None})
        columns = list(dict.fromkeys(cell.column for cell in cells if cell.column))
        where = f"row {rows[0]}" if len(rows) == 1 else ""
        if len(rows) > 1:
            is_run = rows[-1] - rows[0] + 1 == len(rows)
            where = f"rows {rows[0]}–{rows[-1]}" if is_run else f"{len(rows):,} of rows {rows[0]}–{rows[-1]}"
        notes = "".join(f" ({note})" for note in dict.fromkeys(cell.note for cell in cells if cell.note))
        yield ", ".join(filter(None, [file, where, *columns])) + notes
