"""Each pass keeps the measured distribution, and none makes a circuit dearer."""

from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qfwalk
from qfwalk.blocks import census
from qfwalk.blocks.base import Conjugate, Named, Repeat, Series, series
from qfwalk.blocks.composed import Composition
from qfwalk.blocks.nodes import Readout
from qfwalk.blocks.primitives import Flip, Phase, Rotation, fixed
from qfwalk.blocks.program import Program
from qfwalk.blocks.rewritten import Rewritten
from qfwalk.engines.gates import GatesEngine
from qfwalk.engines.sparse import SparseEngine
from qfwalk.output.qasm.writer import Writer
from qfwalk.passes import blockwise, optimized, pieces
from qfwalk.passes.cancelling import cancelled
from qfwalk.passes.cone import within_cone
from qfwalk.passes.pipeline import gate_by_gate
from qfwalk.passes.resynthesis import resynthesised
from qfwalk.passes.unseen import without_unseen
from qfwalk.synthesis.gates import Gate, on, register, ry
from tests.jobs import SMALL, programs, small_job
from tests.reference import chains, gate_counts, read_qasm
from tests.shots import assert_same_chances, decoded_file, exact_counts

QUBITS = register("node", 5)


def on_pieces(rewrite):
    return lambda block, measured: pieces.folded(rewrite(pieces.unfolded(block, 10**5), measured))


PASSES = {
    "cancel blocks": lambda block, _: blockwise.cancelled(block),
    "drop blocks": lambda block, measured: blockwise.without_unseen(block, measured, "cx"),
    "cancel gates": on_pieces(lambda circuit, _: pieces.mapped(circuit, cancelled)),
    "light cone": on_pieces(lambda circuit, _: within_cone(circuit, 10**5)),
    "drop gates": on_pieces(without_unseen),
    "resynthesis": on_pieces(
        lambda circuit, _: pieces.mapped(circuit, lambda gates: resynthesised(pieces.plain(gates)))
    ),
    "all": lambda block, measured: gate_by_gate(block, measured, 10**5),
}


def cx(block):
    return census.gate_counts(block, "cx")["cx"]


def random_block(rng, depth=2):
    """Small angles, signs with a scratch qubit, inverse pairs and loops, on few enough qubits."""
    blocks = []
    for _ in range(rng.integers(2, 7)):
        first, second, *others = (QUBITS[k] for k in rng.permutation(5))
        tested = tuple((q, int(rng.integers(2))) for q in (second, *others)[: rng.integers(5)])
        angle = rng.choice([rng.normal(), 1e-5, np.pi, np.pi / 2])
        leaves = [
            fixed([on(rng.choice(["h", "x", "z", "t", "sdg"]), first)]),
            fixed([on("cx", first, second)]),
            fixed([on("cx", first, second), Gate("u1", (second,), angle), ry(angle, first)]),
            Flip(tested, first),
            Phase((*tested, (first, 1))),
            Rotation(tested, first, angle),
        ]
        block = leaves[rng.integers(len(leaves))]
        if depth and rng.random() < 0.4:
            inner = random_block(rng, depth - 1)
            loop = Repeat(inner, int(rng.integers(7)))
            block = (Conjugate(block, inner), Conjugate(inner, block), loop)[rng.integers(3)]
        blocks.append(block)
    return Series(blocks)


def measured_from_file(program, block):
    changed = Program(program.body, program.readout, program.unread)
    vars(changed)["block"] = Rewritten(program.block, lambda: block)
    counts = exact_counts(Writer(changed, "cx").text(2, [], measure=True))
    return Counter({key: count / 1e14 for key, count in counts.items()})


def assert_keeps(rewrite, program):
    after = rewrite(program.block, program.measured)
    expected, found = (measured_from_file(program, block) for block in (program.block, after))
    assert max(abs(expected[key] - found[key]) for key in expected | found) < 1e-10
    assert cx(after) <= cx(program.block)


@pytest.mark.parametrize("name", PASSES)
@settings(max_examples=8)
@given(seed=st.integers(0, 10**6), read=st.integers(1, 5), loops_stay=st.booleans())
def test_a_pass_keeps_the_bits_of_any_circuit(name, seed, read, loops_stay):
    block = series(fixed([ry(1.0, QUBITS[0])]), random_block(np.random.default_rng(seed)))
    program = Program(Composition(block, (), QUBITS), Readout(QUBITS[:read], 2**read))
    with pytest.MonkeyPatch.context() as patch:
        if loops_stay:
            patch.setattr(pieces, "_MOST_UNROLLED_GATES", 0)
            patch.setattr(pieces, "_GATES_A_ROUND", 0)
        assert_keeps(PASSES[name], program)


@pytest.mark.parametrize("name", PASSES)
@settings(max_examples=3)
@given(chain=chains(symmetric=False), encoding=st.sampled_from(["swap", "index"]))
def test_a_pass_keeps_the_bits_of_a_walk(name, chain, encoding):
    assert_keeps(
        PASSES[name], qfwalk.walk(chain, start=0, steps=3, encoding=encoding)._planned.main
    )


