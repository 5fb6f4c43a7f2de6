"""The types of the rule language, and how a value of each is shown to people."""

from typing import Any, Literal, NewType

from tariff_engine.core.numbers import grouped
from tariff_engine.core.records import frozen
from tariff_engine.core.units import PLAIN, Unit

Kind = Literal["number", "date", "yes/no", "text", "choice", "row", "list", "never"]
# The values that name a row of results: its key, then any period or stretch.
RowKey = NewType("RowKey", tuple[Any, ...])


@frozen
class Type:
    """Values are rationals, dates, bools, strings (text and choices), row indexes, and lists of these.

    `never` is the type of a refusal, which fits anywhere.
    """

    kind: Kind
    unit: Unit = PLAIN
    options: tuple[str, ...] = ()
    entity: str = ""
    item: "Type | None" = None

    def __str__(self) -> str:
        match self.kind:
            case "number":
                return f"a number in {self.unit.label}" if self.unit.label else "a plain number"
            case "choice":
                return f"one of {', '.join(self.options)}"
            case "row":
                return f"a row of {self.entity}"
            case "list":
                return f"a list, each {self.item}"
            case "never":
                return "a refusal"
            case "date":
                return "a date"
        return self.kind


NUMBER, DATE, YES_NO, TEXT, NEVER = Type("number"), Type("date"), Type("yes/no"), Type("text"), Type("never")


def quantity(unit: Unit) -> Type:
    return Type("number", unit)


def row_of(entity: str) -> Type:
    return Type("row", entity=entity)


def list_of(item: Type) -> Type:
    return Type("list", item=item)


def spoken(value: Any, type: Type) -> str:
    """A number, date, yes/no, text or choice as a rule file would write it: `$264.40/MW-day`, `70 MW`, `yes`."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if type.kind != "number":
        return str(value)
    label = type.unit.label
    if label.startswith("$"):
        return f"{'-' if value < 0 else ''}${grouped(abs(value), 2)}{label[1:]}"
    if label in ("day", "days", "month", "months", "year", "years"):
        label = label.removesuffix("s") + ("" if value == 1 else "s")
    return f"{grouped(value)}{'' if label[:1] in '%/' else ' '}{label}"


def signed(value: Any, type: Type) -> str:
    return ("+" if value > 0 else "") + spoken(value, type)
