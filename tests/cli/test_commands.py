import json
import signal
import subprocess
import sys

import pytest

import qfwalk
from qfwalk.algorithms import ALGORITHMS
from qfwalk.support.options import flag
from tests.reference import ROOT

QFF = "qff karate --start 0 --steps 100"


def test_the_karate_run_reads_well(cli):
    status, out, err = cli("run", QFF)
    assert (status, err) == (0, "")
    for expected in (
        "aer engine",
        "0.108974",
        "error reached",
        "0.102564",
        "walk steps",
        "38",
        "squares",
    ):
        assert expected in out


@pytest.mark.parametrize("name", ALGORITHMS)
def test_every_algorithm_from_its_config_its_options_and_python(cli, tmp_path, monkeypatch, name):
    monkeypatch.chdir(tmp_path)
    config = ROOT / "configs" / f"{name}.toml"
    ran = cli.json("run", config, "--engine sparse")
    counted, compiled = cli.json("estimate", config), cli.json("compile", config, "-o out")
    assert counted["resources"] == compiled["resources"]
    assert counted["resources"] == ran["resources"] | {"gates": counted["resources"]["gates"]}
    assert counted["total"] == compiled["total"] == ran["total"]
    assert 0 < ran["success_probability"] <= 1 and (tmp_path / "out").exists()

    settings = qfwalk.jobs.config.read_config(config)[0]
    chain, _ = settings.pop("chain"), settings.pop("algorithm")
    flags = [
        f"{flag(k)}={','.join(map(str, v)) if isinstance(v, list) else v}"
        for k, v in settings.items()
    ]
    assert cli.json("estimate", name, chain, *flags)["resources"] == counted["resources"]
    job = getattr(qfwalk, name)(chain, **settings)
    assert json.loads(job.run(engine="sparse").to_json()) == ran


@pytest.mark.parametrize("name", ALGORITHMS)
def test_the_example_in_the_help_runs(cli, monkeypatch, name):
    monkeypatch.chdir(ROOT)
    example = cli("run", name, "--help")[1].partition("examples:\n")[2].splitlines()[0]
    assert example.startswith(f"  qfwalk run {name} ")
    status, out, _ = cli(example.removeprefix("  qfwalk"), "--engine sparse")
    assert status == 0 and "walk steps" in out


def test_help_imports_nothing_heavy():
    code = "import sys; from qfwalk.cli.main import main; "
    code += "main(['--help']); main(['run', 'qff', '-h']); print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, check=True
    )
    assert not {"qiskit", "numba", "matplotlib", "networkx"} & set(
        loaded.stdout.splitlines()[-1].split()
    )


FILES = {
    "drift.csv": "0.1,0.6,0.3\n0.2,0.1,0.7\n0.8,0.2,0\n",
    "short.csv": "0.5,0.3\n0.5,0.5\n",
    "negative.txt": "a b -1\nb c 1\n",
    "nan.txt": "a b nan\nb c 1\n",
    "people.txt": "Alice Bob\nBob Carol\n",
    "typo.toml": 'algorithm = "qff"\nchain = "karate"\nstrat = 0\n',
    "broken.toml": "algorithm = qff\n",
    "future.toml": "schema = 2\n",
    "spins": "0,1,\n",
}
BAD = {
    "run qff drift.csv --start 0 --steps 3": "breaks detailed balance",
    "run walk short.csv --start 0 --steps 3": "0.8",
    "run walk negative.txt --start a --steps 3": "-1",
    "run walk nan.txt --start a --steps 3": "nan",
    "run walk people.txt --start alise --steps 3": "Did you mean 'Alice'",
    "run typo.toml": "Did you mean 'start'",
    "run broken.toml": "not valid TOML",
    "run future.toml": "Upgrade",
    "run missing.toml": "missing.toml",
    f"run {QFF} --epsilon 1": "(0, 1)",
    f"run {QFF} --epsilon nan": "--epsilon",
    f"run {QFF} --steps 2.5": "--steps",
    f"run {QFF} --method lcuu": "'lcu'",
    f"run {QFF} --epsilom 0.1": "Did you mean '--epsilon'",
    f"run {QFF} --marked 3": "qff has no option 'marked'",
    f"run {QFF} --plot x.gif": ".png",
    f"compile {QFF}": "-o FILE",
    f"compile {QFF} -o nowhere/x.qasm": "folder",
    f"compile {QFF} -o x --qasm 4": "2 or 3",
    "run qff karate --start 0": "--steps is required",
    "run qff path:3 --start 0=1,2=-1 --steps 2": "Dᵗv is zero",
    "run qff hypercube:24 --start 0 --steps 5 --engine aer": "Use",
    "run qfff karate": "Did you mean 'qff'",
    "run qff": "--start is required",
    "run qff --start 0 --steps 1": "No chain",
    "rnu qff": "Did you mean 'run'",
    "inspect karat": "Did you mean 'karate'",
    "inspect cycle:2": "N ≥ 3",
    "inspect torus:4x": "torus:AxB",
    "inspect regular:5,3,1": "even",
    "inspect gnp:1000000000,0.5,1": "memory",
    "inspect ising:spins": "--beta",
    "inspect ising:spins --beta 1": "line 1",
    "inspect drift.csv --walk bounded": "chain already",
    "run qff complete:4 --start 0=1,1=-1 --steps 24 --epsilon 1e-6": "below the rounding",
    f"run {QFF} --amplify known --norm 0.1": "0.32",
    f"run {QFF} --steps 1e9 --method watrous": "one by one",
    "run walk cycle:5 --start 0=1,0=2 --steps 1": "two weights",
    "compile walk people.txt --start Bob --steps 1 -o people.txt": "is an input",
    "run walk people.txt --directed --largest-component --start Bob --steps 1": "largest comp",
    "estimate search torus:1048576x1048576 --marked 5,6 --hitting-time 10": "time is 9.368",
    "estimate search torus:1000000000x1000000000 --marked 5,6 --hitting-time 10": "at least",
    "run distinctness --size 100": "Give a file",
}


