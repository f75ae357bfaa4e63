"""Counts of a block tree. Each distinct block is visited once, however often it runs."""

from collections import Counter
from collections.abc import Iterable

from qfwalk.blocks.base import Block, Leaf, Repeat, Varying
from qfwalk.synthesis.gates import Target

_OWNERS = ("setup", "check", "coin", "shift", "reflection", "counter", "rotation", "oracle")


def weighted_parts(block: Block) -> Iterable[tuple[Block, int]]:
    if isinstance(block, Repeat | Varying):
        body = block.body if isinstance(block, Repeat) else block.sample
        return [(body, block.times)] if block.times else []
    return ((part, 1) for part in block.parts)


def queries(block: Block) -> Counter[str]:
    def count() -> Counter[str]:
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
            return widest((name, offset + 1) for name, offset in qubits)
        parts = weighted_parts(block)
        return widest(pair for part, _ in parts for pair in registers(part, target).items())

    return block.remembered(("registers", target), measure)


def widest(sizes: Iterable[tuple[str, int]]) -> dict[str, int]:
    result: dict[str, int] = {}
    for name, size in sizes:
        if size > result.get(name, 0):
            result[name] = size
    return result


def gates_by_owner(block: Block, target: Target) -> Counter[tuple[str, str]]:
    """Gate counts by (kind of block, gate). The outermost block of a known kind owns a gate."""

    def count() -> Counter[tuple[str, str]]:
        if isinstance(block, Leaf):
            own = block.declared_counts(target)
            if own is None:
                own = Counter(gate.name for gate in block.gates(target) if gate.name != "gphase")
            found = [(("other", gate), number) for gate, number in own.items()]
        else:
            found = [
                (key, number * times)
                for part, times in weighted_parts(block)
                for key, number in gates_by_owner(part, target).items()
            ]
        kind = block.name.removesuffix("_dg")
        total: Counter[tuple[str, str]] = Counter()
        for (owner, gate), number in found:
            total[kind if kind in _OWNERS else owner, gate] += number
        return total

    return block.remembered(("counts", target), count)


def gate_counts(block: Block, target: Target) -> Counter[str]:
    total: Counter[str] = Counter()
    for (_, gate), number in gates_by_owner(block, target).items():
        total[gate] += number
    return total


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
