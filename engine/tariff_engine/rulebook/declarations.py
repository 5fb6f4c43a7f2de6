"""Checks declared units, entities, inputs and links, and builds the schema."""

from collections.abc import Sequence
from typing import Any

from attrs import evolve

from tariff_engine.core import types
from tariff_engine.core.numbers import ONE, Number
from tariff_engine.core.problems import refusal, suggest
from tariff_engine.core.types import Type
from tariff_engine.core.units import BUILT_IN, PLAIN, Measures, Unit, UnknownUnit, base_unit
from tariff_engine.language import syntax
from tariff_engine.language.citations import Amount
from tariff_engine.language.source import Span
from tariff_engine.language.syntax import EntityLine, Expression, InputLine, Name, TypeName
from tariff_engine.rulebook.schema import RELATIONS, ColumnSource, Entity, Input, Limit, Link, TableMapping

_SIMPLE_TYPES = {"number": types.NUMBER, "date": types.DATE, "text": types.TEXT, "yes/no": types.YES_NO}
_MOST_EQUIVALENCES = 5


class Declarations:
    def __init__(self, items: Sequence[syntax.Item]) -> None:
        self.units = dict(BUILT_IN)
        self.measures = Measures(self.units)
        self.lines: dict[str, EntityLine] = {}
        self.input_lines: dict[str, dict[str, InputLine]] = {}
        # Where each `entity.name` is declared, and the default of each input that has one.
        self.spans: dict[str, Span] = {}
        self.defaults: dict[str, Expression] = {}
        for item in items:
            if isinstance(item, syntax.Measure):
                self._add_measure(item)
            elif isinstance(item, syntax.Equivalence):
                self._add_equivalence(item)
            elif isinstance(item, EntityLine):
                self._claim(item.name, item.span)
                self.lines[item.name], self.input_lines[item.name] = item, {}
        for item in items:
            if isinstance(item, InputLine):
                self.check_entity(item.key.entity, item.key.span)
                self._claim(str(item.key), item.key.span)
                self.input_lines[item.key.entity][item.key.name] = item
        self.entities = {name: self._entity(line) for name, line in self.lines.items()}
        for item in items:
            if isinstance(item, syntax.ExportLine):
                self._add_export(item)
        self.back_links: dict[str, Link] = {}
        for link in (link for entity in self.entities.values() for link in entity.links.values()):
            remedy = "Give this link another name as seen from there, with: back NAME"
            self._claim(f"{link.target}.{link.back}", self.spans[f"{link.source}.{link.name}"], remedy)
            self.back_links[f"{link.target}.{link.back}"] = link

    def unit(self, label: str, span: Span) -> Unit:
        try:
            return self.measures.parse(label)
        except UnknownUnit as error:
            remedy = suggest(str(error), self.units, f"Declare it (measure {error}), or put spaces around / and -.")
            raise refusal(f'There is no unit named "{error}".', remedy, span.place()) from None

    def amount(self, amount: Amount) -> tuple[Number, Unit]:
        unit = self.unit(amount.unit, amount.span)
        return (amount.value, unit) if unit.powers else (amount.value * unit.scale, PLAIN)

    def type(self, name: TypeName) -> Type:
        if name.options:
            return Type("choice", options=tuple(option for option, _ in name.options))
        if name.name in _SIMPLE_TYPES:
            return _SIMPLE_TYPES[name.name]
        if name.name in self.lines:
            return types.row_of(name.name)
        return types.quantity(self.unit(name.name, name.span))

    def check_entity(self, name: str, span: Span) -> None:
        if name not in self.lines:
            remedy = suggest(name, self.lines, "Declare the entity first, and put its inputs under it.")
            raise refusal(f'There is no entity named "{name}".', remedy, span.place())

    def _claim(self, name: str, span: Span, remedy: str = "Give one of them another name.") -> None:
        if name in self.spans:
            raise refusal(f"{name} is declared twice.", remedy, self.spans[name].place(), span.place())
        self.spans[name] = span

    def _add_measure(self, measure: syntax.Measure) -> None:
        unit = base_unit(measure.names[0])
        if measure.amount:
            value, unit = self.amount(measure.amount)
            divisor, per = self.amount(measure.divisor) if measure.divisor else (ONE, PLAIN)
            self._check_positive(measure.span, value, divisor)
            unit = unit.times(per, -1)
            unit = evolve(unit, scale=unit.scale * value / divisor)
        for name in measure.names:
            if self.units.setdefault(name, evolve(unit, label=name)) != unit:
                raise refusal(f"The unit {name} already means something else.", "Rename it.", measure.span.place())

    def _add_equivalence(self, line: syntax.Equivalence) -> None:
        self._check_positive(line.span, line.amount.value)
        if len(self.measures.equivalences) == _MOST_EQUIVALENCES:
            cause = f"Headers can convert by {_MOST_EQUIVALENCES} rates at most."
            raise refusal(cause, "Define the unit by a measure line instead.", line.span.place())
        self.measures = Measures(self.units, (*self.measures.equivalences, self.amount(line.amount)))

    def _add_export(self, line: syntax.ExportLine) -> None:
        columns = {
            each.input.name: ColumnSource(
                each.headers,
                translations=tuple((cell, texts[-1]) for texts in each.translations for cell in texts[:-1]),
                otherwise=next((texts[0] for texts in each.translations if len(texts) == 1), None),
                is_highest=each.is_highest,
            )
            for each in line.columns
        }
        left_out = tuple((each.values[0], each.values[1]) for each in line.options if each.word == "leaving out")
        time_zone = _by_word(line.options).get("in time zone", [""])[0]
        export = TableMapping(columns, line.title, left_out=left_out, time_zone=time_zone)
        for name in line.entities:
            self.check_entity(name.name, name.span)
            entity = self.entities[name.name]
            for column in line.columns:
                self._check_input(entity.name, column.input.name, column.input.span)
            self.entities[name.name] = evolve(entity, exports=(*entity.exports, export))

    def _check_input(self, entity: str, name: str, span: Span) -> None:
        inputs = [each for each, line in self.input_lines[entity].items() if not line.by]
        if name not in inputs:
            raise refusal(f"{entity} has no input named {name}.", suggest(name, inputs), span.place())

    def _check_positive(self, span: Span, *values: Number) -> None:
        if min(values) <= 0:
            raise refusal("A unit cannot be defined by zero.", "Give its size in another unit.", span.place())

    def _entity(self, line: EntityLine) -> Entity:
        options = _by_word(line.options)
        members = self.input_lines[line.name].values()
        table = options.get("table", [""])[0]
        keys = tuple(member.key.name for member in members if member.is_key)
        if not table and not ("named" in options and keys):
            remedy = 'Add ", table NAME", or add ", named" and give it a key.'
            raise refusal(f"The entity {line.name} has no way to get rows.", remedy, line.span.place())
        inputs = {member.key.name: self._input(member) for member in members if not member.by}
        links = [self._link(member, inputs) for member in members if member.by or member.type.name in self.lines]
        return Entity(
            line.name,
            self._plural(line.name),
            keys,
            inputs,
            {link.name: link for link in links},
            line.summary,
            table,
            tuple(options.get("also", ())),
            table_optional="optional" in options,
            named="named" in options,
            merges_repeats="merging repeats" in options,
        )

    def _plural(self, entity: str) -> str:
        options = _by_word(self.lines[entity].options)
        return str((options.get("plural") or options.get("table") or [entity + "s"])[0])

    def _keys(self, entity: str) -> list[InputLine]:
        return [line for line in self.input_lines[entity].values() if line.is_key]

    def _held(self, line: InputLine) -> InputLine:
        """The input whose kind of value this one holds: itself, or the key of the entity that it names."""
        seen = [line]
        while line.type.name in self.lines:
            keys = self._keys(line.type.name)
            if len(keys) != 1 or keys[0] in seen:
                remedy = "Declare an input for each of its keys, and a link by them."
                raise refusal(f"One cell cannot name a row of {line.type.name}.", remedy, line.span.place())
            seen.append(line := keys[0])
        return line

    def _input(self, line: InputLine) -> Input:
        options, held = _by_word(line.options), self._held(line)
        type = self.type(held.type)
        default: Expression | None = options.get("default", [None])[0]
        if default:
            self.defaults[str(line.key)] = default
        follows = isinstance(default, Name) and default.name in self.input_lines[line.key.entity]
        if default and not follows and (line.is_key or held is not line):
            cause = "A key, or an input that names a row, can default only to another input."
            raise refusal(cause, "Name an input of the same row, or drop the default.", default.span.place())
        for switch in options.get("used with", ()):
            self._check_input(line.key.entity, switch, line.span)
        return Input(
            line.key.name,
            options.get("column", [line.key.name])[0],
            type,
            line.summary,
            tuple(options.get("also", ())),
            tuple((spelling, option) for option, spellings in held.type.options for spelling in spellings),
            optional="optional" in options,
            default=default.span.text if default else "",
            default_input=default.span.text if default and follows else "",
            whole=held.type.whole,
            code="code" in _by_word(held.options),
            prefixes=tuple(_by_word(held.options).get("code", ())),
            synonyms=tuple(each.values for each in held.options if each.word == "spelled"),
            is_election="election" in options,
            switches=tuple(options.get("used with", ())),
            title=line.title,
            formerly=tuple((each.values[0], each.values[1]) for each in line.options if each.word == "formerly"),
            limits=tuple(self.limit(option, type) for option in line.options if option.word in RELATIONS),
            blanks=tuple(options.get("blank when", ())),
            refused_words=tuple((each.values[0], each.values[1]) for each in line.options if each.word == "header not"),
        )

    def limit(self, option: Any, type: Type) -> Limit:
        bound, unit = self.amount(option.values[0])
        if type.kind != "number" or (unit != PLAIN and unit.powers != type.unit.powers):
            raise refusal(f"This limit does not suit {type}.", "Give it in the same unit.", option.span.place())
        return Limit(option.word, bound if unit == PLAIN else bound * unit.scale / type.unit.scale, *option.values[1:])

    def _link(self, line: InputLine, inputs: dict[str, Input]) -> Link:
        self.check_entity(target := line.type.name, line.type.span)
        by = line.by or (Name(line.key.name, line.key.span),)
        keys = self._keys(target)
        for name in by:
            self._check_input(line.key.entity, name.name, name.span)
        if [inputs[name.name].type for name in by] != [self.type(self._held(key).type) for key in keys]:
            cause = f"The link {line.key} does not match the keys of {target}."
            remedy = "Name one input for each key, in the same order and of the same type."
            raise refusal(cause, remedy, line.span.place(), *(key.span.place("key") for key in keys))
        options = _by_word(line.options)
        back = options.get("back", [self._plural(line.key.entity)])[0]
        names = tuple(name.name for name in by)
        return Link(line.key.entity, line.key.name, target, names, back, options.get("unless", [""])[0])


def _by_word(options: Sequence[syntax.Option]) -> dict[str, list[Any]]:
    values: dict[str, list[Any]] = {}
    for option in options:
        values.setdefault(option.word, []).extend(option.values)
    return values
