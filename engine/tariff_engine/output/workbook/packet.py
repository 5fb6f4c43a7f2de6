"""The packet as a workbook: which results it holds, and its sheets in order."""

from collections.abc import Sequence
from datetime import date

from tariff_engine import limits
from tariff_engine.analysis.findings import chosen_document
from tariff_engine.analysis.run import Run, load_data
from tariff_engine.analysis.views import shown_views, views_of
from tariff_engine.facts.dataset import Dataset
from tariff_engine.output.workbook.about import write_about
from tariff_engine.output.workbook.cells import AMBER, INK, Book, address
from tariff_engine.output.workbook.comparison import Result, write_comparison
from tariff_engine.output.workbook.guards import guards
from tariff_engine.output.workbook.inputs import input_sheets
from tariff_engine.output.workbook.parameters import ParameterSheet
from tariff_engine.output.workbook.summary import write_summary
from tariff_engine.output.workbook.versions import VersionSheets
from tariff_engine.output.workbook.workings import Workings
from tariff_engine.problems import TariffError, refusal
from tariff_engine.rulebook.model import Rule, Rulebook


def packet_workbook(
    books: Sequence[Rulebook],
    dataset: Dataset,
    on: date,
    names: Sequence[str] = (),
    command: str = "",
    document: str | None = None,
) -> bytes:
    """`books` are the base and then the alternatives. Without `names`, the rule files' views choose the results."""
    rules = _named(books, names) if names else _in_views(books, dataset, on, document)
    runs = _checked_runs(books, dataset, on, rules)
    tables = (table for each in books for table in each.schema.known_tables)
    book = Book(" against ".join(each.version for each in books), on, tables)

    summary = book.sheet("Summary", INK)
    by_row = {entity: book.sheet(f"By {entity}", INK) for entity in dict.fromkeys(r.entity for r in rules) if entity}
    workings = [Workings(run) for run in runs]
    parameters = ParameterSheet(book, book.sheet("Parameters", AMBER), workings)
    inputs = input_sheets(book, workings)
    about = book.sheet("About")
    versions = [VersionSheets(book, address(0, at)[:-1], each) for at, each in enumerate(workings)]

    parameters.write(versions)
    for version in versions:
        version.write(inputs, parameters)
    results = [Result(rule, versions) for rule in rules]
    for entity, sheet in by_row.items():
        write_comparison(book, sheet, [each for each in results if each.rule.entity == entity])
    write_summary(book, summary, results, guards(book, versions, inputs, parameters))
    write_about(book, about, versions, inputs, command)
    return book.content()


def _named(books: Sequence[Rulebook], names: Sequence[str]) -> list[Rule]:
    """Some versions may lack a result."""

    def rule_of(name: str) -> Rule:
        for book in books[:-1]:
            try:
                return book.result(name)
            except TariffError:
                continue
        return books[-1].result(name)

    return list({rule.key: rule for rule in map(rule_of, names)}.values())


def _in_views(books: Sequence[Rulebook], dataset: Dataset, on: date, document: str | None) -> list[Rule]:
    """The default result leads, since the summary opens with it."""
    chosen = chosen_document(next((each for each in books if document in each.documents), books[0]), document)
    rules: dict[str, Rule] = {}
    for purposes in (["workbook"], ["cost", "report"] if document else []):
        for book in books if not rules else ():
            views = [view for purpose in purposes for view in views_of(book, purpose, chosen)]
            data = load_data(book, dataset, [view.condition_key for view in views])
            rules |= {key: book.rules[key] for view in shown_views(book, data, on, views) for key in view.keys}
    if not rules and document:
        raise refusal(f"{document} has no results to show for this data.", "Name some, with --show ENTITY.RULE.")
    leading = {key for view in books[0].views_for("cost")[:1] for key in view.keys}
    return sorted(rules.values(), key=lambda rule: rule.key not in leading) or _named(books, books[0].default_results)


def _checked_runs(books: Sequence[Rulebook], dataset: Dataset, on: date, rules: Sequence[Rule]) -> list[Run]:
    """Data that any version refuses gives no workbook."""
    runs = [Run.of(book, dataset, on, [rule.key for rule in rules if rule.key in book.rules]) for book in books]
    errors = []
    for run in runs:
        try:
            run.values()
        except TariffError as error:
            errors.append(error)
    if errors:
        raise TariffError(*(problem for each in errors for problem in each.problems), notices=errors[0].notices)
    for run in runs:
        for rule in (each for each in rules if each.key in run.keys):
            _check_fits(run, rule)
    return runs


def _check_fits(run: Run, rule: Rule) -> None:
    own = run.book.rules[rule.key]
    if (own.type.kind, own.type.unit) != (rule.type.kind, rule.type.unit):
        places = (each.span.place(str(each.type)) for each in (rule, own))
        raise refusal(f"{rule.key} is a different kind of value in each version.", "Give both one unit.", *places)
    size = run.data.rows[rule.entity].size if rule.entity else 1
    if not size:
        raise refusal(f"The data has no {rule.entity} to give {rule.name} for.", "Add some, or ask for another result.")
    if size > limits.WORKBOOK_FORMULA_ROWS:
        cause = (
            f"{rule.key} has {size:,} rows, and a workbook has formulas for {limits.WORKBOOK_FORMULA_ROWS:,} at most."
        )
        raise refusal(cause, "Give fewer rows, or write the figures alone with `tariff diff -o FILE.csv`.")
