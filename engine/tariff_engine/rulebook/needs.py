"""Which requirements, tables and links a question needs, so that nothing else is read."""

from collections.abc import Iterable

from attrs import evolve

from tariff_engine.rulebook.model import Rule, Rulebook
from tariff_engine.rulebook.schema import Link, Schema


def requirements_for(book: Rulebook, keys: Iterable[str]) -> list[Rule]:
    """The requirements checked with these rules or with any that they use.

    One that refuses, and names nothing to be checked with, is checked whenever its entity's rules are used.
    """
    reached = book.dependencies(keys)
    names = {key.partition("@")[0] for key in reached}
    entities = {rule.entity for rule in reached.values()}
    return [
        rule
        for rule in book.rules.values()
        if rule.kind == "requirement" and rule.is_result
        if names.intersection(rule.checked_with)
        or (rule.severity == "refuse" and not rule.checked_with and rule.entity in entities)
    ]


def with_parts(rules: Iterable[Rule]) -> list[str]:
    """The keys needed to judge requirements or obligations, and to word them."""
    return [key for rule in rules for key in (rule.key, rule.condition_key, rule.message_key)]


def schema_for(book: Rulebook, keys: Iterable[str], listed: Iterable[str] = ()) -> Schema:
    """The schema cut down to what these rules read. `listed` entities are wanted with every one of their rows."""
    keys, entities = list(keys), book.schema.entities
    all_links = {f"{link.source}.{link.name}": link for entity in entities.values() for link in entity.links.values()}
    needed: set[str] = set()
    links: set[Link] = set()
    complete: set[str] = set()

    def need(entity: str) -> None:
        if entity and entity not in needed:
            needed.add(entity)
            # A row that names an unknown row is refused whether or not the link is followed.
            for link in entities[entity].links.values():
                if not entities[link.target].named:
                    follow(link)

    def follow(link: Link) -> None:
        links.add(link)
        need(link.source)
        need(link.target)

    def need_every_row(entity: str) -> None:
        need(entity)
        if entity and entity not in complete and entities[entity].named:
            complete.add(entity)
            for link in all_links.values():
                if link.target == entity:
                    follow(link)
                    need_every_row(link.source)

    for entity in listed:
        need_every_row(entity)
    for rule in book.dependencies(keys).values():
        need(rule.entity)
        for op, name in rule.uses:
            if op in ("link", "members"):
                follow(all_links[name])
            if op in ("all", "members"):
                need_every_row(name.partition(".")[0])
            elif op in ("table", "input"):
                need(name.partition(".")[0])
    kept = {
        name: evolve(entity, links={key: link for key, link in entity.links.items() if link in links})
        for name, entity in entities.items()
        if name in needed
    }
    return evolve(book.schema, entities=kept, inputs_read=frozenset(book.inputs_read(keys)))
