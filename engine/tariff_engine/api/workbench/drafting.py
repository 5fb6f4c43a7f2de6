"""Starts a draft with a change that replaces a rule with itself, and runs a draft's examples."""

import re
import textwrap

from tariff_engine.analysis.examples import Verdict, run_example
from tariff_engine.analysis.symbols import Symbol, Symbols
from tariff_engine.core.problems import refusal, suggest
from tariff_engine.core.words import words
from tariff_engine.language.source import read_source
from tariff_engine.output.text.clauses import full_formula
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.stacking import parsed
from tariff_engine.texts.listing import clause_listing, definitions, name_of

_WIDTH = 90
_HEADING = re.compile(r"^ *proposal .*\n", re.MULTILINE)
_AS_BEFORE = re.compile(r"\bas\s+before\b")


def amendable(book: Rulebook) -> dict[str, Rule]:
    return {name_of(rule): rule for rule in definitions(book) if rule.document and not rule.key.is_replaced}


def amendable_by_clause(book: Rulebook) -> dict[str, list[str]]:
    rules = amendable(book)
    groups: dict[str, list[str]] = {}
    for entry in clause_listing(book):
        for rule in entry.rules:
            if rules.get(name_of(rule)) is rule:
                groups.setdefault(str(entry.clause), []).append(name_of(rule))
    return groups


def decoded_draft(name: str, content: bytes) -> str:
    """As the parser will see it. Refuses what is not text, or is too long."""
    return read_source(name, content).text


def run_examples(book: Rulebook, name: str, draft: str) -> list[Verdict]:
    return [run_example(book, example) for example in parsed(read_source(name, draft)).examples]


def with_amendment(draft: str, book: Rulebook, name: str) -> str:
    """The draft, or a new one, with a change to this rule at its end."""
    rules = amendable(book)
    if name not in rules:
        raise refusal(f'{book.version} has no rule "{name[:60]}".', suggest(name, rules, "Choose one from the list."))
    if re.search(rf"^ *replace +(\w+ +)?{re.escape(name)}\b", draft, re.MULTILINE):
        return draft
    rule = rules[name]
    amends = next(each.path for each in book.layers[::-1] if each.document == rule.document and not each.is_proposal)
    draft = (draft.rstrip() or f'proposal "My proposal" amends {amends}') + "\n"
    layer = next(layer for layer in book.layers if layer.source.name == rule.span.source.name)
    foundation = f"builds on {layer.origin}\n"
    if layer.is_proposal and foundation not in draft:
        draft = _HEADING.sub(lambda heading: heading[0] + foundation, draft, count=1)
    word = name.rpartition(".")[2]
    elsewhere = "" if f"amends {amends}" in draft else f" in {rule.document}"
    lines = [f'change new_{name.replace(".", "_")} "A new {words(word)}"{elsewhere}']
    return "\n".join([draft, *lines, textwrap.indent(_replacement(book, rule), "  "), ""])


def _replacement(book: Rulebook, rule: Rule) -> str:
    """With its reasons, but without the lines that tie its figures to a text, which a draft lacks."""
    written = full_formula(book, rule)
    if _AS_BEFORE.search(written):
        # Copied, it would apply its own exception twice.
        now = textwrap.indent(rule.formula.removeprefix("replace "), "#   ")
        ending = written.removeprefix(rule.formula.removeprefix("replace "))
        written = f"{written.partition('=')[0].strip()} = as before{ending}"
        lines = [f"# It now reads:\n{now}", f"replace {written}"]
    else:
        lines = [f"replace {written}"]
    details = [f"checked with {', '.join(rule.checked_with)}"] if rule.checked_with else []
    details += [f'"{rule.summary}"'] if rule.kind == "reading" else []
    details += [f'assumption "{reason}"' for reason in rule.assumptions]
    return "\n".join(
        [
            *lines,
            *(
                textwrap.fill(each, _WIDTH, initial_indent="  ", subsequent_indent="  ", break_on_hyphens=False)
                for each in details
            ),
        ]
    )


def names_in(book: Rulebook) -> list[Symbol]:
    """All that a draft's formulas can name, the main entity's first."""
    symbols = Symbols(book).by_key.values()
    return sorted(symbols, key=lambda each: (each.entity not in ("", book.main_entity), each.name))
