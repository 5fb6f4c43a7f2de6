"""Results over months and years."""

from datetime import date
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tariff_engine
from support import FLEET, tariff, write
from toy import OLD, with_proposal

pytestmark = pytest.mark.usefixtures("orchard")

RENTS = """
    parameter first_month_of_year = 9
    parameter storage = $12/kg-year
    crate.is_stored = run_date >= picked
    crate.rent in $/year = weight * storage if is_stored, $0 otherwise
    crate.stored_days = count(day in days_of(run_date) where (is_stored on day))
      adds up monthly
    crate.bill in $ = $1 * stored_days
    crate.value in $ = weight * $2/kg
    crate.insurance in $/day = $1/day if is_stored, $0 otherwise
"""
CRATES = """
    crate,as_of,weight,picked
    A,,10,2030-09-16
    A,2031-03-01,20,2030-09-16
"""
YEARS = "2020/21..2024/25"
ON_FLEET = {"2013", "2019", "2013+2019@2022-01+hydro-fuel-assurance@2023-06+x_ct=0.03@2021-11"}


def rows(result, on, by=None, version=""):
    found = tariff_engine.cost(with_proposal(RENTS) + version, write("crates.csv", CRATES), result, on=on, by=by)
    return [tuple(row.values())[1:] for row in found.table().rows]


def test_a_yearly_amount_accrues_by_the_day_within_each_month():
    # $10 a month for half of September and five more months, then $20 a month.
    assert rows("rent", "2030/31") == [(175,)]
    assert rows("rent", "2030-09..2030-10", "month") == [("2030-09", 5), ("2030-10", 10)]
    assert rows("rent", "2030/31..2031-10", "year") == [("2030/31", 175), ("2031-09..2031-10", 40)]
    assert rows("rent", "2030-09-20", "month") == [("2030-09", 5)]


def test_monthly_and_daily_amounts_are_added_up():
    assert rows(["stored_days", "bill", "insurance"], "2030-08..2030-11") == [(76, 76, 76)]


def test_anything_else_is_given_for_each_stretch():
    assert rows(["value", "rent"], "2030/31") == [
        (date(2030, 9, 1), date(2031, 2, 28), 20, 55),
        (date(2031, 3, 1), date(2031, 8, 31), 40, 120),
    ]
    assert rows("is_stored", "2030-09", "month") == [
        ("2030-09", date(2030, 9, 1), date(2030, 9, 15), False),
        ("2030-09", date(2030, 9, 16), date(2030, 9, 30), True),
    ]


def test_a_diff_lines_up_the_stretches_of_both_sides():
    version, data = with_proposal(RENTS), write("crates.csv", CRATES)
    outcome = tariff(
        "diff",
        version,
        f"{version}+weighing=gross@2031-01",
        data,
        "--on",
        "2030/31",
        "--show",
        "paid_weight",
        "--format",
        "csv",
    )
    assert [(row["from"], row["before"], row["after"]) for row in outcome.rows] == [
        ("2030-09-01", "10", "10"),
        ("2031-01-01", "10", "11"),
        ("2031-03-01", "20", "21"),
    ]


@pytest.mark.parametrize("command", [("diff",), ("sweep", "--vary", "storage=1..2")])
def test_a_total_that_would_mean_nothing_is_refused(command):
    version, data = with_proposal(RENTS), write("crates.csv", CRATES)
    outcome = tariff(*command, version, version, data, "--on", "2030/31", "--show", "value")
    assert (outcome.status, "cannot be added up over a period" in outcome.err) == (2, True)


def test_a_period_is_explained_by_stretches(snapshot):
    version, data = with_proposal(RENTS), write("crates.csv", CRATES)
    assert str(tariff("explain", version, data, "A", "--on", "2030/31", "--show", "rent")) == snapshot


def test_a_fault_on_a_later_day_names_that_day_and_that_row(snapshot):
    data = write("crates.csv", CRATES.replace(",20,", ",,"))
    assert str(tariff("cost", with_proposal(RENTS), data, "--on", "2030/31", "--show", "rent")) == snapshot


