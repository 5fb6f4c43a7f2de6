"""The example plugin, really installed, and the page that walks through it."""

import re
import shlex
import shutil
import subprocess
import sys

import pytest

from support import ROOT, write

PACKAGE = ROOT / "examples" / "plugin"
PAGE = (ROOT / "docs" / "plugins.md").read_text()
DATA = "examples/plugin/data"
OWN_RULES = """
    tariff "Mine"
    entity box, table boxes
      key name: text, column "box"
    clause 1 "Packs"
      box.packed = rounded_up(7, 5)
    view packs "Packs" for cost: box.packed
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = tmp_path_factory.mktemp("plugin")
    shutil.copytree(PACKAGE, folder / "source")
    offline = ["--no-index", "--no-build-isolation", "--no-deps", "--disable-pip-version-check", "--no-cache-dir"]
    command = [sys.executable, "-m", "pip", "install", "--quiet", *offline, "--target", folder / "site"]
    subprocess.run([*command, folder / "source"], check=True)
    return folder / "site"


@pytest.fixture(autouse=True)
def installed(site, here):
    shutil.copytree(site, here / "site")
    shutil.copytree(PACKAGE / "data", here / DATA)


def test_one_command_uses_its_rules_function_reader_and_format(run):
    outcome = run("cost", "lighting", DATA, "--on", "2030-01", "--format", "markdown")
    assert (outcome.status, outcome.err) == (0, "")
    # Twelve lamps of 38.5 W are billed as 50 W each: 246 kWh at 14 cents.
    assert "| Mill Lane | $34.44 |\n| High Street | $344.40 |\n| Total | $378.84 |" in outcome.out


@pytest.mark.parametrize("version", ["lighting", "finer-steps"])
def test_its_examples_hold(run, version):
    [row] = run("check", version, "--format", "csv").rows
    assert (row["sound"], row["examples"], row["failed"]) == ("yes", "1", "0")


def test_the_sessions_on_the_page(run):
    sessions = re.findall(r"^```text\n\$ tariff (.*?)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)
    assert sessions
    for line, shown in sessions:
        assert run(*shlex.split(line)).out == shown


def test_the_code_on_the_page_is_the_packages():
    code = "\n".join(file.read_text() for suffix in ("py", "toml") for file in PACKAGE.rglob(f"*.{suffix}"))
    blocks = re.findall(r"^```(?:python|toml)\n(.*?)^```", PAGE, re.MULTILINE | re.DOTALL)
    assert blocks and [part for block in blocks for part in block.split("\n\n\n") if part not in code] == []


def test_a_file_that_its_reader_refuses(run, snapshot):
    write("streets.toml", "[[row]\n")
    assert str(run("cost", "lighting", "streets.toml")) == snapshot


def test_names_stay_text_in_its_format(run):
    write("streets.csv", "street,lamps,wattage,hours_lit\n<b>|*,1,25,0\n")
    assert r"| \<b>\|\* | $0.00 |" in run("cost", "lighting", "streets.csv", "--format", "markdown").out


def test_the_rule_cache_follows_its_arrival_and_removal(run):
    write("mine/2030/boxes.tariff", OWN_RULES)
    write("boxes.csv", "box\nA\n")
    for question in (("./mine/2030", "boxes.csv"), ("lighting", DATA)):
        before, during, after = (run("cost", *question, sites=sites) for sites in ((), ("site",), ()))
        assert (before.status, during.status, after) == (2, 0, before)
        assert "nothing named rounded_up" in after.err or 'no version or proposal named "lighting"' in after.err
