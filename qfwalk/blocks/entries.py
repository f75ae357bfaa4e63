"""Blocks that run while an entry of a table is at hand."""

from collections import Counter
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from qfwalk.blocks.base import Block, Circuit, Series, series
from qfwalk.blocks.forms import Forms
from qfwalk.blocks.primitives import xoring
from qfwalk.support.memory import require_memory
from qfwalk.synthesis.gates import Controls, Gate, Qubits, Target, register, work
from qfwalk.synthesis.lookup import Lookup, load, load_counts
from qfwalk.synthesis.tables import Table

_BYTES_PER_GATE = 200
_CURE = "Use `estimate`, which counts them, or --engine sparse."


def _counted(
    lookup: Lookup, build: Callable[[], list[Gate]], counts: Callable[[], Counter[str]]
) -> Block:
    """A leaf of the Toffoli form, which is counted without an object for each of its gates."""

    def gates(target: Target) -> list[Gate]:
        require_memory(_BYTES_PER_GATE * counts().total(), "The gates of a lookup", _CURE)
        return build()

    return Circuit(gates, lambda _: lookup.qubits, lambda _: counts())


def _load(lookups: list[Lookup]) -> Block:
    return _counted(lookups[0], lambda: load(lookups), lambda: load_counts(lookups))


def _select(lookup: Lookup) -> Block:
    return _counted(lookup, lookup.select, lookup.select_counts)


def _erase(lookup: Lookup, *, keep_output: bool = False) -> Block:
    return _counted(
        lookup,
        lambda: lookup.erase(keep_output=keep_output),
        lambda: lookup.erase_counts(keep_output=keep_output),
    )


@dataclass(frozen=True, eq=False, repr=False)
class WithEntry(Block):
    """Look an entry up, run `body`, and erase the entry: on the Toffoli target, by measurement.

    A body that `moves` the address must leave it where the table has the same entry.
    """

    lookup: Lookup
    body: Block
    moves: bool = False

    def decompose(self) -> Iterable[Block]:
        def plain_qubits(target: Target) -> Qubits:
            return lookup.address + lookup.output + work(lookup.table.depth() * (target != "aer"))

        lookup = self.lookup
        toggle = Circuit(lookup.toggle_plainly, plain_qubits)
        read, erase = series(_load([lookup]), _select(lookup)), _erase(lookup)
        if self.moves and lookup.low_bits:  # the other copies belong to the old address
            read = series(read, _erase(lookup, keep_output=True))
            erase = _erase(replace(lookup, low_bits=0))
        return (Forms(read, toggle), self.body, Forms(erase, toggle))

    def _controlled(self, controls: Controls) -> Block:
        return replace(self, body=self.body.controlled(controls))

    def _inverse(self) -> Block:
        return replace(self, body=self.body.inverse)


@dataclass(frozen=True, eq=False, repr=False)
class WithEntries(Block):
    """Several lookups that are loaded in one pass, each with a body. Toffoli form only.

    A body may set the qubits that choose the columns of the lookups after it.
    """

    stages: tuple[tuple[Lookup, Block], ...]

    def decompose(self) -> Iterable[Block]:
        yield _load([lookup for lookup, _ in self.stages])
        for lookup, body in self.stages:
            yield Series((_select(lookup), body, _erase(lookup)))

    def _controlled(self, controls: Controls) -> Block:
        return WithEntries(tuple((each, body.controlled(controls)) for each, body in self.stages))

    def _inverse(self) -> Block:
        return WithEntries(tuple((each, body.inverse) for each, body in reversed(self.stages)))


def exchanging(address: Qubits, moved: Qubits, changes: Table, spare: int | None) -> Block:
    """Exchange addresses in pairs. The table has the bits of `moved` in which a pair differs."""
    change = register("entry", len(moved))
    lookup = Lookup.cheapest(address, change, changes, spare)
    return WithEntry(lookup, xoring(change, moved), moves=True)