def test_a_sweep_of_an_input_reaches_its_later_rows():
    version, data = with_proposal(RENTS), write("crates.csv", CRATES)
    outcome = tariff(
        "sweep",
        version,
        f"{version}+storage=24",
        data,
        "--on",
        "2030/31",
        "--show",
        "rent",
        "--vary",
        "weight=0..2",
        "--points",
        "2",
        "--format",
        "csv",
    )
    assert [Fraction(row["difference"]) for row in outcome.rows] == [0, 23]


@pytest.mark.parametrize(
    "on", ["2030/32", "2031-01..2030-01", "2030-01-15..2030-06", "2030..2031", "2030/31..", "2030/31"]
)
def test_a_faulty_period_is_refused(on, snapshot):
    assert str(tariff("cost", OLD if on == "2030/31" else with_proposal(RENTS), "harvest", "--on", on)) == snapshot


def test_a_timeline_of_a_result_without_rows_takes_any_row_name():
    crates, version = write("crates.csv", CRATES), f"{with_proposal(RENTS)}+storage=6@2031-08"
    outcome = tariff("timeline", version, crates, "A", "--show", "storage", "--on", "2030/31", "--format", "csv")
    assert [(row["date"], row["after"]) for row in outcome.rows] == [("2031-08-01", "6.00")]


def test_a_timeline_says_what_changed_and_why():
    version = with_proposal(RENTS + 'change "Rebate" from 2031-06-01\nreplace crate.rent = as before - $6/year')
    found = tariff_engine.timeline(
        f"{version}+storage=6@2031-08", write("crates.csv", CRATES), result="rent", on="2030/31"
    )
    assert [tuple(row.values()) for row in found.table().rows] == [
        (date(2030, 9, 16), "A", 0, 120, 120, "is_stored: no to yes"),
        (date(2031, 3, 1), "A", 120, 240, 120, "weight: 10 kg to 20 kg (crates.csv, row 3)"),
        (date(2031, 6, 1), "A", 240, 234, -6, '"Rebate" takes effect'),
        (date(2031, 8, 1), "A", 234, 114, -120, "storage: $12.00/kg-year to $6.00/kg-year"),
    ]


@settings(max_examples=8)
@given(st.sampled_from(sorted(ON_FLEET)), st.dates(date(2020, 6, 1), date(2024, 5, 31)))
def test_a_months_results_are_the_same_on_each_of_its_days(version, day):
    results = ["monthly_credit", "monthly_requirement", "test_compensation"]
    one, other = (
        tariff_engine.cost(version, FLEET, results, on=each).table().rows for each in (day, day.replace(day=1))
    )
    assert one == other


@pytest.mark.parametrize("version", sorted(ON_FLEET))
@pytest.mark.parametrize("result", ["unit.revenue_requirement", "owner.monthly_credit"])
def test_months_add_up_to_years_and_years_to_the_period(version, result):
    months, years, whole = (
        tariff_engine.cost(version, FLEET, result, on=YEARS, by=by).values for by in ("month", "year", None)
    )
    for name, total in whole.items():
        own = [[value for key, value in each.items() if key.startswith(f"{name}/")] for each in (months, years)]
        assert [sum(own[0][at : at + 12]) for at in range(0, 60, 12)] == own[1]
        assert sum(own[1]) == total


@settings(max_examples=8)
@given(st.sampled_from(sorted(ON_FLEET)), st.dates(date(2020, 6, 1), date(2025, 5, 31)))
def test_a_month_of_a_period_is_what_that_month_gives_alone(version, day):
    month = day.isoformat()[:7]
    alone = tariff_engine.cost(version, FLEET, "unit.monthly_credit", on=day).values
    within = tariff_engine.cost(version, FLEET, "unit.monthly_credit", on=YEARS, by="month").values
    assert {name: within[f"{name}/{month}"] for name in alone} == alone


@pytest.mark.parametrize("result", ["unit.revenue_requirement", "zone.monthly_requirement", "customer.monthly_charge"])
def test_changes_add_up_to_a_periods_difference(result):
    found = tariff_engine.diff(
        "2013", max(ON_FLEET, key=len), FLEET, result, on="2021/22..2023/24", by="year", by_change=True
    )
    assert "exact Shapley" in str(found)
    assert any(len(row.by_change) > 2 for row in found.rows.values())
    assert all(abs(sum(row.by_change.values()) - row.difference) <= Fraction(1, 200) for row in found.rows.values())
