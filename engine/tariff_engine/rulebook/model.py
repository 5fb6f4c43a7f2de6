"""One version of a tariff, checked and immutable."""

import textwrap
from collections.abc import Container, Iterable, Mapping
from functools import cached_property
from typing import Any, Literal, TypeAlias

from tariff_engine.core.problems import refusal, suggest
from tariff_engine.core.records import frozen
from tariff_engine.core.types import Type
from tariff_engine.language.citations import Amount, Clause, Figure
from tariff_engine.language.source import Source, Span
from tariff_engine.rulebook.in_force import ALWAYS, InForce, Schedule
from tariff_engine.rulebook.keys import RuleKey, default_key
from tariff_engine.rulebook.schema import Input, Limit, Schema
from tariff_engine.rulebook.terms import (
    ARGUMENT,
    THIS,
    AllRows,
    InputValue,
    LinkedRow,
    Members,
    OnDay,
    RuleValue,
    RunDate,
    TableGiven,
    Term,
)

SETTABLE = ("parameter", "reading")
# Something that a formula reads: its kind, and its key or entity.
Use: TypeAlias = tuple[Literal["input", "link", "members", "rule", "on", "all", "table", "run_date"], str]


@frozen
class Rule:
    """Anything that has a value: a `rule`, `parameter`, `reading`, `requirement`, `obligation`, a column of `bands`,
    or a `part` that the checker made. A rule that a change replaced is kept if `as before` still reaches it."""

    key: RuleKey
    kind: str
    entity: str
    name: str
    type: Type
    body: Term
    span: Span
    parameters: tuple[tuple[str, Type], ...] = ()
    clause: Clause | None = None
    document: str = ""
    # The change that last added or replaced it.
    change: str = ""
    summary: str = ""
    assumptions: tuple[str, ...] = ()
    # Every number written in it, and where the text has them.
    amounts: tuple[Amount, ...] = ()
    figures: tuple[Figure, ...] = ()
    # A requirement's `refuse`, `flag` or `note`, and the rules that bring it into play.
    severity: str = ""
    checked_with: tuple[str, ...] = ()
    # What it reads directly, in the order written.
    uses: tuple[Use, ...] = ()
    # For a part that is a copy of a rule: that rule, and how the copy differs, such as `under 2019`.
    original: "Rule | None" = None
    variant: str = ""
    # Its label, in plain words.
    title: str = ""
    # When this formula applies, and when the rule exists at all.
    in_force: InForce = ALWAYS
    exists: InForce = ALWAYS
    # A parameter's or a reading's values, and a parameter's plausible range.
    schedule: Schedule = ()
    limits: tuple[Limit, ...] = ()
    # A setting gave it those values, and not its file.
    is_set: bool = False
    # A reading's words in doubt, and what each of its options means.
    locator: str = ""
    option_meanings: tuple[tuple[str, str], ...] = ()
    # Its file says that its months add up.
    is_monthly: bool = False
    # The definition written out, where its span holds only an extension of it.
    text: str = ""

    @property
    def written(self) -> "Rule":
        """The rule that it is a copy of, or else itself."""
        return self.original or self

    @property
    def value(self) -> Any:
        """What a parameter or a reading is set to: the latest value, if it has several."""
        return self.schedule[-1][1]

    @cached_property
    def rules_used(self) -> list[str]:
        return [used for kind, used in self.uses if kind == "rule"]

    @property
    def variables(self) -> list[str]:
        """The names that its formula gives to its row and its arguments."""
        return [*([THIS] if self.entity else []), *(variable for variable, _ in self.parameters)]

    @property
    def formula(self) -> str:
        return self.text or as_written(self.span)

    @property
    def argument_names(self) -> list[str]:
        return [variable.removeprefix(ARGUMENT) for variable, _ in self.parameters]

    @property
    def is_written(self) -> bool:
        """Whether a rule file spells it out, as against a part that the checker made."""
        return self.kind != "part"

    @property
    def is_result(self) -> bool:
        """Whether it can be asked for: it is in force, and has one plain value a row."""
        return self.is_written and not self.key.is_replaced and not self.parameters and self.type.kind != "list"

    @property
    def condition_key(self) -> str:
        """For a requirement or an obligation, the part that says whether it applies to a row."""
        return self.key.part("when")

    @property
    def message_key(self) -> str:
        return self.key.part("message")

    @property
    def done_key(self) -> str:
        """For an obligation that has one, the part that says whether the data shows it to be done."""
        return self.key.part("done")


@frozen
class View:
    """Results that the rule files want shown together, and for which command."""

    name: str
    title: str
    purpose: str
    keys: tuple[str, ...]
    document: str
    # The part that says whether to show it.
    condition_key: str


@frozen
class Edit:
    """What a change did to one definition: `add`, `replace`, `repeal` or `restate`, with the formulas as written."""

    action: str
    key: str
    before: str
    after: str
    clause: Clause | None = None
    clause_before: Clause | None = None


@frozen
class Change:
    name: str
    title: str
    summary: str
    # The version or proposal that makes it, and the document that it amends.
    origin: str
    document: str
    span: Span
    clauses: tuple[Clause, ...] = ()
    edits: tuple[Edit, ...] = ()
    in_force: InForce = ALWAYS


@frozen
class Document:
    """One tariff of a version, such as `schedule-6a`, with the text that its latest whole version cites."""

    name: str
    title: str
    text: str


