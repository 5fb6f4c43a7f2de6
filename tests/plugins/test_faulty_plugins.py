"""Plugins that fail, in each way that they can."""

import os
import subprocess
import sys
import textwrap
from pathlib import Path

import pytest

from support import write

HEAD = "import sys\nfrom fractions import Fraction\nfrom tariff_engine.plugins import *\n"
RULES = """
    tariff "Mine"
    entity box, table boxes
      key name: text, column "box"
      input size: number
    clause 1 "Packs"
      box.packed = {}
    view packs "Packs" for cost: box.packed
"""
COST = ("cost", "./mine/2030", "boxes.csv", "--format", "csv")


def plant(code):
    """What an installer would leave of a package with one module."""
    write("site/odd.py", HEAD + textwrap.dedent(code))
    write("site/odd_package-1.dist-info/METADATA", "Metadata-Version: 2.1\nName: odd-package\nVersion: 1\n")
    write("site/odd_package-1.dist-info/entry_points.txt", "[tariff_engine]\nodd = odd\n")


def offering(hook, value):
    return f"@hookimpl\ndef tariff_{hook}():\n    return [{value}]\n"


@pytest.fixture(autouse=True)
def boxes(here):
    write("mine/2030/boxes.tariff", RULES.format("size * 2"))
    write("boxes.csv", "box,size\nA,3\n")


UNLOADABLE = {
    "a missing import": "import no_such_module",
    "an exit": "print('Goodbye')\nsys.exit(0)",
    "a mistyped hook": offering("function", ""),
    "a hook that raises": offering("readers", "1 / 0"),
    "the wrong kind of value": offering("writers", "'markdown'"),
    "a name that is taken": offering("writers", "Writer('csv', str)"),
    "a missing folder": offering("rule_sets", "RuleSet('odd', 'nowhere')"),
}


@pytest.mark.parametrize("fault", UNLOADABLE)
def test_one_that_fails_to_load_is_named_and_stops_nothing(run, fault):
    plant(UNLOADABLE[fault])
    outcome = run(*COST)
    assert (outcome.status, outcome.out) == (0, "box,packed\nA,6\n")
    assert "The plugin odd (odd) failed to load" in outcome.err and "odd-package" in outcome.err
    assert "Traceback" not in outcome.err


@pytest.mark.parametrize("body", ["{}['key']", "sys.exit(0)", "0.5", "None"])
def test_a_function_that_fails(run, body, snapshot):
    plant(offering("functions", f"Function('odd', ('number',), 'number', lambda size: {body})"))
    write("mine/2030/boxes.tariff", RULES.format("odd(size)"))
    assert str(run(*COST)) == snapshot


@pytest.mark.parametrize(
    "body", ["{}['key']", "sys.exit(0)", "['box']", "[Sheet(name, [['box', 'size'], ['A', 0.1]])]"]
)
def test_a_reader_that_fails(run, body, snapshot):
    plant(offering("readers", f"Reader('odd', ('.odd',), lambda *_: True, lambda name, content: {body})"))
    write("boxes.odd", "")
    assert str(run("cost", "./mine/2030", "boxes.odd")) == snapshot


def test_a_faulty_reader_is_not_asked_about_other_files(run):
    plant(offering("readers", "Reader('odd', ('.odd',), lambda *_: 1 / 0, lambda *_: [])"))
    assert run(*COST).rows == [{"box": "A", "packed": "6"}]


@pytest.mark.parametrize("body", ["{}['key']", "sys.exit(0)", "None"])
def test_a_format_that_fails_writes_nothing(run, body, snapshot):
    plant(offering("writers", f"Writer('odd', lambda report: {body})"))
    earlier = write("out.odd", "earlier")
    assert str(run("cost", "./mine/2030", "boxes.csv", "-o", earlier)) == snapshot
    assert earlier.read_text() == "earlier"


def test_a_format_is_given_fractions(run):
    plant(offering("writers", "Writer('odd', lambda report: repr(report.tables[0].rows))"))
    assert run("cost", "./mine/2030", "boxes.csv", "--format", "odd").out == "[('A', Fraction(6, 1))]"


@pytest.mark.parametrize("content", [b'tariff "Odd"\nthis is not a rule\n', b"\0\0\0"])
def test_a_bad_rule_file_stops_only_its_own_version(run, content):
    plant(offering("rule_sets", "RuleSet('odd', 'theirs')"))
    write("theirs/odd/odd.tariff", "").write_bytes(content)
    assert run(*COST).status == 0
    assert "It cannot be read: see `tariff check odd`." in run("versions").out
    refused = run("cost", "odd", "boxes.csv")
    assert refused.status == 2 and "at odd/odd/odd.tariff" in refused.err


def test_a_new_release_is_not_served_from_the_cache(run):
    write("mine/2030/boxes.tariff", RULES.format("odd(size)"))
    seen = []
    for gives, body in (("number", "size + 1"), ("number", "size + 10"), ("yes/no", "size > 1")):
        plant(offering("functions", f"Function('odd', ('number',), '{gives}', lambda size: {body})"))
        seen.append(run(*COST).rows[0]["packed"])
    assert seen == ["4", "13", "yes"]


def test_a_rule_set_cannot_take_over_a_version_that_exists(run):
    plant(offering("rule_sets", "RuleSet('odd', 'theirs')"))
    write("theirs/2019/schedule-6a.tariff", Path("mine/2030/boxes.tariff").read_text())
    assert "Mine" not in [row["title"] for row in run("versions", "--format", "csv").rows]


def test_the_python_api_warns_of_one_that_fails_to_load():
    plant("import no_such_module")
    code = "import tariff_engine; print(tariff_engine.cost('./mine/2030', 'boxes.csv').values['A'])"
    environment = os.environ | {"PYTHONPATH": "site"}
    done = subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True)
    assert done.stdout == "6\n" and "The plugin odd (odd) failed to load" in done.stderr
