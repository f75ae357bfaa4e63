import cmath
import math
from collections import Counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from qfwalk.synthesis import arithmetic, controlled, parity, ranges
from qfwalk.synthesis.clifford_t import t_count, with_exact_turns
from qfwalk.synthesis.colouring import colour_edges
from qfwalk.synthesis.fourier import inverse_fourier
from qfwalk.synthesis.gates import Qubit, bits_for, equals, finish, register, ry
from qfwalk.synthesis.state_trees import FittedTree, dense_tree, dense_tree_counts
from qfwalk.synthesis.uniform import uniform_state, uniform_state_counts
from tests.reference import basis, distance, simulate

TARGETS = ["cx", "toffoli", "aer"]
OUT = Qubit("out", 0)


def spread(qubits, values):
    """Distinct amplitudes, so that one run checks every input and every relative phase."""
    values = list(values)
    norm = math.hypot(*range(1, len(values) + 1))
    return {value: (k + 1) / norm for k, value in enumerate(values)}


def assert_maps(gates, target, qubits, values, image):
    amplitudes, expected = spread(qubits, values), {}
    for value, amplitude in amplitudes.items():
        for result, factor in image(value).items():
            key = basis(qubits, result)
            expected[key] = expected.get(key, 0) + factor * amplitude
    state = {basis(qubits, value): amplitude for value, amplitude in amplitudes.items()}
    assert distance(simulate(finish(gates, target), state), expected) < 1e-10


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("count", range(9))
def test_multi_controlled_gates(count, target):
    qubits, wanted = register("c", count), 0b10110101 % 2**count
    controls, both, top = equals(qubits, wanted), (*qubits, OUT), 2**count
    cases = {
        "flip": (controlled.flip(controls, OUT, target), lambda v: {v ^ top: 1}),
        "sign": (controlled.sign_flip(controls, target), lambda v: {v: -1}),
        "phase": (controlled.phase(controls, 0.7, target), lambda v: {v: cmath.exp(0.7j)}),
        "turn": (
            controlled.rotation(controls, OUT, 0.8, target),
            lambda v: {v: math.cos(0.4), v ^ top: math.sin(0.4) * (-1) ** (v >= top)},
        ),
    }
    for gates, hit in cases.values():
        image = lambda v, hit=hit: hit(v) if v % top == wanted else {v: 1}  # noqa: E731
        assert_maps(gates, target, both, range(2 * top), image)
        scratch = {q for gate in gates for q in gate.qubits if q.register == "work"}
        assert len(scratch) <= controlled.work_needed(count, target)
    gates = controlled.reflection(qubits, (), target)
    assert_maps(gates, target, qubits, range(top), lambda v: {v: -1 if v else 1})


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("bits", range(1, 7))
def test_increment(bits, target):
    qubits, top = register("n", bits), 2**bits
    gates = arithmetic.increment(qubits, target)
    assert_maps(gates, target, qubits, range(top), lambda v: {(v + 1) % top: 1})
    gates = arithmetic.increment(qubits, target, OUT)
    image = lambda v: {top + (v + 1) % top if v >= top else v: 1}  # noqa: E731
    assert_maps(gates, target, (*qubits, OUT), range(2 * top), image)


@pytest.mark.parametrize("target", TARGETS)
@pytest.mark.parametrize("base", [3, 5, 6, 7])
def test_pack_digits(base, target):
    low = bits_for(base)
    qubits, codes = register("n", low + 3), [i << low | j for i in range(8) for j in range(base)]
    gates = arithmetic.pack_digits(qubits, low, base, OUT, target)
    assert_maps(gates, target, qubits, codes, lambda v: {(v >> low) * base + v % 2**low: 1})
    (control,), top = register("c", 1), 2 ** len(qubits)
    gates = arithmetic.pack_digits(qubits, low, base, OUT, target, control)
    images = {v: v for v in codes} | {top + v: top + (v >> low) * base + v % 2**low for v in codes}
    assert_maps(gates, target, (*qubits, control), images, lambda v: {images[v]: 1})


