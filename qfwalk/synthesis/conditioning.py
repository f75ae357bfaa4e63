"""A control on any list of gates, for circuits that have no controlled form of their own."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np

from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis import controlled
from qfwalk.synthesis.gates import (
    Controls,
    Gate,
    Qubit,
    Target,
    around,
    finish,
    flip_zeros,
    inverted,
    ry,
)
from qfwalk.synthesis.matrices import PHASES

_GATHERED = Qubit("control_hold", 0)
_OTHER_SCRATCH = {"work": "control_work", "control_work": "work"}


def cancelling(
    items: Sequence[Hashable], inverses: Sequence[Hashable], costs: Sequence[int] | None = None
) -> set[int]:
    """The places of items that pair up, like brackets, with their inverses.

    With all other items left out these multiply to the identity, so they need no control. Pairs
    may not cross, so the items whose control costs most choose first.
    """
    costs = costs or [0] * len(items)
    closings: dict[int, int] = {}
    for least in sorted(set(costs), reverse=True):
        for region in _regions(len(items), closings):
            places = [place for place in region if costs[place] >= least]
            closings |= _brackets(places, items, inverses)
    return {*closings, *closings.values()}


def _regions(length: int, closings: dict[int, int]) -> Iterable[list[int]]:
    """The places that are not yet paired, grouped by the innermost pair around them."""
    regions: dict[int, list[int]] = defaultdict(list)
    ends = [length]
    for place in range(length):
        if place in closings:
            ends.append(closings[place])
        elif place == ends[-1]:
            ends.pop()
        else:
            regions[ends[-1]].append(place)
    return regions.values()


def _brackets(
    places: Sequence[int], items: Sequence[Hashable], inverses: Sequence[Hashable]
) -> dict[int, int]:
    """Each item closes the nearest open one that it undoes, and those between are given up."""
    closings, opened = {}, []
    by_item: dict[Hashable, list[int]] = defaultdict(list)
    for place in places:
        if not by_item[inverses[place]]:
            opened.append(place)
            by_item[items[place]].append(place)
            continue
        opening = by_item[inverses[place]][-1]
        closings[opening] = place
        while opened and opened[-1] >= opening:
            by_item[items[opened.pop()]].pop()
    return closings


def action_of(gate: Gate) -> str:
    """What a gate does to its last qubit where the others are 1: "x" for cx, ccx and mcx."""
    return "x" if gate.name in ("and", "unand") else gate.name.lstrip("mc")


def _one_under(gate: Gate, controls: Controls, target: Target) -> list[Gate]:
    if gate.name == "gphase":
        return controlled.phase(controls, gate.angle, target)
    if gate.name == "multiplexer":
        idle = np.tile(np.eye(2), (len(gate.angle) * (2 ** len(controls) - 1), 1, 1))
        qubits = gate.qubits + tuple(qubit for qubit, _ in controls)
        return [Gate(gate.name, qubits, np.concatenate([idle, gate.angle]))]
    *own, qubit = gate.qubits
    controls, action = controls + tuple((each, 1) for each in own), action_of(gate)
    if action == "x":
        return controlled.flip(controls, qubit, target)
    if action == "ry":
        return controlled.rotation(controls, qubit, gate.angle, target)
    if action in ("z", "h"):
        sign = controlled.sign_flip((*controls, (qubit, 1)), target)
        return sign if action == "z" else around([ry(-math.pi / 4, qubit)], sign)
    return controlled.phase((*controls, (qubit, 1)), PHASES.get(action, gate.angle), target)


def _with_other_scratch(gates: Sequence[Gate]) -> list[Gate]:
    def moved(qubit: Qubit) -> Qubit:
        return Qubit(_OTHER_SCRATCH.get(qubit.register, qubit.register), qubit.offset)

    return [gate._replace(qubits=tuple(map(moved, gate.qubits))) for gate in gates]


def gate_by_gate(
    gates: Sequence[Gate], controls: Controls, target: Target, form: Target
) -> list[Gate]:
    """Gates made for `form`, under controls made for `target`. Exact whatever `work` holds."""
    if any(gate.bit is not None for gate in gates):
        raise QfwalkError(
            "This block measures along the way, so it has no controlled form. Use the target cx."
        )
    opened = flip_zeros(controls)
    controls = tuple((qubit, 1) for qubit, _ in controls)
    if len(controls) > 1 and target != "aer":
        opened += controlled.flip(controls, _GATHERED, target)
        controls = ((_GATHERED, 1),)
    keys = [id(gate) if gate.name == "multiplexer" else gate for gate in gates]
    undoings = [None if gate.name == "multiplexer" else inverted([gate])[0] for gate in gates]
    free = cancelling(keys, undoings, [min(len(gate.qubits), 3) for gate in gates])
    result = []
    for place, gate in enumerate(gates):
        # An `and` need not meet a clean qubit once the gates before it are switched off.
        pieces = finish([gate], "cx" if form == "cx" else "aer")
        if place in free:
            result += pieces
            continue
        # The gates may be using `work`, so their controls get scratch of their own.
        for piece in _with_other_scratch(pieces):
            result += _with_other_scratch(_one_under(piece, controls, target))
    return around(_with_other_scratch(opened), result)
