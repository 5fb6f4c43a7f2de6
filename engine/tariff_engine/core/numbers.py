"""Exact numbers: how they are made, rounded and written."""

import sys
from typing import TYPE_CHECKING, Any, TypeAlias

from tariff_engine.core import limits

if TYPE_CHECKING:
    from fractions import Fraction

# gmpy2 has no usable type stubs.
Number: TypeAlias = Any
number: Any
# gmpy2's rationals are several times quicker than Fraction, and give the same answers.
try:
    from gmpy2 import mpq as number  # type: ignore[no-redef]

    # A number that takes no more memory than this is known to be short, without counting its digits.
    SHORT_BYTES = 1_000
except ImportError:
    from fractions import Fraction as number

    SHORT_BYTES = 0
    # By default Python refuses to write out a whole number of over 4,300 digits.
    sys.set_int_max_str_digits(max(sys.get_int_max_str_digits() or 2**31 - 1, 5 * limits.RESULT_DIGITS))

ZERO = number(0)
ONE = number(1)
UNENDING_PLACES = 10
# For each count of places: the last place's value, and half of it.
_STEPS = [(number(1, 10**places), number(1, 2 * 10**places)) for places in range(limits.DIGITS + 1)]


def is_number(value: object) -> bool:
    return type(value) is number


def as_fraction(value: Number) -> "Fraction":
    from fractions import Fraction

    return Fraction(int(value.numerator), int(value.denominator))


def nearest_float(value: Number) -> float:
    """For a spreadsheet's cell. gmpy2's own conversion cuts short, which makes 117.04 into 117.03999999999999."""
    return int(value.numerator) / int(value.denominator)


def whole(value: Number) -> int:
    if value.denominator != 1:
        raise ValueError(f"{grouped(value)} is not a whole number")
    return int(value)


def round_half_away(value: Number, places: int) -> Number:
    step, half = _STEPS[places]
    return (value + half) // step * step if value >= ZERO else (half - value) // step * -step


def round_to_total(parts: list[Number], places: int) -> list[Number]:
    """Round by largest remainder, so that the parts add up to their rounded sum. Ties go to the earlier part."""
    total = sum(parts, ZERO)
    # A negative total is rounded as its mirror image, so that a refund undoes the charge exactly.
    step = number(-1 if total < 0 else 1, 10**places)
    steps = [part / step for part in parts]
    floors = [count.numerator // count.denominator for count in steps]
    spare = int(round_half_away(total / step, 0) - sum(floors))
    for index in sorted(range(len(parts)), key=lambda index: floors[index] - steps[index])[:spare]:
        floors[index] += 1
    return [floor * step for floor in floors]


def plain(value: Number, least_places: int = 0) -> str:
    """A plain decimal: in full where it ends, else to ten places."""
    places, digits = least_places, str(value * 10**least_places)
    if "/" in digits:
        places = _places(value.denominator)
        digits = str(round_half_away(value * 10**places, 0))
    if len(digits) <= places + 1:
        digits = digits.zfill(places + 1 + digits.startswith("-"))
    return f"{digits[:-places]}.{digits[-places:]}" if places else digits


def grouped(value: Number, least_places: int = 0) -> str:
    """A decimal for people: thousands separated, and an ellipsis where it goes on."""
    text = plain(value, least_places)
    whole, point, fraction = text.lstrip("-").partition(".")
    if number(text) != value:
        fraction = plain(round_half_away(value, 6), 6).partition(".")[2] + "…"
    lead = len(whole) % 3 or 3
    groups = [whole[:lead], *(whole[at : at + 3] for at in range(lead, len(whole), 3))]
    return f"{'-' if value < 0 else ''}{','.join(groups)}{point}{fraction}"


def _places(denominator: Any) -> int:
    twos, fives = (denominator & -denominator).bit_length() - 1, 0
    denominator >>= twos
    while denominator % 5 == 0:
        denominator //= 5
        fives += 1
    return int(max(twos, fives)) if denominator == 1 else UNENDING_PLACES
