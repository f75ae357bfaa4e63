"""A circuit in the unary encoding, placed on a device and written in mixes of neighbours."""

import statistics
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from qfwalk.blocks import census
from qfwalk.blocks.coined.tosses import Toss
from qfwalk.blocks.program import Program
from qfwalk.blocks.unrolling import leaves
from qfwalk.engines.routing.gathering import Coins, Edge, Region, Route, best_route
from qfwalk.synthesis.gates import Gate, Qubit, on
from qfwalk.synthesis.givens import Mix, mix_gates
from qfwalk.synthesis.matrices import matrix_of

_EXCHANGE = np.array([[0.0, 1.0], [1.0, 0.0]])
_REGIONS = {"by coins, good qubits": 4.0, "by coins, working qubits": 100.0}
"""Each with the worst error of an edge that it takes, as a multiple of the median."""
_MIXES_TO_ROUTE = 28_000
_MOST_PASSES = 400
_MOST_CX = 50_000
_LEAST_ERROR = 1e-4


class Placed(NamedTuple):
    layout: str
    seed: int
    circuit: Any
    qubits: list[int]
    """The device's qubit for each of the circuit's."""
    positions: list[int]
    """The device's qubit on which each of the program's ends up."""


def _errors(target: Any, name: str) -> dict[tuple[int, ...], float]:
    listed = target[name].items() if name in target else ()
    return {q: getattr(properties, "error", None) or 0.0 for q, properties in listed if q}


def _region(target: Any, worst: float) -> Region | None:
    """The largest connected part of the device whose edges are good enough."""
    import networkx as nx

    errors: dict[Edge, float] = {}
    for name in sorted(target.operation_names):
        for qubits, error in _errors(target, name).items():
            if len(qubits) == 2:
                edge = (min(qubits), max(qubits))
                errors[edge] = min(error, errors.get(edge, 1.0))
    usual = max(statistics.median(errors.values() or [0.0]), _LEAST_ERROR)
    graph = nx.Graph([edge for edge, error in errors.items() if error <= min(worst * usual, 0.5)])
    if not graph:
        return None
    part, readouts = max(nx.connected_components(graph), key=len), _errors(target, "measure")
    # Beside its two gates, a mix has one-qubit gates and takes time, wherever it runs.
    costs = {(a, b): 2 * errors[min(a, b), max(a, b)] + usual for a, b in graph.edges(part)}
    return Region(costs, {qubit: readouts.get((qubit,), 0.0) for qubit in part})


class _Writer:
    """Mixes on the same pair are multiplied together, with the phases between them."""

    def __init__(self, start: list[int]) -> None:
        self.places = list(start)
        self.mixes: list[Mix] = []
        self.latest: dict[int, int] = {}
        self.phases: dict[int, complex] = {}
        self.live: set[int] = set()

    def mix(self, first: int, second: int, matrix: np.ndarray) -> None:
        if self.live.isdisjoint((first, second)):
            return
        matrix = matrix * [self.phases.pop(first, 1), self.phases.pop(second, 1)]
        if first in self.latest and self.latest[first] == self.latest.get(second):
            earlier = self.mixes[self.latest[first]]
            matrix = matrix if earlier.first == first else matrix[::-1, ::-1]
            self.mixes[self.latest[first]] = earlier._replace(matrix=matrix @ earlier.matrix)
        else:
            self.latest[first] = self.latest[second] = len(self.mixes)
            self.mixes.append(Mix(first, second, matrix))

    def exchange(self, first: int, second: int) -> None:
        self.mix(first, second, _EXCHANGE)
        names = {first: second, second: first}
        self.places = [names.get(place, place) for place in self.places]
        self.live = {names.get(place, place) for place in self.live}


def _gates(program: Program, coins: Coins, route: Route) -> list[Gate]:
    """On the device's qubits. Phases after a wire's last coin are left out."""
    owed: dict[int, complex] = {}
    factors: list[list[complex]] = []
    walker = 0
    for leaf in leaves(program.block):
        if isinstance(leaf, Toss):
            factors.append([owed.pop(qubit.offset, 1) for qubit in leaf.qubits])
            continue
        for gate in leaf.gates("cx"):
            wire = gate.qubits[0].offset
            if gate.name == "x":
                walker = wire
            else:
                owed[wire] = owed.get(wire, 1) * matrix_of(gate)[1, 1]
    writer = _Writer(route.start)
    writer.live.add(route.start[walker])
    for toss, tree in route.moves:
        if toss is None:
            writer.exchange(*tree[0])
            continue
        own = [writer.places[wire] for wire in coins.wires[toss]]
        writer.phases.update(zip(own, factors[toss], strict=True))
        for first, second, matrix in coins.tosses[toss].mixes(tree):
            writer.mix(own[first], own[second], matrix)
            if not writer.live.isdisjoint((own[first], own[second])):
                writer.live |= {own[first], own[second]}
        for place in own:
            writer.phases.pop(place, None)
    gates = [on("x", Qubit("device", route.start[walker]))]
    for first, second, matrix in writer.mixes:
        gates += mix_gates(matrix, Qubit("device", first), Qubit("device", second))
    return gates


def _placed(program: Program, coins: Coins, route: Route, layout: str, seed: int) -> Placed:
    from qiskit import ClassicalRegister, QuantumCircuit, QuantumRegister

    from qfwalk.engines.lowering import operation_of

    gates = _gates(program, coins, route)
    used = sorted({qubit.offset for gate in gates for qubit in gate.qubits}.union(route.end))
    wires = dict(zip(used, qubits := QuantumRegister(len(used), "arc"), strict=True))
    circuit = QuantumCircuit(qubits, ClassicalRegister(coins.count, "result"), name="qfwalk")
    for gate in gates:
        circuit.append(operation_of(gate), [wires[qubit.offset] for qubit in gate.qubits])
    circuit.measure([wires[place] for place in route.end], circuit.clbits)
    return Placed(layout, seed, circuit, used, route.end)


def placements(program: Program, target: Any, quick: bool) -> Iterator[Placed]:
    """One for each region that has room. A device whose qubits are all coupled needs none."""
    wires, links = len(program.measured), census.cx_gates(program.block)
    if links > _MOST_CX:
        return
    coins = Coins([leaf for leaf in leaves(program.block) if isinstance(leaf, Toss)], wires)
    # A wide coin is slow to gather, since each trial exchange measures its spanning tree.
    work = links // 2 + sum(len(own) ** 3 for own in coins.wires) // 200
    passes = 0 if quick else min(_MIXES_TO_ROUTE // max(work, 1), _MOST_PASSES)
    for seed, (layout, worst) in enumerate(_REGIONS.items()):
        if (region := _region(target, worst)) and len(region.neighbours) >= wires:
            yield _placed(program, coins, best_route(coins, region, seed, passes), layout, seed)
            if quick:
                return
