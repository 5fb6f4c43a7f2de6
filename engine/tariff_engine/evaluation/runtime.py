"""The operations that compiled formulas call, for a result and for its trace alike."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import date, timedelta
from functools import lru_cache
from typing import Any, NoReturn

from tariff_engine.core import dates, limits
from tariff_engine.core.numbers import SHORT_BYTES, Number, number, whole

TOO_LONG = f"gives a number of over {limits.RESULT_DIGITS:,} digits, which is the limit"
_MOST_BITS = limits.RESULT_DIGITS * 3_322 // 1_000


class Stop(Exception):
    """A formula has no value. Diagnosis works out why, so that the fast path need not."""


class Missing(Stop):
    """Its argument is the input, as `entity.name`, or the entity whose table is absent."""


class NoValue(Stop):
    """Its argument says what a formula asked for that is not there."""


def missing(key: str) -> NoReturn:
    raise Missing(key)


def refuse(message: str) -> NoReturn:
    raise Stop(message)


def found(value: Any) -> Any:
    if value is None:
        raise NoValue("has no rows to work from")
    return value


def or_else(value: Any, fallback: Callable[[], Any]) -> Any:
    return fallback() if value is None else value


def _bits(value: Number) -> int:
    return int(value.numerator.bit_length() + value.denominator.bit_length())


def within_digits(value: Number) -> Number:
    if value.__sizeof__() > SHORT_BYTES and _bits(value) > _MOST_BITS:
        raise Stop
    return value


def power(base: Number, exponent: Number) -> Number:
    count = whole(exponent)
    if count < 0 and not base:
        raise ValueError("it divides by zero")
    # Checked first, since a huge power would take all the memory there is.
    if (_bits(base) - 2) * abs(count) > _MOST_BITS:
        raise ValueError(f"it {TOO_LONG}")
    return base ** (count if abs(base) != 1 and base else count and 2 - count % 2)


def same_text(one: str, other: str) -> bool:
    return one.casefold() == other.casefold()


@lru_cache(maxsize=4096)
def add_days(day: date, count: Number) -> date:
    return day + timedelta(days=whole(count))


@lru_cache(maxsize=4096)
def add_months(day: date, count: Number) -> date:
    return dates.add_months(day, whole(count))


def days_between(later: date, earlier: date) -> Number:
    return number((later - earlier).days)


def ordered(items: Iterable[Any], tie: Callable[[Any], Any] | None, *keys: tuple[Callable[[Any], Any], bool]) -> Any:
    result = sorted(items, key=tie)
    for key, descending in reversed(keys):
        result.sort(key=key, reverse=descending)
    return result


def per_row(function: Callable[..., Sequence[Any]], *arguments: Any) -> dict[int, Any]:
    """The last argument pairs each row with its value."""
    *leading, pairs = arguments
    return dict(zip((row for row, _ in pairs), function(*leading, [value for _, value in pairs]), strict=True))


def own(values: Mapping[int, Any], row: int) -> Any:
    if row not in values:
        raise NoValue("does not include this row")
    return values[row]