@pytest.mark.parametrize("count", range(1, 36))
def test_uniform_states(count):
    qubits = register("n", max(bits_for(count), 1))
    gates = uniform_state(qubits, count)
    for target in ("cx", "toffoli"):
        assert_maps(gates, target, qubits, [0], lambda _: dict.fromkeys(range(count), count**-0.5))
        counts = Counter(gate.name for gate in finish(gates, target))
        assert counts == uniform_state_counts(count, target)
    if count > 1:
        roots = {v: math.sqrt((1 + (0 < v < count - 1)) / (2 * count - 2)) for v in range(count)}
        weights = [(0, 1), (1, 2), (count - 1, 1), (count, 0)]
        gates = ranges.stepped_state(qubits, weights, (), "cx")
        assert_maps(gates, "cx", qubits, [0], lambda _: roots)


@pytest.mark.parametrize("first", range(-8, 9))
def test_turns_by_eighths_need_no_synthesis(first):
    gates = with_exact_turns([ry(first * math.pi / 4, OUT), ry(first % 2 * 3 * math.pi / 4, OUT)])
    half = (first + first % 2 * 3) * math.pi / 8
    image = lambda v: {v: math.cos(half), 1 - v: (-1) ** v * math.sin(half)}  # noqa: E731
    assert_maps(gates, "toffoli", (OUT,), range(2), image)
    assert t_count(Counter(gate.name for gate in finish(gates, "toffoli")), 99) == first % 2 * 2


def test_inverse_fourier():
    qubits = register("n", 4)
    image = lambda v: {y: cmath.exp(-2j * math.pi * v * y / 16) / 4 for y in range(16)}  # noqa: E731
    assert_maps(inverse_fourier(qubits, "cx"), "cx", qubits, range(16), image)


@given(st.integers(1, 22), st.integers(1, 900), st.integers(0, 1000), st.booleans())
def test_fit_is_exact_and_no_dearer_than_the_table(bits, count, seed, few_values):
    rng = np.random.default_rng(seed)
    patterns = np.unique(rng.integers(2**bits, size=count))
    angles = math.pi * (
        rng.integers(3, size=len(patterns)) / 2 if few_values else rng.random(len(patterns))
    )
    masks, coefficients = parity.fit(patterns, angles)
    signs = (-1.0) ** np.bitwise_count(masks[:, None] & patterns)
    assert np.abs(np.sin((coefficients @ signs - angles) / 4)).max() < 1e-11
    assert parity.cx_count(masks) < 2**bits


@given(st.lists(st.sampled_from([0, -1, 1, 1e-9, -3e-7, 0.3, 1e3]), min_size=2, max_size=16))
def test_trees_keep_signs_and_tiny_amplitudes(values):
    values = np.array([-1.0, *values[1:]])
    values /= np.linalg.norm(values)
    qubits, codes = register("n", bits_for(len(values))), np.flatnonzero(values)
    padded = np.pad(values, (0, 2 ** len(qubits) - len(values)))[None]
    dense = dense_tree((), qubits, padded, "cx")
    for gates in (FittedTree((), qubits, 0 * codes, codes, values[codes]).gates("cx"), dense):
        assert_maps(gates, "cx", qubits, [0], lambda _: dict(enumerate(values)))
    assert Counter(gate.name for gate in dense) == dense_tree_counts(0, len(qubits))


@pytest.mark.parametrize("seed", range(5))
def test_cubic_graphs_take_three_colours(seed):
    left, right = np.array(nx.random_regular_graph(3, 300, seed).edges).T
    colours = colour_edges(300, left, right)
    assert colours.max() == 2
    assert (
        len({(n, c) for ends in (left, right) for n, c in zip(ends, colours, strict=True)}) == 900
    )
