"""Times a year's settlement beside a hand-written loop. It fails above three times, at 1 GB, or on a wrong cent."""

import sys
import tempfile
from pathlib import Path

from fleets import write_settlement
from timing import TARIFF, best_of_three

UNITS, CUSTOMERS = 400, 1_000


def main() -> int:
    with tempfile.TemporaryDirectory() as name:
        data = Path(name, "data")
        data.mkdir()
        write_settlement(data, UNITS, CUSTOMERS)
        settle = [TARIFF, "settle", "2019", str(data), "--on", "2019/20", "--format", "csv"]
        by_hand = [sys.executable, str(Path(__file__).with_name("settlement_loop.py")), str(data)]
        ours, loop = best_of_three(Path(name), settle, by_hand)
    wrong = len(set(loop.output.splitlines()) - set(ours.output.splitlines()))
    ratio = ours.seconds / loop.seconds
    print(
        f"settle {ours.seconds:.2f} s, {ours.megabytes:.0f} MB; loop {loop.seconds:.2f} s; {ratio:.1f}x; {wrong} wrong"
    )
    return int(ratio > 3 or ours.megabytes > 1024 or wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
