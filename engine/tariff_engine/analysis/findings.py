"""Conditions that the data does not meet, conditions that could not be checked, and what falls due."""

from collections.abc import Collection, Iterator, Sequence
from datetime import date

from attrs import evolve

from tariff_engine.analysis.run import Run
from tariff_engine.core.problems import Problem, TariffError, counted, listed, refusal, suggest
from tariff_engine.core.records import frozen
from tariff_engine.core.words import words
from tariff_engine.evaluation.data import Data
from tariff_engine.evaluation.runtime import Missing
from tariff_engine.facts.dataset import Dataset
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.needs import with_parts


@frozen
class Finding:
    """A condition that is not met or, with `due`, something that falls due."""

    rule: Rule
    # Such as `order 17`. Empty where the rule belongs to no entity.
    subject: str
    message: str
    due: date | None = None
    # Whether the data shows that what falls due was done. None where the rule has no way to tell.
    is_done: bool | None = None


@frozen
class NotChecked:
    rule: Rule
    reason: str


@frozen
class Findings:
    found: tuple[Finding, ...]
    not_checked: tuple[NotChecked, ...]
    notices: tuple[Problem, ...] = ()


def chosen_document(book: Rulebook, name: str | None) -> str:
    """The one named, else the main one, so that nobody meets a tariff that they did not ask about."""
    if name and name not in book.documents:
        raise refusal(f"{book.version} has no document named {name}.", suggest(name, book.documents))
    return name or book.main_document


def conditions(book: Rulebook, documents: Collection[str]) -> list[Rule]:
    return [rule for rule in _in_force(book, documents) if rule.severity == "flag"]


def findings(book: Rulebook, dataset: Dataset, on: date, document: str | None = None) -> Findings:
    return _judge_all(book, dataset, on, conditions(book, ("", chosen_document(book, document))))


def obligations(book: Rulebook, dataset: Dataset, on: date, document: str | None = None) -> Findings:
    rules = [rule for rule in _in_force(book, ("", chosen_document(book, document))) if rule.kind == "obligation"]
    result = _judge_all(book, dataset, on, rules)
    return evolve(result, found=tuple(sorted(result.found, key=lambda finding: finding.due or on)))


def judge(run: Run, rules: Sequence[Rule], day: date | None = None) -> Findings:
    """A missing input stops nothing here: the condition is reported as not checked."""
    with run.evaluator.clock.set_to(day or run.day):
        results = [each for rule in rules for each in _judge_rule(run, rule)]
    found = tuple(each for each in results if isinstance(each, Finding))
    return Findings(found, tuple(each for each in results if isinstance(each, NotChecked)))


def _in_force(book: Rulebook, documents: Collection[str]) -> list[Rule]:
    return [rule for rule in book.rules.values() if rule.is_result and rule.document in documents]


def _judge_all(book: Rulebook, dataset: Dataset, on: date, rules: Sequence[Rule]) -> Findings:
    done_keys = [rule.done_key for rule in rules if rule.done_key in book.rules]
    run = Run.of(book, dataset, on, [*with_parts(rules), *done_keys])
    run.values(keys=[], rows=[])
    return evolve(judge(run, rules), notices=tuple(run.notices(severities=())))


def _judge_rule(run: Run, rule: Rule) -> Iterator[Finding | NotChecked]:
    data, function = run.data, run.evaluator.rule
    rows = data.rows.get(rule.entity)
    if rows and not rows.size and not rows.given and rows.entity.table:
        yield NotChecked(rule, f"there is no {rows.entity.table} table")
        return
    gaps: dict[str, list[str]] = {}
    for arguments in data.every_row(rule.entity):
        try:
            if not function(rule.condition_key)(*arguments) or (value := function(rule.key)(*arguments)) is True:
                continue
            subject = data.title(rule.entity, *arguments) if rows else ""
            is_done = function(rule.done_key)(*arguments) if rule.done_key in run.book.rules else None
            yield Finding(rule, subject, function(rule.message_key)(*arguments), value or None, is_done)
        except TariffError:
            raise
        except Exception as error:
            gaps.setdefault(_reason(data, error), []).append(rows.label(*arguments) if rows else "")
    for reason, labels in gaps.items():
        who = listed(labels) if len(labels) <= 3 else counted(len(labels), words(rule.entity))
        yield NotChecked(rule, f"{reason}, for {who}" if who else reason)


def _reason(data: Data, error: Exception) -> str:
    if not isinstance(error, Missing):
        return "it cannot be worked out from this data"
    entity, _, name = error.args[0].partition(".")
    declared = data.rows[entity].entity
    if not name:
        return f"there is no {declared.table} table"
    return f"no {declared.inputs[name].column if name in declared.inputs else name} is given"
