"""A version clause by clause, each with its formulas. None of this needs the user's texts."""

import re
from collections.abc import Callable, Iterable, Sequence
from functools import lru_cache

from attrs import evolve

from tariff_engine.core.problems import refusal, suggest
from tariff_engine.core.records import frozen
from tariff_engine.language.citations import Clause
from tariff_engine.language.syntax import RepealedClause
from tariff_engine.rulebook.model import Change, Edit, Rule, Rulebook
from tariff_engine.rulebook.stacking import parsed
from tariff_engine.texts.citing import clauses_cited, names_document


@frozen
class ClauseEntry:
    """`superseded` names rules that stood under the clause until a change moved them to another, or removed them."""

    clause: Clause
    rules: tuple[Rule, ...]
    changes: tuple[Change, ...]
    superseded: tuple[str, ...]


@frozen
class Repeal:
    """A clause that is gone from the text. If it only has a new number, `successor` is the clause that it became."""

    clause: Clause
    change: Change
    successor: Clause | None

    def __str__(self) -> str:
        fate = f"is renumbered § {self.successor.section}" if self.successor else "is repealed"
        return f'{self.clause.heading} {fate} by the change "{self.change.title}".'


@frozen
class ClauseSelection:
    """What a query names. For rules or inputs, `entries` are their clauses, narrowed to the formulas concerned."""

    entries: tuple[ClauseEntry, ...]
    rules: tuple[Rule, ...] = ()
    inputs: tuple[str, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.entries or self.rules or self.inputs)


def identity(clause: Clause) -> tuple[str, str, str]:
    """What stays the same when a later version cites a clause again."""
    return clause.document, clause.proposal, clause.heading


def name_of(rule: Rule) -> str:
    """A rule as its file names it: a table and not its column, and with no mark of having been replaced."""
    return rule.key.definition


def definitions(book: Rulebook) -> list[Rule]:
    """One rule for each definition that has effect, in force or reached by `as before`."""
    by_place: dict[object, Rule] = {}
    for rule in book.rules.values():
        if rule.is_written:
            by_place.setdefault((rule.span.source.name, rule.span.start), rule)
    return list(by_place.values())


def clause_listing(book: Rulebook) -> list[ClauseEntry]:
    """Every clause: text by text, by section number, and otherwise as the files have them."""
    rules = definitions(book)
    names = {name: position for position, name in enumerate(dict.fromkeys(map(name_of, rules)))}
    entries = []
    # A rule can outlive the repeal of its clause.
    outlived = {identity(rule.clause): rule.clause for rule in rules if rule.clause}
    for clause in book.clauses:
        outlived.pop(identity(clause), None)
    for clause in _in_order([*book.clauses, *outlived.values()]):
        own = tuple(sorted((rule for rule in rules if _is(clause, rule.clause)), key=lambda rule: names[name_of(rule)]))
        left = (edit.key for change in book.changes for edit in _edits_under(clause, change))
        superseded = tuple(key for key in dict.fromkeys(left) if key not in map(name_of, own))
        changes = tuple(change for change in book.changes if any(_is(clause, each) for each in change.clauses))
        entries.append(ClauseEntry(clause, own, changes, superseded))
    return entries


def in_force(book: Rulebook, name: str) -> Rule | None:
    return next((rule for rule in book.rules.values() if rule.is_written and rule.key.partition(":")[0] == name), None)


def uses(book: Rulebook, rule: Rule) -> tuple[list[Rule], list[str]]:
    """The rules and the inputs that a definition reads directly."""
    read = [use for part in _parts(book, rule) for use in part.uses]
    rules = _distinct(book.rules[key] for op, key in read if op == "rule" and book.rules[key].is_written)
    return rules, list(dict.fromkeys(key for op, key in read if op == "input"))


def used_by(book: Rulebook, name: str) -> list[Rule]:
    """The definitions that read a rule or an input directly."""
    return _distinct(_users(book).get(name, ()))


def find_clauses(book: Rulebook, query: str) -> list[ClauseEntry]:
    """By citation, by title or a part of one, by both, or by document.

    A subsection that the rules do not cite by itself, such as `17(i)`, gives the section that holds it.
    """
    entries = clause_listing(book)
    words = " ".join(query.casefold().split())
    tests: tuple[Callable[[Clause], bool], ...] = (
        lambda clause: words in (clause.title.casefold(), clause.document.casefold(), clause.text.casefold()),
        lambda clause: bool(words) and not words.isdigit() and words in clause.title.casefold(),
        lambda clause: names_document(words, clause),
    )
    cited = clauses_cited(query, [entry.clause for entry in entries])
    found = ([entry for entry in entries if test(entry.clause)] for test in (cited.__contains__, *tests))
    return next(filter(None, found), [])


def repeals(book: Rulebook) -> list[Repeal]:
    """The clauses that this version's changes take out of the text, or number anew."""
    found = []
    for change in book.changes:
        block = next(each for each in parsed(change.span.source).changes if each.name == change.name)
        for clause in (item.clause for item in block.items if isinstance(item, RepealedClause)):
            same = (each for each in change.clauses if each.title == clause.title and each.section != clause.section)
            found.append(Repeal(evolve(clause, document=change.document), change, next(same, None)))
    return found


def is_view(edit: Edit) -> bool:
    """A view says only what to show, and is no rule of the tariff."""
    return (edit.before or edit.after).removeprefix("replace ").startswith("view ")


