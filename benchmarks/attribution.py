"""Times a diff by change beside the plain diff. It fails above ten times."""

import sys
import tempfile
from pathlib import Path

from fleets import write_fleet
from timing import TARIFF, best_of_three

UNITS = 1_500


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        data = Path(name, "data")
        data.mkdir()
        write_fleet(data, UNITS)
        diff = [TARIFF, "diff", "2013", "2019+hydro-fuel-assurance+soak-time", str(data), "--on", "2020-03"]
        plain, shared = best_of_three(Path(name), diff, [*diff, "--by-change"])
    ratio, is_exact = shared.seconds / plain.seconds, "exact Shapley" in shared.output
    print(f"plain {plain.seconds:.2f} s, by change {shared.seconds:.2f} s, {ratio:.1f}x, exact: {is_exact}")
    return int(ratio > 10 or not is_exact)


if __name__ == "__main__":
    sys.exit(main())
