"""An explanation as a tree of text, as rows, and as nested JSON."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any

from tariff_engine.analysis.explanation import Explanation
from tariff_engine.core.periods import when_in_words
from tariff_engine.core.problems import Problem
from tariff_engine.core.records import frozen
from tariff_engine.core.tables import Column, Report, Table
from tariff_engine.evaluation.steps import TraceStep
from tariff_engine.output.exhibits.formats import MadeFrom, OnDemand, exhibit_writers
from tariff_engine.output.outlines import OutlineNode, outline, remarks
from tariff_engine.output.text.formats import WIDTH, as_json, as_text, json_value
from tariff_engine.output.writers import Writers
from tariff_engine.rulebook.model import Rulebook

if TYPE_CHECKING:
    from tariff_engine.analysis.worksheet.sheet import FormulaWorksheet
    from tariff_engine.output.text.step_wording import StepWording
    from tariff_engine.texts.folder import Texts

StepNotes = Callable[[TraceStep], Iterable[str]]
_NARROWEST = 60
_HINT = '[+] can be opened. Add --open WORDS with words from its name or its sum\'s, or "--open all" to list every sum.'


@frozen
class ExplainAnswer:
    explanation: Explanation
    # Words from the names of the sums to list in full.
    opened: Sequence[str] = ()
    texts: "Texts | None" = None
    # One for each result asked for. An exhibit is always of these, and never of the tree.
    worksheets: "OnDemand[list[FormulaWorksheet]] | None" = None
    made_from: MadeFrom = None

    @property
    def notices(self) -> tuple[Problem, ...]:
        return self.explanation.notices

    @property
    def nodes(self) -> list[OutlineNode]:
        return [outline(step, self.opened) for step in self.explanation.steps]

    def wording(self, once: bool) -> "StepWording | None":
        if self.texts is None:
            return None
        from tariff_engine.output.text.step_wording import StepWording

        return StepWording(self.explanation.book, self.texts, once)


def explanation_text(answer: ExplainAnswer) -> str:
    book, wording = answer.explanation.book, answer.wording(once=True)
    lines = [line for node in answer.nodes for line in ("", *tree_lines(book, node, wording))]
    hint = ["", _HINT] if any(line.endswith("[+]") for line in lines) else []
    return as_text([explanation_title(answer.explanation), *lines, *hint])


def explanation_json(answer: ExplainAnswer) -> str:
    wording = answer.wording(once=False)
    steps = [step_json(answer.explanation.book, node, wording) for node in answer.nodes]
    document = {"title": explanation_title(answer.explanation), "steps": steps}
    return as_json(document)


def explanation_report(answer: ExplainAnswer, for_people: bool) -> Report:
    nodes, wording = answer.nodes, answer.wording(once=False)
    tables = steps_table(answer.explanation.book, nodes), *(wording.tables(nodes) if wording else ())
    return Report(explanation_title(answer.explanation), tables)


def explanation_title(explanation: Explanation) -> str:
    return f"Under {explanation.book.version}, {when_in_words(explanation.on)}"


def headline(step: TraceStep, whose: str = "") -> str:
    """Such as `price of order 17 = $5.00`. The row is left out where it is `whose`."""
    name = f"{step.name} of {step.row}" if step.row and step.row != whose else step.name
    link = ": " if step.kind == "item" else " is " if step.kind == "input" and step.value is None else " = "
    return f"{name}{link}{step.text}" if step.text else name


def tree_lines(book: Rulebook, node: OutlineNode, wording: StepNotes | None = None) -> Iterator[str]:
    """`wording` gives further paragraphs to show under a step."""
    import textwrap

    def lines(node: OutlineNode, first: str, later: str, whose: str) -> Iterator[str]:
        step = node.step
        notes = [] if node.is_repeat or node.is_closed else [*_notes(step, book), *(wording(step) if wording else ())]
        inline = f"  ({notes.pop().removeprefix('Input: ')})" if step.kind in ("input", "default") and notes else ""
        ending = ", as above" if node.is_repeat else "  [+]" if node.is_closed else inline
        yield f"{first}{'because ' if step.is_condition else ''}{headline(step, whose)}{ending}"
        indent = later + ("│ " if node.children or node.rest else "  ")
        for note in notes:
            width = max(WIDTH, len(indent) + _NARROWEST)
            yield from textwrap.wrap(note, width, initial_indent=indent, subsequent_indent=indent + "  ")
        for child in node.children:
            is_last = child is node.children[-1] and not node.rest
            branch, stem = ("└─ ", "   ") if is_last else ("├─ ", "│  ")
            yield from lines(child, later + branch, later + stem, step.row or whose)
        if node.rest:
            yield f"{later}└─ {node.rest}  [+]"

    return lines(node, "", "", "")


def steps_table(book: Rulebook, nodes: Sequence[OutlineNode]) -> Table:
    """Each step is numbered by its path from the top."""

    def rows(node: OutlineNode, path: str) -> Iterator[tuple[str, ...]]:
        step = node.step
        basis = " ".join(f"{remark.kind}: {remark.text}" for remark in remarks(step, book))
        yield path, step.name, step.row, step.text, step.detail.formula, basis
        for number, child in enumerate(node.children, 1):
            yield from rows(child, f"{path}.{number}")
        if node.rest:
            yield f"{path}.{len(node.children) + 1}", node.rest, "", "", "", ""

    columns = tuple(map(Column, ("step", "name", "of", "value", "formula", "basis")))
    return Table(columns, [row for number, node in enumerate(nodes, 1) for row in rows(node, str(number))])


def step_json(book: Rulebook, node: OutlineNode, wording: StepNotes | None = None) -> dict[str, Any]:
    step = node.step
    is_plain = step.type.kind not in ("row", "list")
    return {
        "kind": step.kind,
        "name": step.name,
        "of": step.row,
        "value": json_value(step.value, Column(step.name, step.type)) if is_plain else step.text,
        "unit": step.type.unit.label,
        "formula": step.detail.formula,
        "basis": [{"kind": remark.kind, "text": remark.text} for remark in remarks(step, book)],
        "wording": list(wording(step)) if wording else [],
        "is_condition": step.is_condition,
        "is_repeat": node.is_repeat,
        "steps": [step_json(book, child, wording) for child in node.children],
        "rest": node.rest,
    }


def _notes(step: TraceStep, book: Rulebook) -> Iterator[str]:
    found = list(remarks(step, book))
    yield from (remark.text for remark in found if remark.kind == "Clause")
    if step.detail.formula:
        yield f"= {step.detail.formula}"
    if step.detail.tally:
        yield step.detail.tally
    yield from (f"{remark.kind}: {remark.text}" for remark in found if remark.kind != "Clause")


EXPLAIN = Writers(
    explanation_report,
    {"table": explanation_text, "json": explanation_json, **exhibit_writers("worksheets:worksheet_exhibit")},
)
