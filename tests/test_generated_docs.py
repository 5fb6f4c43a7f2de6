"""The parts of the manual that are made from the rule files and the engine. `make snapshots` rewrites them."""

import re

import pytest

from support import ROOT
from tariff_engine.core import limits
from tariff_engine.core.types import spoken
from tariff_engine.plugins.registry import registry
from tariff_engine.rulebook.needs import schema_for
from tariff_engine.rulebook.versions import load_version


def functions():
    yield from ("| Function | Gives |", "|---|---|")
    for function in (each for overloads in registry().functions.values() for each in overloads):
        caveat = " It may have no value." if function.partial else ""
        yield f"| `{function.name}({', '.join(function.takes)})` | {function.summary}{caveat} |"


def inputs():
    yield from tables(entities("hydro-fuel-assurance", "schedule-6a").values())


def market_inputs():
    black_start = entities("2019", "schedule-6a")
    yield from tables(each for name, each in entities("soak-time", "energy-market").items() if name not in black_start)


def entities(version, document):
    book = load_version(version)
    return schema_for(book, [key for key, rule in book.rules.items() if rule.document == document]).entities


def tables(entities):
    for entity in entities:
        if entity.table:
            yield from (f"### {entity.table}", "", entity.summary, "")
            yield from ("| Column | Holds | If blank | Meaning |", "|---|---|---|---|")
            yield from (column(each, each.name in entity.keys) for each in entity.inputs.values())
            yield ""


def column(input, is_key):
    type = input.type
    holds = ", ".join(f"`{option}`" for option in type.options) or type.unit.label or type.kind
    bounds = "".join(f", {each.relation} {spoken(each.bound, type).strip()}" for each in input.limits)
    blank = f"`{input.default}`" if input.default else "optional" if input.optional else "" if is_key else "demanded"
    name = f"**`{input.column}`**" if is_key else f"`{input.column}`"
    return f"| {name} | {'whole ' * input.whole}{holds}{bounds} | {blank} | {input.summary} |"


@pytest.mark.parametrize(
    ("page", "part"), [("language.md", functions), ("inputs.md", inputs), ("market-inputs.md", market_inputs)]
)
def test_it_is_current(page, part, request):
    path, name = ROOT / "docs" / page, part.__name__
    text = "\n".join([f"<!-- {name} -->", *part(), f"<!-- /{name} -->"])
    current = re.sub(f"<!-- {name} -->.*<!-- /{name} -->", lambda _: text, path.read_text(), flags=re.DOTALL)
    if request.config.option.update_snapshots:
        path.write_text(current)
    assert text in path.read_text()


@pytest.mark.parametrize("name", [name for name in vars(limits) if name.isupper() and name != "MEGABYTE"])
def test_each_limit_is_stated(name):
    value = getattr(limits, name)
    if isinstance(value, range):
        stated = f"{value[0]} to {value[-1]}"
    else:
        stated = f"{value // limits.MEGABYTE:,} MB" if "BYTES" in name else f"{value:,}"
    assert f"| {stated} | `{name}` |" in (ROOT / "docs" / "limits.md").read_text()
