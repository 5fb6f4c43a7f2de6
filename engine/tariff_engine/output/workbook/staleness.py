"""Which columns hold the engine's values in place of formulas, and what those values were worked out from."""

from collections.abc import Iterable

from attrs import Factory, define

from tariff_engine.output.workbook.columns import Column
from tariff_engine.output.workbook.workings import Workings
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.rulebook.terms import Term


@define
class Sources:
    """All that some formulas read, however indirectly."""

    book: Rulebook
    # As (entity, input name).
    inputs: set[tuple[str, str]] = Factory(set)
    # Rules' keys, and `run_date`.
    keys: set[str] = Factory(set)

    def add(self, terms: Iterable[Term]) -> "Sources":
        entities = self.book.schema.entities
        for step in (step for term in terms for step in term.walk()):
            if step.op == "run_date":
                self.keys.add(step.op)
            elif step.op == "rule":
                self._add_rule(step.value)
            elif step.op in ("name", "all"):
                self.add_inputs(step.value, entities[step.value].keys)
            elif step.op == "input":
                entity, _, name = step.value.partition(".")
                self.add_inputs(entity, [name])
            elif step.op in ("link", "members"):
                entity, _, name = step.value.partition(".")
                link = entities[entity].links[name]
                self.add_inputs(entity, link.by)
                self.add_inputs(link.target, entities[link.target].keys)
        return self

    def add_inputs(self, entity: str, names: Iterable[str]) -> None:
        for name in names:
            self.inputs.add((entity, name))
            self._add_rule(f"{entity}.{name}#default")

    def _add_rule(self, key: str) -> None:
        if key in self.book.rules and key not in self.keys:
            self.keys.add(key)
            self.add([self.book.rules[key].body])


def fixed_columns(workings: Workings) -> list[Column]:
    """Those that an edit could leave out of date. One with no values at all can only give an error."""
    return [
        column
        for column in workings.used
        if column.formula is None and column.terms and any(value is not None for value in column.values())
    ]
