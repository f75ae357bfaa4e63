"""The light cone of the start: each gate is refitted to the basis states that can reach it.

Those states are found with a probe, a vector that has arbitrary entries on the states that are
reachable so far. It is drawn anew before every shift, so it knows nothing of the walk's amplitudes.
Between shifts it passes through the gates, which finds that V·R·V† keeps a walker on the arcs,
although V† alone does not.
"""

import math
from collections import Counter, defaultdict

import numpy as np

from qfwalk.blocks.base import Block
from qfwalk.passes import pieces
from qfwalk.passes.pieces import Loop, Pieces
from qfwalk.passes.runs import Run, in_runs
from qfwalk.synthesis import parity
from qfwalk.synthesis.bits import packed, set_bits
from qfwalk.synthesis.gates import Gate, Qubit, Qubits, on, ry
from qfwalk.synthesis.multiplexers import multiplexer

_NEGLIGIBLE = 1e-11
_MOST_QUBITS = 62
_MOST_STATES = 2**14
_WORK_AN_ALLOWED_GATE = 400
_WORK_A_GATE = 100
_WORK_A_RUN = 1000
"""In the time that one state takes to pass through one run."""


class _Lost(Exception):
    """Too many states are reachable to follow."""


class _Probe:
    def __init__(self, most_work: int) -> None:
        self.states, self.values = np.zeros(1, dtype=np.int64), np.ones(1, dtype=complex)
        self.bits: dict[Qubit, int] = defaultdict(lambda: len(self.bits))
        self.work, self.most_work, self.lost = 0, most_work, False
        self.drawn_on = b""
        """The states on which the values were last drawn."""

    def patterns(self, qubits: Qubits, states: np.ndarray) -> np.ndarray:
        bits = [self.bits[qubit] for qubit in qubits]
        self.work += len(states) + _WORK_A_RUN
        too_many = len(self.bits) > _MOST_QUBITS or len(states) > _MOST_STATES
        if too_many or self.work > self.most_work:
            raise _Lost
        return packed(states, bits)

    def forget(self) -> None:
        self.states = np.sort(self.states)
        sizes, turns = np.random.default_rng(0).random((2, len(self.states)))
        self.values = (1 + sizes) * np.exp(2j * np.pi * turns)
        self.drawn_on = self.states.tobytes()

    def sign(self, gate: Gate) -> list[Gate]:
        """With only those tests that some reachable state needs."""
        wanted = sum(value << k for k, value in enumerate(gate.angle))
        misses = self.patterns(gate.qubits, self.states) ^ wanted
        self.values = np.where(misses, self.values, -self.values)
        if misses.all():
            return []
        misses, tested = np.unique(misses)[1:], 2 ** len(gate.qubits) - 1
        for bit in range(len(gate.qubits)):
            if (misses & tested & ~(1 << bit)).all():
                tested &= ~(1 << bit)
        controls = pieces.controls_of(gate)
        return [pieces.sign(tuple(controls[k] for k in set_bits(tested)))] * bool(tested)

    def run(self, run: Run) -> list[Gate]:
        inputs = self.patterns((run.target,), self.states)
        bit = 1 << self.bits[run.target]
        others, pair = np.unique(self.states & ~bit, return_inverse=True)
        patterns, which = np.unique(self.patterns(run.controls, others), return_inverse=True)
        matrices = run.matrices(patterns)
        self.work += len(run.gates) * (_WORK_A_GATE + len(patterns) // 8)
        pairs, met = np.zeros((len(others), 2), complex), np.zeros((len(patterns), 2), bool)
        pairs[pair, inputs], met[which[pair], inputs] = self.values, True
        values = np.einsum("kij,kj->ki", matrices[which], pairs).ravel()
        kept = np.abs(values) > _NEGLIGIBLE
        self.states, self.values = (others[:, None] | [0, bit]).ravel()[kept], values[kept]
        return _refitted(run, patterns, matrices, met) if run.controls else run.gates


def _angles(columns: np.ndarray) -> np.ndarray:
    """Of the RY that takes |0⟩ to each column. Rounding must not decide between 2π and −2π."""
    cos, sin = np.where(np.abs(columns) < 1e-15, 0.0, columns).T
    return np.asarray(2 * np.arctan2(sin, cos))


def _from_known_values(
    run: Run, patterns: np.ndarray, matrices: np.ndarray, values: np.ndarray
) -> list[Gate]:
    """The controls tell the target's value, so only one column of each matrix matters."""
    angles = _angles(matrices[np.arange(len(values)), :, values])
    if np.ptp(values):
        terms = parity.fit(patterns, angles - math.pi * values)
        return multiplexer(run.controls, run.target, terms, "cx")
    terms = parity.fit(patterns, angles - math.pi / 2)
    cleared = [on("x", run.target)] * int(values[0])
    return cleared + multiplexer(run.controls, run.target, terms, "cx", fresh=True)


def _from_any_values(run: Run, patterns: np.ndarray, matrices: np.ndarray) -> list[Gate]:
    """Each matrix is a Z or none, a rotation, and the flips that the run's CX add up to."""
    links = Counter(gate.qubits[0] for gate in run.gates if gate.name == "cx")
    varying = int(np.bitwise_or.reduce(patterns ^ patterns[0]))
    flips = sum(links[qubit] % 2 << k for k, qubit in enumerate(run.controls)) & varying
    flipped = np.bitwise_count(patterns & flips) % 2 == 1
    rotations = np.where(flipped[:, None, None], matrices[:, ::-1], matrices)
    gates = [on("z", run.target)] * bool(np.linalg.det(rotations[0]) < 0)
    masks, shares = parity.fit(patterns, _angles(rotations[:, :, 0]))
    now = 0
    for mask, share in zip([*masks.tolist(), flips], [*shares.tolist(), 0.0], strict=True):
        gates += [on("cx", run.controls[k], run.target) for k in set_bits(mask ^ now)]
        gates.append(ry(share, run.target))
        now = mask
    return gates


def _refitted(run: Run, patterns: np.ndarray, matrices: np.ndarray, met: np.ndarray) -> list[Gate]:
    """`met` says, for each pattern of the controls, which values of the target occur with it."""
    always, ever = (int(how.reduce(patterns)) for how in (np.bitwise_and, np.bitwise_or))
    bits = {qubit: 1 << k for k, qubit in enumerate(run.controls)}
    simpler = [
        on("x", run.target) if gate.name == "cx" and bits[gate.qubits[0]] & always else gate
        for gate in run.gates
        if gate.name != "cx" or bits[gate.qubits[0]] & ever
    ]
    options, known = [run.gates, simpler], not met.all(axis=1).any()
    if not np.iscomplexobj(matrices) and len(patterns) <= 2 * pieces.cx_count(run.gates):
        if known:
            options.append(_from_known_values(run, patterns, matrices, met.argmax(axis=1)))
        if len(patterns) < 2 ** len(run.controls):
            options.append(_from_any_values(run, patterns, matrices))
    return min(options, key=pieces.cx_count)


def _stretch(gates: list[Gate], probe: _Probe) -> list[Gate]:
    fitted = []
    for item in in_runs(gates):
        own = item.gates if isinstance(item, Run) else [item]
        try:
            if probe.lost:
                pass
            elif isinstance(item, Run):
                own = probe.run(item)
            elif item.name == "sign":
                own = probe.sign(item)
            else:
                probe.forget()
        except _Lost:
            probe.lost = True
        fitted += own
    return fitted


def _loop(loop: Loop, probe: _Probe) -> Pieces:
    """Rounds are fitted one by one until the reachable states recur, and then they recur too."""
    rounds: list[Pieces] = []
    seen: dict[bytes, int] = {}
    while len(rounds) < loop.times and not probe.lost:
        rounds.append(_fitted(loop.body, probe))
        earlier = seen.setdefault(probe.drawn_on, len(rounds))
        if earlier < len(rounds) and not probe.lost:
            period = rounds[earlier:]
            del rounds[earlier:]
            times, rest = divmod(loop.times - earlier, len(period))
            last = [_fitted(loop.body, probe) for _ in range(rest)]
            if pieces.cost(_chained(period)) < len(period) * pieces.cost(loop.body):
                return _chained([*rounds, [Loop(_chained(period), times)], *last])
            break
    while rounds and pieces.cost(rounds[-1]) >= pieces.cost(loop.body):
        rounds.pop()
    return _chained([*rounds, [Loop(loop.body, loop.times - len(rounds))]])


def _chained(circuits: list[Pieces]) -> Pieces:
    return pieces.joined(piece for circuit in circuits for piece in circuit)


def _fitted(circuit: Pieces, probe: _Probe) -> Pieces:
    result: Pieces = []
    for piece in circuit:
        probe.lost |= isinstance(piece, Block)
        if probe.lost or isinstance(piece, Block):
            result.append(piece)
        else:
            result += _loop(piece, probe) if isinstance(piece, Loop) else [_stretch(piece, probe)]
    return pieces.joined(result)


def within_cone(circuit: Pieces, allowance: int) -> Pieces:
    """The same final state from all zeros, up to a global phase. `allowance` bounds the time."""
    return _fitted(circuit, _Probe(_WORK_AN_ALLOWED_GATE * allowance))
