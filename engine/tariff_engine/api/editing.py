"""What an editor asks about a rule file as it is typed. Lines and columns count from 0, in characters."""

import re
from collections.abc import Mapping
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

from attrs import Factory

from tariff_engine.analysis.completion import Surroundings
from tariff_engine.analysis.examples import EXAMPLES, only_examples, run_example
from tariff_engine.analysis.symbols import Occurrence, Symbol, Symbols
from tariff_engine.api.format import formatted
from tariff_engine.core.problems import Fix, Problem, TariffError
from tariff_engine.core.records import frozen
from tariff_engine.language.source import Source, Span, read_source, substituting
from tariff_engine.rulebook.cache import stop_writing
from tariff_engine.rulebook.library import PROPOSALS, SUFFIX
from tariff_engine.rulebook.model import Rulebook
from tariff_engine.rulebook.stacking import parsed
from tariff_engine.rulebook.versions import installed_library, load_version

__all__ = ["Extent", "Mark", "RuleText", "Symbol", "stop_writing"]

Position: TypeAlias = tuple[int, int]
_HEADING = re.compile(r'^ *(tariff|proposal) +"[^"]*"(?: +amends +([\w.-]+)\S*)?', re.MULTILINE)


@frozen
class Extent:
    """`path` is empty for the text that is being edited."""

    start: Position
    end: Position
    path: str = ""


@frozen
class Mark:
    """A mistake or a failing example, with the fixes that apply to this text."""

    extent: Extent
    problem: Problem
    fixes: tuple[Fix, ...]


