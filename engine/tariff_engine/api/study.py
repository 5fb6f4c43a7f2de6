"""Runs a study: from its names and paths to all that a packet says."""

import os
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from attrs import evolve

from tariff_engine.analysis.results import calculate
from tariff_engine.analysis.study.costs import ScenarioInputs, study_costs
from tariff_engine.analysis.study.details import costed_result, study_details, study_topics
from tariff_engine.analysis.study.file import MOST_BYTES, Scenario, Study, read_study
from tariff_engine.analysis.study.matrix import design_matrix, package_names
from tariff_engine.analysis.study.model import Package, StudyResults
from tariff_engine.analysis.study.public import names_given_away, without_particulars
from tariff_engine.analysis.what_ifs import with_what_ifs
from tariff_engine.api.request import Request
from tariff_engine.core.periods import Period, first_day
from tariff_engine.core.problems import Place, Problem, TariffError, closest, listed, refusal
from tariff_engine.evaluation.reuse import reusing_work
from tariff_engine.output.packet import Packet
from tariff_engine.output.study_summary import summary_parts
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.rulebook.version_names import with_paths


def open_study(path: Path) -> Study:
    try:
        with path.open("rb") as file:
            content = file.read(MOST_BYTES + 1)
    except OSError as error:
        raise refusal(f"The study cannot be read: {error.strerror}.", "Check its path.", Place(str(path))) from None
    return read_study(content, str(path))


def implied_study(versions: Sequence[str]) -> Study:
    """The first version against each of the others. Its title and its packages' names will come from the rules."""
    if twice := [version for version in versions if versions.count(version) > 1]:
        raise refusal(f"{twice[0]} is named twice.", "Name each version once.")
    return Study(packages={version: version for version in versions}, base=versions[0])


@reusing_work()
def compute(
    request: Request, study: Study, public: bool = False, with_details: bool = True, command: str = ""
) -> Packet:
    """What the request gives wins over what the study says. With `request.drafts`, no path in the study is opened."""
    request = with_study(request, study)
    versions = [_version(study, name, request) for name in study.names]
    books = _books(request, study, versions)
    with study.blaming("on"):
        when = request.when(books[0])
    with study.blaming("data"):
        inputs = [Path(study.file), *request.inputs]
    given = _scenario_inputs(request, study, study.common, books)
    with study.blaming("show"):
        topics = study_topics(books, given.dataset, when, request.show, request.document)
    is_implied = not study.file and all(name == version for name, version in study.packages.items())
    # A workbook of versions on one day has a summary of its own, in live formulas, so no study is costed for it.
    is_bare = is_implied and not (with_details or public or study.scenarios or isinstance(when, Period))
    document = next((topic.document for topic in topics if not topic.unmet), books[0].main_document)
    names = package_names(books, document) if is_implied and not is_bare else study.names
    given, scenarios = given.named(names), {}
    for name, scenario in study.scenarios.items():
        altered = _with_options(request, study, scenario, "scenarios", name)
        altered = altered if scenario.table else evolve(altered, data=request.dataset, tables=None)
        with study.blaming("scenarios", name, "set"):
            own = altered.books(*versions) if scenario.set else books
        scenarios[name] = _scenario_inputs(altered, study, scenario, own, "scenarios", name).named(names)
        inputs += altered.inputs
    key = "" if is_bare else costed_result(books, topics, bool(request.show), when)
    if not key and (public or scenarios):
        cause = f"{'A public edition' if public else 'A scenario'} gives totals, and the result compared has none."
        raise refusal(cause, "Show an amount of money that every package has, with --show ENTITY.RULE.")
    results = StudyResults(
        study.title or f"{names[1] if len(names) == 2 else f'{len(names) - 1} packages'} against {names[0]}",
        study.committee,
        when,
        tuple(map(Package, names, (study.packages[name] for name in study.names), given.books)),
        design_matrix(books),
        study_costs(study, given, scenarios, key, when, public) if key else None,
        study.min_owners if public else 0,
    )
    notices = [*request.notices, *_gaps(results)]
    if public:
        notices += calculate(given.books[0], given.dataset, first_day(when), [key]).notices
        notices += names_given_away(results, given.dataset)
        return Packet(without_particulars(results), "", inputs=inputs, private_notices=notices)
    asked = request.show, request.document
    details = study_details(given.books, given.dataset, when, topics, *asked) if with_details else None
    notices += [*details.notices, *details.gaps] if details else ()
    return Packet(results, command, given.dataset, details, request.copies, *asked, tuple(notices), inputs)


