import codecs

import pytest

from support import ROOT, tariff, write
from tariff_engine.api.workbench.studies import read_study, write_study

STUDY = """\
title = "Café options"
data = "units.csv"
on = "2020-03"
base = "Now"

[packages]
"Now" = "2019"
"Dearer" = "2019+x_ct=0.025"

[scenarios."Low"]
scale = { net_cone = "60%" }
"""
UNITS = "unit,owner,technology,icap,net_cone,om_cost\nA,Ann,ct,100,264.40,100000\n"
FAULTS = {
    "misspelt key": ("title", "titel"),
    "misspelt option": ("scale", "scales"),
    "unknown base": ('base = "Now"', 'base = "Noww"'),
    "unknown version": ("2019+x_ct=0.025", "2019+hydro-fuel-asurance"),
    "unknown parameter": ("x_ct=", "x_cd="),
    "missing data": ("units.csv", "unit.csv"),
    "missing rule file": ("x_ct=0.025", "./mine.tariff"),
    "missing table": ('scale = { net_cone = "60%" }', 'table = { units = "other.csv" }'),
    "no data": ('data = "units.csv"\n', ""),
    "bad period": ("2020-03", "March"),
    "unknown input": ("net_cone", "net_cane"),
    "bad assumption": ('scale = { net_cone = "60%" }', 'assume = [\n  "unit.icap = 3 gal",\n]'),
    "unknown setting": ('scale = { net_cone = "60%" }', "set = { x_cd = 0.1 }"),
    "empty scenario": ('scale = { net_cone = "60%" }', ""),
    "unquoted": ('"60%"', "60%"),
    "twice": ('"Dearer"', '"Now"'),
    "alike": ('"Dearer"', '"now "'),
    "one package": ('"Dearer" = "2019+x_ct=0.025"', ""),
    "key too late": ("[scenarios", 'committee = "Ours"\n[scenarios'),
    "backslash": ("units.csv", r"C:\Users\units.csv"),
    "list for text": ('"2020-03"', '["2020-03"]'),
    "one owner": ("base =", "min_owners = 1\nbase ="),
    "bad factors": ("[packages]", '[sensitivity]\nicap = ["low", "high"]\n[packages]'),
    "unread input": ("[packages]", '[sensitivity]\nicp = ["90%", "110%"]\n[packages]'),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_fault_is_refused_with_its_line_and_a_remedy(here, snapshot, fault):
    write("units.csv", UNITS)
    write("study.toml", STUDY.replace(*FAULTS[fault]))
    outcome = tariff("report", "study.toml", "-o", "packet.html")
    assert outcome.status == 2 and not (here / "packet.html").exists()
    assert str(outcome) == snapshot


@pytest.mark.parametrize(
    "content",
    [
        codecs.BOM_UTF8 + STUDY.replace("\n", "\r\n").encode(),
        STUDY.replace("\n", "\r").encode(),
        STUDY.encode("utf-16"),
        STUDY.encode("cp1252"),
        STUDY.replace(' "', "\u00a0“").replace('"', "”").encode(),
        STUDY.replace('"2019"', "2019").encode(),
    ],
)
def test_it_is_read_however_it_was_saved(content):
    assert read_study(content, "study.toml") == read_study(STUDY, "study.toml")


def test_a_saved_study_opens_as_it_was():
    text = (ROOT / "examples" / "study.toml").read_text().replace("Package A", r"“A” \"1.5\" \\ <b>")
    study = read_study(text + "set = { x_ct = 0.025 }\n[sensitivity]\nicap = [0.5, 2]\n", "study.toml")
    again = read_study(write_study(study), "saved.toml")
    assert again == study and again.names[1] == '“A” "1.5" \\ <b>'
    assert again.scenarios["All hydro elects"].set == {"x_ct": "0.025"}


def test_paths_are_relative_to_the_study_and_no_input_is_overwritten(here):
    write("away/units.csv", UNITS)
    write(
        "away/mine+yours.tariff",
        'proposal "Mine" amends 2019/schedule-6a\nchange x "X"\n'
        '  clause 18 "Training Costs"\n    replace parameter training_rate = $90/h\n',
    )
    write("away/study.toml", STUDY.replace("x_ct=0.025", "./mine+yours.tariff"))
    assert tariff("report", "away/study.toml", "-o", "packet.html").status == 0
    assert "Dearer costs $825.00/year more" in (here / "packet.html").read_text()
    (here / "link.html").symlink_to("away/study.toml")
    assert "would overwrite an input" in tariff("report", "away/study.toml", "-o", "link.html").err
