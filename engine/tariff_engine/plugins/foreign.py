"""Lets an outside function work in Fractions, and holds it to an exact result of the type that it declares."""

from datetime import date
from typing import Any

from attrs import evolve

from tariff_engine.plugins.contracts import Function
from tariff_engine.values.numbers import as_fraction, is_number, number

_PLAIN_TYPES: dict[str, type] = {"date": date, "text": str, "yes/no": bool}
_LIST = "list of "


def guarded(function: Function) -> Function:
    gives = _LIST + function.gives if function.per_row else function.gives

    def call(*arguments: Any) -> Any:
        result = function.call(*map(_outward, arguments))
        return None if result is None and function.partial else _inward(result, gives)

    return evolve(function, call=call)


def _outward(value: Any) -> Any:
    if isinstance(value, list | range):
        return [_outward(item) for item in value]
    return as_fraction(value) if is_number(value) else value


def _inward(value: Any, gives: str) -> Any:
    from decimal import Decimal
    from fractions import Fraction

    if gives.startswith(_LIST):
        return [_inward(item, gives.removeprefix(_LIST)) for item in value]
    if gives in _PLAIN_TYPES:
        if type(value) is _PLAIN_TYPES[gives]:
            return value
    elif type(value) in (Fraction, Decimal) or (type(value) is int and gives != "value"):
        return number(*value.as_integer_ratio())
    elif (gives == "value" and type(value) in (int, date, str, bool)) or (gives == "measure" and type(value) is date):
        return value
    raise TypeError(f"the function returned {type(value).__name__}, where it must return an exact {gives}")
