"""Clauses with their formulas, and formulas with their clauses: for people, as a table, and as a Markdown page."""

import re
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from tariff_engine.analysis.rule_diff import setting_text
from tariff_engine.core.tables import Column, Table
from tariff_engine.language.citations import Clause
from tariff_engine.output.text.formats import wrapped
from tariff_engine.output.text.wordings import quoted, wording_lines
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.texts.cited_texts import CitedTexts
from tariff_engine.texts.listing import ClauseEntry, in_force, name_of, no_longer_needed, used_by, uses

_INDEX_WIDTH = 70
_MARKDOWN = re.compile(r"[\\`*<>\[\]|$&~]|(?<![A-Za-z0-9])_|_(?![A-Za-z0-9])")


def clause_lines(book: Rulebook, entry: ClauseEntry, cited_texts: CitedTexts | None) -> Iterator[str]:
    yield from _clause_head(entry.clause)
    yield from _labelled("Nothing to compute", [entry.clause.nothing])
    yield from _labelled("Amended by", [f"{change.title} [{change.name}]" for change in entry.changes], "; ")
    fates = {name: in_force(book, name) for name in entry.superseded}
    for change, names in no_longer_needed(book, entry):
        yield from _labelled(f"Our rules no longer needed since {change.name}", names)
    yield from _labelled("Moved", [f"{name}, to {rule.clause}" for name, rule in fates.items() if rule], "; ")
    if cited_texts:
        yield from ("", *wording_lines(cited_texts.wording(entry.clause)))
    for rule in entry.rules:
        yield from ("", *formula_lines(book, rule, cited_texts))
    yield ""


def formula_lines(book: Rulebook, rule: Rule, cited_texts: CitedTexts | None) -> Iterator[str]:
    yield from (f"    {line}" for line in full_formula(book, rule).splitlines())
    for label, text in basis_of(book, rule, cited_texts):
        yield from _labelled(label, [text], indent=" " * 8)


def rule_lines(book: Rulebook, rules: Sequence[Rule], cited_texts: CitedTexts | None) -> Iterator[str]:
    """One rule, followed by those that it replaced and still falls back on."""
    name = name_of(rules[0])
    yield name
    for rule in rules:
        yield from ("", *formula_lines(book, rule, cited_texts))
        yield from _labelled("Clause", [str(rule.clause or "none")], indent=" " * 8)
        yield from _labelled("Written at", [str(rule.span.place())], indent=" " * 8)
    read = [uses(book, rule) for rule in rules]
    yield ""
    yield from _labelled("Uses", [name_of(each) for used, _ in read for each in used if name_of(each) != name])
    yield from _labelled("Inputs", [key for _, inputs in read for key in inputs])
    yield from _user_lines(book, name)
    for clause in {str(rule.clause): rule.clause for rule in rules if rule.clause}.values():
        yield from ("", *_clause_head(clause))
        yield from ("", *wording_lines(cited_texts.wording(clause))) if cited_texts else ()
    yield ""


def input_lines(book: Rulebook, key: str) -> Iterator[str]:
    entity_name, _, name = key.partition(".")
    entity = book.schema.entities[entity_name]
    declared = entity.inputs[name]
    yield f"{key} is an input" + (f": the column {declared.column} of the table {entity.table}" if entity.table else "")
    yield from wrapped(declared.summary)
    yield from _labelled("Default", [declared.default])
    yield from (*_user_lines(book, key), "")


def full_formula(book: Rulebook, rule: Rule) -> str:
    """As written, with what a requirement or an obligation goes on to say."""
    formula = rule.formula.removeprefix("replace ")
    if message := book.rules.get(rule.message_key):
        words = f"else {rule.severity}" if rule.kind == "requirement" else "saying"
        return "\n".join([formula, *wrapped(f"{words} {' '.join(message.span.text.split())}")])
    return formula


def index_tables(entries: Iterable[ClauseEntry]) -> Iterator[Table]:
    def names(entry: ClauseEntry) -> str:
        text = ", ".join(dict.fromkeys(map(name_of, entry.rules))) or without_rules(entry)
        return textwrap.fill(text, _INDEX_WIDTH)

    for title, of_text in groupby(entries, lambda entry: entry.clause.text_title):
        rows = [(entry.clause.heading, names(entry)) for entry in of_text]
        yield Table((Column("clause"), Column("rules")), rows, title)


