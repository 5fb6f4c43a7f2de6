"""Which rules differ between two versions, change by change."""

from typing import Any

from tariff_engine.core.numbers import plain
from tariff_engine.core.records import frozen
from tariff_engine.core.types import spoken
from tariff_engine.rulebook.model import Change, Edit, Rule, Rulebook


@frozen
class ChangeMade:
    """A named change that only one of the versions has. If that is the first, going to the second undoes it."""

    change: Change
    is_undone: bool = False

    @property
    def title(self) -> str:
        days = str(self.change.in_force)
        return ("Without: " if self.is_undone else "") + self.change.title + (f" ({days})" if days else "")

    @property
    def edits(self) -> tuple[Edit, ...]:
        return tuple(map(_reversed, self.change.edits)) if self.is_undone else self.change.edits


@frozen
class SettingMoved:
    name: str
    before: str
    after: str

    @property
    def title(self) -> str:
        return f"{self.name}: {self.before} to {self.after.removeprefix(self.before + ', ')}"


@frozen
class RuleDiff:
    changes: tuple[ChangeMade, ...]
    settings: tuple[SettingMoved, ...]
    # Definitions that differ outside any named change.
    others: tuple[Edit, ...]
    # The titles of whole documents that only the first version has, and only the second.
    documents_dropped: tuple[str, ...]
    documents_added: tuple[str, ...]

    def __bool__(self) -> bool:
        return any((self.changes, self.settings, self.others, self.documents_dropped, self.documents_added))


def rule_diff(before: Rulebook, after: Rulebook) -> RuleDiff:
    changes = [ChangeMade(change, is_undone=True) for change in _only_in(before, after)]
    changes += [ChangeMade(change) for change in _only_in(after, before)]
    explained = {edit.key for made in changes for edit in made.change.edits}
    shared = {"", *(before.documents.keys() & after.documents.keys())}
    old, new = (_definitions(book, shared) for book in (before, after))
    others = [_edit(key, old.get(key), new.get(key)) for key in old | new if key not in explained]
    return RuleDiff(
        tuple(changes),
        tuple(moved_settings(before, after)),
        tuple(edit for edit in others if edit.before.split() != edit.after.split()),
        tuple(document.title for name, document in before.documents.items() if name not in shared),
        tuple(document.title for name, document in after.documents.items() if name not in shared),
    )


def moved_settings(before: Rulebook, after: Rulebook) -> list[SettingMoved]:
    """Parameters and readings that the two versions set differently by name."""
    names = {**before.settings, **after.settings}
    moved = [SettingMoved(name, setting_text(before, name), setting_text(after, name)) for name in names]
    return [each for each in moved if each.before != each.after]


def setting_text(book: Rulebook, name: str) -> str:
    rule = book.rules.get(name)
    if not rule:
        return "absent"
    if not rule.schedule:
        return "a formula"
    first, *later = (value_text(rule, value) for _, value in rule.schedule)
    return ", ".join([first, *(f"{text} from {day}" for text, (day, _) in zip(later, rule.schedule[1:], strict=True))])


def value_text(rule: Rule, value: Any) -> str:
    """A value of a parameter or a reading, in the way that its rule file writes it."""
    is_percentage = bool(rule.amounts) and rule.amounts[0].unit == "%"
    return f"{plain(value * 100)}%" if is_percentage else spoken(value, rule.type)


def _only_in(book: Rulebook, other: Rulebook) -> list[Change]:
    def identity(change: Change) -> tuple[object, ...]:
        return change.name, change.in_force, *(edit.after for edit in change.edits)

    theirs = set(map(identity, other.changes))
    return [each for each in book.changes if identity(each) not in theirs]


def _definitions(book: Rulebook, documents: set[str]) -> dict[str, Rule]:
    rules = (rule for rule in book.rules.values() if rule.is_written and not rule.key.is_replaced)
    return {rule.key.definition: rule for rule in rules if rule.document in documents}


def _edit(key: str, old: Rule | None, new: Rule | None) -> Edit:
    action = "replace" if old and new else "add" if new else "repeal"
    before, after = (rule.formula if rule else "" for rule in (old, new))
    return Edit(action, key, before, after, new.clause if new else None, old.clause if old else None)


def _reversed(edit: Edit) -> Edit:
    action = {"add": "repeal", "repeal": "add"}.get(edit.action, edit.action)
    return Edit(action, edit.key, edit.after, edit.before, edit.clause_before or edit.clause, edit.clause)
