"""A user's own headers: mappings, guesses, and every fault in one round."""

import re
import shlex

import pytest

from facts.bakery import SCHEMA, columns, dataset, notices, read, refused, workbook
from tariff_engine.core.numbers import number
from tariff_engine.core.problems import TariffError
from tariff_engine.facts.guessing import guess_columns
from tariff_engine.facts.mapping import ColumnMapping, read_mapping

OWN = "Asset,No.,Burns,Max tonnes,Daily R&M,Rank\nElm,1,logs,2,12,a\nElm,2,gas,0.5,,b\n"
MAPPING = """\
[ovens]
from = "Kit list"
ignore = "Rank"

[ovens.columns]
oven = [
    "Asset",
    "No.",
]
fuel = "Burns"
capacity = "Max tonnes"
"rent ($/day)" = "Daily R&M"

[ovens.fill]
rent = "7.5"
self_cleaning = "yes"

[ovens.values.fuel]
Logs = "wood"
"""
MAPPED = {
    "oven": ["Elm 1", "Elm 2"],
    "fuel": ["wood", "gas"],
    "capacity": [2000, 500],
    "rent": [12, number("7.5")],
    "self_cleaning": [True, True],
}


def mapped(files, *columns, fills=()):
    return dataset(files).with_mapping(ColumnMapping().with_options(columns, fills))


@pytest.mark.parametrize(
    "files",
    [
        {"mine.csv": OWN},
        {"Kit list.csv": OWN, "shops.csv": "shop\nElm 1"},
        {"mine.xlsx": workbook({"Notes": [["hello"]], "Kit list": [row.split(",") for row in OWN.splitlines()]})},
    ],
    ids=["alone", "folder", "workbook"],
)
def test_a_mapping_file_among_the_data_is_used(files):
    assert columns({**files, "mapping.toml": MAPPING}) == MAPPED
    assert "Rank" not in notices({**files, "mapping.toml": MAPPING})


def test_a_mapping_is_written_as_it_is_read():
    assert read_mapping(MAPPING).to_toml() == MAPPING
    awkward = ColumnMapping().with_options(['oven=a "b" \\ = é\x7f', "bakes.date=Day", "=Rank"], ["shop=North"])
    assert read_mapping(awkward.to_toml().encode("utf-8-sig")) == awkward


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_a_mapping_is_read_as_a_word_processor_saved_it(encoding):
    saved = MAPPING.replace(' "', "\u00a0“").replace('"', "”").replace("\n", "\r\n").encode(encoding)
    assert read_mapping(saved).to_toml() == MAPPING


def test_a_cell_is_located_under_its_own_header():
    ovens = read({"mine.csv": OWN, "mapping.toml": MAPPING}).rows["oven"]
    assert (ovens.locate(0, "capacity").column, ovens.locate(0, "capacity").excerpt) == ("Max tonnes", "2")
    assert ovens.locate(1, "rent").note == "filled in by the mapping"


@pytest.mark.parametrize(
    ("header", "option", "kg"),
    [
        ("Size", "capacity", 2),
        ("Size", "capacity (tonnes)", 2000),
        ("SizeTonnes", "capacity", 2000),
        ("Tonnes held", "capacity", 2000),
    ],
)
def test_a_mapped_column_keeps_its_unit(header, option, kg):
    assert columns(mapped(f"oven,{header},capacity\nA,2,9", f"{option}={header}"))["capacity"] == [kg]


@pytest.mark.parametrize(
    ("header", "option"),
    [
        ("Cost in thousands", "rebate=Cost in thousands"),
        ("Monthly cost", "rent=Monthly cost"),
        ("Gross cost", "rent=Gross cost"),
        ("Size", "capacity=Sise"),
        ("Size", "capcity=Size"),
        ("Size", "ovns.capacity=Size"),
    ],
)
def test_refused_column(header, option, snapshot):
    assert refused(mapped(f"oven,{header}\nA,2", option)) == snapshot


def test_a_period_at_the_end_of_a_header_is_converted():
    assert columns(mapped("oven,Cost per year\nA,730", "rent=Cost per year"))["rent"] == [2]


def test_a_bad_constant_is_refused_once():
    assert refused(mapped("oven\nA\nB", fills=["capacity=lots"])).count("is not a number") == 1


@pytest.mark.parametrize("text", ["[columns", "oven = 'A'", "[ovens]\noven = 'A'", "fill = 3", "[fill]\nshop = [1]"])
def test_refused_file(text, snapshot):
    with pytest.raises(TariffError) as caught:
        read_mapping(text)
    assert str(caught.value) == snapshot


def test_one_round_gives_the_mapping_and_every_fault(snapshot):
    sheet = "Asset,Burns,Max kg,Self-cleanign\nElm,wood,100,no\nOak,gsa,80,maybe\nAsh,gas,lots,yes\nFir,gas,5,no\n"
    message = refused(sheet)
    assert message == snapshot
    options = shlex.split(re.search(r"give (--column .*)\. The rest", message)[1])[1::2]
    mended = sheet.replace("gsa", "gas").replace("maybe", "no").replace("lots", "70").replace("anign", "aning")
    assert columns(mapped(mended, *options))["capacity"] == [100, 80, 70, 5]


def test_a_fault_in_a_header_does_not_hide_those_in_the_cells():
    message = refused("oven,capacity (lb),age\nA,many,1.5\nB,-1,2")
    assert ['"lb"' in message, '"many"' in message, '"1.5"' in message, '"-1"' in message] == [True, True, True, False]


def test_faults_are_foreseen_in_a_column_that_may_hold_an_input():
    assert '"lots" will be refused' in notices("oven,Max kg\nA,1\nB,lots")


def test_a_column_in_another_unit_is_harmless_beside_the_right_one():
    assert columns("oven,capacity_tonnes,capacity\nA,0.1,101")["capacity"] == [101]


def test_guesses_as_data():
    [guess] = guess_columns(SCHEMA, dataset("Asset,Burns,Max kg,age,Rank\nElm,wood,100,3,1\nOak,gas,80,4,2"))
    assert [(each.header, each.input, each.certain) for each in guess.columns] == [
        ("Asset", "oven", False),
        ("Burns", "fuel", False),
        ("Max kg", "capacity", False),
        ("age", "age", True),
        ("Rank", "", False),
    ]
    assert guess.columns[2].samples == ("100", "80")
    assert "rent" in guess.missing