@frozen(eq=False)
class RuleText:
    """The text of a file at `path`, or of a draft that goes by `name` and amends `base` or else what it says it does.

    `unsaved` has the text of other open files, by path. Make a new one whenever the text changes.
    """

    text: str
    path: Path | None = None
    name: str = "draft"
    base: str = ""
    unsaved: Mapping[str, str] = Factory(dict)

    def marks(self, examples: bool = True) -> list[Mark]:
        """Running the examples is the only part that evaluates anything, and so can be slow."""
        problems = list(self._loaded.problems if isinstance(self._loaded, TariffError) else ())
        try:
            written = only_examples(self._source) if self._owner != self.path else parsed(self._source).examples
        except TariffError as error:
            problems += [] if any(map(self._own_span, problems)) else error.problems
        else:
            if examples and isinstance(book := self._loaded, Rulebook):
                runnable = (each for each in written if each.document in ("", *book.documents))
                problems += [each for example in runnable for each in run_example(book, example).failures]
        return [self._mark(problem) for problem in dict.fromkeys(problems)]

    def symbol_at(self, at: Position) -> Symbol | None:
        offset = self._offset(at)
        if not self._symbols:
            return None
        for each in self._symbols.occurrences if isinstance(self._loaded, Rulebook) else ():
            if self._is_own(each.span.source) and each.span.start <= offset <= each.span.end:
                return self._symbols.by_key.get(each.key)
        end = offset + len(re.split(r"\W", self._source.text[offset : offset + 200])[0])
        around = Surroundings(self._symbols, self._source.text, end)
        word = self._source.text[around.word_start : end]
        return next((each for each in around.names() if each.name == word), None) if around.is_code else None

    def definitions(self, at: Position) -> list[Extent]:
        """The one in force, and then those that it replaced."""
        return [self._extent(each.span) for each in reversed(self._occurrences(at)) if each.is_definition]

    def references(self, at: Position, with_definitions: bool = False) -> list[Extent]:
        found = (each for each in self._occurrences(at) if with_definitions or not each.is_definition)
        return sorted((self._extent(each.span) for each in found), key=lambda each: (each.path, each.start))

    def completions(self, at: Position) -> list[Symbol]:
        """All that could stand in place of the word that ends here, for the editor to narrow down."""
        return Surroundings(self._symbols, self._source.text, self._offset(at)).completions() if self._symbols else []

    def formatted(self) -> str:
        return formatted(self._source.name, self.text)

    @cached_property
    def _source(self) -> Source:
        return read_source(str(self.path or self.name), self.text)

    @cached_property
    def _owner(self) -> Path | None:
        """For a file of examples, the rule file that they are of."""
        if self.path and self.path.parent.parent.name == EXAMPLES and not _HEADING.search(self._source.text):
            owner = self.path.parents[2] / (self.path.parent.name + SUFFIX)
            return owner if owner.is_file() else self.path
        return self.path

    @cached_property
    def _loaded(self) -> Rulebook | TariffError:
        try:
            if not self._owner or not self._owner.is_file():
                return load_version("+".join(filter(None, [self.base, self.name])), drafts={self.name: self.text})
            with substituting({**self.unsaved, str(self.path): self.text}):
                return load_version(self._version(self._owner))
        except TariffError as error:
            return error

    def _version(self, file: Path) -> str:
        """The version that a file is part of, going by its heading and the folders around it."""
        text = self._source.text if file == self.path else file.read_text("utf-8", "replace")
        heading, folder = _HEADING.search(text), file.parent
        if not heading:
            versions = sorted({each.parent for each in folder.glob(f"*/*{SUFFIX}") if each.parent.name != PROPOSALS})
            return str(versions[-1] if versions else file)
        if heading[1] == "tariff":
            is_in_set = heading[2] or any(folder.parent.glob(f"*{SUFFIX}")) or folder.name[:1].isdigit()
            return str(folder if is_in_set else file)
        base = heading[2] or ""
        if folder.name == PROPOSALS and (folder.parent / base).is_dir() and base:
            return f"{folder.parent / base}+{file.stem}"
        beside = (
            [folder / base, *sorted(folder.glob(f"*/{base}"))]
            if base and base not in installed_library().versions
            else []
        )
        foundations = (
            folder / f"{name}{SUFFIX}" for name in re.findall(r"^ *builds +on +([\w.-]+)", text, re.MULTILINE)
        )
        found = next(filter(Path.is_dir, beside), base)
        return "+".join(map(str, filter(None, [found, *filter(Path.is_file, foundations), file])))

    @cached_property
    def _symbols(self) -> Symbols | None:
        """While the text is unsound, those of the saved file serve, or else those of what it amends."""
        if isinstance(self._loaded, Rulebook):
            return Symbols(self._loaded)
        heading = _HEADING.search(self._source.text)
        saved = self._version(self._owner) if self._owner and self._owner.is_file() else ""
        for version in filter(None, [saved, saved.partition("+")[0], self.base, heading and heading[2]]):
            with suppress(TariffError):
                return Symbols(load_version(version, drafts=None if saved else {}))
        return None

    def _occurrences(self, at: Position) -> list[Occurrence]:
        symbol = self.symbol_at(at)
        found = (
            [each for each in self._symbols.occurrences if each.key == symbol.key] if symbol and self._symbols else []
        )
        # Places in the saved file say nothing of where things now are in the text.
        return [
            each for each in found if not self._is_own(each.span.source) or each.span.source.text == self._source.text
        ]

    def _is_own(self, source: Source) -> bool:
        return source.path == str(self.path) if source.path else source.name in (self.name, str(self.path))

    def _own_span(self, problem: Problem) -> Span | None:
        """A place has the name that the version gives its file, which is some ending of its path."""
        names = self.name, (self.path.name if self.path else "")
        spans = (Span.of(place) for place in problem.places if Path(place.file).name in names or place.file in names)
        return next((each for each in spans if each and len(each.source.text) == len(self._source.text)), None)

    def _mark(self, problem: Problem) -> Mark:
        if not (span := self._own_span(problem)):
            elsewhere = f" See {problem.places[0]}." if problem.places else ""
            heading = _HEADING.search(self._source.text)
            span = Span(self._source, *(heading.span() if heading else (0, 0)))
            problem = Problem(problem.cause + elsewhere, problem.remedy, problem.places)
        fixes = tuple(fix for fix in problem.fixes if fix.file == span.source.name)
        return Mark(Extent(_position(span, span.start), _position(span, span.end)), problem, fixes)

    def _extent(self, span: Span) -> Extent:
        path = "" if self._is_own(span.source) else span.source.path
        return Extent(_position(span, span.start), _position(span, span.end), path)

    def _offset(self, at: Position) -> int:
        lines = self._source.text.split("\n")
        line = max(0, min(at[0], len(lines) - 1))
        return sum(len(each) + 1 for each in lines[:line]) + max(0, min(at[1], len(lines[line])))


def _position(span: Span, offset: int) -> Position:
    text = span.source.text
    return text.count("\n", 0, offset), offset - text.rfind("\n", 0, offset) - 1
