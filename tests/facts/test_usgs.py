"""USGS downloads. The gauges and flows here are invented; only the layouts are USGS's."""

import json
from datetime import date
from pathlib import Path

import pytest

from facts.bakery import OVENS, columns, notices, read, refused, workbook
from tariff_engine.facts.dataset import Dataset

SHARED = Path(__file__).parents[3] / "shared" / "data"
DAYS = ["2021-01-01", "2021-01-02", "2021-01-03"]
LEVELS = {"gauge": ["09990001"] * 3, "date": [date.fromisoformat(day) for day in DAYS], "flow": [120, None, 95]}


def rdb(series, *rows, site="09990001"):
    header = ["agency_cd", "site_no", "datetime", *(name + end for name in series for end in ("", "_cd"))]
    lines = [header, ["5s", "15s", "20d", *["14n", "10s"] * len(series)]]
    lines += [
        ["USGS", site, day, *(c for value in row for c in (value, "P"))] for day, row in zip(DAYS, rows, strict=False)
    ]
    return "# An invented gauge, on no river\n#\n" + "".join("\t".join(line) + "\n" for line in lines)


def nwis(*all_series):
    def series(parameter, statistic, values):
        points = [
            {"value": value, "qualifiers": ["P", *qualifiers], "dateTime": f"{day}T00:00:00.000"}
            for day, (value, *qualifiers) in zip(DAYS, map(str.split, values), strict=False)
        ]
        options = {"option": [{"name": "Statistic", "optionCode": statistic}]}
        return {
            "sourceInfo": {"siteCode": [{"value": "09990001"}]},
            "variable": {"variableCode": [{"value": parameter}], "options": options, "noDataValue": -999999.0},
            "values": [{"value": points}],
        }

    return json.dumps({"value": {"timeSeries": [series(*each) for each in all_series]}})


def ogc(values, statistic="00003", **rest):
    fixed = {"monitoring_location_id": "USGS-09990001", "parameter_code": "00060", "statistic_id": statistic}
    features = [
        {"properties": {**fixed, "time": day, "value": value, "qualifier": None if value else ["ICE"]}}
        for day, value in zip(DAYS, values, strict=True)
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **rest})


def saved(header, row, values=("120", "NA", "95")):
    return "\n".join([header, *(row.format(day=day, value=value) for day, value in zip(DAYS, values, strict=True))])


def files(content):
    return {"ovens.csv": OVENS, "levels.txt": content}


RDB = rdb(["7_00010_00003", "8_00060_00001", "9_00060_00003"], ["4", "130", "120"], ["3", "", "Ice"], ["2", "99", "95"])
DOWNLOADS = {
    "RDB": RDB,
    "RDB saved by a spreadsheet": RDB.replace(",", "").replace("\t", ",").replace("2021-01-0", "2021/1/"),
    "RDB in UTF-16": RDB.replace("\n", "\r\n").encode("utf-16"),
    "older RDB": saved("agency_cd\tsite_no\tdv_dt\tdv_va\tdv_cd", "USGS\t09990001\t{day}\t{value}", ["120", "", "95"]),
    "NWIS JSON": nwis(("00010", "00003", ["4"]), ("00060", "00003", ["120", "-999999 Eqp", "95"])),
    "OGC JSON": ogc(["120", None, 95.0]),
    "dataRetrieval": saved(
        '"","agency_cd","site_no","Date","X_00060_00003","X_00060_00003_cd"', '"1","USGS","09990001",{day},{value},"A"'
    ),
    "headers as words": saved("Row,Site No,Date,X 00060 00003", "#N/A,09990001,{day},{value}"),
    "dataRetrieval renamed": saved("agency_cd,site_no,Date,Flow,Flow_cd", "USGS,09990001,{day},{value},A"),
    "dataRetrieval from the OGC API": saved(
        "monitoring_location_id,parameter_code,statistic_id,time,value", "USGS-09990001,60,3,{day},{value}"
    ),
    "Python's dataretrieval": saved("datetime,site_no,00060_Mean", "{day} 00:00:00+00:00,09990001,{value}"),
    "with a row of totals": saved("agency_cd,site_no,Date,Flow,Flow_cd", "USGS,09990001,{day},{value},A")
    + "\nTotal,,,215,",
    "an ordinary table": saved("site_no,date,flow", "09990001,{day},{value}"),
}


@pytest.mark.parametrize("content", DOWNLOADS.values(), ids=DOWNLOADS)
def test_every_format_gives_daily_mean_discharge(content):
    assert columns(files(content), "level") == LEVELS


def test_each_site_of_an_rdb_file_has_its_own_header():
    levels = read(files(RDB + rdb(["5_00060_00003"], ["7"], site="09990002"))).rows["level"]
    assert (levels.label(3), levels.columns["flow"][3], levels.locate(3, "flow").row) == ("09990002/2021-01-01", 7, 12)


