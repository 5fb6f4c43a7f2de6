"""The user's own wording beside the steps of an explanation."""

from collections.abc import Iterator, Sequence

from tariff_engine.core.tables import Column, Table
from tariff_engine.evaluation.steps import TraceStep
from tariff_engine.output.outlines import OutlineNode
from tariff_engine.output.text.wordings import quoted
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.texts.cited_texts import CitedTexts
from tariff_engine.texts.folder import Texts


class StepWording:
    """The wording beside each step of an explanation. With `once`, a clause is written out only where first met."""

    def __init__(self, book: Rulebook, texts: Texts, once: bool) -> None:
        self._cited, self._once = CitedTexts(book, texts), once
        self._shown: set[str] = set()

    def __call__(self, step: TraceStep) -> Iterator[str]:
        rule = step.rule
        if not (rule and rule.is_written and rule.clause):
            return
        quotations = self._cited.quotations(rule) if rule.kind != "bands" else []
        yield from (": ".join(quoted(quotation)) for quotation in quotations)
        wording = self._cited.wording(rule.clause)
        if self._once and str(rule.clause) in self._shown:
            yield from () if quotations or wording.missing else [f"Text: {wording.source}, as above"]
        elif wording.missing:
            yield f"No wording to show. {wording.missing}"
        else:
            yield f"Text: {wording.source}"
            yield from ("> " + paragraph.replace("\t", " | ") for paragraph in wording.paragraphs)
        self._shown.add(str(rule.clause))

    def tables(self, nodes: Sequence[OutlineNode]) -> Iterator[Table]:
        """Each clause that the steps cite."""

        def rows(node: OutlineNode) -> Iterator[tuple[str, str, str]]:
            if node.step.rule and (clause := node.step.rule.clause):
                wording = self._cited.wording(clause)
                yield str(clause), wording.source, wording.text
            yield from (row for child in node.children for row in rows(child))

        if distinct := dict.fromkeys(row for node in nodes for row in rows(node)):
            yield Table(tuple(map(Column, ("clause", "source", "wording"))), list(distinct), "Wording")
