"""Where the rules rest on our judgement, and what each other reading of the text is worth."""

from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache, partial

from attrs import evolve

from tariff_engine.analysis.comparison import Comparison, compared
from tariff_engine.analysis.results import Results, results_of, total_of
from tariff_engine.analysis.run import Run, load_data
from tariff_engine.analysis.views import keys_of, shown_views
from tariff_engine.core.numbers import Number
from tariff_engine.core.periods import When
from tariff_engine.core.problems import Problem, TariffError
from tariff_engine.core.progress import with_progress
from tariff_engine.core.records import frozen
from tariff_engine.evaluation.reuse import reusing_work
from tariff_engine.facts.dataset import Dataset
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.settings import with_values

_NO_BEARING = "it bears on no result that this data gives"


@frozen(eq=False)
class Alternative:
    """Another option of a reading. Without a comparison, `obstacle` says why it could not be priced."""

    reading: Rule
    option: str
    comparison: Comparison | None = None
    obstacle: str = ""

    @property
    def moved(self) -> Number:
        """Gains and losses added without their signs, so that they do not cancel."""
        rows = self.comparison.rows if self.comparison and self.comparison.type.kind == "number" else ()
        return total_of(abs(row.difference or 0) for row in rows)


def readings_of(book: Rulebook, document: str | None = None) -> list[Rule]:
    return [rule for rule in book.settable.values() if rule.kind == "reading" and document in (None, rule.document)]


def assumptions_of(book: Rulebook, document: str | None = None) -> list[Rule]:
    """Rules with an assumption: those in force, and those that `as before` still reaches."""
    once = {(rule.span, rule.key.definition): rule.written for rule in book.rules.values() if rule.assumptions}
    return book.main_first(rule for rule in once.values() if document in (None, rule.document))


@reusing_work()
def price_readings(
    book: Rulebook, dataset: Dataset, on: When, names: Sequence[str] = (), document: str | None = None
) -> list[Alternative]:
    """Largest first. Each is priced on the first result that it bears on: of those named, or else of the rule files'
    views for readings, those of the main document first."""
    keys: list[str] = [book.result(name).key for name in names]
    if not keys and book.views_for("readings"):
        keys = list(_priced_results(book, dataset, on, document))
    reached = {key: book.dependencies([key]) for key in keys or book.default_results}
    base = cache(partial(_base_run, book, dataset, on))
    alternatives = []
    for reading in with_progress("Pricing readings", readings_of(book, document)):
        outcomes = (base(key) for key in reached if reading.key in reached[key])
        first = next(outcomes, None)
        # A result that the data cannot give is passed over for the next that the reading bears on.
        found = (
            first if isinstance(first, tuple) else next((each for each in outcomes if isinstance(each, tuple)), None)
        )
        obstacle = _needs(first.problems) if isinstance(first, TariffError) else _NO_BEARING
        for option in reading.type.options:
            if reading.schedule != ((date.min, option),):
                alternatives.append(
                    _priced(reading, option, *found) if found else Alternative(reading, option, None, obstacle)
                )
    outcomes = (base(key) for key in reached if any(each.reading.key in reached[key] for each in alternatives))
    if not any(each.comparison for each in alternatives) and isinstance(error := next(outcomes, None), TariffError):
        raise error
    return sorted(alternatives, key=lambda each: (-each.moved, each.comparison is None))


def _base_run(book: Rulebook, dataset: Dataset, on: When, key: str) -> tuple[Run, Results] | TariffError:
    run = Run.of(book, dataset, on, [key])
    try:
        return run, results_of(run, run.values(), [key], run.notices())
    except TariffError as error:
        if run.data.facts.problems:
            raise
        return error


def _needs(problems: Sequence[Problem]) -> str:
    first = problems[0]
    others = (
        f" There are {len(problems) - 1:,} more such faults."
        if len(problems) > 2
        else " There is one more." * (len(problems) - 1)
    )
    return first.cause + (f" See {first.places[0]}." if first.places else "") + others


def _priced_results(book: Rulebook, dataset: Dataset, on: When, document: str | None) -> Iterator[str]:
    views = [view for view in book.views_for("readings") if document in (None, view.document)]
    views.sort(key=lambda view: view.document != book.main_document)
    data = load_data(book, dataset, [key for key in keys_of(views) if key.endswith("#when")])
    return (key for view in shown_views(book, data, on, views) for key in view.keys)


def _priced(reading: Rule, option: str, base: Run, before: Results) -> Alternative:
    other = evolve(with_values(base.book, {reading.key: option}), version=f"{base.book.version}+{reading.key}={option}")
    run = Run(other, base.data, base.on, base.keys)
    try:
        after = results_of(run, run.values(), run.keys)
        return Alternative(reading, option, compared(base.book, other, before, after))
    except TariffError as error:
        return Alternative(reading, option, obstacle=_needs(error.problems))
