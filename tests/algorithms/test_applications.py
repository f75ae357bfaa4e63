"""Distinctness, triangles, products and commutativity, against brute force and their own gates."""

import itertools
import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import qfwalk
from qfwalk.algorithms.applications.triangle import probed_floor
from qfwalk.algorithms.search.attempts import total_queries
from qfwalk.blocks import census
from qfwalk.blocks.attached.collisions import CollisionWalk
from qfwalk.blocks.attached.edges import TriangleWalks
from qfwalk.blocks.attached.sums import Matrices, ProductWalk
from qfwalk.blocks.attached.trees import CommutatorWalk, Group
from qfwalk.blocks.base import product, series
from qfwalk.blocks.nested import CheckProbe, NestedProbe, ProbedSearch
from qfwalk.blocks.powers import WalkPower
from qfwalk.blocks.primitives import fixed
from qfwalk.blocks.program import Program
from qfwalk.blocks.searching import SearchRounds
from qfwalk.blocks.signal import gap_filter
from qfwalk.blocks.unrolling import leaves
from qfwalk.blocks.walks.pairs import PairNodes
from qfwalk.engines.gates import GatesEngine, run_block
from qfwalk.engines.sparse import SparseEngine
from qfwalk.synthesis.gates import Gate, Qubit
from tests.algorithms.test_blind_search import outline
from tests.reference import gate_counts, read_qasm

SEEDS = st.integers(0, 10**6)
SURE = {"delta": 1e-6}
TARGETS = ["cx", "toffoli"]


def ran(job, seed, solvable):
    result = job.run(engine="sparse", seed=seed)
    assert (result.found is not None) == solvable and result.uses_answer is False
    assert "ran no gates" in result.notes[-1]
    if solvable:
        assert result.success_probability >= result.success_floor
    else:
        assert result.success_probability == 0
    return result.found


@settings(max_examples=15)
@given(st.lists(st.integers(0, 5), min_size=4, max_size=12), st.integers(2, 4), SEEDS)
def test_copies_agree_with_counting(values, copies, seed):
    solvable = max(map(values.count, values)) >= copies
    if found := ran(qfwalk.distinctness(values, copies=copies, **SURE), seed, solvable):
        assert len(set(found)) == copies and len({values[k] for k in found}) == 1


@pytest.mark.filterwarnings("ignore:.*no way out")
@settings(max_examples=5)
@given(st.integers(3, 10), SEEDS)
@pytest.mark.parametrize("kind", ["none", "one", "many", "all"])
def test_triangles_agree_with_networkx(kind, size, seed):
    graph = nx.gnp_random_graph(size, 1 if kind == "all" else 0.6, seed)
    if kind in ("none", "one"):
        graph = nx.random_labeled_tree(size, seed=seed)
    if kind == "one":
        graph.add_edge(*list(graph[max(graph, key=graph.degree)])[:2])
    if found := ran(qfwalk.triangle(graph, **SURE), seed, any(nx.triangles(graph).values())):
        assert graph.subgraph(map(int, found)).number_of_edges() == 3


@settings(max_examples=5)
@given(st.tuples(*[st.integers(1, 6)] * 3), st.sampled_from([2, 10**12]), SEEDS)
@pytest.mark.parametrize("kind", ["none", "one", "many", "cancelling"])
def test_products_agree_with_multiplying(kind, shape, largest, seed):
    rng = np.random.default_rng(seed)
    left, right = (rng.integers(-largest, largest, shape[k : k + 2]).astype(object) for k in (0, 1))
    errors = np.zeros((shape[0], shape[2]), dtype=object)
    if kind == "one":
        errors.flat[seed % errors.size] = 2 ** (seed % 70)
    elif kind == "many":
        errors += rng.integers(-1, 2, errors.shape)
    elif kind == "cancelling":
        errors += (-1) ** np.indices(errors.shape).sum(axis=0)
    job = qfwalk.product(left, right=right, claimed=left @ right + errors, **SURE)
    if found := ran(job, seed, bool(errors.any())):
        assert errors[tuple(found)] != 0


