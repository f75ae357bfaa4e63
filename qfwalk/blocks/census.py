"""Counts of a block tree. Each distinct block is visited once, however often it runs."""

import re
from collections import Counter
from collections.abc import Iterable
from enum import IntEnum

from qfwalk.blocks.base import Block, Encoding, Inverse, InverseLeaf, Leaf, Product, Repeat, Varying
from qfwalk.blocks.primitives import Rotation
from qfwalk.blocks.rewritten import Rewritten
from qfwalk.synthesis.gates import Qubit, Target

_OWNERS = ("setup", "check", "coin", "shift", "reflection", "counter", "rotation", "oracle")


def weighted_parts(block: Block) -> Iterable[tuple[Block, int]]:
    if isinstance(block, Repeat | Varying):
        body = block.body if isinstance(block, Repeat) else block.sample
        return [(body, block.times)] if block.times else []
    return ((part, 1) for part in block.parts)


def queries(block: Block) -> Counter[str]:
    def count() -> Counter[str]:
        if isinstance(block, Rewritten):
            return queries(block.original)
        total: Counter[str] = Counter([block.query] if block.query else [])
        for part, times in weighted_parts(block):
            for name, calls in queries(part).items():
                total[name] += times * calls
        return total

    return block.remembered("queries", count)


def walk_steps(block: Block) -> int:
    """A step is V, a shift and V†: two Updates."""
    return queries(block)["update"] // 2


def registers(block: Block, target: Target) -> dict[str, int]:
    """The size of each register that the block touches. Synthesises nothing costly."""

    def measure() -> dict[str, int]:
        if isinstance(block, Leaf):
            qubits = block.declared_qubits(target)
            if qubits is None:
                qubits = tuple(qubit for gate in block.synthesise(target) for qubit in gate.qubits)
            return sizes_of(qubits)
        parts = weighted_parts(block)
        return widest(pair for part, _ in parts for pair in registers(part, target).items())

    return block.remembered(("registers", target), measure)


def width(block: Block, target: Target) -> int:
    return sum(registers(block, target).values())


def sizes_of(qubits: Iterable[Qubit]) -> dict[str, int]:
    """The least size of each register that holds these qubits."""
    return widest((name, offset + 1) for name, offset in qubits)


def widest(sizes: Iterable[tuple[str, int]]) -> dict[str, int]:
    result: dict[str, int] = {}
    for name, size in sizes:
        if size > result.get(name, 0):
            result[name] = size
    return result


class _Claim(IntEnum):
    """How strong a block's claim to the gates inside it is."""

    NONE = 0
    ENCODING = 1
    NAME = 2
    KNOWN_KIND = 3


def _claim(block: Block) -> tuple[_Claim, str]:
    if isinstance(block, Inverse | InverseLeaf):
        return _claim(block.original)
    if name := "rotation" if isinstance(block, Rotation) else block.name.removesuffix("_dg"):
        return _Claim.KNOWN_KIND if name in _OWNERS else _Claim.NAME, name
    if isinstance(block, Encoding) and not isinstance(block, Product):
        return _Claim.ENCODING, "_".join(re.findall("[A-Z][^A-Z]*", type(block).__name__)).lower()
    return _Claim.NONE, "other"


def _claimed_gates(block: Block, target: Target) -> Counter[tuple[_Claim, str, str]]:
    def count() -> Counter[tuple[_Claim, str, str]]:
        strength, name = _claim(block)
        if isinstance(block, Leaf):
            own = block.declared_counts(target)
            if own is None:
                own = Counter(gate.name for gate in block.gates(target) if gate.name != "gphase")
            return Counter({(strength, name, gate): number for gate, number in own.items()})
        total: Counter[tuple[_Claim, str, str]] = Counter()
        for part, times in weighted_parts(block):
            for (inner, owner, gate), number in _claimed_gates(part, target).items():
                wins = strength > inner or strength == _Claim.KNOWN_KIND
                total[(strength, name, gate) if wins else (inner, owner, gate)] += number * times
        return total

    return block.remembered(("counts", target), count)


def gates_by_owner(block: Block, target: Target) -> Counter[tuple[str, str]]:
    """Gate counts by (kind of block, gate).

    The outermost block of a known kind owns a gate. Failing that, the innermost block with a name
    does, and failing that the innermost encoding.
    """
    total: Counter[tuple[str, str]] = Counter()
    for (_, owner, gate), number in _claimed_gates(block, target).items():
        total[owner, gate] += number
    return total


def gate_counts(block: Block, target: Target) -> Counter[str]:
    total: Counter[str] = Counter()
    for (_, gate), number in gates_by_owner(block, target).items():
        total[gate] += number
    return total


def cx_gates(block: Block) -> int:
    return gate_counts(block, "cx")["cx"]


def depth_bound(block: Block, target: Target) -> int:
    """An upper bound: each leaf is scheduled by itself, and leaves follow one another."""

    def measure() -> int:
        if not isinstance(block, Leaf):
            return sum(times * depth_bound(part, target) for part, times in weighted_parts(block))
        if (counts := block.declared_counts(target)) is not None:
            return counts.total()
        reached: dict[object, int] = {}
        for gate in block.gates(target):
            wires = gate.qubits if gate.bit is None else (*gate.qubits, gate.bit)
            layer = 1 + max((reached.get(wire, 0) for wire in wires), default=0)
            reached.update(dict.fromkeys(wires, layer))
        return max(reached.values(), default=0)

    return block.remembered(("depth", target), measure)
