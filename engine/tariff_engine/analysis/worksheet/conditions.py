"""Which facts decided a condition."""

from collections.abc import Iterator

from tariff_engine.analysis.worksheet.phrases import Phrase, Phraser, label_of, phrase
from tariff_engine.analysis.worksheet.situation import Situation
from tariff_engine.core.problems import Place
from tariff_engine.core.records import frozen
from tariff_engine.core.words import words
from tariff_engine.rulebook import terms
from tariff_engine.rulebook.model import Rule
from tariff_engine.rulebook.terms import Term

# A yes/no rule that rests on more facts than this is given by its name.
_MOST_FACTS = 2


@frozen
class Fact:
    """A condition that is not made of others. `rules` are the yes/no rules that it was reached through."""

    term: Term
    situation: Situation
    holds: bool
    rules: tuple[Rule, ...] = ()

    @property
    def rule(self) -> Rule | None:
        """The yes/no rule that it is, if it is one."""
        rule = self.situation.book.rules[self.term.key] if isinstance(self.term, terms.RuleValue) else None
        return rule if rule and rule.written.is_written else None

    @property
    def is_named(self) -> bool:
        return bool(self.rule) or isinstance(self.term, terms.InputValue)

    @property
    def name(self) -> str:
        return label_of(self.rule) if self.rule else str(Phraser(self.situation.book).write(self.term))

    @property
    def compared(self) -> list[Rule]:
        """The rules whose values it compares."""
        return [self.situation.book.rules[each.key] for each in self.term.children if isinstance(each, terms.RuleValue)]

    @property
    def is_reading(self) -> bool:
        return any(rule.kind == "reading" for rule in self.compared)

    @property
    def cells(self) -> list[Place]:
        """Those of the inputs that it tests directly, if they are filled."""
        found = []
        for cell in (self.term, *self.term.children):
            if isinstance(cell, terms.InputValue) and not isinstance(self.term, terms.IsGiven):
                (entity, _, name), row = cell.key.partition("."), self.situation.value(cell.row)
                column = self.situation.data.column("input", cell.key)
                found += [self.situation.data.rows[entity].locate(row, name)] * bool(column and column[row] is not None)
        return found

    def __str__(self) -> str:
        term, situation = self.term, self.situation
        if self.is_named:
            return f"“{self.name}” is {'yes' if self.holds else 'no'}"
        is_choice = isinstance(term, terms.Compare) and term.left.type.kind == "choice"
        if isinstance(term, terms.Among) or (is_choice and isinstance(term.children[1], terms.Constant)):
            return f"{Phraser(situation.book).write(term.children[0])} is {words(situation.value(term.children[0]))}"
        if isinstance(term, terms.Compare):
            return str(_WithValues(situation).statement(term, self.holds))
        if isinstance(term, terms.FunctionCall) and term.name == "any" and not self.holds:
            return f"there are none of {Phraser(situation.book).write(term.arguments[0])}"
        return str(Phraser(situation.book).statement(term, self.holds))


class _WithValues(Phraser):
    """Each side of a comparison is followed by its value."""

    def __init__(self, situation: Situation) -> None:
        super().__init__(situation.book)
        self._situation = situation

    def operand(self, term: Term) -> Phrase:
        words = Phraser(self.book).operand(term)
        if isinstance(term, terms.Constant):
            return words
        value = self._situation.data.spoken(self._situation.value(term), term.type)
        return phrase(value) if isinstance(term, terms.Variable) else phrase(words, f" ({value})")


def deciding(term: Term, situation: Situation, through_rules: bool, rules: tuple[Rule, ...] = ()) -> Iterator[Fact]:
    """The fewest facts that settle it: for a false `and`, only its false side."""
    match term:
        case terms.Not(operand):
            yield from deciding(operand, situation, through_rules, rules)
        case terms.Logic(operator, left, right):
            settling = operator == "or"
            sides = (
                [left]
                if situation.value(left) == settling
                else [right]
                if situation.value(right) == settling
                else [left, right]
            )
            yield from (fact for side in sides for fact in deciding(side, situation, through_rules, rules))
        case terms.Conditional(branches, otherwise):
            test, outcome = next((branch for branch in branches if situation.value(branch[0])), (None, otherwise))
            decisive = test if test and isinstance(outcome, terms.Constant) else outcome
            yield from deciding(decisive, situation, through_rules, rules)
        case terms.Constant():
            return
        case terms.RuleValue(key, arguments) if through_rules:
            rule = situation.book.rules[key]
            inner = list(deciding(rule.body, situation.inside(rule, arguments), True, (*rules, rule)))
            is_brief = 0 < len(inner) <= _MOST_FACTS or not rule.is_written
            yield from inner if is_brief else [Fact(term, situation, situation.value(term), (*rules, rule))]
        case _:
            yield Fact(term, situation, situation.value(term), rules)