@settings(max_examples=5)
@given(st.integers(2, 7), SEEDS)
@pytest.mark.parametrize("kind", ["none", "one", "many", "repeated"])
def test_commuting_agrees_with_all_pairs(kind, size, seed):
    rng = np.random.default_rng(seed)
    rows = np.array([[0, 1, 2, *(3 + np.roll(range(4), k))] for k in rng.integers(4, size=size)])
    swaps = [[1, 0, 2], [0, 2, 1]]
    if kind == "one":
        rows[rng.choice(size, 2, replace=False), :3] = swaps
    elif kind == "many":
        rows = np.array([rng.permutation(7) for _ in rows])
    elif kind == "repeated":
        rows[:, :3] = np.resize(swaps, (size, 3))
    pairs = itertools.combinations(range(size), 2)
    clashing = [[i, j] for i, j in pairs if (rows[i][rows[j]] != rows[j][rows[i]]).any()]
    if found := ran(qfwalk.commute(rows, **SURE), seed, bool(clashing)):
        assert found in clashing


def assert_gates_agree(program, target):
    found, expected = GatesEngine(target, 0).run(program), SparseEngine().run(program)
    assert 0.01 < expected.success < 1 + 1e-9
    assert np.abs(found.probabilities - expected.probabilities).max() < 1e-9


def one_round(walk):
    return Program(product(walk.setup, SearchRounds(WalkPower(walk, 1), walk.check, 1)), walk.nodes)


def whole(*matrices):
    return Matrices(*(np.array(matrix, dtype=object) for matrix in matrices))


SWAPS = np.array([[1, 0, 2], [0, 2, 1]])
WALKS = {
    "three copies": lambda: CollisionWalk(5, 4, [0, 1, 0, 0, 1], 3),
    "product": lambda: ProductWalk(
        (2, 2, 1), 2, 2, whole([[1, -2], [-1, 1]], [[1], [1]], [[0], [-1]])
    ),
    "commute": lambda: CommutatorWalk(2, 2, Group(3, SWAPS)),
}


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("name", WALKS)
def test_a_round_as_gates(name, target):
    assert_gates_agree(one_round(WALKS[name]()), target)


def test_a_step_keeps_the_tree_of_products_right():
    generators = np.array([[1, 0, 2], [0, 2, 1], [1, 2, 0], [2, 1, 0]])
    walk = CommutatorWalk(4, 4, Group(3, generators))
    side, tree = walk.first, walk.trees[0]
    start = {side.slots.position(k): position for k, position in enumerate([2, 0, 5, 1])}
    state = run_block(series(tree.load(), side.step, tree.load().inverse), "toffoli", start)
    clean = state.amplitudes(side.system, side.flags)
    assert sum(abs(a) ** 2 for a in clean.values()) == pytest.approx(1)
    assert sum(flags == 0 for _, flags in clean) == 1 + 4 * 7


def paw():
    return nx.to_scipy_sparse_array(nx.Graph([(0, 1), (1, 2), (2, 0), (2, 3)]))


def probed(walk, probe, tag, rounds):
    eigenfilter = gap_filter(walk, walk.gap, 0.8, Qubit(f"signal{tag}", 0))
    return ProbedSearch(eigenfilter, probe, Qubit(f"damper{tag}", 0), rounds, 0.3)


@pytest.mark.parametrize(
    ("held", "rounds", "target"),
    [(3, (1, 0, 0), "toffoli"), (3, (0, 0, 1), "cx"), (2, (0, 1, 1), "cx")],
    ids=["outer", "inner", "apex"],
)
def test_each_level_of_the_nested_search_as_gates(held, rounds, target):
    walks = TriangleWalks(4, held, 2, paw())
    inner = probed(walks.inner, CheckProbe(walks.inner_check, Qubit("no", 0)), "_in", rounds[2])
    probe = NestedProbe(
        walks.apex, walks.inner.setup, inner, rounds[1], 0.3, lambda: walks.marked_sets
    )
    body = product(walks.outer.setup, probed(walks.outer, probe, "", rounds[0]))
    assert_gates_agree(Program(body, PairNodes(walks.slots, walks.apex)), target)


