"""How one row's result was reached."""

from collections.abc import Sequence

from tariff_engine.analysis.period_steps import period_step
from tariff_engine.analysis.results import chosen_results
from tariff_engine.analysis.run import Run
from tariff_engine.core.periods import When
from tariff_engine.core.problems import Problem, refusal, suggest
from tariff_engine.core.records import frozen
from tariff_engine.core.words import words
from tariff_engine.evaluation.data import Data
from tariff_engine.evaluation.steps import TraceStep
from tariff_engine.evaluation.tracing import Tracer
from tariff_engine.facts.dataset import Dataset
from tariff_engine.rulebook.model import Rulebook

_MOST_SUGGESTED = 5_000


@frozen(eq=False)
class Explanation:
    book: Rulebook
    on: When
    # One for each result asked for.
    steps: tuple[TraceStep, ...]
    notices: tuple[Problem, ...] = ()


def explain(book: Rulebook, dataset: Dataset, on: When, row_name: str, names: Sequence[str] = ()) -> Explanation:
    """Only the inputs that this row's result reaches are demanded."""
    run = Run.of(book, dataset, on, chosen_results(book, names))
    entity = book.rules[run.keys[0]].entity
    row = chosen_row(run, entity, row_name) if entity else 0
    values, arguments = run.values([row]), (row,) if entity else ()
    if run.period:
        steps = tuple(period_step(run, run.period, key, arguments, values[key][0]) for key in run.keys)
    else:
        steps = tuple(Tracer(run.evaluator).trace(key, arguments) for key in run.keys)
    return Explanation(book, on, steps, tuple(run.notices()))


def chosen_row(run: Run, entity: str, name: str) -> int:
    """A missing or faulty table is reported first, since it may be why there is no such row."""
    if run.data.lacks_table(entity) or run.data.facts.problems:
        run.values()
    return find_row(run.data, entity, name)


def find_row(data: Data, entity: str, name: str) -> int:
    rows = data.rows[entity]
    labels = [rows.label(row) for row in range(rows.size)]
    wanted = " ".join(name.split()).casefold()
    for row, label in enumerate(labels):
        if label.casefold() == wanted:
            return row
    noun = words(entity)
    hint = f"For a row of another kind, name its result with --show ENTITY.RULE. `tariff cost` lists each {noun}."
    raise refusal(f'There is no {noun} named "{name}".', suggest(name, labels[:_MOST_SUGGESTED], hint))
