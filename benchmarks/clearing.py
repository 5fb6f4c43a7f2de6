"""Clears a month of regulation hours with 300 offers each, and with 30. It fails above fifteen times the time."""

import random
import sys
import tempfile
from datetime import date
from pathlib import Path

from timing import TARIFF, best_of_three

HOURS = [(date(2013, 12, day), hour) for day in range(1, 32) for hour in range(1, 25)]
OFFERS = 300
COLUMNS = "offered,capability_price,performance_price,opportunity_cost,benefits_factor,performance_score"
RESULTS = ("clearing_price", "performance_price", "capability_price", "effective_mw")


def write_market(folder: Path, offers: int, with_costs: bool) -> None:
    """Invented. Cost-based offers bring in the pivotal supplier test, which clears each hour a second time."""
    rng = random.Random(offers)
    folder.mkdir()
    hours = (f"{day},{hour},{rng.randint(4, 12) * offers}\n" for day, hour in HOURS)
    (folder / "regulation_hours.csv").write_text("date,hour,requirement\n" + "".join(hours))
    with (folder / "regulation_offers.csv").open("w") as file:
        file.write(f"date,hour,resource,supplier,{COLUMNS}{',cost_capability,cost_performance' * with_costs}\n")
        for day, hour in HOURS:
            for resource in range(offers):
                prices = [f"{rng.uniform(0, 20):.2f}" for _ in range(5)]
                factors = rng.choice(["1", "1", "2.4"]), f"{rng.uniform(0.5, 1):.2f}"
                cells = f"R{resource}", f"S{resource // 5}", str(rng.randint(1, 40)), *prices[:3], *factors
                file.write(f"{day},{hour},{','.join([*cells, *prices[3:] * with_costs])}\n")


def main() -> int:
    shown = [word for result in RESULTS for word in ("--show", f"regulation_hour.{result}")]
    failed = False
    for with_costs, title in ((False, "clearing"), (True, "with the pivotal supplier test")):
        with tempfile.TemporaryDirectory() as name:
            commands = []
            for offers in (OFFERS // 10, OFFERS):
                write_market(data := Path(name, str(offers)), offers, with_costs)
                commands.append([TARIFF, "cost", "2013", str(data), *shown, "--format", "csv"])
            few, many = best_of_three(Path(name), *commands)
        ratio, cleared = many.seconds / few.seconds, len(many.output.splitlines()) - 1
        print(
            f"{title}: {cleared} hours of {OFFERS} offers {many.seconds:.2f} s, {many.megabytes:.0f} MB; "
            f"of {OFFERS // 10} offers {few.seconds:.2f} s; {ratio:.1f}x"
        )
        failed |= ratio > 15 or cleared != len(HOURS)
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
