"""What every format of download comes to."""

from collections.abc import Mapping
from typing import NamedTuple

DISCHARGE, MEAN, INSTANT = "00060", "00003", "00011"


class Series(NamedTuple):
    """What is measured, and how a day's measurements are summed up, each as USGS's five-digit code."""

    parameter: str
    statistic: str


DAILY_MEAN_DISCHARGE = Series(DISCHARGE, MEAN)


class Reading(NamedTuple):
    """`row` is its row in a table, or its place among the readings of a JSON file."""

    row: int
    series: Series
    site: str
    day: str
    value: str
    qualifiers: str


def tidy_reading(row: int, fields: Mapping[str, str]) -> Reading:
    """A record of the OGC API, which names its own series, in JSON or in CSV."""
    # A spreadsheet drops the codes' leading zeros.
    codes = (fields.get(key, "") for key in ("parameter_code", "statistic_id"))
    series = Series(*(code.zfill(5) if code.isdigit() else code for code in codes))
    site = site_number(fields.get("monitoring_location_id", ""))
    return Reading(row, series, site, fields.get("time", ""), fields.get("value", ""), fields.get("qualifier", ""))


def site_number(location: str) -> str:
    """The OGC API puts the agency first, as in USGS-01234567."""
    return location.strip().removeprefix("USGS-")
