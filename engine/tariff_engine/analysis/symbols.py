"""Where each rule and input is defined and used, and what it is, for an editor."""

import re
from collections.abc import Iterator
from functools import cached_property

from tariff_engine.core.records import frozen
from tariff_engine.core.types import Type, list_of, row_of
from tariff_engine.language.mistakes.rewriting import top_level
from tariff_engine.language.source import Span, masked
from tariff_engine.language.syntax import Definition, InputLine, RuleFile
from tariff_engine.plugins.registry import registry
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.stacking import parsed
from tariff_engine.rulebook.terms import InputValue, LinkedRow, Members, OnDay, RuleValue


@frozen
class Symbol:
    """Something that a formula can name. `kind` is a rule's kind, `input`, `rows` or `function`."""

    key: str
    kind: str
    # Its arguments and its type, in words.
    signature: str
    summary: str = ""
    clause: str = ""
    formula: str = ""
    type: Type | None = None

    @property
    def entity(self) -> str:
        return self.key.rpartition(".")[0]

    @property
    def name(self) -> str:
        return self.key.rpartition(".")[2]


@frozen
class Occurrence:
    key: str
    span: Span
    is_definition: bool = False


class Symbols:
    def __init__(self, book: Rulebook) -> None:
        self.book = book

    @cached_property
    def by_key(self) -> dict[str, Symbol]:
        symbols = []
        for name, overloads in registry().functions.items():
            forms = " or ".join(f"{name}({', '.join(each.takes)})" for each in overloads)
            symbols.append(Symbol(name, "function", forms, overloads[0].summary))
        for entity in self.book.schema.entities.values():
            for input in entity.inputs.values():
                type = row_of(entity.links[input.name].target) if input.name in entity.links else input.type
                signature = f"{type}, default {input.default}" if input.default else str(type)
                symbols.append(Symbol(f"{entity.name}.{input.name}", "input", signature, input.summary, type=type))
            for link in entity.links.values():
                row, rows = row_of(link.target), list_of(row_of(entity.name))
                if link.name not in entity.inputs:
                    symbols.append(Symbol(f"{entity.name}.{link.name}", "input", str(row), type=row))
                summary = f"The {entity.plural} whose {link.name} it is."
                symbols.append(Symbol(f"{link.target}.{link.back}", "rows", str(rows), summary, type=rows))
        rules = (rule for rule in self.book.rules.values() if rule.is_written and not rule.key.is_replaced)
        return {each.key: each for each in (*symbols, *map(_rule_symbol, rules))}

    @cached_property
    def occurrences(self) -> list[Occurrence]:
        files = [parsed(layer.source) for layer in self.book.layers]
        found = [*(each for file in files for each in self._named_in(file)), *self._used_in_formulas()]
        return list(dict.fromkeys(found))

    def _named_in(self, file: RuleFile) -> Iterator[Occurrence]:
        for item in (*file.items, *(item for change in file.changes for item in change.items)):
            if isinstance(item, InputLine | Definition):
                defines = isinstance(item, InputLine) or item.action in ("add", "replace")
                yield Occurrence(str(item.key), _name_in(item.key.span, item.key.name), defines)
            if isinstance(item, Definition):
                yield from (Occurrence(str(key), _name_in(key.span, key.name)) for key in item.keys)
        for expected in (each.key for example in file.examples for each in example.expectations if each.key):
            keys = [str(expected), f"{self.book.main_entity}.{expected}"]
            keys += [each.key for each in self.by_key.values() if each.name == expected.name and each.formula]
            if key := next((each for each in keys if each in self.book.rules), None):
                yield Occurrence(key, _name_in(expected.span, expected.name))

    def _used_in_formulas(self) -> Iterator[Occurrence]:
        for term in (term for rule in self.book.rules.values() for term in rule.body.walk()):
            if isinstance(term, RuleValue | OnDay):
                rule = self.book.rules[term.key].written
                key = rule.key.definition if rule.is_written else ""
            elif isinstance(term, Members):
                entity, _, link = term.key.partition(".")
                key = f"{term.row.type.entity}.{self.book.schema.entities[entity].links[link].back}"
            else:
                key = term.key if isinstance(term, InputValue | LinkedRow) else ""
            if key and term.span:
                span = _name_in(term.span, key.rpartition(".")[2])
                if span.text in (key.rpartition(".")[2], "as before"):
                    yield Occurrence(key, span)


def _rule_symbol(rule: Rule) -> Symbol:
    key = rule.key.definition
    arguments = f"{key.rpartition('.')[2]}({', '.join(rule.argument_names)}): " if rule.parameters else ""
    summary = rule.summary or (rule.clause.summary if rule.clause else "")
    summary = " ".join(filter(None, [summary, *(f"Assumption: {each}" for each in rule.assumptions)]))
    signature = arguments + ("a row of the table" if rule.kind == "bands" else str(rule.type))
    return Symbol(key, rule.kind, signature, summary, str(rule.clause or ""), rule.formula, rule.type)


def _name_in(span: Span, name: str) -> Span:
    """The name itself, in a span such as `firm.bill(month)`."""
    matches = list(re.finditer(rf"\b{name}\b", top_level(masked(span.text))))
    return Span(span.source, span.start + matches[-1].start(), span.start + matches[-1].end()) if matches else span