@pytest.mark.parametrize("size", [12, 30])
def test_a_probed_search_keeps_its_floor_for_any_marked_share(size):
    for equal in (2, 3, size // 2, size):
        walk = CollisionWalk(size, 4, [0] * equal + list(range(1, size - equal + 1)))
        search = qfwalk.triangle(size=size)._planned
        probe = CheckProbe(walk.check, Qubit("no", 0))
        share = math.comb(4, 2) / math.comb(size, 2)
        rounds = search.algorithm._probed(search.setting, walk, probe, share, "")
        program = Program(product(walk.setup, rounds), walk.nodes)
        assert SparseEngine().run(program).success >= probed_floor() > 0.5


def test_loops_of_unequal_rounds_count_what_they_emit():
    walk = CollisionWalk(23, 9, [k % 7 for k in range(23)], 3)
    for block, target in itertools.product((walk.setup, walk.check.sign), TARGETS):
        emitted = Counter(g.name for leaf in leaves(block) for g in leaf.gates(target))
        del emitted["gphase"]
        assert +census.gate_counts(block, target) == emitted


SMALLEST = {
    "triangle": lambda **more: qfwalk.triangle(nx.complete_graph(3), **more),
    "product": lambda **more: qfwalk.product(
        [[1], [-1]], right=[[1]], claimed=[[1], [0]], entry_bits=2, **more
    ),
    "commute": lambda **more: qfwalk.commute(SWAPS, subset_size=1, **more),
}


def file_gates(circuit, qubits, known):
    """The gates of a file that was read back, with its own definitions expanded."""
    wires = dict(zip(circuit.qubits, qubits, strict=True))
    for step in circuit.data:
        on = tuple(wires[qubit] for qubit in step.qubits)
        if step.name in ("x", "z", "h", "t", "tdg", "ry", "u1", "cx"):
            yield Gate(step.name, on, float(step.params[0]) if step.params else None)
        elif step.name != "measure":
            if step.name not in known:
                known[step.name] = step.operation.definition
            yield from file_gates(known[step.name], on, known)


@pytest.mark.parametrize("name", SMALLEST)
def test_the_smallest_file_has_the_counted_gates_and_the_sparse_result(name):
    job = SMALLEST[name]()
    program, circuit = job._planned.main, read_qasm(job.qasm(2))
    assert gate_counts(circuit) == dict(job.resources().gates)
    state = run_block(fixed(list(file_gates(circuit, program.positions("cx"), {}))), "cx")
    found = np.zeros(program.readout.size)
    for (code, flags), chance in state.probabilities(program.readout.qubits, program.flags).items():
        found[program.readout.decode(np.array([code]))] += chance * (flags == 0)
    expected = SparseEngine().run(program)
    assert expected.success > 0.05 and np.abs(found - expected.probabilities).max() < 1e-8


@pytest.mark.parametrize("name", ["product", "commute"])
def test_the_smallest_job_runs_as_gates(name):
    gates, sparse = (SMALLEST[name]().run(engine=e, seed=1) for e in ("gates", "sparse"))
    assert gates.found == sparse.found is not None and "ran no gates" not in str(gates.notes)
    assert gates.success_probability == pytest.approx(sparse.success_probability, abs=1e-9)


EYE = np.eye(2, dtype=int)
ANSWERS = {
    "distinctness": [(values, {"copies": 3}) for values in ([1, 2, 3, 4], [7, 7, 7, 2])],
    "triangle": [(graph, {}) for graph in (nx.path_graph(3), nx.complete_graph(3))],
    "product": [(EYE, {"right": EYE, "claimed": c}) for c in (EYE, 100 * EYE, 0 * EYE)],
    "commute": [(rows, {}) for rows in (SWAPS, [[0, 1, 2]] * 2, [[1, 2, 0], [2, 0, 1]])],
}


@pytest.mark.parametrize("name", ANSWERS)
def test_circuits_are_the_same_outside_the_oracle(name):
    jobs = [getattr(qfwalk, name)(source, **options) for source, options in ANSWERS[name]]
    first, *others = [outline(job, "value") for job in jobs]
    assert all(other == first for other in others) and first[-1] is False
    assert len({job.resources().qubits for job in jobs}) == 1


@pytest.mark.parametrize(
    ("name", "exponent"), [("triangle", 1.3), ("product", 5 / 3), ("commute", 2 / 3)]
)
def test_queries_grow_as_the_papers_say(name, exponent):
    plans = [getattr(qfwalk, name)(size=2**bits)._planned.plan for bits in (12, 20)]
    small, large = (total_queries(plan, "value") for plan in plans)
    assert math.log2(large / small) / 8 == pytest.approx(exponent, abs=0.1)


@pytest.mark.parametrize(
    ("name", "rival", "cost"),
    [("triangle", "every pair", 4950), ("product", "Freivalds", 30_000), ("commute", "Pak", 1800)],
)
def test_estimates_name_their_rival(name, rival, cost):
    advantage = getattr(qfwalk, name)(size=100).estimate().advantage
    assert rival in advantage.rival and advantage.classical == cost
    assert advantage.measure == "queries" and not advantage.ahead and not advantage.gates.ahead


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0 1 2\n\n0 1 1\n", "line 3 is no permutation, since it holds 1 more than once"),
        ("0 1 2\n0 1 5\n", "line 2 is no permutation, since it holds 5"),
        ("0 1 2\n1 0\n", "line 2 has 2 numbers, and the first has 3"),
        ("1 2 3\n2 1 3\n", "line 1 counts from 1. Subtract 1"),
        ("0 1 2\n0 1.5 2\n", "line 2 holds"),
        ("0 1 2\n", "two permutations or more"),
    ],
)
def test_a_bad_permutation_gets_its_line(text, message, tmp_path):
    (tmp_path / "p.txt").write_text(text)
    with pytest.raises(qfwalk.QfwalkError, match=message):
        qfwalk.commute(tmp_path / "p.txt")


