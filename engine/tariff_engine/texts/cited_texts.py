"""A version together with the user's texts: the wording of each clause, and where each figure stands."""

from tariff_engine.core.problems import Problem
from tariff_engine.core.records import frozen
from tariff_engine.language.citations import Clause
from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.texts.document import TextCopy, TextRange
from tariff_engine.texts.figure_checks import FigureCheck, FigureChecker, with_dates
from tariff_engine.texts.folder import Texts
from tariff_engine.texts.listing import definitions, name_of
from tariff_engine.texts.locators import folded
from tariff_engine.texts.passages import CitedText, cite
from tariff_engine.texts.terms import find_terms

GAP = "[…]"


@frozen
class Wording:
    """A clause in the user's own copy. Where it is not there, `missing` says why and the rest is empty.

    `paragraphs` has `GAP` where a narrower clause's wording is left out, and tabs between the cells of a table.
    `struck` is what the copy strikes through there, which is not law.
    """

    source: str = ""
    paragraphs: tuple[str, ...] = ()
    struck: tuple[str, ...] = ()
    missing: str = ""

    @property
    def text(self) -> str:
        return self.missing or "\n".join(self.paragraphs)


@frozen
class Quotation:
    """A few words of the text around a figure that a rule uses. `marked` is the figure's place among them."""

    amount: str
    source: str
    words: str
    marked: tuple[int, int]
    agrees: bool


class CitedTexts:
    def __init__(self, book: Rulebook, texts: Texts) -> None:
        self.book, self.texts = book, texts
        # A rule can outlive its clause, and must then still be held to the text.
        cited = [*(rule.clause for rule in definitions(book) if rule.clause), *book.clauses]
        self.text_names = list(dict.fromkeys(clause.text for clause in (*book.clauses, *cited)))
        self._clauses = {name: [clause for clause in cited if clause.text == name] for name in self.text_names}
        self._cited: dict[str, CitedText] = {}

    def cited(self, text: str) -> CitedText:
        if text not in self._cited:
            self._cited[text] = cite(self.texts.outline(text), self._clauses.get(text, ()))
        return self._cited[text]

    def wording(self, clause: Clause) -> Wording:
        if not self.texts.has(clause.text):
            return Wording(missing=f"{self.texts.folder} has no copy of {clause.text}.")
        cited = self.cited(clause.text)
        if not cited.passage(clause) and not cited.problem(clause):
            cited = cite(cited.outline, [clause])
        if passage := cited.passage(clause):
            return wording_at(cited.outline.document, passage.own)
        problem = cited.problem(clause)
        return Wording(missing=problem.cause if problem else "")

    def figure_checks(self, rule: Rule) -> tuple[list[FigureCheck], list[Problem]]:
        """Nothing, where the rule's clause cannot be found."""
        if not rule.clause or not rule.figures or not self.texts.has(rule.clause.text):
            return [], []
        cited = self.cited(rule.clause.text)
        if not (passage := cited.passage(rule.clause)):
            return [], []
        measures = self.book.schema.measures
        return FigureChecker(with_dates(rule), label_of_rule(rule), cited.outline, passage.span, measures).check()

    def quotations(self, rule: Rule) -> list[Quotation]:
        found = []
        for figure_check in self.figure_checks(rule)[0]:
            assert rule.clause is not None
            document = self.cited(rule.clause.text).outline.document
            words, marked = document.around(figure_check.figure.span)
            source = document.where(figure_check.figure.span.start)
            found.append(
                Quotation(figure_check.amount.span.text, source, words, (marked.start, marked.end), figure_check.agrees)
            )
        return found

    def sentences_with(self, locator: str, clause: Clause) -> list[Quotation]:
        """The first sentence of a clause that has these words, with their place in it."""
        cited = self.cited(clause.text) if self.texts.has(clause.text) else None
        if not cited or not (passage := cited.passage(clause)):
            return []
        document, found = cited.outline.document, []
        for match in cited.outline.finder.find(locator, passage.span)[:1]:
            sentence = document.sentence_around(match.span)
            marked = match.span.shifted(-sentence.start)
            source = document.source(sentence.start)
            found.append(Quotation("", source, document.words(sentence), (marked.start, marked.end), True))
        return found

    def definitions_of(self, term: str) -> list[tuple[Wording, list[Clause]]]:
        """Each place where the texts define a term, with the clauses that cite it."""
        found = []
        for cited in (self.cited(name) for name in self.text_names if term and self.texts.has(name)):
            for each in find_terms(cited.outline.document):
                if not each.struck and folded(each.name) == folded(term):
                    clauses = [passage.clause for passage in cited.passages if passage.owns(each.span.end - 1)]
                    found.append((wording_at(cited.outline.document, (each.span,)), clauses))
        return found


def label_of_rule(rule: Rule) -> str:
    return f"{name_of(rule)} (as before)" if rule.key.is_replaced else name_of(rule)


def wording_at(document: TextCopy, spans: tuple[TextRange, ...]) -> Wording:
    paragraphs: list[str] = []
    for span in spans:
        paragraphs += [GAP] * bool(paragraphs) + [line.strip() for line in document.words(span).split("\n")]
    struck = (omission.text.strip() for span in spans for omission in document.struck_in(span))
    return Wording(document.source(spans[0].start), tuple(filter(None, paragraphs)), tuple(struck))
