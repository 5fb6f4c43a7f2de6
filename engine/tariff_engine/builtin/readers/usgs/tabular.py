"""Downloads with rows and columns: RDB, and the CSV that dataRetrieval or a spreadsheet saves."""

import re
from collections.abc import Iterable, Iterator, Sequence

from tariff_engine.builtin.readers.usgs.readings import (
    DAILY_MEAN_DISCHARGE,
    DISCHARGE,
    INSTANT,
    MEAN,
    Reading,
    Series,
    site_number,
    tidy_reading,
)
from tariff_engine.core.problems import Place, refusal

_SITES = frozenset({"site_no", "monitoring_location_id"})
_DAYS = ("datetime", "date", "dv_dt", "time")
_COMMENT = re.compile(r"#(?![A-Z])")  # Not a spreadsheet's #N/A.
# RDB's second row gives each column's width and type.
_DEFINITIONS = re.compile(r"(?:[0-9]+[sdn])+")
_NAMED_SERIES = {
    # As renameNWISColumns leaves them.
    "flow": DAILY_MEAN_DISCHARGE,
    "flow_inst": Series(DISCHARGE, INSTANT),
    # Older RDB.
    "dv_va": DAILY_MEAN_DISCHARGE,
}


def table_readings(name: str, rows: Iterable[Sequence[str]]) -> Iterator[Reading]:
    """RDB has a fresh header for each site, since sites differ in what they measure."""
    header: list[str] = []
    series: list[tuple[int, str, Series]] = []
    day = ""
    for number, row in enumerate(rows, 1):
        cells = [cell.strip() for cell in row]
        joined = "".join(cells).lower().replace(" ", "_")
        if not joined or _COMMENT.match(cells[0]) or _DEFINITIONS.fullmatch("".join(cells[:3]).lower()):
            continue
        if any(site in joined for site in _SITES) and not _SITES.isdisjoint(map(_column_name, cells)):
            header = list(map(_column_name, cells))
            found = ((at, cell, _series(header[at], header)) for at, cell in enumerate(cells))
            series = [(at, cell, each) for at, cell, each in found if each]
            day = next((column for column in _DAYS if column in header), "")
        elif any(cells[len(header) :]) and header:
            cause = f"The row has {len(cells)} cells, but the header has {len(header)}."
            raise refusal(cause, "Download the file again, and use it as it comes.", Place(name, row=number))
        else:
            fields = dict(zip(header, cells, strict=False))
            if "parameter_code" in header or "unit_of_measure" in header:
                yield tidy_reading(number, fields)
            site = site_number(fields.get("site_no") or fields.get("monitoring_location_id", ""))
            # A row of totals keeps its label, and so is left out as it is from any table.
            site = site or ("" if fields.get(day) else cells[0])
            for at, title, each in series:
                value, qualifiers = "".join(cells[at : at + 1]), fields.get(f"{header[at]}_cd", "")
                yield Reading(number, each, site, fields.get(day, ""), value, qualifiers, title)


def _column_name(cell: str) -> str:
    return cell.lower().replace(" ", "_")


def _series(column: str, header: Sequence[str]) -> Series | None:
    """What a column holds, from a name such as `81559_00060_00003`, `X_00060_00003` or `00060_old gage_Mean`."""
    # pandas numbers a repeated header.
    column = re.sub(r"\.[0-9]$", "", column)
    # RDB gives readings through the day a time zone, and no statistic: `81559_00060`.
    if "tz_cd" in header and (instant := re.search(r"_(?!0000)([0-9]{5})(?:_000(?:00|11))?$", column)):
        return Series(instant[1], INSTANT)
    if daily := re.search(r"(?:^|_)([0-9]{5})_([0-9]{5})$", column):
        return Series(daily[1], daily[2])
    if daily := re.search(r"(?:^|_)([0-9]{5})_(?:.*_)?(mean|maximum|minimum)$", column):
        return Series(daily[1], MEAN if daily[2] == "mean" else daily[2])
    # renameNWISColumns puts a second series' description first, and gives each series a column of codes.
    is_second = column.endswith("_flow") and f"{column}_cd" in header
    return _NAMED_SERIES.get("flow" if is_second else column)
