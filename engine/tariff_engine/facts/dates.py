"""Dates as Americans, Excel and databases write them."""

import re
from datetime import date, timedelta
from typing import Literal

from tariff_engine.core.dates import MONTHS
from tariff_engine.core.limits import YEARS
from tariff_engine.facts.faults import BadValue
from tariff_engine.facts.names import untypeset

# Which comes first in a date such as 3/4/2020.
Order = Literal["month", "day", "either"]

_MONTHS = {
    spelling: position
    for position, name in enumerate(map(str.lower, MONTHS), 1)
    for spelling in (name, name[:3], name[:4])
}
_CLOCK = r"(?:[01]?[0-9]|2[0-3])(?::[0-9]{2}){1,2}(?:\.[0-9]+)?(?: ?[ap]m)?"
_TIME = rf"[ t]({_CLOCK}) ?(z|utc|gmt|[-+][0-9]{{2}}(?::?[0-9]{{2}})?)?$"
_MIDNIGHT = r"[0:.]+(?: ?am)?|12[0:.]+ ?am"
_WEEKDAY = r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? "
_YEAR, _SHORT_YEAR = "(?P<year>[0-9]{4})", "(?P<year>[0-9]{2})"
_ANY_YEAR = "(?P<year>[0-9]{4}|[0-9]{2})"
_MONTH, _NAME, _DAY = "(?P<month>[0-9]{1,2})", r"(?P<month>[a-z]+)\.?", "(?P<day>[0-9]{1,2})(?:st|nd|rd|th)?"
_FORMS = (
    f"{_YEAR}[-/.]{_MONTH}[-/.]{_DAY}",
    f"{_MONTH}(?P<separator>[-/.]){_DAY}(?P=separator){_ANY_YEAR}",
    f"{_YEAR}(?P<month>[0-9]{{2}})(?P<day>[0-9]{{2}})",
    f"{_YEAR}[-/]{_MONTH}",
    f"{_MONTH}[-/]{_YEAR}",
    f"{_DAY}[-/ ]?{_NAME},?[-/ ]?{_ANY_YEAR}",
    f"{_NAME}[-/ ]{_DAY}(?:, ?|[-/ ]){_ANY_YEAR}",
    f"{_YEAR}[-/ ]{_NAME}(?:[-/ ]{_DAY})?",
    f"{_NAME},?[-/ ]{_YEAR}",
    f"{_NAME}-{_SHORT_YEAR}",
)
_UP_TO_12, _PAST_12 = "(?:0?[1-9]|1[0-2])", "(?:1[3-9]|[23][0-9])"
_STATED_ORDER = re.compile(r"\b(?:(dd?\W+mm?)|mm?\W+dd?)\W+yy", re.IGNORECASE)
_MOST_SLIPS = 2
_EXCEL_EPOCH = date(1899, 12, 30)
_REMEDY = "Write it as year-month-day, such as 2020-03-31."


def read_date(text: str, order: Order) -> date:
    """A month means its first day, and a local time the day that it falls on."""
    text = re.sub(_WEEKDAY, "", untypeset(text).lower()[:80])
    if time := re.search(_TIME, text):
        if time[2] and not re.fullmatch(_MIDNIGHT, time[1]):
            raise BadValue("has a time and a time zone, so its day depends on where it is read", _REMEDY)
        text = text[: time.start()].rstrip(",")
    if re.fullmatch(r"[1-7][0-9]{4}(?:[.,]0+)?", text):
        return _EXCEL_EPOCH + timedelta(int(text[:5]))
    parts = next((match.groupdict() for form in _FORMS if (match := re.fullmatch(form, text))), None)
    if parts is None or not (parts["month"].isdigit() or parts["month"] in _MONTHS):
        raise BadValue("is not a date", _REMEDY)
    month, day = _MONTHS.get(parts["month"]) or int(parts["month"]), int(parts.get("day") or 1)
    if separator := parts.get("separator"):
        if order != "day" and month > 12 and len(parts["year"]) == 2:
            raise BadValue("could have the day or the year first", _REMEDY)
        # Points between the figures are not an American habit.
        month, day = _month_and_day(month, day, "either" if (order, separator) == ("month", ".") else order)
    year = _year(parts["year"])
    try:
        return date(year, month, day)
    except ValueError:
        raise BadValue("is not a day of the calendar", _REMEDY) from None


def date_order(heading: str, packed: str, foreign: bool, typed_into_cells: bool) -> Order:
    """By a column's header, else by the dates in it. Only a `foreign` file must prove that the month is first."""
    if stated := _STATED_ORDER.search(heading):
        return "day" if stated[1] else "month"
    # Most long columns hold only ISO dates, which say nothing of the order.
    packed = "\0".join(set(packed.split("\0"))) if re.search(r"\0 *[0-9]{1,2}[-/.]", "\0" + packed) else ""
    month_first = re.search(rf"(?<![-/.0-9]){_UP_TO_12}([-/.]){_PAST_12}\1[0-9]", packed)
    day_first = re.findall(rf"(?<![-/.0-9]){_PAST_12}([-/.]){_UP_TO_12}\1[0-9]{{4}}", packed)
    # An American spreadsheet leaves 23/2/2020 as text, but has already turned 3/2/2020 beside it into 2 March.
    if day_first and not typed_into_cells:
        is_habit = foreign or day_first[0] == "." or len(day_first) > _MOST_SLIPS
        return "day" if is_habit and not month_first else "either"
    return "either" if foreign and not month_first else "month"


def could_be_day_first(heading: str, packed: str) -> re.Match[str] | None:
    """A date that the other order would change, in a column where no date or heading rules that order out."""
    if _STATED_ORDER.search(heading) or not re.search(r"\0 *[0-9]{1,2}[-/]", "\0" + packed):
        return None
    if re.search(rf"(?<![-/.0-9]){_UP_TO_12}([-/]){_PAST_12}\1[0-9]", packed):
        return None
    year = "(?:(?:19|20)[0-9]{2}|[0-25-9][0-9])(?![0-9])"
    return re.search(rf"(?<![-/.0-9])0?([1-9]|1[0-2])([-/])(?!0?\1\2){_UP_TO_12}\2{year}", packed)


def _month_and_day(first: int, second: int, order: Order) -> tuple[int, int]:
    if order == "either":
        if first != second and max(first, second) <= 12:
            raise BadValue("could have the month or the day first", _REMEDY)
        return min(first, second), max(first, second)
    month, day = (first, second) if order == "month" else (second, first)
    if 12 < month <= 31 and day <= 12:
        raise BadValue(f"does not have the {order} first, as dates in this column are taken to", _REMEDY)
    return month, day


def _year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 2:
        # Versions of Excel turn the century at 30 or at 50.
        if 30 <= year < 50:
            raise BadValue(f"could be in 19{digits} or 20{digits}", _REMEDY)
        return year + (2000 if year < 30 else 1900)
    if year == date.max.year:
        # A blank would be wrong advice: it may mean "from the start".
        raise BadValue('is how a database writes "never"', f"For a day that never comes, write {YEARS[-1]}-12-31.")
    if year not in YEARS:
        raise BadValue(f"is outside the years {YEARS[0]} to {YEARS[-1]}", "Check the year.")
    return year
