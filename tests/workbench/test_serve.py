"""The command that starts the workbench."""

import re
import signal
import socket
import subprocess
import sys
import urllib.parse
import urllib.request

import pytest

from support import tariff
from tariff_engine.web.app import Workbench
from workbench.serving import DRAFT, UNITS, words_of

_START = "import signal, tariff_engine.cli as cli; signal.signal(2, signal.default_int_handler); cli.main()"


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl-C is not a signal there")
def test_it_serves_on_loopback_and_ends_quietly(here):
    command = [sys.executable, "-c", _START, "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as server:
        try:
            address = re.fullmatch(r"The workbench is at (http://127\.0\.0\.1:\d+/)\n", server.stdout.readline())[1]
            direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
            with direct.open(f"{address}draft", urllib.parse.urlencode({"text": DRAFT}).encode()) as response:
                assert "The draft is sound." in response.read().decode()
        finally:
            server.send_signal(signal.SIGINT)
        assert (server.stdout.read(), server.stderr.read(), server.wait()) == ("Press Ctrl-C to stop it.\n", "", 0)


def test_a_port_in_use_is_explained():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        outcome = tariff("serve", "--port", port, "--no-browser")
    assert outcome.status == 2
    assert f"Port {port} is in use" in outcome.err and "--port 0" in outcome.err


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["absent"], "There is no file or folder"), (["--texts", "absent"], "is not there"), (["--on", "May"], "a date")],
)
def test_a_bad_argument_stops_it_at_once(here, arguments, cause):
    outcome = tariff("serve", *arguments, "--port", 0, "--no-browser")
    assert (outcome.status, cause in outcome.err) == (2, True)


def test_data_is_read_again_once_it_is_saved(here):
    (here / "units.csv").write_bytes(UNITS)
    with Workbench(here) as workbench:
        client = workbench.app.test_client()
        assert "Of 2 units" in words_of(client.get("/"))
        (here / "units.csv").write_bytes(UNITS + b"Ash,ct,10,200,0\n")
        assert "Of 3 units" in words_of(client.get("/"))
