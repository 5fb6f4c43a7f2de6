"""The wording behind each named change, and the changes of wording that none accounts for."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby

from attrs import evolve, frozen

from tariff_engine.language import syntax
from tariff_engine.language.citations import Clause
from tariff_engine.problems import listed
from tariff_engine.rulebook.model import Change, Layer, Rulebook
from tariff_engine.rulebook.stacking import parsed
from tariff_engine.texts.alignment import align, likeness
from tariff_engine.texts.attached import Attached
from tariff_engine.texts.document import Document, Span
from tariff_engine.texts.folder import Texts
from tariff_engine.texts.listing import identity
from tariff_engine.texts.outline import Outline
from tariff_engine.texts.passages import CitedText, Passage, cite, locate
from tariff_engine.texts.redline import Edit, Piece, pieces_of, reversed_pieces

# A proposal that shares this much with the clause that it amends restates it, and the two can be compared.
_RESTATES = 0.6


@frozen
class Redline:
    """A clause's paragraphs with their edits marked. `note` says what they are, if not a comparison of two texts."""

    heading: str
    source: str
    paragraphs: tuple[tuple[Piece, ...], ...]
    note: str = ""

    def reversed(self) -> "Redline":
        return evolve(self, paragraphs=tuple(map(reversed_pieces, self.paragraphs)))


@frozen
class WordingChanges:
    """`by_change` is keyed by the name of each change that one version has and the other lacks."""

    by_change: dict[str, tuple[Redline, ...]]
    unaccounted: tuple[Redline, ...]


def compare_wording(before: Rulebook, after: Rulebook, texts: Texts) -> WordingChanges:
    """Redlines run from `before` to `after`, also for a change that `after` undoes."""
    by_change: dict[str, tuple[Redline, ...]] = {}
    unaccounted: list[Redline] = []
    for book, other in ((after, before), (before, after)):
        shared = {(change.name, change.origin) for change in other.changes}
        turn = Redline.reversed if book is not after else lambda redline: redline
        for layer in book.layers:
            changes = [change for change in _made_in(layer, book) if (change.name, change.origin) not in shared]
            is_new = layer not in other.layers and bool(parsed(layer.source).amends)
            if not (changes or is_new):
                continue
            if absent := [name for name in _texts_of(layer, book) if not texts.has(name)]:
                note = f"{texts.folder} has no copy of {listed(absent)}, so the wording was not compared."
                unaccounted.append(Redline(parsed(layer.source).title, "", (), note))
                continue
            revision = _Revision(Attached(book, texts), layer)
            by_change |= {change.name: tuple(map(turn, revision.redlines(change))) for change in changes}
            unaccounted += map(turn, revision.unaccounted()) if is_new else ()
    return WordingChanges(by_change, tuple(unaccounted))


def _made_in(layer: Layer, book: Rulebook) -> list[Change]:
    return [change for change in book.changes if change.span.source == layer.source]


def _texts_of(layer: Layer, book: Rulebook) -> list[str]:
    """A file's own text and then, unless it is a proposal, that of the file that it amends."""
    amended = [each for each in book.layers if each.path == parsed(layer.source).amends and not layer.is_proposal]
    return [parsed(each.source).text or each.path for each in (layer, *amended)]


