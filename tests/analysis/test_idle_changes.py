"""A diff says why a change moves nothing."""

import pytest

import tariff_engine
from support import FLEET, MARCH, tariff, write
from toy import AUTUMN, NEW, OLD, with_proposal, write_crates

pytestmark = pytest.mark.usefixtures("orchard")
UNITS = "unit,technology,icap,net_cone,om_cost\nWeir,hydro,100,264,1000\nJet,ct,50,200,0"


def reasons(before, after, data, *options):
    outcome = tariff("diff", before, after, data, "--format", "csv", *options)
    assert outcome.status == 0
    return [line.partition(" moves nothing here. ")[2] for line in outcome.err.splitlines() if "moves nothing" in line]


def replacing_payment(condition, outcome="$1"):
    return with_proposal(f'change "Mine"\nreplace crate.payment =\n  {outcome} if {condition}\n  as before otherwise')


@pytest.mark.parametrize(
    ("condition", "reason"),
    [
        ("weight > 900 kg", "It applies only if weight > 900 kg, and no crate meets that."),
        (
            "fruit is apple and weight > 900 kg",
            'It applies only if fruit is apple and weight > 900 kg, and no crate meets "weight > 900 kg".',
        ),
        (
            "fruit is apple and weight > 10 kg",
            "It applies only if fruit is apple and weight > 10 kg, and no crate meets that.",
        ),
        ("run_date > 2040-01-01", "It applies only if run_date > 2040-01-01, and no crate meets that."),
    ],
)
def test_the_condition_that_no_row_meets_is_named(condition, reason):
    data = write_crates(["A,Ames,apple,5,,", "B,Ames,pear,50,,"]) or "crates.csv"
    assert reasons(OLD, replacing_payment(condition), data, *AUTUMN) == [reason]


def test_a_change_that_applies_to_no_effect_is_told_apart():
    write_crates(["A,Ames,apple,5,,", "B,Ames,pear,50,,"])
    assert reasons(OLD, replacing_payment("fruit is pear", "as before + $0"), "crates.csv", *AUTUMN) == [
        "It applies to 1 crate, but the payment comes out the same."
    ]


def test_a_setting_that_bears_on_something_else_names_it(snapshot):
    assert reasons(OLD, f"{OLD}+shelf_life=30", "harvest", *AUTUMN) == snapshot


def test_going_back_gives_the_same_reasons():
    write_crates(["A,Ames,apple,5,,"])
    version = replacing_payment("weight > 900 kg")
    assert reasons(version, OLD, "crates.csv", *AUTUMN) == reasons(OLD, version, "crates.csv", *AUTUMN) != []


def test_a_diff_that_moves_something_stays_quiet():
    assert reasons(OLD, NEW, "harvest", *AUTUMN) == []


@pytest.mark.parametrize(
    "arguments",
    [
        "hydro-fuel-assurance",
        "hydro-fuel-assurance --show monthly_credit",
        "soak-time",
        "soak-time --show test_compensation",
        "2019+training=per_unit",
    ],
)
def test_a_plain_table_of_units(arguments, snapshot):
    after, *options = arguments.split()
    assert str(tariff("diff", "2019", after, write("units.csv", UNITS), *MARCH, *options)) == snapshot


def test_by_change_it_covers_each_change_with_no_share():
    found = tariff_engine.diff("2019", "hydro-fuel-assurance", FLEET, by_change=True, on="2020-03")
    moving = {title for row in found.rows.values() for title in row.by_change}
    idle = {line.split('"')[1] for line in found.summary if "moves nothing" in line}
    every = {row["title"] for row in tariff_engine.versions("hydro-fuel-assurance").table("Changes").rows}
    every -= {row["title"] for row in tariff_engine.versions("2019").table("Changes").rows}
    assert (moving | idle, moving & idle) == (every, set())


@pytest.mark.parametrize("part", ["trip=3", "./mine.tariff"])
def test_a_change_that_is_still_to_come_says_when(part):
    replacing_payment("weight > 0 kg")
    assert reasons(OLD, f"{OLD}+{part}@2031-01-01", "harvest", *AUTUMN) == ["It takes effect only on 2031-01-01."]


def test_no_reason_is_sought_for_a_result_that_one_version_lacks():
    version = with_proposal('change "Mine"\ncrate.handling in $ = $1')
    outcome = tariff("diff", version, OLD, write("crates.csv", "crate,weight\n"), "--show", "handling", *AUTUMN)
    assert outcome.status == 0 and "so its side is blank" in outcome.err
