"""`RULE under VERSION`: copies of another version's rules, which read this version's data."""

from collections.abc import Sequence

from attrs import evolve

from tariff_engine.core.problems import refusal
from tariff_engine.language.source import Span
from tariff_engine.rulebook.extending import read_as_formerly
from tariff_engine.rulebook.keys import RuleKey, default_key
from tariff_engine.rulebook.model import Rule, Rulebook, uses_of
from tariff_engine.rulebook.names import Definitions
from tariff_engine.rulebook.overriding import Override, default_written_out
from tariff_engine.rulebook.terms import InputValue, IsGiven, OnDay, RuleValue, Term, Variable


class OtherVersion:
    """The other version as a formula sees it. Each rule that is named is added to `copies`, with all that it uses."""

    def __init__(self, book: Rulebook, checker: Definitions, copies: dict[str, Rule]) -> None:
        self.book, self.checker, self.copies = book, checker, copies
        self.declared, self.other_version, self.on_another_day = (
            checker.declared,
            checker.other_version,
            checker.on_another_day,
        )
        self.keys = {key: rule for key, rule in book.rules.items() if rule.is_written and not rule.key.is_replaced}
        self.absences = {key: f"{book.version} has no such rule." for key in checker.keys if key not in self.keys}
        self._variant = f"under {book.version}"

    def add_part(self, entity: str, body: Term, variables: Sequence[Variable], name: str = "") -> Rule:
        return self.checker.add_part(entity, body, variables, name)

    def entity_of(self, key: str) -> str:
        return self.checker.entity_of(key)

    def add_override(self, override: Override, span: Span) -> None:
        self.checker.add_override(override, span)

    def rule(self, key: str, used_at: Span) -> Rule:
        for rule in self.book.dependencies([key]).values():
            if (copied := rule.key.part(self._variant)) not in self.copies:
                self._check_inputs(rule, used_at)
                body = self._rewritten(rule.body)
                self.copies[copied] = evolve(
                    rule,
                    key=copied,
                    kind="part",
                    body=body,
                    uses=uses_of(body, self.declared.defaults),
                    original=rule.original or (rule if rule.is_written else None),
                    variant=f"{rule.variant} {self._variant}".lstrip(),
                )
        return self.copies[RuleKey(key).part(self._variant)]

    def _rewritten(self, term: Term) -> Term:
        if isinstance(term, IsGiven):
            return evolve(term, subject=term.subject.map_children(self._rewritten))
        term = term.map_children(self._rewritten)
        if isinstance(term, RuleValue | OnDay):
            return evolve(term, key=term.key.part(self._variant))
        if not isinstance(term, InputValue):
            return term
        entity, _, name = term.key.partition(".")
        read: Term = term
        if (default := self.book.rules.get(default_key(term.key))) and not self._is_shared(default, term.key):
            read = default_written_out(term, RuleValue(default.key.part(self._variant), (term.row,), type=term.type))
        unknown = [
            pair for pair in self.declared.entities[entity].inputs[name].formerly if pair[0] not in term.type.options
        ]
        return read_as_formerly(read, unknown)

    def _is_shared(self, default: Rule, key: str) -> bool:
        """Whether this version's default surely gives the same."""
        own = self.declared.defaults.get(key)
        return bool(own and own.span == default.span) and not default.rules_used

    def _check_inputs(self, rule: Rule, used_at: Span) -> None:
        for kind, key in rule.uses:
            if kind not in ("rule", "on", "run_date") and key not in self.declared.spans:
                cause = f"Under {self.book.version}, {rule.name} reads {key}, which this version does not declare."
                raise refusal(cause, "Declare it here too.", used_at.place(), rule.span.place("read here"))
