"""Whether rule files are sound, their examples hold, and those examples would notice a slip."""

import random
from collections.abc import Callable, Sequence
from functools import cached_property
from pathlib import PurePath

from attrs import evolve

from tariff_engine.analysis.coverage import Coverage, Unreached, unreached
from tariff_engine.analysis.examples import Trial, Verdict, examples_of, run_example
from tariff_engine.analysis.mutation import Mutator, SlipResult
from tariff_engine.core.problems import Problem, TariffError, listed, refusal, suggest
from tariff_engine.core.progress import report_progress, with_progress
from tariff_engine.core.records import frozen
from tariff_engine.language.syntax import Definition
from tariff_engine.rulebook.model import Layer, Rulebook
from tariff_engine.rulebook.rechecking import Rechecker
from tariff_engine.rulebook.settings import with_values
from tariff_engine.rulebook.stacking import parsed
from tariff_engine.rulebook.versions import installed_library, switchable


@frozen
class VersionCheck:
    version: str
    rules: int = 0
    verdicts: tuple[Verdict, ...] = ()
    faults: tuple[Problem, ...] = ()
    unreached: tuple[Unreached, ...] = ()
    # None where no slips were made.
    slips: tuple[SlipResult, ...] | None = None
    # Marks of harmless slips that are wrong.
    bad_marks: tuple[Problem, ...] = ()

    @property
    def problems(self) -> list[Problem]:
        return [*self.faults, *(failure for verdict in self.verdicts for failure in verdict.failures), *self.bad_marks]

    def count(self, outcome: str) -> int:
        return sum(slip.outcome == outcome for slip in self.slips or ())


@frozen
class Checks:
    versions: tuple[VersionCheck, ...]

    @property
    def problems(self) -> list[Problem]:
        return list(dict.fromkeys(problem for each in self.versions for problem in each.problems))

    @property
    def missed(self) -> list[SlipResult]:
        return [slip for each in self.versions for slip in each.slips or () if slip.outcome == "missed"]


@frozen
class Mutation:
    """Asks for slips to be made: all of them, or a sample of each version's."""

    sample: int | None
    seed: int


def installed_versions() -> list[str]:
    library = installed_library()
    return [*library.versions, *sorted(library.proposals)]


def check_versions(
    versions: Sequence[str], load: Callable[[str], Rulebook], only: Sequence[str] = (), mutation: Mutation | None = None
) -> Checks:
    """A fault inside a rule file is a failed check. A version that cannot be found is raised, as bad usage.

    `only` names the files, changes or rules whose slips and unreached cases are wanted.
    """
    checked = [_checked(version, load, only) for version in versions]
    known = {name for _, suites in checked for suite in suites for names in suite.names.values() for name in names}
    if (unknown := [name for name in only if _plain(name) not in known]) and all(suites for _, suites in checked):
        cause = f"No file, change or rule named {unknown[0]} has a formula that is new in {listed(versions, 'or')}."
        raise refusal(cause, suggest(unknown[0], sorted(known), "Check the version that defines it."))
    return Checks(tuple(_mutated(check, suites, mutation) if mutation else check for check, suites in checked))


def _checked(version: str, load: Callable[[str], Rulebook], only: Sequence[str]) -> tuple[VersionCheck, list["_Suite"]]:
    try:
        book = load(version)
        suites = [_Suite(each, layers, only) for each, layers in _own_layers(book)]
    except TariffError as error:
        if not any(place.line for problem in error.problems for place in problem.places):
            raise
        return VersionCheck(version, faults=error.problems), []
    written = {rule.key.definition for rule in book.rules.values() if rule.is_written and not rule.key.is_replaced}
    verdicts = tuple(verdict for suite in suites for verdict in suite.verdicts)
    gaps = tuple(gap for suite in suites for gap in suite.unreached())
    return VersionCheck(version, len(written), verdicts, unreached=gaps), suites


