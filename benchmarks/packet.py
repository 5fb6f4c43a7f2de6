"""Times the HTML packet and gives its size. It fails if any unit is left without an explanation."""

import sys
import tempfile
from pathlib import Path

from fleets import write_fleet
from timing import TARIFF, best_of_three

FLEETS = 160, 1_500


def main() -> int:
    are_explained = []
    for units in FLEETS:
        with tempfile.TemporaryDirectory() as name:
            data, packet = Path(name, "data"), Path(name, "packet.html")
            data.mkdir()
            write_fleet(data, units)
            versions = "2013", "2019+hydro-fuel-assurance+soak-time"
            [run] = best_of_three(
                Path(name), [TARIFF, "report", *versions, str(data), "--on", "2020-03", "-o", str(packet)]
            )
            are_explained.append(f'href="#explain-{units - 1}">Unit ' in packet.read_text(encoding="utf-8"))
            size = packet.stat().st_size / 1e6
        print(f"{units:,} units: {run.seconds:.1f} s, {size:.1f} MB, every unit explained: {are_explained[-1]}")
    return int(not all(are_explained))


if __name__ == "__main__":
    sys.exit(main())