def test_a_second_series_fills_the_gaps_of_the_first():
    content = rdb(["1_00060_00003", "2_00060_00003"], ["5", ""], ["Eqp", "6"], ["7", "7"])
    assert columns(files(content), "level")["flow"] == [5, 6, 7]
    assert 'joined: "1_00060_00003" (2 days) and "2_00060_00003" (2 days)' in notices(files(content))


def csv_of(header, *rows):
    return "\n".join([header, *(row.format(day) for day, row in zip(DAYS, rows, strict=True))])


FORMS = {
    "a described second series": csv_of(
        "datetime,site_no,00060_Mean,00060_old gage_Mean", "{},09990001,120,", "{},09990001,,", "{},09990001,,95"
    ),
    "a time zone beside daily values": csv_of(
        "site_no,dateTime,X_00060_00003,tz_cd", "09990001,{},120,UTC", "09990001,{},Pmp,UTC", "09990001,{},95,UTC"
    ),
    "no statistic": csv_of(
        "monitoring_location_id,time,parameter_code,value",
        *(f"USGS-09990001,{{}},00060,{value}" for value in ("120", "EQUIP", "95")),
    ),
    "its own mark for no data": nwis(("00060", "00003", ["120", "-9999", "95"])).replace("-999999.0", "-9999.0"),
    "cubic metres": rdb(["1_30208_00003"], ["3.39802159104"], [""], ["2.69010042624"]),
}


@pytest.mark.parametrize("content", FORMS.values(), ids=FORMS)
def test_each_form_gives_the_same_levels(content):
    assert columns({"ovens.csv": OVENS, "levels.txt": content}, "level") == LEVELS


@pytest.mark.parametrize("separator", ["\t", "\0"], ids=["in cells", "in one column"])
def test_a_download_pasted_into_a_workbook(separator):
    pasted = [line.split(separator) for line in rdb(["1_00060_00003"], ["120"], ["Ice"], ["95"]).splitlines()]
    unused = [line.split(separator) for line in rdb(["7_00010_00003"], ["4"]).splitlines()]
    assert columns(workbook({"ovens": [["oven"], ["A"]], "levels": pasted, "heat": unused}), "level") == LEVELS


def test_a_day_of_no_flow_is_zero():
    assert columns(files(nwis(("00060", "00003", ["-999999 ZFl", "Dry"]))), "level")["flow"] == [0, 0]


NOTICED = {
    "RDB": rdb(["1_00060_00003"], ["Ice"], [""], ["ZFl"]),
    "NWIS JSON": nwis(("00060", "00003", ["-999999", "-999999 Eqp", "95"])),
    "one page": ogc(["120", None, "95"], links=[{"rel": "next"}]),
}


@pytest.mark.parametrize("content", NOTICED.values(), ids=NOTICED)
def test_notice(content, snapshot):
    assert notices(files(content)) == snapshot


REFUSED = {
    "only temperature": rdb(["7_00010_00003"], ["4"]),
    "only maximums": ogc(["1", "2", "3"], statistic="00001"),
    "readings through the day": "site_no\tdatetime\ttz_cd\t12345_00060\n09990001\t2021-01-01 00:15\tEST\t5\n",
    "no sites": "#  No sites found matching all criteria\n",
    "no series": nwis(),
    "series disagree": rdb(["1_00060_00003", "2_00060_00003"], ["5", "6"]),
    "unknown word": rdb(["1_00060_00003"], ["high"]),
    "extra cells": rdb(["1_00060_00003"], ["1\t250"]),
    "cut short": DOWNLOADS["OGC JSON"][:-30],
    "other JSON": '{"type": "FeatureCollection", "features": [1]}',
}


@pytest.mark.parametrize("content", REFUSED.values(), ids=REFUSED)
def test_refusal(content, snapshot):
    assert refused(files(content)) == snapshot


@pytest.mark.skipif(not SHARED.is_dir(), reason="needs the real downloads in ../shared")
@pytest.mark.parametrize(
    ("pattern", "days", "readings", "q90"),
    [
        ("*potomac*", 8023, 8023, 179),
        ("*wildcat*", 24030, 23967, 117),
        ("*_ice_*", 16, 8, 2570),
        ("*two_sites*", 4, 4, 136),
    ],
)
def test_real_downloads(pattern, days, readings, q90):
    flows = columns(Dataset.from_paths(None, {"levels": sorted(SHARED.glob(pattern))}), "level")["flow"]
    given = sorted(flow for flow in flows if flow is not None)
    assert (len(flows), len(given), given[len(given) // 10]) == (days, readings, q90)
