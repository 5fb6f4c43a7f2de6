"""The findings under several versions, each said once."""

from collections.abc import Collection, Sequence
from datetime import date

from attrs import frozen

from tariff_engine.analysis.findings import Finding, Findings, NotChecked, findings
from tariff_engine.facts.dataset import Dataset
from tariff_engine.problems import Problem, TariffError
from tariff_engine.rulebook.model import Rulebook


@frozen(eq=False)
class Breaches:
    # Keyed by the versions under which they arise, those that most share first.
    groups: dict[tuple[str, ...], Findings]
    not_checked: Findings
    obstacles: tuple[Problem, ...]


def breaches(books: Sequence[Rulebook], dataset: Dataset, on: date, documents: Collection[str]) -> Breaches:
    found: dict[tuple[str, ...], tuple[Finding, dict[str, None]]] = {}
    not_checked: dict[tuple[str, str], NotChecked] = {}
    obstacles: list[Problem] = []
    for book in books:
        for document in [name for name in book.documents if name in documents] or [book.main_document]:
            try:
                judged = findings(book, dataset, on, document)
            except TariffError as error:
                obstacles += error.problems
                continue
            for each in judged.found:
                found.setdefault((each.rule.key, each.subject, each.message), (each, {}))[1][book.version] = None
            not_checked |= {(each.rule.key, each.reason): each for each in judged.not_checked}
    grouped: dict[tuple[str, ...], list[Finding]] = {}
    for each, versions in sorted(found.values(), key=lambda pair: -len(pair[1])):
        grouped.setdefault(tuple(versions), []).append(each)
    groups = {versions: Findings(tuple(each), ()) for versions, each in grouped.items()}
    return Breaches(groups, Findings((), tuple(not_checked.values())), tuple(dict.fromkeys(obstacles)))
