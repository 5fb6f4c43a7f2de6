"""Where a package offers a choice: who is better off electing, and the cost if none, all or only they elect."""

from collections.abc import Callable, Collection, Iterator

from attrs import evolve

from tariff_engine.analysis.results import row_keys_of
from tariff_engine.analysis.run import Run
from tariff_engine.analysis.study.amounts import Grid, Release, StudyCase, totals
from tariff_engine.analysis.study.cost_lines import total_line
from tariff_engine.analysis.study.model import Election, Elector
from tariff_engine.core.problems import Problem, counted, listed
from tariff_engine.core.types import RowKey
from tariff_engine.core.words import labelled, words
from tariff_engine.evaluation.data import Data
from tariff_engine.evaluation.diagnosis import Diagnosis
from tariff_engine.evaluation.unknown import UNKNOWN
from tariff_engine.facts.model import key_label


def elections(case: StudyCase, given: Grid, release: Release) -> Iterator[Election]:
    """One for each yes/no election of the result's own rows that some package reads, and the base does not."""
    entity = case.books[0].rules[case.key].entity
    in_base, *in_others = (book.inputs_read([case.key]) for book in case.books)
    for key, input in {key: input for each in in_others for key, input in each.items() if key not in in_base}.items():
        if input.is_election and input.type.kind == "yes/no" and key.startswith(f"{entity}."):
            offering = [at for at, each in enumerate(in_others, 1) if key in each]
            yield _election(case, given, key, labelled(input.title, input.column), offering, release)


def _election(case: StudyCase, given: Grid, key: str, title: str, offering: list[int], release: Release) -> Election:
    def electing(elects: Callable[[int, RowKey], bool]) -> StudyCase:
        def data(at: int) -> Data:
            keys = row_keys_of(case.data[at], key.partition(".")[0])[1]
            return case.data[at].with_cells(key, lambda row, _: elects(at, keys[row]))

        return evolve(case, data=[data(at) if at in offering else each for at, each in enumerate(case.data)])

    none, obstacles = electing(lambda at, row: False).price(given, offering)
    unable: set[RowKey] = set()
    everyone = electing(lambda at, row: True)
    every, problems = everyone.price(given, offering)
    if problems and (unable := _rows_lacking_data(everyone, offering)):
        names, noun = sorted(map(key_label, unable)), words(key.partition(".")[0])
        cause = (
            f"The data cannot price an election by {counted(len(names), noun)}, taken here to decline: {listed(names)}."
        )
        obstacles += [Problem(cause), *problems]
        every, problems = electing(lambda at, row: row not in unable).price(given, offering)
    electors: list[list[Elector]] = [[] for _ in case.books]
    gainers: list[Collection[RowKey]] = [() for _ in case.books]
    for at, (declined, elected) in enumerate(zip(totals(none), totals(every), strict=True)):
        if declined and elected and at in offering:
            without, having = declined.by_row(), elected.by_row()
            moved = sorted(
                (row for row in having if having[row] != without[row]), key=lambda row: without[row] - having[row]
            )
            electors[at] = [Elector(key_label(row), without[row], having[row]) for row in moved]
            gainers[at] = {row for row in moved if having[row] > without[row]}
    chosen, more = electing(lambda at, row: row in gainers[at]).price(given, offering)
    chosen = [parts if none[at] and every[at] else None for at, parts in enumerate(chosen)]
    grids = {"As in the data": given, "None elect": none, "All elect": every, "Only those who gain elect": chosen}
    return Election(
        title,
        tuple(total_line(label, grid, release) for label, grid in grids.items()),
        tuple(map(tuple, electors)),
        tuple(dict.fromkeys([*obstacles, *problems, *more])),
    )


def _rows_lacking_data(case: StudyCase, packages: list[int]) -> set[RowKey]:
    lacking = set()
    for at in packages:
        run = Run(case.books[at], case.data[at], case.when, [case.key])
        keys, diagnosis = row_keys_of(run.data, run.book.rules[case.key].entity)[1], Diagnosis(run.evaluator)
        end = run.period.end if run.period else None
        rows = (
            diagnosis.stretches(case.key, None, end, False)
            if end
            else [[(run.day, each)] for each in diagnosis.values(case.key)]
        )
        lacking |= {key for key, row in zip(keys, rows, strict=True) if any(value is UNKNOWN for _, value in row)}
    return lacking
