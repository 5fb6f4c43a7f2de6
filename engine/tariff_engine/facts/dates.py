"""Dates as Americans, Excel and databases write them."""

import re
from datetime import date, timedelta

from tariff_engine.facts.faults import BadValue
from tariff_engine.facts.names import untypeset

_MONTH_NAMES = "january february march april may june july august september october november december"
_MONTHS = {
    spelling: position
    for position, name in enumerate(_MONTH_NAMES.split(), 1)
    for spelling in (name, name[:3], name[:4])
}
_TIME = r"[ t]([0-9]{1,2}(?::[0-9]{2}){1,2}(?:\.[0-9]+)?(?: ?[ap]m)?) ?(?:z|utc|gmt|[-+][0-9]{2}(?::?[0-9]{2})?)?$"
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
_EXCEL_EPOCH = date(1899, 12, 30)
_EARLIEST_YEAR, _LATEST_YEAR = 1800, 2200
_REMEDY = "Write it as year-month-day, such as 2020-03-31."


def read_date(text: str, month_first: bool) -> date:
    """A month means its first day. Unless `month_first`, 3/4/2020 is refused as ambiguous."""
    text = re.sub(_WEEKDAY, "", untypeset(text).lower()[:80])
    if time := re.search(_TIME, text):
        if not re.fullmatch(_MIDNIGHT, time[1]):
            raise BadValue("has a time of day, where a whole day is wanted", _REMEDY)
        text = text[: time.start()].rstrip(",")
    if re.fullmatch(r"[1-7][0-9]{4}(?:[.,]0+)?", text):
        return _EXCEL_EPOCH + timedelta(int(text[:5]))
    parts = next((match.groupdict() for form in _FORMS if (match := re.fullmatch(form, text))), None)
    if parts is None or not (parts["month"].isdigit() or parts["month"] in _MONTHS):
        raise BadValue("is not a date", _REMEDY)
    month, day = _MONTHS.get(parts["month"]) or int(parts["month"]), int(parts.get("day") or 1)
    if separator := parts.get("separator"):
        if 12 < month <= 31 and day <= 12:
            raise BadValue("puts the day first, so dates like it cannot be told from month-first ones", _REMEDY)
        if month != day and day <= 12 and month <= 12 and (separator == "." or not month_first):
            raise BadValue("could have the month or the day first", _REMEDY)
    year = _year(parts["year"])
    try:
        return date(year, month, day)
    except ValueError:
        raise BadValue("is not a day of the calendar", _REMEDY) from None


def proves_month_first(packed: str) -> bool:
    return bool(re.search(r"(?<![-/0-9])(?:0?[1-9]|1[0-2])[-/](?:1[3-9]|[23][0-9])[-/][0-9]", packed))


def _year(digits: str) -> int:
    year = int(digits)
    if len(digits) == 2:
        # Versions of Excel turn the century at 30 or at 50.
        if 30 <= year < 50:
            raise BadValue(f"could be in 19{digits} or 20{digits}", _REMEDY)
        return year + (2000 if year < 30 else 1900)
    if not _EARLIEST_YEAR <= year <= _LATEST_YEAR:
        raise BadValue(f"is outside the years {_EARLIEST_YEAR} to {_LATEST_YEAR}", _REMEDY)
    return year
