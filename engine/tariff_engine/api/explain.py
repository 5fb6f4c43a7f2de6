from collections.abc import Sequence
from typing import TYPE_CHECKING, Literal, Unpack, overload

from attrs import evolve, field

from tariff_engine.analysis import explanation
from tariff_engine.analysis.results import chosen_results
from tariff_engine.api.answers import Answer, Value, Writable, answer, public
from tariff_engine.api.request import DataOptions, DataSource, Location, Request
from tariff_engine.core.records import frozen
from tariff_engine.evaluation.steps import TraceStep
from tariff_engine.output.exhibits.formats import OnDemand
from tariff_engine.output.outlines import EVERYTHING, outline, remarks
from tariff_engine.output.text.explanations import EXPLAIN, ExplainAnswer, tree_lines

if TYPE_CHECKING:
    from tariff_engine.analysis.worksheet.sheet import FormulaWorksheet


@frozen(eq=False)
class Step(Answer):
    """One step of an explanation. Printing it gives the tree that `tariff explain` prints."""

    name: str
    row: str
    value: "Value | None"
    unit: str
    _traced: TraceStep = field(repr=False)
    _answer: ExplainAnswer = field(repr=False)

    __eq__, __hash__ = object.__eq__, object.__hash__

    @property
    def formula(self) -> str:
        return self._traced.detail.formula

    @property
    def basis(self) -> list[tuple[str, str]]:
        """What it rests on, as pairs such as ("Clause", ...), ("Assumption", ...), ("Reading", ...), ("Input", ...)."""
        return [(remark.kind, remark.text) for remark in remarks(self._traced, self._answer.explanation.book)]

    @property
    def steps(self) -> list["Step"]:
        return [_step(child, self._writable) for child in self._traced.children]

    def __str__(self) -> str:
        answer = self._answer
        node = outline(self._traced, answer.opened)
        return "\n".join(tree_lines(answer.explanation.book, node, answer.wording(once=True)))

    def _repr_html_(self) -> str:
        from html import escape

        return f"<pre>{escape(str(self))}</pre>"


def compute(
    request: Request, version: str, row: str, opened: Sequence[str] = (), beside: str | None = None
) -> ExplainAnswer:
    """`beside` is a second version for the worksheet."""
    book, *_ = books = request.books(version, *filter(None, [beside]))
    dataset = request.dataset_for(books)
    found = explanation.explain(book, dataset, request.when(book), row, request.show)
    request.note_unused({f'The row "{row}"': row and not found.steps[0].row}, "on a result that has only one value")
    for words in (each for each in opened if each != EVERYTHING):
        others = [each for each in opened if each != words]
        is_idle = all(outline(step, opened) == outline(step, others) for step in found.steps)
        request.note_unused({f'--open "{words}"': is_idle}, "here: nothing that is closed has those words in its name")

    def worksheets() -> "list[FormulaWorksheet]":
        from tariff_engine.analysis.worksheet.figure import trace_figure
        from tariff_engine.analysis.worksheet.sheet import worksheet_of

        keys = chosen_results(book, request.show)
        figures = ([trace_figure(each, dataset, found.on, key, row, opened) for each in books] for key in keys)
        return list(map(worksheet_of, figures))

    options = [*(["--beside", beside] if beside else []), *(word for each in opened for word in ("--open", each))]
    made_from = request.made_from("explain", version, "DATA", row, "--worksheet", *options)
    return ExplainAnswer(found, opened, request.copies, OnDemand(worksheets), made_from)


@overload
def explain(
    version: str,
    data: DataSource,
    row: str = "",
    result: str | None = None,
    *,
    opened: Sequence[str] = (),
    texts: Location | None = None,
    **options: Unpack[DataOptions],
) -> Step: ...
@overload
def explain(
    version: str,
    data: DataSource,
    row: str = "",
    result: str | None = None,
    *,
    worksheet: Literal[True],
    beside: str | None = None,
    opened: Sequence[str] = (),
    texts: Location | None = None,
    **options: Unpack[DataOptions],
) -> Answer: ...
def explain(
    version: str,
    data: DataSource,
    row: str = "",
    result: str | None = None,
    *,
    worksheet: bool = False,
    beside: str | None = None,
    opened: Sequence[str] = (),
    texts: Location | None = None,
    **options: Unpack[DataOptions],
) -> Answer:
    """Trace one row's result down to its clauses and input cells: as a tree, or as a worksheet of numbered lines."""
    request = Request.of(options, data=data, show=result, texts=texts)
    found = compute(request, version, row, [opened] if isinstance(opened, str) else opened, beside)
    if worksheet or beside:
        from tariff_engine.output.exhibits.worksheets import WORKSHEET

        return answer(request, found, WORKSHEET)
    return _step(found.explanation.steps[0], Writable.of(request, found, EXPLAIN))


def _step(traced: TraceStep, whole: Writable[ExplainAnswer]) -> Step:
    """`whole` is any explanation that holds the step."""
    own = evolve(whole.found, explanation=evolve(whole.found.explanation, steps=(traced,)))
    value = traced.text if traced.type.kind in ("row", "list") else public(traced.value)
    described = traced.name, traced.row, value, traced.type.unit.label
    return Step(whole.notices, *described, traced, own, writable=evolve(whole, found=own))
