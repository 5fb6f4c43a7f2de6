"""Readings and sweeps share work between their runs, and must give what separate runs do."""

import pytest

from support import FLEET, ROOT, tariff, write
from toy import with_proposal

HYDRO = "2019+hydro-fuel-assurance"
TIMES = ["2020-03-15", "2020-05..2020-07"]


@pytest.mark.parametrize("on", TIMES)
def test_a_reading_is_worth_what_a_diff_gives(on):
    priced = {}
    for row in tariff("readings", HYDRO, FLEET, "--on", on, "--format", "csv").rows:
        if row["of"] and row["difference"]:
            priced.setdefault((row["reading"], row["option"], row["result"]), []).append(row["difference"])
    assert len(priced) >= 4
    for (reading, option, result), differences in priced.items():
        other = f"{HYDRO}+{reading}={option}"
        rows = tariff("diff", HYDRO, other, FLEET, "--on", on, "--show", result, "--format", "csv").rows
        assert sorted(row["difference"] for row in rows if float(row["difference"])) == sorted(differences)


@pytest.mark.parametrize("on", TIMES)
@pytest.mark.parametrize(
    ("name", "span", "option"), [("net_cone", "100..300", "--assume"), ("training_rate", "50..90", "--set")]
)
def test_each_point_of_a_sweep_is_what_a_diff_gives(on, name, span, option):
    question = "2019", HYDRO, FLEET, "--on", on, "--format", "csv"
    points = tariff("sweep", *question, "--vary", f"{name}={span}", "--points", 3).rows
    assert len({point["after"] for point in points}) == 3
    for point in points:
        typed = f"${point[name]}/MW-day" if option == "--assume" else point[name]
        rows = tariff("diff", *question, option, f"{name}={typed}").rows
        assert sum(float(row["after"]) for row in rows) == pytest.approx(float(point["after"]), abs=1e-4)


def test_an_assumption_is_listed_once_though_another_version_is_consulted():
    version = f"{HYDRO}+{ROOT}/examples/proposals/grandfathering.tariff"
    rows = [tuple(row.values()) for row in tariff("readings", version, "--format", "csv").rows]
    assert len(set(rows)) == len(rows) > 20


@pytest.mark.usefixtures("orchard")
def test_a_difference_that_is_not_money_has_no_cents():
    version = with_proposal("""
        reading boxing = counted or ignored
          "The text does not say whether the box is weighed."
        crate.load in kg = weight if boxing is counted, weight - 2 kg otherwise
    """)
    crates = write("crates.csv", "crate,weight\nA,10\n")
    [row] = (row for row in tariff("readings", version, crates, "--show", "load", "--format", "csv").rows if row["of"])
    assert row["difference"] == "-2"
