import os
import subprocess
import sys

import mpmath
import networkx as nx
import numpy as np
import pytest

import qfwalk
from qfwalk.blocks.base import Leaf
from qfwalk.engines.sparse import layout, operators, recurrence, slices, unitary
from qfwalk.synthesis import parity
from tests.reference import KITE, ROOT, graph, vector

BRIDGED = np.kron(np.eye(2), 1 - np.eye(3))
BRIDGED[2, 3] = BRIDGED[3, 2] = 1e-9
LONG = {
    "weighted": KITE,
    "bipartite": np.eye(4, k=1) + np.eye(4, k=-1),
    "nearly disconnected": BRIDGED,
    "three components": np.kron(np.diag([1, 0, 0]), [[0, 1], [1, 0]]) + np.diag([0, 0, 1, 1, 1, 1]),
}


@pytest.mark.parametrize("name", LONG)
def test_a_million_steps_keep_eight_digits(name):
    weights, steps = np.array(LONG[name], float), 10**6
    arcs = list(zip(*weights.nonzero(), strict=True))
    with mpmath.workdps(40):
        roots = [mpmath.sqrt(mpmath.mpf(weights[a]) / mpmath.fsum(weights[a[0]])) for a in arcs]
        step = mpmath.matrix(len(arcs))
        for i, (x, y) in enumerate(arcs):
            for j, (u, v) in enumerate(arcs):
                step[i, j] = 2 * (v == x) * roots[i] * roots[arcs.index((v, u))] - (
                    (v, u) == (x, y)
                )
        state = step**steps * mpmath.matrix(
            [r * (x == 0) for r, (x, _) in zip(roots, arcs, strict=True)]
        )
    exact = np.bincount([x for x, _ in arcs], [float(a) ** 2 for a in state])
    job = qfwalk.walk(graph(weights), start=0, steps=steps)
    assert np.abs(vector(job.run().distribution, job.chain) - exact).max() < 1e-8


def on_arcs(chain, start, steps):
    """W in extended precision, one amplitude an arc."""
    rows, columns = chain.matrix.nonzero()
    weights = chain.graph.data.astype(np.longdouble)
    totals = lambda values: np.add.reduceat(values, chain.graph.indptr[:-1])  # noqa: E731
    roots, reverse = np.sqrt(weights / totals(weights)[rows]), np.lexsort((rows, columns))
    state = roots * start[rows]
    for step in range(steps[-1] + 1):
        if step in steps:
            yield totals(state**2).astype(float)
        state = state[reverse]
        state = 2 * roots * totals(roots * state)[rows] - state


PIECES = nx.disjoint_union_all([nx.path_graph(4), nx.cycle_graph(5), *[nx.star_graph(3)] * 3])


@pytest.mark.parametrize("source", ["karate", "barbell:20", "grid:3x4", PIECES], ids=str)
def test_the_fast_recurrence_serves_a_long_walk(monkeypatch, source):
    monkeypatch.setattr(operators, "ArcWalk", None)
    chain, steps = qfwalk.load(source), [0, 1, 1, 700, 20_000, 20_001]
    start = np.random.default_rng(0).dirichlet(np.ones(chain.nodes)) ** 0.5
    operator = operators.ListedDiscriminant(chain.discriminant, lambda: chain.matrix)
    exact = list(on_arcs(chain, start, steps))
    exact.insert(1, exact[1])
    assert np.abs(np.array([*operator.marginals(start, steps)]) - exact).max() < 1e-11
    weights = np.zeros((20_002, 2))
    weights[[3, -2, -1]] = [[0.2, 0.1], [0.3, -0.3], [0.5, 0.4]]
    flat, rest = unitary.ArcWalk(chain.matrix, start, weights).sums()
    assert np.abs(operator.series(start, weights[:, :1])[0] - flat).max() < 1e-10
    assert np.abs(operator.marginal(start, weights) - flat**2 - rest).max() < 1e-10


def test_a_series_goes_on_where_the_recurrence_gives_up():
    chain, steps, start = graph(BRIDGED), [5, 300_000, 300_001], np.eye(6)[0]
    operator = operators.ListedDiscriminant(chain.discriminant, lambda: chain.matrix)
    walk = unitary.ArcWalk(chain.matrix, start, np.zeros((steps[-1] + 1, 2)))
    for step, chances in zip(steps, operator.marginals(start, steps), strict=True):
        assert np.abs(chances - walk.chances_at(step)).max() < 1e-14


