"""Times whole processes, as a user meets them."""

import os
import subprocess
import sys
import time
from pathlib import Path
from typing import NamedTuple

TARIFF = str(Path(sys.executable).with_name("tariff"))
_ROUNDS = 3


class Timing(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def best_of_three(folder: Path, *commands: list[str]) -> list[Timing]:
    """The commands take turns, so that a busy machine slows them alike."""
    rounds = [[_timed(command, folder / "output.txt") for command in commands] for _ in range(_ROUNDS)]
    return [min(timings) for timings in zip(*rounds, strict=True)]


def _timed(command: list[str], output: Path) -> Timing:
    with output.open("w") as file:
        start = time.perf_counter()
        _, status, usage = os.wait4(subprocess.Popen(command, stdout=file, stderr=subprocess.DEVNULL).pid, 0)
        seconds = time.perf_counter() - start
    if status:
        sys.exit(f"This failed: {' '.join(command)}")
    return Timing(seconds, usage.ru_maxrss / 1024, output.read_text())
