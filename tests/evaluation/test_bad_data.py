"""Data that a calculation cannot use."""

import pytest

from support import tariff, write
from toy import AUTUMN, OLD, with_proposal, write_crates

pytestmark = pytest.mark.usefixtures("orchard")

FORMULAS = {
    "division by zero": "crate.x = 1 / (bruised or else 0)",
    "no rows": "grower.x in kg = max(weight over crates)",
    "no band": "bands b\n| weight (kg) | n |\n| up to 41 | 1 |\ncrate.x = b(weight).n",
    "absent table": "x in $/t = sum(amount over all prices)",
    "optional input used bare": "crate.x = picked + 1 day",
    "part of a day": "x = run_date + 0.5 days",
    "date out of range": "x = run_date + 9000 years",
    "range too long": "x = count(days_from(1700-01-01, run_date))",
    "unknown time zone": 'x = hours_in_day(run_date, "../Nowhere")',
    "outside its own rank": "crate.x = rank(grower.crates where organic)",
    "runaway digits": "r0 = 10 / 3\n" + "\n".join(f"r{n + 1} = r{n} * r{n}" for n in range(40)) + "\nx = r40",
}


def test_every_fault_is_listed_at_once(snapshot):
    write_crates(["A,Ames,,,,", "B,Ames,quince,5,,", "C,,apple,5,,", "D,Ames,pear,-5,perhaps,", "E,Ames,pear,5,,"])
    assert str(tariff("cost", OLD, "crates.csv")) == snapshot


def test_an_absent_column_is_one_fault_and_its_likely_cause_is_shown(snapshot):
    write("crates.csv", "crate,grower,fruit,total weight\n" + "\n".join(f"C{n},Ames,pear,5" for n in range(9)))
    assert str(tariff("cost", OLD, "crates.csv")) == snapshot


def test_a_requirement_is_checked_only_with_the_results_that_it_names(snapshot):
    write("harvest/shares.csv", "crate,grower,part\nB1,Ames,0.4\nB1,Cole,0.5\n")
    assert tariff("cost", OLD, "harvest").status == 0
    assert str(tariff("cost", OLD, "harvest", "--show", "grower.payment")) == snapshot


def test_one_row_can_be_explained_while_another_is_incomplete():
    write_crates(["A,Ames,apple,20,,", "B,Baird,apple,,,"])
    assert "payment of crate A = $20.00" in tariff("explain", OLD, "crates.csv", "A").out
    assert "Crate B has no weight" in tariff("explain", OLD, "crates.csv", "B").err


@pytest.mark.parametrize("name", FORMULAS)
def test_formula_without_a_value(name, snapshot):
    outcome = tariff("cost", with_proposal(FORMULAS[name]), "harvest", "--show", "x", *AUTUMN)
    assert (outcome.status, outcome.out) == (2, "")
    assert outcome.err == snapshot


def test_a_note_on_many_rows_is_given_in_full_only_for_the_first():
    version = with_proposal(
        'require crate.is_light = weight < 1 kg\nchecked with crate.payload\nelse note "Heavy."\n'
        "crate.payload in kg = weight"
    )
    crates = write("crates.csv", "crate,weight\n" + "".join(f"C{number},5\n" for number in range(30)))
    outcome = tariff("cost", version, crates, "--show", "payload", *AUTUMN)
    assert (outcome.status, outcome.err.count("Heavy.")) == (0, 10)
    assert "20 more" in outcome.err and "--show crate.is_light" in outcome.err
