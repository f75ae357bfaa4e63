import csv
import os
import subprocess
import sys
import time

import pytest

import qfwalk
from qfwalk.jobs.sweeps import evaluate
from qfwalk.jobs.workers import in_parallel

CONFIG = """
command = "run"
algorithm = "norm"
chain = "g.csv"
engine = "sparse"
[sweep]
start = ["=1+1", "nobody", "b"]
steps = [1, 4, 9, 16]
"""


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    (folder / "g.csv").write_text("source,target\n=1+1,b\nb,c\nc,=1+1\nc,d\n")
    (folder / "c.toml").write_text(CONFIG)
    qfwalk.sweep(folder / "c.toml", folder / "local.csv", workers=2)
    return folder


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines())) if path.exists() else []


def test_a_failed_point_loses_no_other_and_labels_are_not_formulas(folder):
    table = rows(folder / "local.csv")
    assert [row["status"] for row in table] == ["done"] * 4 + ["failed"] * 4 + ["done"] * 4
    assert table[0]["start"] == "'=1+1" and "Unknown node" in table[4]["message"]
    again = qfwalk.norm(folder / "g.csv", start="b", steps=16, seed=int(table[-1]["seed"]))
    assert float(table[-1]["estimate"]) == again.run(engine="sparse").estimate
    assert (folder / "local.png").exists()


def test_the_same_rows_on_dask(folder):
    from distributed import LocalCluster

    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster:
        qfwalk.sweep(folder / "c.toml", folder / "dask.csv", scheduler=cluster.scheduler_address)
    assert (folder / "dask.csv").read_text() == (folder / "local.csv").read_text()


def test_the_same_rows_after_a_kill(folder):
    output = folder / "killed.csv"
    command = [sys.executable, "-m", "qfwalk", "sweep", "c.toml", "-o", output, "--workers", "1"]
    child = subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while not rows(output) and child.poll() is None:
        time.sleep(0.002)
    child.kill()
    child.wait()
    kept = sum(row["status"] == "done" for row in rows(output))
    result = qfwalk.sweep(folder / "c.toml", output, workers=1)
    assert kept and f"{12 - kept} computed now" in result.notes[0]
    assert result.summary.startswith(f"Wrote 12 rows to {output}")
    assert output.read_text() == (folder / "local.csv").read_text()


def test_a_dead_worker_loses_one_task():
    tasks = {"first": "1 + 1", "fatal": "__import__('os')._exit(1)", "last": "2 + 2"}
    assert dict(in_parallel(eval, tasks, 1, None)) == {"first": 2, "fatal": None, "last": 4}


def test_another_file_is_not_overwritten(folder):
    with pytest.raises(qfwalk.QfwalkError, match="not the output of a sweep"):
        qfwalk.sweep(folder / "c.toml", folder / "g.csv")
    assert os.path.getsize(folder / "g.csv") < 50


def test_a_row_says_whether_it_used_the_answer_and_where_its_parameters_came_from():
    point = {"algorithm": "search", "chain": "cycle:9", "marked": 2}
    informed, blind = evaluate(point), evaluate(point | {"marked_fraction": 0.1})
    assert (informed["uses_answer"], blind["uses_answer"]) == ("true", "false")
    assert informed["origins.marked_fraction"] == "computed"
    assert (blind["origins.marked_fraction"], blind["advantage.ahead"]) == ("given", "false")
