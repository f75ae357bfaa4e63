import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import qfwalk
from tests.reference import DATA, KITE, chains, discriminant, graph, szegedy, unit, vector


def exact(chain, steps, start=0):
    return np.linalg.matrix_power(discriminant(chain), steps)[start]


@given(
    chains(connected=False),
    st.integers(0, 300),
    st.sampled_from([0.5, 1e-3, 1e-8]),
    st.sampled_from(["lcu", "qsp"]),
)
def test_theorem_2(chain, steps, epsilon, method):
    result = qfwalk.qff(chain, start=0, steps=steps, epsilon=epsilon, method=method).run(
        engine="sparse"
    )
    target = exact(chain, steps)
    assert np.linalg.norm(vector(result.amplitudes, chain) - unit(target)) <= epsilon
    assert result.success_probability >= (1 - epsilon) * target @ target
    assert result.resources.walk_steps <= steps


@pytest.mark.parametrize("name", ["karate", "cycle:101", "complete:2"])
@pytest.mark.parametrize(
    ("amplify", "least"), [("known", 0.5), ("unknown", 0.5), ("fixed-point", 0.95)]
)
def test_theorem_3_and_lemma_7(name, amplify, least):
    chain = qfwalk.load(name)
    result = qfwalk.qff(chain, start=0, steps=41, amplify=amplify).run(engine="sparse", seed=0)
    assert result.success_probability >= least
    assert np.linalg.norm(vector(result.amplitudes, chain) - unit(exact(chain, 41))) <= 1e-3


def test_karate_takes_38_steps_and_the_papers_formula_44():
    def cost(**options):
        return qfwalk.qff("karate", start=0, steps=100, epsilon=1e-3, **options).resources()

    assert [cost().walk_steps, cost(parameters="paper").walk_steps] == [38, 44]
    assert cost(method="watrous").walk_steps == 100
    assert cost(method="qsp").qubits <= 12 + 2
    assert cost().queries == {"setup": 1, "update": 76, "check": 0}


def test_a_trillion_steps_are_counted_and_run():
    job = qfwalk.qff(graph(KITE), start=0, steps="1e12", epsilon=0.1)
    assert 10**6 < job.resources().walk_steps < 4 * 10**6
    assert np.allclose(vector(job.run().distribution, job.chain), job.chain.pi, atol=1e-5)


def test_a_vector_start_and_shots():
    chain, start = graph(KITE), np.array([1, -2, 0, 0.5, 0])
    result = qfwalk.qff(chain, start=start, steps=3).run(engine="aer", shots=40_000, seed=1)
    target = np.linalg.matrix_power(discriminant(chain), 3) @ unit(start)
    assert np.allclose(vector(result.amplitudes, chain), unit(target))
    assert np.allclose(vector(result.counts, chain) / 40_000, target**2, atol=0.005)
    assert sum(result.counts.values()) == result.accepted_shots


@given(chains(symmetric=False, connected=False), st.integers(0, 9))
def test_walk_is_szegedys_on_any_chain(chain, steps):
    isometry, swap = szegedy(chain.matrix.toarray())
    step = (2 * isometry @ isometry.T - np.eye(len(swap))) @ swap
    pairs = np.linalg.matrix_power(step, steps) @ isometry[:, 0]
    result = qfwalk.walk(chain, start=0, steps=steps).run(engine="sparse")
    assert np.allclose(
        vector(result.distribution, chain), (pairs**2).reshape(chain.nodes, -1).sum(1)
    )


@pytest.mark.skipif(not DATA.is_dir(), reason="needs the real files")
@pytest.mark.parametrize("name", ["msmbuilder_tProb.mtx", "dolphins.gml"])
def test_real_files_on_aer(name):
    chain = qfwalk.load(DATA / name)
    result = qfwalk.qff(chain, start=chain.labels[0], steps=6).run(engine="aer")
    assert np.linalg.norm(vector(result.amplitudes, chain) - unit(exact(chain, 6))) <= 1e-3
