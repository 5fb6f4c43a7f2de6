"""Exact numbers: how they are made, rounded and written."""

from typing import TYPE_CHECKING, Any, TypeAlias

from gmpy2 import mpq

if TYPE_CHECKING:
    from fractions import Fraction

# gmpy2's rationals, for which it has no usable type stubs.
Number: TypeAlias = Any
number: Any = mpq

ZERO = number(0)
ONE = number(1)
UNENDING_PLACES = 10


def is_number(value: object) -> bool:
    return type(value) is mpq


def as_fraction(value: Number) -> "Fraction":
    from fractions import Fraction

    return Fraction(int(value.numerator), int(value.denominator))


def whole(value: Number) -> int:
    if value.denominator != 1:
        raise ValueError(f"{grouped(value)} is not a whole number")
    return int(value)


def round_half_away(value: Number, places: int) -> Number:
    return number(_scaled(value, places), 10**places)


def round_to_total(parts: list[Number], places: int) -> list[Number]:
    """Round by largest remainder, so that the parts add up to their rounded sum. Ties go to the earlier part."""
    total = sum(parts, ZERO)
    # A negative total is rounded as its mirror image, so that a refund undoes the charge exactly.
    step = number(-1 if total < 0 else 1, 10**places)
    steps = [part / step for part in parts]
    floors = [count.numerator // count.denominator for count in steps]
    spare = int(_scaled(total / step, 0) - sum(floors))
    for index in sorted(range(len(parts)), key=lambda index: floors[index] - steps[index])[:spare]:
        floors[index] += 1
    return [floor * step for floor in floors]


def plain(value: Number, least_places: int = 0) -> str:
    """A plain decimal: in full where it ends, else to ten places."""
    places, units = least_places, value * 10**least_places
    if units.denominator != 1:
        places = _places(value.denominator)
        units = _scaled(value, places)
    digits = str(abs(units.numerator)).zfill(places + 1)
    sign = "-" if units < 0 else ""
    return f"{sign}{digits[:-places]}.{digits[-places:]}" if places else sign + digits


def grouped(value: Number, least_places: int = 0) -> str:
    """A decimal for people: thousands separated, and an ellipsis where it goes on."""
    text = plain(value, least_places)
    whole, point, fraction = text.lstrip("-").partition(".")
    if number(text) != value:
        fraction = plain(round_half_away(value, 6), 6).partition(".")[2] + "…"
    lead = len(whole) % 3 or 3
    groups = [whole[:lead], *(whole[at : at + 3] for at in range(lead, len(whole), 3))]
    return f"{'-' if value < 0 else ''}{','.join(groups)}{point}{fraction}"


def _scaled(value: Number, places: int) -> Any:
    top, bottom = value.numerator * 10**places, value.denominator
    return (2 * top + bottom) // (2 * bottom) if top >= 0 else -((bottom - 2 * top) // (2 * bottom))


def _places(denominator: Any) -> int:
    twos, fives = denominator.bit_scan1(), 0
    denominator >>= twos
    while denominator % 5 == 0:
        denominator //= 5
        fives += 1
    return int(max(twos, fives)) if denominator == 1 else UNENDING_PLACES
