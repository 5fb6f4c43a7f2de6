"""A user's own mapping: which header holds which input, and what fills a missing one. It is kept as TOML."""

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from attrs import Factory, evolve

from tariff_engine.core.problems import Place, TariffError, refusal, suggest
from tariff_engine.core.records import frozen
from tariff_engine.facts.names import quoted
from tariff_engine.rulebook.schema import ColumnSource, TableMapping

# Among the files of DATA, it is used without being asked for.
FILE_NAME = "mapping.toml"
MAIN_TABLE = ""
_SECTIONS = ("columns", "fill", "values", "ignore", "from")
_WITH_UNIT = re.compile(r"(.*?)\s*(?:\((.*)\))?", re.DOTALL)


@frozen
class ColumnMapping:
    # By the table's name as the user wrote it, or MAIN_TABLE.
    tables: Mapping[str, TableMapping] = Factory(dict)

    def with_options(self, columns: Iterable[str] = (), fills: Iterable[str] = ()) -> "ColumnMapping":
        """Each is `[TABLE.]INPUT=HEADER`, or `[TABLE.]INPUT=VALUE`. A header with no input is left out."""
        mapping = self
        for section, option, texts in (("columns", "--column", columns), ("fill", "--fill", fills)):
            for text in texts:
                target, _, given = (part.strip() for part in text.partition("="))
                table, name = target.split(".", 1) if "." in target.partition("(")[0] else (MAIN_TABLE, target)
                if not given or (section == "fill" and not name):
                    form = "INPUT=VALUE" if section == "fill" else "INPUT=HEADER"
                    raise refusal(f"{option} cannot be {quoted(text)}.", f"Write {form}, or TABLE.{form}.")
                content = {section: {name: given}} if name else {"ignore": [given]}
                mapping = mapping.then(ColumnMapping({table: _table(content, option)}))
        return mapping

    def then(self, other: "ColumnMapping") -> "ColumnMapping":
        """Where the two disagree, `other` wins."""
        tables = dict(self.tables)
        for name, table in other.tables.items():
            tables[name] = overlaid(tables[name], table) if name in tables else table
        return ColumnMapping(tables)

    def to_toml(self) -> str:
        import tomli_w

        tables = {name: _written(table) for name, table in sorted(self.tables.items())}
        return tomli_w.dumps(tables.pop(MAIN_TABLE, {}) | {name: each for name, each in tables.items() if each})


def overlaid(under: TableMapping, over: TableMapping) -> TableMapping:
    columns = dict(under.columns)
    for name, source in over.columns.items():
        earlier = columns.get(name, source)
        columns[name] = evolve(
            source if source.headers else earlier,
            constant=source.constant or earlier.constant,
            translations=(*earlier.translations, *source.translations) if name in columns else source.translations,
        )
    return evolve(under, columns=columns, ignored=(*under.ignored, *over.ignored), source=over.source or under.source)


def read_mapping(text: str | bytes, name: str = FILE_NAME) -> ColumnMapping:
    from tariff_engine.facts.toml_files import read_toml

    _, document = read_toml(text, name, 'Under a line [columns], write a line for each, such as: name = "Its header"')
    tables = {MAIN_TABLE: {key: document.pop(key) for key in _SECTIONS if key in document}, **document}
    for table, content in tables.items():
        if not isinstance(content, dict):
            raise refusal(f"{quoted(table)} stands under no heading.", "Put it under a line [columns].", Place(name))
    return ColumnMapping({table: _table(content, name) for table, content in tables.items() if content})


def _table(content: Mapping[str, Any], file: str) -> TableMapping:
    for key in content:
        if key not in _SECTIONS:
            remedy = suggest(key, _SECTIONS, "Put headers under [TABLE.columns], and constants under [TABLE.fill].")
            raise refusal(f"A table's mapping has no part named {quoted(key)}.", remedy, Place(file))

    def section(within: Mapping[str, Any], key: str) -> Mapping[str, Any]:
        if not isinstance(found := within.get(key, {}), dict):
            raise _misshapen(key, "a heading in square brackets, with lines under it", file)
        return found

    def text(key: str, value: Any) -> str:
        if isinstance(value, dict | list):
            raise _misshapen(key, "text in double quotes", file)
        return ("yes" if value else "no") if isinstance(value, bool) else str(value)

    def texts(key: str, value: Any) -> tuple[str, ...]:
        return tuple(text(key, each) for each in (value if isinstance(value, list) else [value]))

    columns: dict[str, ColumnSource] = {}
    for key, headers in section(content, "columns").items():
        name, unit = (each or "" for each in _WITH_UNIT.fullmatch(key.strip()).groups())  # type: ignore[union-attr]
        columns[name] = ColumnSource(tuple((header,) for header in texts(key, headers)), unit=unit)
    for name, value in section(content, "fill").items():
        columns[name] = evolve(columns.get(name, ColumnSource()), constant=text(name, value))
    for name in (values := section(content, "values")):
        pairs = tuple((cell, text(cell, value)) for cell, value in section(values, name).items())
        columns[name] = evolve(columns.get(name, ColumnSource()), translations=pairs)
    ignored = texts("ignore", content.get("ignore", []))
    return TableMapping(columns, ignored=ignored, source=text("from", content.get("from", "")))


def _misshapen(key: str, wanted: str, file: str) -> TariffError:
    return refusal(f"In the mapping, {quoted(key)} has the wrong form.", f"It must be {wanted}.", Place(file))


def _written(mapping: TableMapping) -> dict[str, Any]:
    columns = mapping.columns.items()
    headers = {
        f"{name} ({each.unit})" if each.unit else name: _one_or_all([spellings[0] for spellings in each.headers])
        for name, each in columns
        if each.headers
    }
    sections = {
        "from": mapping.source,
        "ignore": _one_or_all(mapping.ignored),
        "columns": headers,
        "fill": {name: each.constant for name, each in columns if each.constant},
        "values": {name: dict(each.translations) for name, each in columns if each.translations},
    }
    return {key: content for key, content in sections.items() if content}


def _one_or_all(texts: Sequence[str]) -> str | list[str]:
    return texts[0] if len(texts) == 1 else list(texts)