def no_longer_needed(book: Rulebook, entry: ClauseEntry) -> list[tuple[Change, list[str]]]:
    """Our rules that each change removed from under a clause. The clause itself stands."""
    removed = (
        (change, [edit.key for edit in _edits_under(entry.clause, change) if edit.action == "repeal"])
        for change in book.changes
    )
    return [(change, keys) for change, keys in removed if keys]


def find_rules(book: Rulebook, query: str) -> list[Rule]:
    """By `entity.name` or by name alone. A rule comes before those that it replaced and still falls back on."""
    rules = definitions(book)
    found = [rule for rule in rules if name_of(rule) == query]
    found = found or [rule for rule in rules if name_of(rule).rpartition(".")[2] == query]
    return sorted(found, key=lambda rule: (name_of(rule), rule.key.is_replaced, -int(rule.key.partition("@")[2] or 0)))


def select(book: Rulebook, query: str) -> ClauseSelection:
    """Everything, if there is no query. A rule's or an input's name is tried before a clause's title."""
    if not query.strip():
        return ClauseSelection((*clause_listing(book), *_uncited(book)))
    rules = find_rules(book, query)
    inputs = [key for key in _inputs(book) if query in (key, key.partition(".")[2])]
    if not (rules or inputs):
        return ClauseSelection(tuple(find_clauses(book, query)))
    wanted = {rule.key for rule in (*rules, *(user for key in inputs for user in used_by(book, key)))}
    narrowed = (
        evolve(entry, rules=tuple(rule for rule in entry.rules if rule.key in wanted))
        for entry in (*clause_listing(book), *_uncited(book))
    )
    return ClauseSelection(tuple(entry for entry in narrowed if entry.rules), tuple(rules), tuple(inputs))


def select_clauses(book: Rulebook, clauses: Sequence[Clause]) -> ClauseSelection:
    return ClauseSelection(
        tuple(entry for entry in clause_listing(book) if identity(entry.clause) in map(identity, clauses))
    )


def unknown(book: Rulebook, query: str) -> Exception:
    gone = repeals(book)
    cited = clauses_cited(query, [each.clause for each in gone])
    for each in gone:
        if each.clause in cited or each.clause.title.casefold() == query.casefold():
            return refusal(f"{each.clause.heading} is not in {book.version}.", str(each))
    for change in book.changes:
        for edit in change.edits:
            if edit.action == "repeal" and query in (edit.key, edit.key.rpartition(".")[2]):
                heading = edit.clause_before.heading if edit.clause_before else ""
                why = f'It was our own rule, no longer needed since the change "{change.title}".'
                why = next((str(each) for each in gone if each.clause.heading == heading), why)
                return refusal(f"{book.version} has no rule {query}.", why)
    keys = [*map(name_of, definitions(book)), *_inputs(book)]
    names = [*(clause.title for clause in book.clauses), *keys, *(key.rpartition(".")[2] for key in keys)]
    remedy = suggest(query, names, f"`tariff show {book.version} --index` lists them.")
    return refusal(f'{book.version} has no clause, rule or input "{query}".', remedy)


def _edits_under(clause: Clause, change: Change) -> list[Edit]:
    """Those to definitions that stood under the clause."""
    return [edit for edit in change.edits if _is(clause, edit.clause_before) and not is_view(edit)]


def _uncited(book: Rulebook) -> list[ClauseEntry]:
    rules = tuple(rule for rule in definitions(book) if not rule.clause)
    if not rules:
        return []
    return [ClauseEntry(Clause("", "rules that cite no clause", rules[0].span, text_title=book.version), rules, (), ())]


def _inputs(book: Rulebook) -> list[str]:
    return [f"{entity.name}.{name}" for entity in book.schema.entities.values() for name in entity.inputs]


def _is(clause: Clause, other: Clause | None) -> bool:
    return other is not None and identity(other) == identity(clause)


def _in_order(clauses: Iterable[Clause]) -> list[Clause]:
    """A clause without a number stays after the one before it."""
    texts: dict[tuple[str, str], list[tuple[list[tuple[int, str]], Clause]]] = {}
    for clause in clauses:
        placed = texts.setdefault((clause.proposal, clause.text), [])
        steps = [(int(digits or 0), letters) for digits, letters in re.findall(r"(\d+)|([A-Za-z]+)", clause.section)]
        placed.append((steps or (placed[-1][0] if placed else []), clause))
    # The text with the most clauses is the tariff itself, and proposals come last.
    order = sorted(texts, key=lambda text: (text[0], -sum(bool(clause.section) for _, clause in texts[text])))
    return [clause for text in order for _, clause in sorted(texts[text], key=lambda each: each[0])]


def _parts(book: Rulebook, rule: Rule) -> list[Rule]:
    """A definition with the parts that the checker lifted out of it."""
    return [rule, *(part for key, part in book.rules.items() if key.startswith(f"{rule.key}#"))]


@lru_cache(maxsize=4)
def _users(book: Rulebook) -> dict[str, list[Rule]]:
    users: dict[str, list[Rule]] = {}
    for rule in definitions(book):
        rules, inputs = uses(book, rule)
        for name in {*map(name_of, rules), *inputs} - {name_of(rule)}:
            users.setdefault(name, []).append(rule)
    return users


def _distinct(rules: Iterable[Rule]) -> list[Rule]:
    found: dict[str, Rule] = {}
    for rule in rules:
        found.setdefault(name_of(rule), rule)
    return list(found.values())
