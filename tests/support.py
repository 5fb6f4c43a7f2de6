"""What every test module may use: the command, run in this process, and a way to write small files."""

import contextlib
import csv
import io
import textwrap
from dataclasses import dataclass
from pathlib import Path

from tariff_engine.cli import main

ROOT = Path(__file__).parent.parent
FLEET = ROOT / "examples" / "fleet"
MARCH = ("--on", "2020-03")


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def rows(self):
        """CSV output, as a dict for each row."""
        assert self.status == 0, self.err
        return list(csv.DictReader(io.StringIO(self.out)))

    def __str__(self):
        """For a snapshot: all that the user sees."""
        return f"{self.out}{self.err}[exit {self.status}]".replace(f"{ROOT}/", "")


def tariff(*arguments):
    """Any exception but an exit is let through, as the traceback that a user would see."""
    out, err, status = io.StringIO(), io.StringIO(), 0
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        try:
            main([str(argument) for argument in arguments])
        except SystemExit as exit:
            status = exit.code
    return Outcome(status, out.getvalue(), err.getvalue())


def write(path, text):
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(textwrap.dedent(text).lstrip("\n"), encoding="utf-8")
    return path
