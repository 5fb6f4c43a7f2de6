"""One rulebook that holds two versions, with a switch for each thing in which they differ."""

from collections.abc import Hashable, Iterator, Mapping

from attrs import evolve

from tariff_engine.analysis.rule_diff import ChangeMade, moved_settings
from tariff_engine.core.records import frozen
from tariff_engine.core.types import YES_NO
from tariff_engine.rulebook.in_force import AT_NO_TIME, InForce
from tariff_engine.rulebook.keys import RuleKey
from tariff_engine.rulebook.model import Change, Layer, Rule, Rulebook, uses_of
from tariff_engine.rulebook.terms import Conditional, Switch
from tariff_engine.rulebook.versions import switchable


@frozen
class Player:
    """A change or a setting, or several changes that cannot stand apart."""

    names: tuple[str, ...]
    title: str


@frozen(eq=False)
class CombinedVersions:
    """With every player off it is the first version, and with every player on the second."""

    book: Rulebook
    players: tuple[Player, ...]
    # The player that works each switch.
    switches: Mapping[Hashable, int]

    def states(self, coalition: frozenset[int]) -> dict[Hashable, bool]:
        return {switch: player in coalition for switch, player in self.switches.items()}

    def players_of(self, key: str) -> list[int]:
        terms = (term for rule in self.book.dependencies([key]).values() for term in rule.body.walk())
        return sorted({self.switches[term.name] for term in terms if isinstance(term, Switch)})


def combine(before: Rulebook, after: Rulebook) -> CombinedVersions:
    """Raises TariffError where the two cannot be put in one rulebook."""
    layers = {layer.source.name: layer for layer in (*before.layers, *after.layers)}
    old, new = _days_in_force(before), _days_in_force(after)
    sides = {change: (old.get(change, AT_NO_TIME), new.get(change, AT_NO_TIME)) for change in sorted(old | new)}
    differing = {change: days for change, days in sides.items() if days[0] != days[1]}
    unused = {change.name for change in (*before.left_out, *after.left_out)} - {name for _, name in sides}
    book = switchable(sorted(layers.values(), key=_place_in_stack), sorted(unused), differing)

    titles = {
        change.name: _title(change, *differing[identity])
        for change in book.changes
        if (identity := (change.span.source.name, change.name)) in differing
    }
    groups = _inseparable(book, list(titles))
    players = [Player(tuple(group), " + ".join(titles[name] for name in group)) for group in groups]
    index = {name: at for at, group in enumerate(groups) for name in group}
    switches: dict[Hashable, int] = {change: index[change[1]] for change in differing}

    rules, moved = dict(book.rules), {setting.name: setting for setting in moved_settings(before, after)}
    for side in (before, after):
        rules |= {key: rule for key, rule in side.rules.items() if rule.schedule and rule.original and key in rules}
    for name in {**before.settings, **after.settings}:
        bodies = [(side if name in side.settings else book).rules[name].body for side in (after, before)]
        body = bodies[name not in after.settings]
        if name in moved and name in before.rules and name in after.rules:
            switches[name] = len(players)
            players.append(Player((name,), moved[name].title))
            body = Conditional(((Switch(name, type=YES_NO), bodies[0]),), bodies[1], type=rules[name].type)
        rules[name] = evolve(rules[name], body=body, uses=(*rules[name].uses, *uses_of(body, ())))
    return CombinedVersions(evolve(book, rules=rules), tuple(players), switches)


def _title(change: Change, before: InForce, after: InForce) -> str:
    if AT_NO_TIME in (before, after):
        return ChangeMade(evolve(change, in_force=before if after == AT_NO_TIME else after), after == AT_NO_TIME).title
    return f"{change.title} ({str(after) or 'always'}, not {str(before) or 'always'})"


def _place_in_stack(layer: Layer) -> tuple[bool, int, str]:
    """Bases keep their order. Proposals follow, each after those that it builds on."""
    return layer.is_proposal, len(layer.builds_on), layer.origin if layer.is_proposal else ""


def _days_in_force(book: Rulebook) -> dict[tuple[str, str], InForce]:
    return {(change.span.source.name, change.name): change.in_force for change in book.changes}


def _inseparable(book: Rulebook, names: list[str]) -> list[list[str]]:
    group_of = {name: [name] for name in names}
    for one, other in _dependencies(book, [change for change in book.changes if change.name in group_of]):
        if one in group_of and other in group_of and group_of[one] is not group_of[other]:
            merged = sorted(group_of[one] + group_of[other], key=names.index)
            group_of.update(dict.fromkeys(merged, merged))
    return list({group[0]: group for group in group_of.values()}.values())


def _dependencies(book: Rulebook, changes: list[Change]) -> Iterator[tuple[str, str]]:
    """A change needs the one that adds a rule that it uses or edits. One that repeals a rule needs every change that
    stops using it."""
    edits = [(change.name, edit) for change in changes for edit in change.edits]
    adder = {edit.key: name for name, edit in edits if edit.action == "add"}
    repealer = {edit.key: name for name, edit in edits if edit.action == "repeal"}
    yield from ((name, adder[edit.key]) for name, edit in edits if edit.key in adder)
    for rule in book.rules.values():
        for used in _used_definitions(book, rule) if rule.is_written else ():
            if used in adder:
                yield rule.change, adder[used]
            if used in repealer:
                user = book.rules.get(rule.key.current, rule)
                yield repealer[used], repealer.get(rule.key.definition) or user.change


def _used_definitions(book: Rulebook, rule: Rule) -> Iterator[str]:
    for key in (key for key in map(RuleKey, rule.rules_used) if not key.is_of_another_version):
        if key.definition != rule.key.definition:
            yield key.definition
        elif key.startswith(rule.key + "#") and not book.rules[key].variant:
            yield from _used_definitions(book, book.rules[key])