@pytest.mark.parametrize(
    ("name", "source", "options", "message"),
    [
        ("product", EYE, {"right": EYE}, "all three matrices"),
        ("product", EYE, {"right": [[1, 2]], "claimed": EYE}, "A is 2 × 2 and B is 1 × 2"),
        ("product", EYE, {"right": EYE, "claimed": [[1, 2]]}, "AB is 2 × 2, and C is 1 × 2"),
        ("product", EYE, {"right": EYE / 2, "claimed": EYE}, "B has 0.5 in row 1 and column 1"),
        ("product", [[1], [1, 2]], {"right": EYE, "claimed": EYE}, "A is no matrix"),
        ("product", 2 * EYE, {"right": EYE, "claimed": EYE, "entry_bits": 2}, "--entry-bits 3"),
        ("commute", SWAPS, {"subset_size": 3}, "power of two"),
        ("commute", SWAPS, {"size": 3}, "but not both"),
        ("triangle", "path:2", {}, "three nodes"),
        ("triangle", "karate", {"subset_size": 1}, "at least 2"),
        ("distinctness", [1, 2], {"copies": 3}, "only 2 values"),
    ],
)
def test_bad_input_gets_its_cure(name, source, options, message):
    with pytest.raises(qfwalk.QfwalkError, match=message):
        getattr(qfwalk, name)(source, **options)


def test_a_walk_too_large_to_simulate_is_refused():
    with pytest.raises(qfwalk.QfwalkError, match="smaller --subset-size"):
        qfwalk.triangle("karate", subset_size=8).run()
