import os
import subprocess
import sys

import pytest

from support import Outcome


@pytest.fixture
def run(here):
    """The command in a process of its own, which sees the packages in these folders. All runs share one rule cache."""

    def run(*arguments, sites=("site",)):
        command = [sys.executable, "-c", "from tariff_engine.cli import main; main()", *map(str, arguments)]
        environment = os.environ | {"PYTHONPATH": os.pathsep.join(str(here / site) for site in sites)}
        done = subprocess.run(command, env=environment, capture_output=True, text=True)
        return Outcome(done.returncode, done.stdout, done.stderr.replace(f"{here}/", ""))

    return run
