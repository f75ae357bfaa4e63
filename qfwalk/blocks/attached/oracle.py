"""The counted oracle through which an application reads its input."""

from bisect import bisect_left
from collections.abc import Callable, Iterable
from functools import cached_property

from qfwalk.blocks.base import Block, Circuit, SelfInverse
from qfwalk.support.memory import require_memory
from qfwalk.synthesis.bits import set_bits
from qfwalk.synthesis.branching import fork, one_way
from qfwalk.synthesis.controlled import flip
from qfwalk.synthesis.gates import Gate, Qubit, Qubits, Target, equals, toggle, work

_BYTES_AN_ADDRESS_BIT = 1000

Entry = tuple[int, int]
"""An address, and the bits that are stored there."""


def query(build: Callable[[Target], list[Gate]] | None, qubits: Qubits, scratch: int) -> Block:
    """One call of an oracle that adds its answer bit by bit. With no `build`, it has no gates."""
    leaf = Circuit(
        build or (lambda _: []), lambda target: qubits + work(scratch * (target != "aer"))
    )
    return SelfInverse("oracle", leaf, "value")


class Input:
    """A table that is 0 wherever it has no entry. With no `entries` it is only counted."""

    def __init__(self, entries: Callable[[], Iterable[Entry]] | None) -> None:
        self._list = entries

    @cached_property
    def _entries(self) -> list[Entry]:
        return sorted(entry for entry in self._list() if entry[1]) if self._list else []

    def read(self, address: Qubits, answer: Qubits) -> Block:
        def build(target: Target) -> list[Gate]:
            needed = _BYTES_AN_ADDRESS_BIT * len(self._entries) * len(address)
            require_memory(needed, "The oracle's table", "Use --size N with `estimate`.")
            if target != "aer":
                return _descend(self._entries, address, answer, None, 0)
            ones = ((at, answer[bit]) for at, value in self._entries for bit in set_bits(value))
            return [gate for at, qubit in ones for gate in flip(equals(address, at), qubit, target)]

        return query(build, address + answer, max(len(address) - 1, 0))


def _descend(
    entries: list[Entry], address: Qubits, answer: Qubits, flag: Qubit | None, used: int
) -> list[Gate]:
    """Unary iteration that skips empty branches. The flag says that the higher bits match."""
    if not entries:
        return []
    if not address:
        return [toggle(flag, answer[bit]) for bit in set_bits(entries[0][1])]
    top, rest = address[-1], address[:-1]
    middle = bisect_left(entries, 1, key=lambda entry: entry[0] >> len(rest) & 1)
    halves = (entries[:middle], entries[middle:])

    def side(value: int, inner: Qubit, used: int) -> list[Gate]:
        return _descend(halves[value], rest, answer, inner, used)

    if all(halves):
        return fork(flag, top, used, side)
    return one_way(flag, top, int(not middle), used, side)
