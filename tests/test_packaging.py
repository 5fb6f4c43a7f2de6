"""The wheel carries its rules and examples, and works away from the checkout."""

import os
import subprocess
import sys
import zipfile

from support import ROOT, tariff


def test_the_wheel_works_outside_the_checkout(here):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", here], cwd=ROOT, check=True)
    [wheel] = here.glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        archive.extractall("site")
        packed = set(archive.namelist())
    sources = [path for path in (ROOT / "engine").rglob("*.*") if "__pycache__" not in path.parts]
    assert {path.relative_to(ROOT / "engine").as_posix() for path in sources} <= packed

    def installed(*arguments):
        command = [sys.executable, "-c", "from tariff_engine.cli import main; main()", *arguments]
        environment = os.environ | {"PYTHONPATH": str(here / "site")}
        return subprocess.run(command, env=environment, capture_output=True, text=True, check=True).stdout

    fleet = here / "site" / "tariff_engine" / "shipped" / "examples" / "fleet"
    assert str(fleet.resolve()) in installed("versions")
    arguments = "diff", "2013", "hydro-fuel-assurance", str(fleet), "--on", "2020-03"
    assert installed(*arguments) == tariff(*arguments).out
