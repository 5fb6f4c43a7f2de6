"""Parameters and readings set otherwise than the rule files have them."""

from collections.abc import Collection, Mapping
from datetime import date
from typing import Any

from attrs import evolve

from tariff_engine.core.numbers import plain
from tariff_engine.core.problems import refusal, suggest
from tariff_engine.core.types import Type, spoken
from tariff_engine.core.units import Measures, UnknownUnit
from tariff_engine.language.literals import split_amount
from tariff_engine.rulebook.in_force import InForce, Schedule, overlaid, scheduled_term
from tariff_engine.rulebook.model import Rule, Rulebook, Use
from tariff_engine.rulebook.schema import Limit


def with_settings(book: Rulebook, settings: Mapping[str, str]) -> Rulebook:
    """`settings` are as a user types them: `0.025`, `95%`, `10 h`, `per_unit`. No limit is checked."""
    return with_values(book, {name: read_setting(book, name, text) for name, text in settings.items()})


def with_values(book: Rulebook, values: Mapping[str, Any]) -> Rulebook:
    return with_schedules(book, {name: ((date.min, value),) for name, value in values.items()})


def with_schedules(book: Rulebook, schedules: Mapping[str, Schedule]) -> Rulebook:
    changed = {key: _set(book.rules[key], schedule) for key, schedule in schedules.items()}
    settings = {key: rule.value for key, rule in changed.items() if rule.is_written}
    return evolve(book, rules={**book.rules, **changed}, settings={**book.settings, **settings})


def with_typed_settings(
    book: Rulebook, shared: Mapping[str, str], own: Mapping[str, Mapping[date, str]], insisted: Collection[str]
) -> Rulebook:
    """`shared` settings hold on every day, and in versions reached by `under` too. The version's `own` win."""
    book, schedules = evolve(book, insisted=frozenset(insisted)), dict[str, Schedule]()
    for name in {**shared, **own}:
        typed = {**({date.min: shared[name]} if name in shared else {}), **own.get(name, {})}
        for since in sorted(typed):
            value = read_setting(book, name, typed[since])
            book = within_limits(book, name, value)
            earlier = schedules.get(name, book.rules[name].schedule)
            schedules[name] = overlaid(earlier, ((date.min, value),), InForce(since))
    for key, copy in book.rules.items() if shared else ():
        if copy.schedule and copy.original and (name := copy.original.key) in shared:
            schedules[key] = ((date.min, _read(copy.original, shared[name], book.schema.measures)),)
    return with_schedules(book, schedules)


def _set(rule: Rule, schedule: Schedule) -> Rule:
    uses: tuple[Use, ...] = (("run_date", ""),) if len(schedule) > 1 else ()
    return evolve(rule, schedule=schedule, is_set=True, body=scheduled_term(schedule, rule.type), uses=uses)


def read_setting(book: Rulebook, name: str, text: str) -> Any:
    if name not in book.settable:
        if name in book.rules:
            cause = f"{name} is worked out by a formula in {book.version}, so it cannot be set."
            raise refusal(
                cause, "Set a parameter that it uses, or replace it in a proposal.", book.rules[name].span.place()
            )
        remedy = suggest(name, book.settable, "`tariff versions VERSION` lists them.")
        raise refusal(f"{book.version} has no parameter or reading named {name}.", remedy)
    return _read(book.rules[name], text, book.schema.measures)


def within_limits(book: Rulebook, name: str, value: Any) -> Rulebook:
    """Refuses an implausible value or, where the user insists on it, returns the rulebook with a notice."""
    rule = book.rules[name]
    if not (limit := broken_limit(rule, value)):
        return book
    if name in book.insisted:
        return evolve(book, notices=(*book.notices, f"{implausible(rule, value, limit)} It is used, as you insist."))
    is_percentage = rule.type.kind == "number" and not rule.type.unit.powers and not broken_limit(rule, value / 100)
    guess = f"Did you mean {plain(value)}%?" if is_percentage else limit.hint
    remedy = f"{guess} If it is right as it is, add +insist={name} to the version, or give --set insist={name}."
    raise refusal(implausible(rule, value, limit), remedy.strip(), rule.span.place())


def broken_limit(rule: Rule, value: Any) -> Limit | None:
    return next((limit for limit in rule.limits if not limit.allows(value)), None)


def implausible(rule: Rule, value: Any, limit: Limit) -> str:
    value, bound = (spoken(each, rule.type) for each in (value, limit.bound))
    return f"{rule.key} is set to {value}, but a plausible value is {limit.relation} {bound}."


def _read(rule: Rule, text: str, measures: Measures) -> Any:
    try:
        return read_literal(text, rule.type, measures)
    except ValueError:
        remedy = suggest(text, rule.type.options) if rule.type.options else f"It must be {rule.type}."
        raise refusal(f'{rule.key} cannot be set to "{text[:60]}".', remedy, rule.span.place()) from None


def read_literal(text: str, type: Type, measures: Measures) -> Any:
    """A value as a rule file writes it. A number without a unit is in the type's own. Raises ValueError."""
    text = text.strip()
    if type.kind == "date":
        return date.fromisoformat(text)
    if type.kind == "yes/no" and text.lower() in ("yes", "no"):
        return text.lower() == "yes"
    if type.kind in ("text", "row") or text in type.options:
        return text
    if type.kind == "number":
        value, label = split_amount(text)
        if not label or (label == "$" and type.unit.is_money):
            return value
        try:
            unit = measures.parse(label)
        except UnknownUnit:
            raise ValueError(text) from None
        if unit.powers == type.unit.powers:
            return value * unit.scale / type.unit.scale
    raise ValueError(text)