def formula_table(book: Rulebook, entries: Iterable[ClauseEntry], cited_texts: CitedTexts | None) -> Table:
    """A row for each formula, and one for each clause that has none."""
    rows = []
    for entry in entries:
        clause = entry.clause
        wording = [cited_texts.wording(clause).text] if cited_texts else []
        for rule in entry.rules:
            basis = " ".join(f"{label}: {text}" for label, text in basis_of(book, rule, cited_texts))
            users = ", ".join(map(name_of, used_by(book, name_of(rule))))
            formula = name_of(rule), full_formula(book, rule), rule.change, basis, users
            rows.append((clause.text_title, clause.section, clause.title, *formula, *wording))
        if not entry.rules:
            rows.append(
                (clause.text_title, clause.section, clause.title, "", "", "", without_rules(entry), "", *wording)
            )
    names = (
        "text",
        "section",
        "clause",
        "rule",
        "formula",
        "change",
        "basis",
        "used_by",
        *["wording"] * bool(cited_texts),
    )
    return Table(tuple(map(Column, names)), rows)


def clause_page(book: Rulebook, entries: Iterable[ClauseEntry]) -> Iterator[str]:
    yield f"# Clauses and formulas: {_escaped(book.version)}"
    yield ""
    yield "Generated from the rule files by `tariff show`. The titles and notes are ours, not the tariff's."
    for title, of_text in groupby(entries, lambda entry: entry.clause.text_title):
        yield from ("", f"## {_escaped(title)}", "", "| Clause | Formula | Notes |", "|---|---|---|")
        for entry in of_text:
            heading = _escaped(entry.clause.heading)
            for rule in entry.rules:
                lines = (" ".join(line.split()).replace("|", r"\|") for line in rule.formula.splitlines())
                formula = "<br>".join(f"`{line.removeprefix('replace ').replace('`', chr(39))}`" for line in lines)
                notes = "<br>".join(_escaped(f"{label}: {text}") for label, text in basis_of(book, rule, None))
                yield f"| {heading} | {formula} | {notes} |"
            if not entry.rules:
                yield f"| {heading} | | {_escaped(without_rules(entry))} |"


def _clause_head(clause: Clause) -> Iterator[str]:
    yield str(clause)
    yield from wrapped(clause.summary)


def basis_of(book: Rulebook, rule: Rule, cited_texts: CitedTexts | None) -> Iterator[tuple[str, str]]:
    if rule.key.is_replaced and (later := in_force(book, name_of(rule))):
        where = f", under {later.clause}" if later.clause and later.clause != rule.clause else ""
        yield "As before", f"the change {later.change}{where} replaces this formula, and falls back on it."
    if rule.summary:
        yield "Reading" if rule.kind == "reading" else "Note", rule.summary
    for change in book.changes:
        if change.name == rule.change:
            yield "Last changed by", f"{change.title} [{change.name}, {change.origin}]"
    if str(rule.in_force):
        yield "In force", str(rule.in_force)
    if rule.key in book.settings:
        yield "Set here to", setting_text(book, rule.key)
    yield from (("Assumption", reason) for reason in rule.assumptions)
    if cited_texts and rule.kind != "bands":
        yield from (quoted(quotation) for quotation in cited_texts.quotations(rule))


def _user_lines(book: Rulebook, name: str) -> Iterator[str]:
    users = [name_of(rule) + (f" ({rule.clause.heading})" if rule.clause else "") for rule in used_by(book, name)]
    return _labelled("Used by", users or ["no other rule"])


def without_rules(entry: ClauseEntry) -> str:
    if entry.clause.nothing:
        return f"Nothing to compute: {entry.clause.nothing}"
    return (
        "The clause stands. Our formulas for it are no longer needed, or are now under another."
        if entry.superseded
        else "Wording only."
    )


def _labelled(label: str, items: Iterable[str], joint: str = ", ", indent: str = "  ") -> Iterator[str]:
    if text := joint.join(dict.fromkeys(items)):
        first, *rest = wrapped(f"{label}: {text}", indent + "  ")
        yield from (first[2:], *rest)


def _escaped(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", " ".join(text.split()))