@pytest.mark.parametrize("arguments", BAD)
def test_bad_input_gets_one_message_and_status_2(cli, tmp_path, monkeypatch, arguments):
    monkeypatch.chdir(tmp_path)
    for name, text in FILES.items():
        (tmp_path / name).write_text(text)
    assert BAD[arguments] in cli.error(arguments)
    assert {path.name for path in tmp_path.iterdir()} == set(FILES)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_config_as_people_save_it(cli, tmp_path, encoding):
    (tmp_path / "g.txt").write_text("Zoë Bob\nBob Carol\nCarol Zoë\n", encoding="utf-8")
    text = 'algorithm = "qff"\r\nchain = "g.txt"\r\nstart = "Zoë"\r\n'
    text += "steps = 1e2\r\nlargest-component = true\r\nshots = 10\r\n"
    (tmp_path / "c.toml").write_bytes(text.encode(encoding))
    result = cli.json("estimate", tmp_path / "c.toml", "--steps 7")
    assert (result["parameters"]["steps"], result["parameters"]["start"]) == (7, "Zoë")
    assert cli.json("run", tmp_path / "c.toml")["shots"] == 10
    other = cli.json("estimate", tmp_path / "c.toml", "cycle:5 --start 0 --no-largest-component")
    assert other["chain"]["nodes"] == 5


def test_a_seed_repeats_a_run(cli):
    runs = [
        cli.json("run walk cycle:9 --start 0 --steps 4 --shots 500 --seed", s) for s in (1, 1, 2)
    ]
    assert runs[0] == runs[1] and runs[0]["counts"] != runs[2]["counts"]


def test_labels_are_text_in_the_terminal(cli, tmp_path):
    (tmp_path / "g.csv").write_text("source,target\n[red]a[/red],b\x1b[2J\nb\x1b[2J,:smile:\n")
    status, out, err = cli("inspect", tmp_path / "g.csv")
    assert status == 0 and "Read " in err
    assert "[red]a[/red]" in out and ":smile:" in out and "\x1b" not in out + err


@pytest.mark.skipif(sys.platform == "win32", reason="sends SIGINT")
def test_progress_shows_and_ctrl_c_stops_cleanly():
    code = "import sys; from qfwalk.support import progress; progress._LOG_SECONDS = 0.1; "
    code += "from qfwalk.cli.main import main; sys.exit(main())"
    arguments = ["run", "walk", "torus:512x512", "--start", "0", "--steps", "3000000"]
    child = subprocess.Popen(
        [sys.executable, "-c", code, *arguments],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    )
    try:
        assert any(line.startswith("Walking") for line in child.stderr)
        child.send_signal(signal.SIGINT)
        rest = child.communicate(timeout=60)[1]
    finally:
        child.kill()
    assert child.returncode == 1 and "Interrupted" in rest and "Traceback" not in rest


def test_an_option_that_does_nothing_says_so(cli):
    assert "does nothing without --marked" in cli("inspect cycle:5 --interpolation 0.5")[2]
