import mpmath
import numpy as np
import pytest

import qfwalk
from qfwalk.blocks.base import Leaf
from qfwalk.engines.sparse import operators
from qfwalk.synthesis import parity
from tests.reference import KITE, graph, vector

BRIDGED = np.kron(np.eye(2), 1 - np.eye(3))
BRIDGED[2, 3] = BRIDGED[3, 2] = 1e-9
LONG = {
    "weighted": KITE,
    "bipartite": np.eye(4, k=1) + np.eye(4, k=-1),
    "nearly disconnected": BRIDGED,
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


@pytest.mark.parametrize(
    "name", ["cycle:5001", "regular:3000,3,1", "torus:70x70", "hypercube:12", "gnp:2500,0.004,1"]
)
@pytest.mark.filterwarnings("ignore::qfwalk.QfwalkWarning")
def test_all_kernels_agree(monkeypatch, name):
    chain = qfwalk.load(name)

    def answers(**constants):
        for constant, value in constants.items():
            monkeypatch.setattr(operators, constant, value)
        jobs = (
            qfwalk.walk(chain, start=1, steps=30),
            qfwalk.evolve(chain, start=1, time=9, hamiltonian="edge"),
            qfwalk.qff(chain, start=1, steps=99),
        )
        return np.array([vector(job.run(engine="sparse").distribution, chain) for job in jobs])

    plain = answers(_MOST_UNCOMPILED_WORK=np.inf)
    compiled = answers(_MOST_UNCOMPILED_WORK=0, _FEWEST_THREADED_ARCS=0, _ARCS_PER_SLICE=1)
    reordered = answers(_FEWEST_REORDERED_STEPS=0, _FEWEST_REORDERED_NODES=0)
    on_arcs = answers(_MOST_ERROR_GROWTH=0)
    assert np.abs(np.array([compiled, reordered, on_arcs]) - plain).max() < 1e-12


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
        qfwalk.walk(name, start=0, steps=50).run().engine for name in ("karate", "torus:256x256")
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
