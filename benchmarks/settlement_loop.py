"""A year's charges by a hand-written Decimal loop. It knows only its own data's branches, and checks nothing."""

import calendar
import csv
import sys
from collections import Counter, defaultdict
from datetime import date, timedelta
from decimal import ROUND_FLOOR, ROUND_HALF_UP, Decimal
from pathlib import Path

CENT = Decimal("0.01")
X = {"hydro": Decimal("0.01"), "ct": Decimal("0.02")}


def rows(path: Path) -> list[list[str]]:
    with path.open(newline="") as file:
        return list(csv.reader(file))[1:]


def thirteen_months_before(day: date) -> date:
    year, month = divmod(day.year * 12 + day.month - 14, 12)
    return date(year, month + 1, min(day.day, calendar.monthrange(year, month + 1)[1]))


def paid_days(days: list[tuple[date, date]], passes: list[date], fails: list[date]) -> int:
    fails = [fail for fail in fails if not any(fail <= each <= fail + timedelta(10) for each in passes)]
    return sum(
        any(since <= each <= day for each in passes)
        and not any(fail <= day and not any(fail <= each <= day for each in passes) for fail in fails)
        for since, day in days
    )


def charges(requirements: dict[str, Decimal], use: dict[tuple[str, str], Decimal]) -> dict[str, Decimal]:
    by_zone: dict[str, Decimal] = defaultdict(Decimal)
    for (_, zone), amount in use.items():
        by_zone[zone] += amount
    total, region = sum(requirements.values()), sum(by_zone.values())
    adjustment = (region - by_zone["non-zone"]) / region
    exact: dict[str, Decimal] = defaultdict(Decimal)
    for (customer, zone), amount in use.items():
        in_zone = zone != "non-zone"
        exact[customer] += (
            amount / by_zone[zone] * requirements[zone] * adjustment if in_zone else amount / region * total
        )
    cents = {customer: amount.quantize(CENT, ROUND_FLOOR) for customer, amount in exact.items()}
    spare = int((total - sum(cents.values())) / CENT)
    for customer in sorted(exact, key=lambda name: (cents[name] - exact[name], name.lower()))[:spare]:
        cents[customer] += CENT
    return cents


def main(folder: Path) -> None:
    units, tests = rows(folder / "units.csv"), defaultdict(list)
    for unit, day, result in rows(folder / "tests.csv"):
        tests[unit, result].append(date.fromisoformat(day))
    use: dict[tuple[int, int], dict[tuple[str, str], Decimal]] = defaultdict(lambda: defaultdict(Decimal))
    for customer, zone, text, load in rows(folder / "network_loads.csv"):
        loaded = date.fromisoformat(text)
        use[loaded.year, loaded.month][customer, zone] += Decimal(load)
    size, annual = Counter(row[1] for row in units), {}
    for unit, plant, _, _, technology, icap, cone, om in units:
        costs = Decimal(cone) * 365 * Decimal(icap) * X[technology] + Decimal(om) * CENT + Decimal(3750) / size[plant]
        annual[unit] = (costs * Decimal("1.1")).quantize(CENT, ROUND_HALF_UP)
    bills: dict[str, Decimal] = defaultdict(Decimal)
    for (year, month), month_use in use.items():
        days = [date(year, month, day + 1) for day in range(calendar.monthrange(year, month)[1])]
        windows = [(thirteen_months_before(day), day) for day in days]
        requirements: dict[str, Decimal] = defaultdict(Decimal)
        for unit, _, _, zone, *_ in units:
            paid = paid_days(windows, tests[unit, "pass"], tests[unit, "fail"])
            requirements[zone] += (annual[unit] * paid / (12 * len(days))).quantize(CENT, ROUND_HALF_UP)
        for customer, amount in charges(requirements, month_use).items():
            bills[customer] += amount
    csv.writer(sys.stdout, lineterminator="\n").writerows(bills.items())


if __name__ == "__main__":
    main(Path(sys.argv[1]))
