"""Times a diff by change beside the plain diff, for units and for customers. It fails above ten times for units."""

import sys
import tempfile
from pathlib import Path

from fleets import write_fleet, write_settlement
from timing import TARIFF, best_of_three

VERSIONS = "2013", "2019+hydro-fuel-assurance+soak-time"


def timed(result: str, units: int, customers: int = 0) -> tuple[float, bool]:
    """The ratio, and whether the shares are exact."""
    with tempfile.TemporaryDirectory() as name:
        data = Path(name, "data")
        data.mkdir()
        if customers:
            write_settlement(data, units, customers)
        write_fleet(data, units)
        diff = [TARIFF, "diff", *VERSIONS, str(data), "--on", "2020-03", "--show", result]
        plain, shared = best_of_three(Path(name), diff, [*diff, "--by-change"])
    ratio, is_exact = shared.seconds / plain.seconds, "exact Shapley" in shared.output
    print(f"{result}: plain {plain.seconds:.2f} s, by change {shared.seconds:.2f} s, {ratio:.1f}x, exact: {is_exact}")
    return ratio, is_exact


def main() -> int:
    ratio, is_exact = timed("unit.revenue_requirement", units=1_500)
    timed("customer.monthly_charge", units=400, customers=1_000)
    return int(ratio > 10 or not is_exact)


if __name__ == "__main__":
    sys.exit(main())