def _own_layers(book: Rulebook) -> list[tuple[Rulebook, list[Layer]]]:
    """Its proposals or, with none, its own folder: a file that it amends has examples of the old rules.

    Each proposal comes with the rules that its author saw, which are the base and what it builds on.
    """
    proposals = [layer for layer in book.layers if layer.is_proposal]
    if not proposals:
        return [(book, [layer for layer in book.layers if layer.origin == book.layers[-1].origin])]
    return [(_alone(book, proposal), [proposal]) for proposal in proposals]


def _alone(book: Rulebook, proposal: Layer) -> Rulebook:
    kept = [
        each for each in book.layers if not each.is_proposal or each.origin in (proposal.origin, *proposal.builds_on)
    ]
    if len(kept) == len(book.layers):
        return book
    origins = {layer.origin for layer in kept}
    try:
        alone = switchable(kept, [change.name for change in book.left_out if change.origin in origins], {})
    except TariffError:
        # It uses what another proposal of the stack defines, so its examples were written for the stack.
        return book
    settings = {name: value for name, value in book.settings.items() if name in alone.settable}
    return with_values(evolve(alone, version=book.version), settings)


class _Suite:
    """Some files of a rulebook: their examples, and the definitions that those examples should guard."""

    def __init__(self, book: Rulebook, layers: Sequence[Layer], only: Sequence[str] = ()) -> None:
        self.book, self.layers, self.only = book, layers, set(map(_plain, only))
        self.verdicts: list[Verdict] = []
        for file in (parsed(layer.source) for layer in layers):
            skipped = {change.document for change in file.changes if change.document}.difference(book.documents)
            examples = [each for each in examples_of(file.source) if each.document not in skipped]
            self.verdicts += [run_example(book, each) for each in with_progress("Running examples", examples)]

    @cached_property
    def names(self) -> dict[int, set[str]]:
        """What `only` may call each definition, by its id."""
        names = {}
        for layer in self.layers:
            for definition in self._written:
                if definition.span.source == layer.source:
                    changes = [each for each in parsed(layer.source).changes if each.span.start < definition.span.start]
                    file = _plain(layer.source.name)
                    words = [file, layer.path, PurePath(file).name, str(definition.key), definition.key.name]
                    names[id(definition)] = {*words, *(change.name for change in changes[-1:])}
        return names

    @cached_property
    def rechecker(self) -> Rechecker:
        return Rechecker(self.book)

    @cached_property
    def _written(self) -> list[Definition]:
        sources = [layer.source for layer in self.layers]
        own = [each for each in self.rechecker.definitions() if each.span.source in sources]
        return sorted(own, key=lambda each: (each.span.source.name, each.span.start))

    @cached_property
    def definitions(self) -> list[Definition]:
        return [each for each in self._written if not self.only or self.only & self.names[id(each)]]

    @cached_property
    def coverage(self) -> dict[Trial, Coverage]:
        return {trial: Coverage(trial) for verdict in self.verdicts for trial in verdict.trials}

    def unreached(self) -> list[Unreached]:
        return list(unreached(self.definitions, list(self.coverage.values())))


def _plain(name: str) -> str:
    return PurePath(name).as_posix().removesuffix(".tariff")


def _mutated(check: VersionCheck, suites: Sequence[_Suite], mutation: Mutation) -> VersionCheck:
    sample = mutation.sample
    mutators = [Mutator(suite.rechecker, suite.definitions, suite.coverage) for suite in suites]
    slips = [(mutator, slip) for mutator in mutators for slip in mutator.slips]
    if sample is not None:
        random.Random(mutation.seed).shuffle(slips)
    results: list[SlipResult] = []
    for done, (mutator, slip) in enumerate(slips, 1):
        results += filter(None, [mutator.result(slip)])
        if len(results) == sample:
            break
        progress = (done, len(slips)) if sample is None or sample > len(slips) else (len(results), sample)
        report_progress(f"Making slips in {check.version}", *progress)
    results.sort(key=lambda each: (each.span.source.name, each.span.start))
    return evolve(check, slips=tuple(results), bad_marks=tuple(each for m in mutators for each in m.problems))
