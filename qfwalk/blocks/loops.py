"""Loops over long registers, which are counted without listing their rounds or their qubits."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from qfwalk.blocks.base import Block, Circuit, Conjugate, Repeat, Series, Varying, series
from qfwalk.blocks.primitives import HOLD, Flip, each, swapping, synthesised
from qfwalk.synthesis import arithmetic
from qfwalk.synthesis.arithmetic import increment
from qfwalk.synthesis.gates import (
    Controls,
    Qubit,
    Qubits,
    equals,
    register,
)


@dataclass(frozen=True)
class Cells:
    """`count` numbers of `width` qubits each, side by side in one register."""

    name: str
    count: int
    width: int
    first: int = 0

    def __getitem__(self, index: int) -> Qubits:
        return register(self.name, self.width, self.first + index * self.width)

    @property
    def end(self) -> int:
        return self.first + self.count * self.width

    @property
    def reserved(self) -> Block:
        """No gates. It gives the register its size, which a loop's sample may not reach."""
        return Circuit(lambda _: [], lambda _: (Qubit(self.name, self.end - 1),))


def each_of(times: int, build: Callable[[int], Block]) -> Block:
    """Rounds of equal cost, of which the last reaches furthest into each register."""
    return Varying(build, times, build(times - 1)) if times > 0 else Series()


def each_pair(count: int, build: Callable[[int, int], Block]) -> Block:
    """build(first, second) for all first < second < count."""

    def numbered(pair: int) -> Block:
        second = (1 + math.isqrt(1 + 8 * pair)) // 2
        return build(pair - math.comb(second, 2), second)

    return each_of(math.comb(count, 2), numbered)


def counting(counter: Qubits, times: int, build: Callable[[int], Block]) -> Block:
    """Rounds between which the counter rises by 1. It ends as it began."""
    advance = synthesised(arithmetic.increment, counter)
    rewind = synthesised(arithmetic.add_constant, counter, -times)
    return series(each_of(times, lambda index: series(build(index), advance)), rewind)


def each_value(index: Qubits, count: int, flag: Qubit, build: Callable[[int], Block]) -> Block:
    """build(value) for each value below `count`, with the flag at 1 where the index holds it.

    Meanwhile the index is complemented and counts up, so that every round makes the same test.
    """
    select = Flip(equals(index, -1), flag)
    rounds = counting(index, count, lambda value: Conjugate(select, build(value)))
    return Conjugate(each("x", index), rounds)


def tallied(parts: Callable[[], Iterable[Block]], tally: Iterable[tuple[Block, int]]) -> Block:
    """Parts of unequal cost, listed only when gates are wanted. `tally` costs what they do."""
    sample = Series([Repeat(block, times) for block, times in tally])
    return Varying(lambda _: Series(tuple(parts())), 1, sample)


def fold(count: int, bit: int, exchange: Callable[[int, int], Block]) -> Block:
    """Exchange each index below 2^bit with the one 2^bit above it, where there is one.

    Under each bit of a number in turn, from the highest, this brings that index to place 0.
    """
    return each_of(min(2**bit, count - 2**bit), lambda index: exchange(index, index + 2**bit))


def fold_cells(cells: Cells, bit: int, control: Qubit) -> Block:
    def exchange(low: int, high: int) -> Block:
        return swapping(cells[low], cells[high]).controlled(((control, 1),))

    return fold(cells.count, bit, exchange)


def count_if(condition: Controls, tally: Qubits) -> Block:
    add_one = synthesised(lambda target: increment(tally, target, HOLD))
    return Conjugate(Flip(condition, HOLD), add_one)
