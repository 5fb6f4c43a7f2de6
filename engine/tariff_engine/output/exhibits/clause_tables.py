"""A version clause by clause: the wording, each formula in words and in symbols, and whether it verified."""

from collections.abc import Iterator
from itertools import groupby

from tariff_engine.analysis.rule_diff import setting_text
from tariff_engine.analysis.worksheet.phrases import DefinedName, Phraser, label_of
from tariff_engine.core.problems import listed
from tariff_engine.core.words import capital, words
from tariff_engine.output.exhibits.blocks import wording_blocks
from tariff_engine.output.exhibits.model import (
    Exhibit,
    ExhibitBlock,
    ExhibitColumn,
    ExhibitRow,
    ExhibitTable,
    Inline,
    Paragraph,
    Styled,
    Subheading,
)
from tariff_engine.output.text.clauses import full_formula, without_rules
from tariff_engine.output.text.listings import ShowAnswer
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.texts.cited_texts import CitedTexts
from tariff_engine.texts.listing import ClauseEntry, no_longer_needed, repeals
from tariff_engine.texts.verification import NOT_PROVED, check_clause, check_rule

_NOT_CHECKED = "Not checked"


def clause_exhibit(answer: ShowAnswer) -> Exhibit:
    book, entries, cited = answer.book, answer.selection.entries, answer.cited
    about = "The titles, summaries and formulas are ours, and not the tariff’s. "
    about += (
        f"Indented wording is from your copy. “Verified” does not prove {NOT_PROVED[0]}."
        if cited
        else "No copy of the text was given, so no wording is shown and nothing was verified."
    )
    blocks: list[ExhibitBlock] = [Paragraph(about)]
    for wording in answer.definitions:
        blocks += [Subheading(f"The definition of “{answer.query}”"), *wording_blocks(wording)]
    if len(entries) > 1:
        blocks += [Subheading("Summary"), _summary(answer)]
    if not answer.query and (gone := repeals(book)):
        blocks += [
            Subheading("Repealed or renumbered in the text", 2),
            *(Paragraph(str(each), "bullet") for each in gone),
        ]
    for title, of_text in groupby(
        () if answer.is_index and len(entries) > 1 else entries, lambda entry: entry.clause.text_title
    ):
        blocks.append(Subheading(title, on_new_page=not answer.query))
        blocks += (block for entry in of_text for block in _clause(book, entry, cited))
    title = "Clauses and formulas" + f": {answer.query}" * bool(answer.query)
    return Exhibit(title, f"Version {book.version}, for every date", blocks, landscape=True)


def _summary(answer: ShowAnswer) -> ExhibitTable:
    rows = []
    for title, entries in groupby(answer.selection.entries, lambda entry: entry.clause.text_title):
        rows.append(ExhibitRow([title], "heading"))
        for entry in entries:
            counts = (
                len(entry.rules),
                sum(rule.kind == "reading" for rule in entry.rules),
                sum(len(rule.assumptions) for rule in entry.rules),
            )
            verified = check_clause(answer.cited, entry.clause, entry.rules) if answer.cited else _NOT_CHECKED
            rows.append(ExhibitRow([entry.clause.heading, *(str(count or "") for count in counts), verified]))
    counted_columns = (ExhibitColumn(each, True, 1.3) for each in ("Formulas", "Readings", "Assumptions"))
    return ExhibitTable(
        [ExhibitColumn("Citation", width=4), *counted_columns, ExhibitColumn("Verified", width=5)], rows
    )


def _clause(book: Rulebook, entry: ClauseEntry, cited: CitedTexts | None) -> Iterator[ExhibitBlock]:
    yield Subheading(entry.clause.heading, 2)
    yield from wording_blocks(cited.wording(entry.clause)) if cited else ()
    remarks = [entry.clause.summary, without_rules(entry) * (not entry.rules)]
    remarks += [f"Amended by: {'; '.join(change.title for change in entry.changes)}."] * bool(entry.changes)
    remarks += [
        f"Our rules no longer needed since “{change.title}”: {listed(names)}."
        for change, names in no_longer_needed(book, entry)
    ]
    yield from [Paragraph([Styled("Our summary. ", "italic"), " ".join(filter(None, remarks))])] * any(remarks)
    widths = {"Rule": 13, "In words": 30, "In symbols": 30, "Readings and assumptions": 19} | (
        {"Verified": 12} if cited else {}
    )
    rows = [
        ExhibitRow(
            [
                [Styled(label_of(rule, whole_table=True), "bold"), " (before it was changed)" * rule.key.is_replaced],
                list(_in_words(book, rule)),
                Styled(_compact(full_formula(book, rule)), "code"),
                "\n".join(_judgements(book, rule)),
                *([check_rule(cited, rule)] if cited else []),
            ]
        )
        for rule in entry.rules
    ]
    yield from [ExhibitTable([ExhibitColumn(heading, width=width) for heading, width in widths.items()], rows)] * bool(
        rows
    )


def _compact(formula: str) -> str:
    """The spaces that line a formula's cases up would only wrap in a narrow cell. A table's are kept."""
    first, *rest = formula.split("\n")
    return "\n".join([first, *(line if "|" in line else f"  {' '.join(line.split())}" for line in rest)])


def _in_words(book: Rulebook, rule: Rule) -> Iterator[Inline]:
    phraser, body = Phraser(book), rule.body
    if rule.kind == "bands":
        yield f"Read from the table, by {words(rule.argument_names[0])}."
        return
    if rule.kind == "reading":
        yield f"Taken as “{words(rule.value)}”."
        return
    condition = book.rules.get(rule.condition_key)
    is_conditional = condition is not None and not terms.is_constant(condition.body, True)
    if is_conditional and rule.kind == "requirement" and isinstance(body, terms.Conditional):
        body = body.branches[0][1]
    cases = phraser.cases(body) if isinstance(body, terms.Conditional) else [phraser.write(body)]
    opening = {"requirement": "It must hold that ", "obligation": "Due on "}.get(rule.kind, "")
    parts = [opening] * bool(opening)
    for at, case in enumerate(cases):
        parts += [";\n"] * bool(at) + list(case.parts)
    if condition and is_conditional:
        parts += [", where ", *phraser.write(condition.body).parts]
    for at, part in enumerate(parts):
        yield Styled(part, "italic") if isinstance(part, DefinedName) else part if at else capital(part)
    yield "."


def _judgements(book: Rulebook, rule: Rule) -> Iterator[str]:
    if rule.kind == "reading":
        others = listed((f"“{words(each)}”" for each in rule.type.options if each != rule.value), "or")
        yield f"Reading: {rule.summary} It can be read as {others}."
    used = (book.rules[key] for key in rule.rules_used)
    yield from dict.fromkeys(f"Turns on the reading “{label_of(each)}”." for each in used if each.kind == "reading")
    yield from (f"Assumption: {each}" for each in rule.assumptions)
    if rule.key in book.settings:
        yield f"Set here to {setting_text(book, rule.key)}."
    if str(rule.in_force):
        yield f"In force {rule.in_force}."