@settings(max_examples=10)
@given(chain=chains(), steps=st.integers(0, 9), forwards=st.booleans())
def test_an_optimised_file_decodes_to_the_plain_result(chain, steps, forwards):
    make = qfwalk.qff if forwards else qfwalk.walk
    plain, job = (make(chain, start=0, steps=steps, optimize=each) for each in (False, True))
    assert_same_chances(decoded_file(job), plain.run(engine="sparse"))
    assert job.resources().gates.get("cx", 0) <= plain.resources().gates.get("cx", 0)


@pytest.mark.filterwarnings("ignore::qfwalk.QfwalkWarning")
@pytest.mark.parametrize("name", SMALL)
def test_every_algorithm_keeps_its_outcome(name):
    for program in programs(small_job(name), most_steps=20)[-1:]:
        smaller = optimized(program, "cx")
        assert cx(smaller.block) <= cx(program.block)
        assert census.queries(smaller.block) == census.queries(program.block)
        if program.qubits("cx") <= 12:
            found, expected = GatesEngine().run(smaller), GatesEngine().run(program)
            assert np.allclose(found.probabilities, expected.probabilities, rtol=0, atol=1e-9)


@pytest.mark.parametrize("name", ["walk", "coined-search", "qff", "mnrs"])
def test_the_toffoli_target_keeps_its_outcome(name):
    plain, job = (small_job(name, target="toffoli", optimize=each) for each in (False, True))
    assert job.estimate().logical.t <= plain.estimate().logical.t
    found = GatesEngine("toffoli", 1).run(job._planned.main)
    assert np.allclose(found.probabilities, SparseEngine().run(plain._planned.main).probabilities)


HADAMARD = {"coin": "hadamard", "shift": "persistent", "start": 0}


@pytest.mark.parametrize(
    ("algorithm", "source", "options", "most"),
    [
        ("coined", "cycle:1024", HADAMARD | {"steps": 100}, 810),
        ("walk", "karate", {"start": 0, "steps": 1}, 30),
        ("walk", "karate", {"start": 33, "steps": 1, "encoding": "swap"}, 40),
        ("coined", "hypercube:4", {"start": "all", "marked": 5, "steps": 4}, 130),
        ("search", "hypercube:4", {"marked": "11,15", "method": "mnrs"}, 165),
        ("walk", "hypercube:4", {"start": 0, "steps": 4}, 34),
    ],
)
def test_sizes_stay_small(algorithm, source, options, most):
    plain = getattr(qfwalk, algorithm)(source, **options)
    assert plain.estimate(optimize=True).resources.gates["cx"] <= most
    assert_same_chances(decoded_file(plain, optimize=True), plain.run(engine="sparse"))


def test_no_amplitude_is_used():
    """Starts on the same nodes differ only in their Setups, even where one of them interferes."""

    def steps_alone(start):
        job = qfwalk.walk("path:9", start=start, steps=6, encoding="swap", optimize=True)
        return job.resources().gates["cx"]

    assert steps_alone("3=1,5=-1") == steps_alone("3=1,5=-0.37")


@pytest.mark.parametrize("encoding", ["auto", "index", "unary", "fourier"])
def test_long_walks_stay_symbolic(encoding):
    job = qfwalk.walk("torus:4x4", start=0, steps=10**12 + 1, encoding=encoding, optimize=True)
    text = job.qasm(2)
    assert len(text) < 200_000
    assert gate_counts(read_qasm(text)) == dict(job.resources().gates)


def test_a_loop_is_fitted_to_the_states_that_recur():
    """A walker on a bipartite graph is on one side at a time, however long it walks."""
    options = {"start": 0, "steps": 301, "encoding": "swap"}
    plain, job = (qfwalk.walk("welded:2,1", **options, optimize=each) for each in (False, True))
    assert job.resources().gates["cx"] < 0.8 * plain.resources().gates["cx"]
    assert_same_chances(job.run(engine="gates"), plain.run(engine="sparse"))


def test_a_tiny_angle_that_is_repeated_stays():
    link = on("cx", *QUBITS[:2])
    turn = fixed([link, ry(1e-20, QUBITS[1]), link, link, link])
    block = gate_by_gate(series(fixed([on("h", QUBITS[0])]), Repeat(turn, 10**20)), QUBITS, 1000)
    assert cx(block) < 4 * 10**20
    assert census.gate_counts(block, "cx")["ry"] > 10**18


def test_a_gate_that_the_passes_do_not_know_stays():
    link = fixed([on("cx", *QUBITS[:2])])
    block = series(fixed([on("h", QUBITS[0])]), link, link, fixed([on("cz", *QUBITS[:2])]), link)
    assert census.gate_counts(gate_by_gate(block, QUBITS, 100), "cx")["cz"] == 1


def test_an_oracle_without_gates_keeps_its_neighbours_apart():
    link = fixed([on("cx", *QUBITS[:2])])
    block = series(fixed([on("h", QUBITS[0])]), link, Named("value", Series(), "value"), link)
    assert cx(gate_by_gate(block, QUBITS, 100)) == 2


def test_a_huge_job_is_counted():
    plain = qfwalk.search("torus:1048576x1048576", marked=5, marked_count=1)
    assert plain.estimate(optimize=True).resources.gates["cx"] <= plain.resources().gates["cx"]