class _Revision:
    """One rule file's text, against the text that it amends or, for a proposal, against its own struck words."""

    def __init__(self, attached: Attached, layer: Layer) -> None:
        book, texts = attached.book, attached.texts
        self.attached, self.layer, self.changes = attached, layer, _made_in(layer, book)
        name, *earlier = _texts_of(layer, book)
        own = [each for each in book.clauses if each.text == name or (earlier and each.document == layer.document)]
        self.new = cite(texts.outline(name), [*own, *(each for change in self.changes for each in change.clauses)])
        self.old = texts.outline(earlier[0]) if earlier else None
        if self.old:
            self.old_text, self.edits = self.old.document.text, _edits_between(self.old, self.new.outline)
        else:
            self.old_text, self.edits = _struck_edits(self.new.outline.document)

    def redlines(self, change: Change) -> Iterator[Redline]:
        for clause in {identity(clause): clause for clause in change.clauses}.values():
            if passage := self.new.passage(clause):
                yield self._restated(change, passage) or self._marked(passage)
            elif problem := self.new.problem(clause):
                yield Redline(clause.heading, "", (), problem.cause)
        for clause, span in self._repealed(change):
            if edits := [edit for edit in self.edits if _was_lost_with(span, edit)]:
                yield self._redline(f"{clause.heading} (repealed)", edits)

    def unaccounted(self) -> Iterator[Redline]:
        passages = [self.new.passage(clause) for change in self.changes for clause in change.clauses]
        repealed = [span for change in self.changes for _, span in self._repealed(change)]
        left = [
            edit
            for edit in self.edits
            if not any(passage.owns(edit.new.start) for passage in passages if passage)
            and not any(_was_lost_with(span, edit) for span in repealed)
        ]
        for heading, edits in groupby(left, lambda edit: _heading_at(self.new, edit.new.start)):
            yield self._redline(heading, list(edits))

    def _marked(self, passage: Passage) -> Redline:
        edits = [edit for edit in self.edits if passage.owns(edit.new.start)]
        if self.old and edits:
            return self._redline(passage.clause.heading, edits)
        document = self.new.outline.document
        note = "The wording is the same in both texts." if self.old else "The proposal's wording, as it marks it."
        shown = () if self.old else _paragraphs(self.old_text, document.text, edits, passage.own)
        return Redline(passage.clause.heading, document.source(passage.span.start), shown, note)

    def _restated(self, change: Change, passage: Passage) -> Redline | None:
        """A proposal that writes out the clause that it amends is compared with that clause."""
        document, clause = self.new.outline.document, passage.clause
        new = "".join(map(document.words, passage.own)).rstrip()
        amended = (
            each
            for each in self.attached.book.clauses
            if clause.proposal and clause.section and each.text != clause.text and not each.proposal
            if (each.document, each.section) == (change.document, clause.section)
        )
        for base in amended:
            old = "\n".join(self.attached.wording(base).paragraphs)
            if likeness(old, new) >= _RESTATES:
                paragraphs = _paragraphs(old, new, align(old, new), [Span(0, len(new))])
                return Redline(clause.heading, document.source(passage.span.start), paragraphs)
        return None

    def _repealed(self, change: Change) -> Iterator[tuple[Clause, Span]]:
        block = next(block for block in parsed(self.layer.source).changes if block.name == change.name)
        for item in block.items:
            if isinstance(item, syntax.RepealedClause) and self.old:
                clause = self._as_cited(item.clause)
                if isinstance(span := locate(clause, self.old), Span):
                    yield clause, span

    def _as_cited(self, repealed: Clause) -> Clause:
        """A repeal names a clause, but only the file that cited it has its first words."""
        files = [parsed(layer.source) for layer in self.attached.book.layers if layer.document == self.layer.document]
        items = [item for file in files for item in file.items]
        items += [item for file in files for block in file.changes for item in block.items]
        cited = (each for each in items if isinstance(each, Clause) and each.heading == repealed.heading)
        return next(cited, repealed)

    def _redline(self, heading: str, edits: Sequence[Edit]) -> Redline:
        document = self.new.outline.document
        touched = [block.span for block in document.blocks if any(_stands_in(block.span, edit) for edit in edits)]
        paragraphs = _paragraphs(self.old_text, document.text, edits, touched)
        return Redline(heading, document.source(edits[0].new.start), paragraphs)


def _edits_between(old: Outline, new: Outline) -> list[Edit]:
    """A section's number that one copy has merely lost is no change of wording."""

    def is_lost_number(lacking: Outline, gap: Span, words: str) -> bool:
        return gap.start == gap.end and any(
            section.inferred
            and abs(section.span.start - gap.start) <= 1
            and re.findall(r"\w+", section.number)[-1] == words.strip("().")
            for section in lacking.numbered
        )

    return [
        edit
        for edit in align(old.document.text, new.document.text)
        if not is_lost_number(old, edit.old, new.document.words(edit.new))
        and not is_lost_number(new, edit.new, old.document.words(edit.old))
    ]


def _struck_edits(document: Document) -> tuple[str, list[Edit]]:
    """A document's own struck words, as edits from a text that holds nothing else."""
    old, edits = "", []
    for aside in document.struck_in(document.whole):
        words = aside.text.strip()
        edits.append(Edit(Span(len(old) + 1, len(old) + 1 + len(words)), Span(aside.offset, aside.offset)))
        old += f" {words}"
    return old, edits


def _was_lost_with(repealed: Span, edit: Edit) -> bool:
    return edit.old.start < edit.old.end and repealed.covers(edit.old)


def _stands_in(span: Span, edit: Edit) -> bool:
    return span.start <= edit.new.start <= span.end


def _paragraphs(old: str, new: str, edits: Sequence[Edit], shown: Sequence[Span]) -> tuple[tuple[Piece, ...], ...]:
    found = []
    for span in shown:
        start = span.start
        for line in new[span.start : span.end].removesuffix("\n").split("\n"):
            part = Span(start, start + len(line))
            found.append(pieces_of(old, new, [edit for edit in edits if _stands_in(part, edit)], part))
            start = part.end + 1
    return tuple(filter(None, found))


def _heading_at(cited: CitedText, offset: int) -> str:
    owners = (passage.clause.heading for passage in cited.passages if passage.owns(offset))
    return next(owners, None) or str(cited.outline.innermost(offset) or "Before the first section")