def _gaps(results: StudyResults) -> Iterator[Problem]:
    for part in summary_parts(results):
        for problem in part.obstacles[:1]:
            yield Problem(f'"{part.heading}" is incomplete in the packet: {problem.cause}')


def with_study(request: Request, study: Study) -> Request:
    """The request, with the study's options wherever it has none of its own."""
    paths: dict[str, Any] = {
        key: _path(study, getattr(study, key), request, key)
        for key in ("data", "texts", "mapping")
        if getattr(study, key) and getattr(request, key) is None
    }
    merged = evolve(
        _with_options(request, study, study.common),
        on=request.on or study.on or None,
        show=request.show or study.show,
        document=request.document or study.document or None,
        **paths,
    )
    if not merged.has_data:
        with study.blaming():
            raise refusal("This study names no data.", 'Add a line such as data = "FOLDER", above [packages].')
    return merged


def _with_options(request: Request, study: Study, options: Scenario, *keys: str) -> Request:
    """A scenario, which has `keys`, wins over the request. What-ifs are left to `_scenario_inputs`."""
    tables = {
        name: [_path(study, each, request, *keys, "table", name) for each in files]
        for name, files in options.table.items()
    }
    if keys:
        return evolve(
            request, settings={**request.settings, **options.set}, tables={**(request.tables or {}), **tables}
        )
    return evolve(request, settings={**options.set, **request.settings}, tables={**tables, **(request.tables or {})})


def _scenario_inputs(
    request: Request, study: Study, options: Scenario, books: Sequence[Rulebook], *keys: str
) -> ScenarioInputs:
    """The request's what-ifs come first, then the study's own, then the scenario's."""
    dataset, when, said = request.dataset_for(books), request.when(books[0]), 0
    for each, where in [(study.common, ()), *([(options, keys)] if keys else [])]:
        said = len(dataset.what_ifs) if where else 0
        for name, factor in each.scale.items():
            with study.blaming(*where, "scale"):
                dataset = with_what_ifs(dataset, books, when, scale=[f"{name}={factor}"])
        with study.blaming(*where, "assume"):
            dataset = with_what_ifs(dataset, books, when, assume=each.assume)
    what_ifs = [*dataset.what_ifs[said:]]
    if keys:
        what_ifs += [f"{name} is set to {value}" for name, value in options.set.items()]
        what_ifs += [f"the {name} table is {listed(files)}" for name, files in options.table.items()]
    return ScenarioInputs(books, dataset, tuple(what_ifs))


def _books(request: Request, study: Study, versions: Sequence[str]) -> list[Rulebook]:
    try:
        return request.books(*versions)
    except TariffError:
        # Loading them one by one, without the shared settings, shows which line is at fault.
        for name, version in zip(study.names, versions, strict=True) if study.file else ():
            with study.blaming("packages", name):
                evolve(request, settings=None).book(version)
        with study.blaming("set"):
            raise


def _version(study: Study, name: str, request: Request) -> str:
    """The package's version, with each rule file's path made relative to the study."""
    version, folder = study.packages[name], Path(study.file).parent
    return version if request.drafts is not None or folder == Path() else with_paths(version, folder, str)


def _path(study: Study, written: str, request: Request, *keys: str) -> Path:
    with study.blaming(*keys):
        if request.drafts is not None:
            raise refusal(f"{written} is a path, which works only on the command line.", "Remove this line.")
        path = Path(study.file).parent / os.path.expanduser(written)
        if not os.path.exists(path):
            near = closest(path.name, os.listdir(path.parent)) if os.path.isdir(path.parent) else None
            remedy = f"Did you mean {near}?" if near else "Give its path from the folder that holds the study."
            raise refusal(f"There is no file or folder {path}.", remedy)
    return path
