"""Runs the examples written in rule files."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cached_property
from pathlib import Path, PurePosixPath

from attrs import evolve, field

from tariff_engine.analysis.explanation import find_row
from tariff_engine.analysis.findings import Finding, judge
from tariff_engine.analysis.run import Run, load_data
from tariff_engine.core.numbers import UNENDING_PLACES, is_number, round_half_away
from tariff_engine.core.problems import Problem, TariffError, refusal, suggest
from tariff_engine.core.records import frozen
from tariff_engine.core.tables import Sheet
from tariff_engine.evaluation.data import Data
from tariff_engine.facts.dataset import Dataset
from tariff_engine.language.source import Source
from tariff_engine.language.syntax import Example, Expectation, Given, RepealedClause
from tariff_engine.rulebook.library import SUFFIX, read_file
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.needs import with_parts
from tariff_engine.rulebook.schema import Entity
from tariff_engine.rulebook.settings import read_literal, with_settings
from tariff_engine.rulebook.stacking import parsed

EXAMPLES = "examples"
_FINDINGS = ("flag", "note")
_MEND = "Mend the rule or the example."
# What a key is where an example does not trouble to name it.
UNNAMED = "example"
# Fixed, so that an example that states no date cannot pass one day and fail the next.
DEFAULT_DATE = date(2020, 1, 1)


@frozen
class Verdict:
    example: Example
    failures: tuple[Problem, ...]
    # What it expects, where all of that holds.
    trials: tuple["Trial", ...] = field(default=(), eq=False, repr=False)


def examples_of(source: Source) -> list[Example]:
    """Those in a rule file, and those in the files of `examples/STEM/` beside it, which only `check` reads."""
    examples = list(parsed(source).examples)
    name = PurePosixPath(source.name)
    folder = Path(source.path).parent / EXAMPLES / name.stem
    for path in sorted(folder.glob(f"[!.]*{SUFFIX}")) if source.path else ():
        examples += only_examples(read_file(path, str(name.parent / EXAMPLES / name.stem / path.name)))
    return examples


def only_examples(source: Source) -> tuple[Example, ...]:
    file = parsed(source)
    if others := [*([file] if file.kind else []), *file.changes, *file.items]:
        other = others[0].clause if isinstance(others[0], RepealedClause) else others[0]
        raise refusal("A file of examples can hold nothing else.", "Move this to the rule file.", other.span.place())
    return file.examples


def run_example(book: Rulebook, example: Example) -> Verdict:
    try:
        trials = _trials(book, example)
        if not (failures := [failure for trial in trials if (failure := trial.failure())]):
            return Verdict(example, (), tuple(trials))
    except TariffError as error:
        from tariff_engine.language.mistakes.correction import with_fix

        failures = list(map(with_fix, error.problems))
    heading = f'The example "{example.title}" fails. '
    placed = (
        evolve(each, cause=heading + each.cause, places=each.places or (example.span.place(),)) for each in failures
    )
    return Verdict(example, tuple(placed))


def _trials(book: Rulebook, example: Example) -> list["Trial"]:
    if not example.expectations:
        raise refusal("It expects nothing.", "Add a line such as: expect RULE = VALUE")
    book = with_settings(book, dict(example.settings))
    dataset = _dataset(book, example.givens)
    return [Trial(book, dataset, example.on or DEFAULT_DATE, expected) for expected in example.expectations]


class Trial:
    """One `expect` line of an example. It keeps its data, so as to be quick to repeat on edited rules."""

    def __init__(self, book: Rulebook, dataset: Dataset, on: date, expected: Expectation) -> None:
        self.book, self.dataset, self.on, self.expected = book, dataset, on, expected

    @cached_property
    def _judged(self) -> list[Rule]:
        """The conditions or deadlines that may say the words. After a run, only those that did."""
        expected = self.expected
        if expected.key and (expected.kind == "due" or expected.is_absent):
            rules = [self.book.result(str(expected.key))]
        else:
            rules = [rule for rule in self.book.rules.values() if rule.is_result]
        is_due = expected.kind == "due"
        if judged := [each for each in rules if (each.kind == "obligation" if is_due else each.severity in _FINDINGS)]:
            return judged
        cause = f"{expected.key or 'This version'} gives no {expected.kind}."
        raise refusal(cause, "Name one that does, or delete this line.", expected.span.place())

    @cached_property
    def keys(self) -> Sequence[str]:
        if self.expected.kind in ("finding", "due"):
            done = [rule.done_key for rule in self._judged if rule.done_key in self.book.rules]
            return [*with_parts(self._judged), *done]
        return [self.book.result(str(self.expected.key)).key] if self.expected.key else self.book.default_results

    @cached_property
    def _data(self) -> Data:
        return load_data(self.book, self.dataset, self.keys)

    def run(self, book: Rulebook) -> Run:
        return Run(book, self._data, self.on, self.keys)

    def rows(self, run: Run) -> list[int] | None:
        """The row that a value is expected of, or None for every row."""
        expected = self.expected
        if expected.kind != "value":
            return None
        entity = run.book.rules[self.keys[0]].entity
        if run.data.facts.problems:
            run.values()
        if entity and not expected.row and run.data.rows[entity].size != 1:
            run.values()
            raise refusal(f"It does not say which {entity} it means.", 'Add: of "NAME"', expected.span.place())
        return [find_row(run.data, entity, expected.row) if expected.row else 0]

    def failure(self, edited: Rulebook | None = None) -> Problem | None:
        book, expected = self.book, self.expected
        if edited:
            book = evolve(book, rules={**edited.rules, **{key: book.rules[key] for key in book.settings}})
        if expected.kind == "value":
            got = self._wrong_value(book)
            cause = f"{expected.key} is {got}, not {expected.value}."
            return None if got is None else Problem(cause, _MEND, (expected.span.place(),))
        said = self._refusals(book) if expected.kind == "refusal" else self._findings(book)
        matching = list(filter(self._is_expected, said))
        if bool(matching) != expected.is_absent:
            return None
        if matching:
            return Problem(f"There is such a {expected.kind}: {matching[0]}", _MEND, (expected.span.place(),))
        remedy = f"There is only: {' '.join(said)}" if said else "There is none at all."
        return Problem(f'No {expected.kind} says "{expected.value}".', remedy, (expected.span.place(),))

    def _is_expected(self, message: str) -> bool:
        return self.expected.value.casefold() in message.casefold()

    def _wrong_value(self, book: Rulebook) -> str | None:
        rule, run, expected = book.rules[self.keys[0]], self.run(book), self.expected
        [value] = run.values(self.rows(run))[rule.key]
        try:
            wanted = read_literal(expected.value, rule.type, book.schema.measures)
        except ValueError:
            raise refusal(f"{expected.value} is not {rule.type}.", "Correct it.", expected.span.place()) from None
        text = run.data.spoken(value, rule.type)
        agrees = text == wanted if rule.type.kind == "row" else value == wanted
        return None if agrees or (is_number(value) and round_half_away(value, UNENDING_PLACES) == wanted) else text

    def _refusals(self, book: Rulebook) -> list[str]:
        keys = self.keys
        try:
            Run.of(book, self.dataset, self.on, keys).values()
        except TariffError as error:
            return [problem.message for problem in error.problems]
        return []

    def _findings(self, book: Rulebook) -> list[str]:
        run = self.run(book)
        run.values(keys=[], rows=[], unchecked=run.requirements)
        judged = judge(run, [book.rules[rule.key] for rule in self._judged])
        if self.expected.is_absent and self.expected.key and (gaps := judged.not_checked):
            cause = f"{self.expected.key} cannot be judged: {gaps[0].reason}."
            raise refusal(cause, "Give it what it needs.", self.expected.span.place())
        said = [(finding.rule, _in_words(finding)) for finding in judged.found]
        if book is self.book and (givers := {rule.key: rule for rule, text in said if self._is_expected(text)}):
            self._judged = list(givers.values())
            del self.keys
        return [text for _, text in said]


def _in_words(finding: Finding) -> str:
    state = {None: "", True: " done", False: " not done"}[finding.is_done]
    return ": ".join(filter(None, [finding.subject, f"{finding.due}{state}" if finding.due else "", finding.message]))


def _dataset(book: Rulebook, givens: Sequence[Given]) -> Dataset:
    tabled = {name: entity for name, entity in book.schema.entities.items() if entity.table}
    records: dict[str, list[tuple[int, dict[str, str]]]] = {}
    for given in givens:
        if given.entity.name not in tabled:
            cause = f"There is no entity named {given.entity.name} with a table."
            raise refusal(cause, suggest(given.entity.name, tabled), given.entity.span.place())
        records.setdefault(given.entity.name, []).extend(_records(given, tabled[given.entity.name]))
    file = givens[0].span.source.name if givens else ""
    return Dataset.from_sheets({tabled[name].table: _sheet(file, rows) for name, rows in records.items()})


def _records(given: Given, entity: Entity) -> Iterator[tuple[int, dict[str, str]]]:
    """Each row with its line. Assignments beside a table between bars apply to all of its rows."""
    keys = [entity.inputs[key] for key in entity.keys]
    shared = {key.column: UNNAMED for key in keys if key.type.kind == "text" and not key.optional and not key.default}
    columns = {input.column for input in entity.columns.values()}
    header = [cell.text for cell in given.rows[0].cells] if given.rows else []
    for name in (*dict(given.cells), *(heading.partition("(")[0].strip() for heading in header)):
        if name not in columns:
            raise refusal(f"{entity.name} has no column {name}.", suggest(name, columns), given.span.place())
    if not given.rows:
        yield given.span.line, shared | dict(given.cells)
    for row in given.rows[1:]:
        if len(row.cells) != len(header):
            raise refusal("This row does not match its header.", "Give it one cell a column.", row.span.place())
        yield row.span.line, shared | dict(given.cells) | dict(zip(header, (c.text for c in row.cells), strict=True))


def _sheet(file: str, records: list[tuple[int, dict[str, str]]]) -> Sheet:
    header = list(dict.fromkeys(name for _, record in records for name in record))
    rows = [[record.get(name, "") for name in header] for _, record in records]
    lines = [line for line, _ in records]
    return Sheet(file, [header, *rows], row_numbers=[lines[0] - 1 if lines else 0, *lines])
