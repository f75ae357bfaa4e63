"""Long runs on Aer: the forecast, progress and Ctrl-C."""

import os
import pickle
import signal
import subprocess
import sys
import warnings
from functools import partial

import numpy as np
import psutil
import pytest
from qiskit import QuantumCircuit

import qfwalk
from qfwalk.blocks.base import Leaf
from qfwalk.engines import aer
from qfwalk.engines.aer import AerEngine
from qfwalk.engines.forecast import expected_seconds
from qfwalk.engines.interop.oracle import oracle_check
from qfwalk.engines.lowering import Builder
from qfwalk.support import progress
from qfwalk.support.errors import QfwalkError, QfwalkWarning
from qfwalk.support.processes import in_own_process
from tests.blocks.building import build_walk
from tests.jobs import programs, small_job
from tests.reference import ROOT

EAGER_COMMAND = """
import signal, sys
from qfwalk.cli.main import main
from qfwalk.support import progress
signal.signal(signal.SIGINT, signal.default_int_handler)
progress._LOG_SECONDS = 0
sys.exit(main())
"""


def walk_program(source, steps):
    return programs(qfwalk.walk(source, start=0, steps=steps), most_steps=steps)[0]


@pytest.fixture
def every_run_is_long(monkeypatch):
    monkeypatch.setattr(aer, "_UNINTERRUPTED_SECONDS", 0)
    monkeypatch.setattr(aer, "_PIECE_SECONDS", 2e-4)
    monkeypatch.setattr(aer, "_MORE_PASSES_A_PIECE", 0)
    monkeypatch.setattr(progress, "_LOG_SECONDS", 0)


@pytest.mark.parametrize(("precision", "error"), [("double", 1e-12), ("single", 1e-5)])
@pytest.mark.parametrize("name", ["qff-qsp", "qff-fixed", "evolve"])
def test_pieces_give_the_state_of_the_whole(name, precision, error, request, capsys):
    program = programs(small_job(name))[0]
    whole = AerEngine().state(program)
    request.getfixturevalue("every_run_is_long")
    with progress.showing_progress():
        pieces = AerEngine({"precision": precision}).state(program)
    assert np.linalg.norm(pieces - whole) < error
    shown = [int(line.split()[-1][:-1]) for line in capsys.readouterr().err.splitlines()]
    assert len(shown) > 2 and shown == sorted(shown) and shown[-1] >= 95


def test_another_process_gives_the_same_state(request, monkeypatch, capsys):
    program = programs(small_job("qff-qsp"))[0]
    here = AerEngine().state(program)
    request.getfixturevalue("every_run_is_long")
    monkeypatch.setattr(aer, "_MOST_QUBITS_IN_PIECES", 0)
    with progress.showing_progress():
        assert np.linalg.norm(AerEngine().state(program) - here) < 1e-12
    assert "Running on Aer" in capsys.readouterr().err


def test_a_long_probe_of_an_oracle_runs_where_ctrl_c_can_end_it(every_run_is_long, monkeypatch):
    sent = []
    monkeypatch.setattr(aer, "in_own_process", lambda task, tick: sent.append(task) or task())
    oracle = QuantumCircuit(4)
    oracle.ccx(0, 2, 3)
    check = oracle_check(build_walk(qfwalk.load("cycle:8"), relabel=False).nodes, oracle)
    assert np.flatnonzero(check.mask).tolist() == [5, 7]
    assert len(sent) == 1 and pickle.dumps(sent[0])


def test_a_process_that_fails_or_dies_is_reported():
    with pytest.raises(ValueError, match="invalid literal"):
        in_own_process(partial(int, "seven"), lambda: None)
    with pytest.raises(QfwalkError, match="ended without an answer"):
        in_own_process(partial(os._exit, 1), lambda: None)


@pytest.mark.skipif(sys.platform == "win32", reason="sends a POSIX signal")
@pytest.mark.parametrize("source", ["torus:512x512", "torus:2048x2048"], ids=["pieces", "process"])
def test_ctrl_c_ends_a_run_of_many_minutes(source):
    """The signal waits for the first report of progress, and the run is far from done by then."""
    words = f"run walk {source} --start 0 --steps 3000 --engine aer".split()
    command = [sys.executable, "-c", EAGER_COMMAND, *words]
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, cwd=ROOT) as run:
        try:
            assert any(line.startswith("Running on Aer") for line in run.stderr)
            children = psutil.Process(run.pid).children()
            run.send_signal(signal.SIGINT)
            assert run.wait(timeout=60) == 1
            assert "Interrupted" in run.stderr.read()
            assert not any(child.is_running() for child in children)
        finally:
            run.kill()


def test_no_piece_is_expected_to_keep_ctrl_c_waiting():
    program = walk_program("regular:2048,3,1", 60)
    seconds = [
        piece.seconds for piece in aer._pieces(program.block, Builder(program, "aer", False))
    ]
    assert max(seconds) < 0.5
    assert sum(seconds) == pytest.approx(expected_seconds(program), rel=0.01)


@pytest.mark.parametrize(
    ("source", "steps", "measured"),
    [("regular:2048,3,1", 20, 2.6), ("regular:256,3,1", 20, 0.26), ("torus:256x256", 12, 0.56)],
)
def test_forecast_is_near_the_recorded_time(source, steps, measured):
    """CPU seconds on one core. The first two are nearly all copying of tables."""
    assert 0.5 < expected_seconds(walk_program(source, steps)) / measured < 2


def test_forecast_of_a_long_series_of_small_tables_is_near_the_recorded_time():
    job = qfwalk.evolve("karate", start="all", marked=16, gamma="auto", time="auto")
    assert 0.5 < expected_seconds(programs(job, most_steps=200)[0]) / 5.6 < 2


def test_a_table_walk_of_minutes_is_announced():
    program = walk_program("regular:2048,3,1", 3000)
    with warnings.catch_warnings():
        warnings.simplefilter("error", QfwalkWarning)
        with pytest.raises(QfwalkWarning, match=r"about [4-8] minutes for 13 qubits"):
            AerEngine().state(program)


def test_a_forecast_beyond_the_limit_makes_no_gates(monkeypatch):
    program = walk_program("regular:20000,3,1", 200)
    monkeypatch.setattr(Leaf, "gates", None)
    assert expected_seconds(program, limit=5) > 5
