"""Which tables and columns a template has, and which of them a first answer cannot do without."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve

from tariff_engine.analysis.run import keys_needed
from tariff_engine.core.problems import Place
from tariff_engine.evaluation.data import Data
from tariff_engine.evaluation.evaluator import Evaluator
from tariff_engine.evaluation.folding import ConstantFolder
from tariff_engine.facts.model import Facts, Rows
from tariff_engine.output.excel.compiler.dependencies import Dependencies
from tariff_engine.output.excel.compiler.rewriting import value_of
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.rulebook.needs import requirements_for, schema_for
from tariff_engine.rulebook.schema import Entity, Input
from tariff_engine.rulebook.terms import NO, Conditional, Logic, RuleValue, Term, is_constant


def rules_of(book: Rulebook, document: str) -> list[str]:
    """What a proposal's changes share may serve another document, so it counts only where this one uses it."""
    proposals = [layer.source for layer in book.layers if layer.is_proposal]
    return [
        rule.key
        for rule in book.rules.values()
        if rule.is_result and rule.document == document
        if rule.change or rule.kind != "rule" or rule.span.source not in proposals
    ]


def columns_read(book: Rulebook, keys: Sequence[str], with_notices: bool) -> dict[str, list[Input]]:
    """Returns, for each entity that has a table, the inputs that can bear on these results, or on their notices."""
    needed = keys_needed(book, keys) if with_notices else _with_refusals(book, keys)
    needed += [part for key in keys for part in book.rules if part.startswith(f"{key}#")]
    schema = schema_for(book, needed, [book.rules[key].entity for key in keys])
    read = Dependencies(book).add(book.rules[key].body for key in needed)
    for entity in schema.entities.values():
        read.add_inputs(entity.name, [*entity.keys, *(name for link in entity.links.values() for name in link.by)])
    return {name: _in_order(entity, read) for name, entity in schema.entities.items() if entity.table}


def inputs_required(book: Rulebook, keys: Sequence[str]) -> dict[str, list[Input]]:
    """Returns the inputs that these results still read when every optional column and table is left out."""
    entities, asked = book.schema.entities, {book.rules[key].entity for key in keys}
    rows = {name: _least_rows(entity, name in asked) for name, entity in entities.items()}
    folder = Evaluator(book, Data(Facts(rows)), None, keys).folder
    read = Dependencies(book, lambda key: _without_dead_branches(folder, folder.body(key)))
    read.add(value_of(book.rules[key]) for key in _with_refusals(book, keys))
    for name in {entity for entity, _ in read.inputs} | asked - {""}:
        read.add_inputs(name, entities[name].keys)
    found = {
        name: [each for each in _in_order(entity, read) if _is_required(each)]
        for name, entity in entities.items()
        if rows[name].given
    }
    return {name: inputs for name, inputs in found.items() if inputs}


def _without_dead_branches(folder: ConstantFolder, term: Term) -> Term:
    """Folding keeps the branch `if a and no`, since `a` may fail. Its outcome is still never read."""

    def is_never(test: Term) -> bool:
        if isinstance(test, Logic):
            return (any if test.operator == "and" else all)(map(is_never, test.children))
        return is_never(folder.body(test.key)) if isinstance(test, RuleValue) else is_constant(test, False)

    if isinstance(term, Conditional):
        term = evolve(term, branches=tuple((test, NO if is_never(test) else then) for test, then in term.branches))
    return term.map_children(lambda child: _without_dead_branches(folder, child))


def _with_refusals(book: Rulebook, keys: Sequence[str]) -> list[str]:
    return [*keys, *(rule.key for rule in requirements_for(book, keys) if rule.severity == "refuse")]


def _is_required(input: Input) -> bool:
    return not (input.optional or input.default)


def _in_order(entity: Entity, read: Dependencies) -> list[Input]:
    names = dict.fromkeys([*entity.keys, *entity.inputs])
    return [entity.inputs[name] for name in names if (entity.name, name) in read.inputs]


def _least_rows(entity: Entity, is_asked: bool) -> Rows:
    """Stands for a table that has its required columns alone. Each choice is there with all its options."""
    is_given = bool(entity.table) and not entity.named and (is_asked or not entity.table_optional)
    size = int(is_given or entity.named)
    inputs = [each for each in entity.inputs.values() if _is_required(each) and (is_given or each.name in entity.keys)]
    columns: dict[str, list[Any]] = {each.name: list(each.type.options) or [0] for each in inputs}
    links = {name: [None if entity.inputs[link.by[0]].optional else 0] for name, link in entity.links.items()}
    return Rows(entity, size, is_given, columns, links, lambda row, input: Place(entity.table))
