"""The command line at home anywhere."""

import io
import os
import re
import shlex
import signal
import subprocess
import sys
import time

import pytest

import qfwalk
from qfwalk.algorithms import ALGORITHMS
from qfwalk.cli.main import main
from qfwalk.cli.usage import USAGES
from qfwalk.support import progress
from tests.reference import ROOT

WALK = "run walk cycle:5 --start 0 --steps 2 --engine sparse"
posix = pytest.mark.skipif(sys.platform != "linux", reason="uses a shell and signals")


@pytest.mark.parametrize("encoding", ["cp1252", "cp437", "ascii"])
def test_a_legacy_console_gets_words_for_signs(monkeypatch, encoding):
    raw = io.BytesIO()
    monkeypatch.setattr(sys, "stdout", io.TextIOWrapper(raw, encoding))
    for arguments in ("inspect cycle:5 --marked 1", "run qff --help", "--help"):
        assert main(arguments.split()) == 0
    text = raw.getvalue().decode(encoding)
    assert "\\" not in text and "D^tv" in text
    assert ("π(M)" if encoding == "cp437" else "pi(M)") in text


@posix
@pytest.mark.parametrize(
    ("redirection", "status", "message"),
    [(">/dev/full", 2, "No space left"), (">&-", 2, "is closed"), ("2>&-", 0, "")],
)
def test_a_full_or_closed_stream(redirection, status, message):
    command = f"{shlex.quote(sys.executable)} -m qfwalk {WALK} {redirection}"
    done = subprocess.run(command, shell=True, capture_output=True, text=True, cwd=ROOT)
    assert done.returncode == status and message in done.stderr
    assert "Traceback" not in done.stderr and "Exception" not in done.stderr


def test_an_unknown_algorithm_comes_before_its_options(cli):
    assert "Unknown algorithm 'grover'" in cli.error("run grover karate --iterations 3")


def examples_in(text):
    return re.split("[Ee]xamples:\n", text)[1].split("\n\n")[0].strip("\n").splitlines()


@pytest.mark.parametrize("words", [[], *([c] for c in USAGES), *(["run", a] for a in ALGORITHMS)])
def test_help_has_examples_and_fits_80_columns(cli, monkeypatch, words):
    monkeypatch.setenv("COLUMNS", "80")
    text = cli(*words, "--help")[1]
    examples = examples_in(text)
    assert any(f"qfwalk {' '.join(words)}" in line for line in examples)
    # An example stays on one line, to be copied.
    lines = [line for line in text.splitlines() if line not in examples]
    assert [line for line in lines if len(line) > 80 and "|" not in line] == []


def test_help_offers_only_what_an_algorithm_uses(cli):
    qff, search, backtrack = (
        cli("run", name, "--help")[1] for name in ("qff", "search", "backtrack")
    )
    assert "--marked-count" in search and "--marked-count" not in qff
    assert "reading the chain" in qff and "reading the chain" not in backtrack
    assert backtrack.startswith("usage: qfwalk run backtrack FILE.cnf")


# These two need a ticket, and worker processes; their own tests run them.
@pytest.mark.parametrize("command", sorted(USAGES.keys() - {"collect", "sweep"}))
def test_the_examples_of_the_commands_run(cli, tmp_path, monkeypatch, command):
    monkeypatch.chdir(tmp_path)
    examples = examples_in(cli(command, "--help")[1])
    assert [cli(line.split(maxsplit=1)[1])[0] for line in examples] == [0] * len(examples)


def test_work_that_reports_nothing_is_not_silent(monkeypatch, capsys):
    monkeypatch.setattr(progress, "_QUIET_SECONDS", 0)
    said, deadline = "", time.monotonic() + 30
    with qfwalk.showing_progress():
        while not said and time.monotonic() < deadline:
            time.sleep(0.05)
            said = capsys.readouterr().err
    assert said.startswith("Working")


@posix
def test_ctrl_c_ends_a_compiled_routine_that_does_not_look_up():
    code = (
        "import hashlib; from qfwalk.cli.console import prompt_interrupts\n"
        "with prompt_interrupts():\n"
        "    print(flush=True); hashlib.pbkdf2_hmac('sha512', b'', b'', 2**31 - 1)"
    )
    child = subprocess.Popen(
        [sys.executable, "-c", code],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        cwd=ROOT,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    try:
        child.stdout.readline()
        time.sleep(0.5)
        os.kill(child.pid, signal.SIGINT)
        assert child.communicate(timeout=30)[1].startswith(b"Interrupted")
    finally:
        child.kill()


def test_a_scheduler_with_no_worker_says_so(tmp_path, monkeypatch):
    from distributed import LocalCluster

    from qfwalk.jobs import workers

    monkeypatch.setattr(workers, "_WORKER_SECONDS", 0.2)
    with (
        LocalCluster(n_workers=0, host="127.0.0.1", dashboard_address=None) as cluster,
        pytest.raises(qfwalk.QfwalkError, match="no worker"),
    ):
        config = ROOT / "configs" / "sweep.toml"
        qfwalk.sweep(config, tmp_path / "r.csv", scheduler=cluster.scheduler_address)


def test_get_agrees_with_indexing():
    distribution = qfwalk.walk("cycle:9", start=4, steps=1).run(engine="sparse").distribution
    assert distribution.get(5) == distribution[5] == distribution.get("5") == pytest.approx(0.5)
    assert distribution.get(0) == distribution[0] == 0 and 5 in distribution
    assert distribution.get(99) is None and distribution.get(0, "absent") == "absent"
