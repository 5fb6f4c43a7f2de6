"""Dates written otherwise than as year-month-day."""

import re
from collections.abc import Iterator
from contextlib import suppress
from datetime import date

from tariff_engine.core.dates import MONTHS
from tariff_engine.language.mistakes.rewriting import Rewrite
from tariff_engine.language.source import masked

_MONTH = "(?P<m>" + "|".join(f"{name[:3]}(?:{name[3:]}|t)?" for name in MONTHS) + r")\.?"
_YEAR, _DAY = r"(?P<y>(?:19|20)\d\d)", r"(?P<d>\d\d?)(?:st|nd|rd|th)?"
_FORMS = [
    re.compile(rf"(?<![\w./$-]){form}(?![\w/-]|\.\d)", re.IGNORECASE)
    for form in (
        r"(?P<either>)(?P<m>\d\d?)(?P<s>[/.-])(?P<d>\d\d?)(?P=s)" + _YEAR,
        r"(?!\d{4}-\d\d-\d\d)" + _YEAR + r"(?P<s>[/.-])(?P<m>\d\d?)(?P=s)(?P<d>\d\d?)",
        r"(?P<either>)(?P<m>\d\d?)/(?P<d>\d\d?)/(?P<y>\d\d)",
        rf"{_MONTH} +{_DAY},? +{_YEAR}",
        rf"{_DAY}[ -](?:of )?{_MONTH},?[ -]{_YEAR}",
    )
]
_REMEDY = "Write a date as year-month-day."


def foreign_dates(statement: str) -> Iterator[Rewrite]:
    """`6/1/2020` gives two rewritings, of which the first takes the month to come first."""
    code = masked(statement)
    for match in (match for form in _FORMS for match in form.finditer(code)):
        month = (
            int(match["m"]) if match["m"].isdigit() else [name[:3] for name in MONTHS].index(match["m"][:3].title()) + 1
        )
        year, day = int(match["y"]) + (2000 if len(match["y"]) == 2 else 0), int(match["d"])
        days = []
        for parts in dict.fromkeys([(month, day), (day, month)] if "either" in match.groupdict() else [(month, day)]):
            with suppress(ValueError):
                days.append(date(year, *parts))
        for each in days:
            title = f"For {each.day} {MONTHS[each.month - 1]} {each.year}" if len(days) > 1 else ""
            yield Rewrite(*match.span(), str(each), f"{match[0]} is not how a rule file writes a date.", _REMEDY, title)