@frozen
class Layer:
    """A rule file's place in a version. `path` is its name in the library, such as `2019/schedule-6a`."""

    path: str
    source: Source
    origin: str
    document: str = ""
    is_proposal: bool = False
    builds_on: tuple[str, ...] = ()
    in_force: InForce = ALWAYS


@frozen(eq=False)
class Rulebook:
    version: str
    rules: Mapping[str, Rule]
    schema: Schema
    views: tuple[View, ...]
    clauses: tuple[Clause, ...]
    documents: Mapping[str, Document]
    # The changes in force, in the order applied, and those that are not.
    changes: tuple[Change, ...]
    left_out: tuple[Change, ...]
    layers: tuple[Layer, ...]
    # Parameters and readings set otherwise than the files have them.
    settings: Mapping[str, Any]
    notices: tuple[str, ...] = ()
    # Parameters that the user may set beyond their limits.
    insisted: frozenset[str] = frozenset()

    @cached_property
    def settable(self) -> dict[str, Rule]:
        rules = (rule for rule in self.rules.values() if rule.kind in SETTABLE and rule.is_result)
        return {rule.key: rule for rule in self.main_first(rules)}

    @property
    def main_document(self) -> str:
        """That of the default result."""
        views = self.views_for("cost")
        return views[0].document if views else next(iter(self.documents), "")

    def main_first(self, rules: Iterable[Rule]) -> list[Rule]:
        main = self.main_document
        return sorted(rules, key=lambda rule: rule.document != main)

    def views_for(self, purpose: str) -> list[View]:
        return [view for view in self.views if view.purpose == purpose]

    @property
    def default_results(self) -> tuple[str, ...]:
        if views := self.views_for("cost"):
            return views[0].keys
        raise refusal(f"{self.version} names no default result.", "Say which you want, with --show ENTITY.RULE.")

    def result(self, name: str) -> Rule:
        """The rule that a user asks for, as `entity.rule` or by a name that only one rule, or the main entity, has."""
        results = {key: rule for key, rule in self.rules.items() if rule.is_result}
        if name in results:
            return results[name]
        matches = [rule for rule in results.values() if rule.name == name]
        main = [rule for rule in matches if rule.entity and self.main_entity == rule.entity]
        if len(main or matches) == 1:
            return (main or matches)[0]
        if matches:
            raise refusal(f"Several results are named {name}.", suggest("", [rule.key for rule in matches]))
        if name in self.rules:
            cause = f"{name} has no single value for a row, so it cannot be shown."
            raise refusal(cause, "Ask for a rule that uses it.", self.rules[name].span.place())
        entity, _, word = name.rpartition(".")
        known = results if entity else {rule.name for rule in results.values()}
        remedy = suggest(name, known, f"`tariff show {self.version}` lists its rules.")
        if any(word in each.inputs for each in self.schema.entities.values() if entity in ("", each.name)):
            remedy = "It is an input. Ask for a rule that uses it."
        raise refusal(f"{self.version} has no result named {name}.", remedy)

    @property
    def main_entity(self) -> str:
        entities = self.schema.entities.values()
        return next((entity.name for entity in entities if entity.table == self.schema.main_table != ""), "")

    @cached_property
    def recursive_keys(self) -> frozenset[str]:
        """The rules that are read on another day by themselves, or by a rule that they use."""
        users = (rule for rule in self.rules.values() if any(kind == "on" for kind, _ in rule.uses))
        wanted = {(key, rule.key) for rule in users for kind, key in rule.uses if kind == "on"}
        return frozenset(key for key, user in wanted if user in self.dependencies([key]))

    @cached_property
    def users(self) -> Mapping[Use, list[str]]:
        """The rules that read each thing directly."""
        users: dict[Use, list[str]] = {}
        for key, rule in self.rules.items():
            for use in rule.uses:
                users.setdefault(use, []).append(key)
        return users

    def inputs_read(self, keys: Iterable[str]) -> dict[str, Input]:
        """All that these rules read, however indirectly, by `entity.input`."""
        used = (name for rule in self.dependencies(keys).values() for kind, name in rule.uses if kind == "input")
        return {key: self.schema.entities[key.partition(".")[0]].inputs[key.partition(".")[2]] for key in used}

    def dependencies(self, keys: Iterable[str]) -> dict[str, Rule]:
        """These rules and all that they use, however indirectly."""
        reached: dict[str, Rule] = {}
        pending = list(keys)[::-1]
        while pending:
            key = pending.pop()
            if key not in reached:
                reached[key] = rule = self.rules[key]
                pending += rule.rules_used[::-1]
        return reached


def uses_of(body: Term, defaulted: Container[str]) -> tuple[Use, ...]:
    """`defaulted` holds the inputs that have a default, which is a rule that their readers use."""
    uses: list[Use] = []
    for term in body.walk():
        match term:
            case InputValue(key):
                uses += [("input", key), ("rule", default_key(key))] if key in defaulted else [("input", key)]
            case LinkedRow(key) | Members(key):
                uses.append(("link" if isinstance(term, LinkedRow) else "members", key))
            case RuleValue(key):
                uses.append(("rule", key))
            case OnDay(key):
                uses += [("rule", key), ("on", key)]
            case AllRows(entity) | TableGiven(entity):
                uses.append(("all" if isinstance(term, AllRows) else "table", entity))
            case RunDate():
                uses.append(("run_date", ""))
    return tuple(dict.fromkeys(uses))


def as_written(span: Span) -> str:
    """A definition's text, with its later lines indented by two spaces under its first."""
    first, _, rest = span.text.partition("\n")
    return f"{first}\n{textwrap.indent(textwrap.dedent(rest), '  ')}" if rest else first