@pytest.mark.parametrize(
    ("name", "walk"),
    [
        ("cycle:5001", "simple"),
        ("regular:3000,3,1", "simple"),
        ("torus:70x70", "lazy"),
        ("grid:3x9x90", "simple"),
        ("hypercube:12", "simple"),
        ("gnp:2500,0.004,1", "simple"),
    ],
)
@pytest.mark.filterwarnings("ignore::qfwalk.QfwalkWarning")
def test_all_kernels_agree(monkeypatch, name, walk):
    chain = qfwalk.load(name, walk=walk)

    def answers(**constants):
        for constant, value in constants.items():
            modules = (layout, operators, recurrence, slices)
            module = next(module for module in modules if hasattr(module, constant))
            monkeypatch.setattr(module, constant, value)
        jobs = (
            qfwalk.walk(chain, start=1, steps=30),
            qfwalk.evolve(chain, start=1, time=9, hamiltonian="edge"),
            qfwalk.qff(chain, start=1, steps=99),
        )
        return np.array([vector(job.run(engine="sparse").distribution, chain) for job in jobs])

    plain = answers(MOST_UNCOMPILED_WORK=np.inf)
    compiled = answers(MOST_UNCOMPILED_WORK=0, _FEWEST_THREADED_ARCS=0, _ARCS_PER_SLICE=1)
    reordered = answers(_FEWEST_REORDERED_STEPS=0, _FEWEST_REORDERED_NODES=0)
    cleaned = answers(_MOST_ERROR_GROWTH=0, _STEPS_PER_CLEANING=4)
    on_arcs = answers(_MOST_CLEANED_GROWTH=0, _HARMLESS_AMPLIFICATION=0)
    assert np.abs(np.array([compiled, reordered, cleaned, on_arcs]) - plain).max() < 1e-12


def python(code, **environment):
    done = subprocess.run(
        [sys.executable, "-c", code], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def test_kernels_run_where_no_cache_can_be_written(tmp_path):
    """A file stands where each cache folder would go, which stops the superuser too."""
    for name in ("__pycache__", "home"):
        (tmp_path / name).touch()
    (tmp_path / "installed.py").write_text(
        "from qfwalk.engines.sparse.compiling import compiled\n"
        "def double(x): return 2 * x\n"
        "double = compiled()(double)\n"
    )
    code = f"import sys; sys.path.append({str(tmp_path)!r}); from installed import double\n"
    code += "import qfwalk.engines.sparse.kernels; print(double(21), double.stats.cache_path)"
    nowhere = dict.fromkeys(("HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"), str(tmp_path / "home"))
    assert python(code, **nowhere) == "42 None"


def test_no_kernel_goes_round_the_shared_decorator():
    assert not [
        path for path in (ROOT / "qfwalk").rglob("*.py") if "cache=True" in path.read_text("utf8")
    ]


def test_several_threads_may_simulate_at_once():
    code = """
from concurrent.futures import ThreadPoolExecutor
import qfwalk
from qfwalk.engines.sparse import slices
slices.Slices._next_way = lambda self, steps: True
def run(_):
    return qfwalk.walk("torus:128x128", start=0, steps=1500).run(engine="sparse").distribution[0]
with ThreadPoolExecutor(4) as pool:
    print(len(set(pool.map(run, range(4)))))
"""
    assert python(code, NUMBA_THREADING_LAYER="workqueue", NUMBA_NUM_THREADS="2") == "1"


@pytest.mark.parametrize("name", ["karate", "regular:2000,3,1"])
def test_the_sparse_path_fits_no_table_and_makes_no_gates(monkeypatch, name):
    monkeypatch.setattr(parity, "fit", None)
    monkeypatch.setattr(Leaf, "gates", None)
    result = qfwalk.search(name, marked=[3, 4, 20]).run(engine="sparse", seed=0)
    monkeypatch.undo()
    assert result.found in ("3", "4", "20")
    assert result.resources.qubits == qfwalk.search(name, marked=[3, 4, 20]).resources().qubits


def test_auto_takes_aer_only_where_it_is_quick():
    engines = [
        qfwalk.walk(name, start=0, steps=50).run().engine for name in ("karate", "torus:512x512")
    ]
    assert engines == ["aer", "sparse"]
    assert qfwalk.walk("gnp:200,0.08,1", start=0, steps=60).run().engine == "sparse"


def test_a_run_too_large_is_refused_before_it_starts():
    with pytest.raises(qfwalk.QfwalkError, match=r"needs .*(TiB|PiB) of memory.*estimate"):
        qfwalk.qff("torus:1048576x1048576", start=0, steps=9).run()
    with pytest.raises(qfwalk.QfwalkError, match=r"qubits on Aer needs .*--engine sparse"):
        qfwalk.qff("complete:3000", start=0, steps=10**12).run(engine="aer")


def test_agrees_with_hiperwalk():
    hiperwalk = pytest.importorskip("hiperwalk")
    chain = qfwalk.load("karate")
    walk = hiperwalk.Coined(
        hiperwalk.Graph(chain.graph.toarray().astype(np.int8)), shift="flipflop", coin="grover"
    )
    start = walk.state([(1, (0, int(y))) for y in chain.matrix[[0]].indices])
    theirs = walk.probability_distribution(walk.simulate(range=(17, 18), state=start))[0]
    ours = qfwalk.walk(chain, start=0, steps=17).run(engine="sparse").distribution
    assert np.allclose(vector(ours, chain), theirs)
