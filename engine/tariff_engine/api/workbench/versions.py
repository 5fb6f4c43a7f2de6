"""The versions on offer, and the changes and settings that can be switched in one."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from functools import lru_cache

from tariff_engine.analysis.rule_diff import setting_text
from tariff_engine.core.problems import TariffError
from tariff_engine.core.records import frozen
from tariff_engine.core.words import capital, words
from tariff_engine.language.syntax import RuleFile
from tariff_engine.rulebook.library import Entry, Library
from tariff_engine.rulebook.model import Change, Rule, Rulebook
from tariff_engine.rulebook.stacking import parsed
from tariff_engine.rulebook.versions import installed_library
from tariff_engine.texts.listing import name_of


@frozen
class InstalledVersions:
    bases: list[str]
    # By each proposal's name: its title, and the base that it amends.
    titles: dict[str, str]
    amended: dict[str, str]

    @property
    def every(self) -> list[str]:
        """Every base, then each proposal on the base that it amends."""
        return [*self.bases, *(f"{base}+{name}" for name, base in self.amended.items())]


@frozen
class ChangeGroup:
    """The changes that one version or proposal makes. The `idle` ones cannot move the result on screen."""

    title: str
    changes: list[Change]
    idle: list[Change]
    is_in_base: bool


@frozen
class SettingField:
    rule: Rule
    # The value that the rule files give it.
    written: str
    moves_result: bool


def installed_versions() -> InstalledVersions:
    return _versions_in(installed_library())


@lru_cache(maxsize=1)
def _versions_in(library: Library) -> InstalledVersions:
    files = {entry.stem: file for entry, file in readable(entry for _, entry in sorted(library.proposals.items()))}
    titles = {name: file.title for name, file in files.items()}
    return InstalledVersions(
        library.versions, titles, {name: file.amends.split("/")[0] for name, file in files.items()}
    )


def readable(entries: Iterable[Entry]) -> Iterator[tuple[Entry, RuleFile]]:
    """A faulty file, perhaps a plugin's, must not keep the others from being offered."""
    for entry in entries:
        with suppress(TariffError):
            yield entry, parsed(entry.source)


def definitions_used(books: Iterable[Rulebook], key: str) -> set[str]:
    """The names that a result depends on in any of the books or, with no result, all names."""
    return {
        name_of(rule)
        for book in books
        if not key or key in book.rules
        for rule in book.dependencies([key] if key else book.rules).values()
    }


def change_groups(
    book: Rulebook, base: Rulebook | None, used: set[str], titles: Mapping[str, str]
) -> list[ChangeGroup]:
    groups, in_base = [], {layer.origin for layer in base.layers} if base else set()
    for origin in reversed(dict.fromkeys(change.origin for change in book.changes)):
        own = [change for change in book.changes if change.origin == origin]
        idle = [change for change in own if not any(edit.key in used for edit in change.edits)]
        groups.append(ChangeGroup(titles.get(origin, origin), own, idle, origin in in_base))
    return groups


def setting_fields(book: Rulebook, used: set[str]) -> Iterator[SettingField]:
    for name, rule in book.settable.items():
        written = rule.body.wording if rule.body.wording.endswith("%") else setting_text(book, name)
        yield SettingField(rule, written, name in used)


def scalable_inputs(book: Rulebook, key: str) -> list[str]:
    """The amounts in the tables that a result reads."""
    read = book.inputs_read([key] if key in book.rules else book.default_results)
    keys = {f"{entity.name}.{name}" for entity in book.schema.entities.values() for name in entity.keys}
    return sorted({input.column for name, input in read.items() if input.type.kind == "number" and name not in keys})


def billable_results(book: Rulebook) -> dict[str, str]:
    """The amounts of money that a settlement or a packet shows, each with a title."""
    rules = (
        book.rules[key] for purpose in ("settle", "report") for view in book.views_for(purpose) for key in view.keys
    )
    return {
        rule.key: capital(words(f"{rule.name} by {rule.entity}"))
        for rule in rules
        if rule.entity and rule.type.unit.is_money
    }
