"""The walk on a backtracking tree (Montanaro, "Quantum walk speedup of backtracking algorithms").

A star is a node with its children. One step reflects within all the stars whose centres are on
even levels, and the next step within those on odd levels.

The register `node` holds the assigned values, then a 1, then zeros. A centre on level ℓ and its
children therefore differ only in the qubits ℓ and ℓ + 1, the highest such pair that is not 00.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from qfwalk.blocks.base import Block, Circuit, Conjugate, Encoding, Named, Repeat, series
from qfwalk.blocks.nodes import Readout
from qfwalk.blocks.primitives import Flip, Phase, Rotation, each, fixed, synthesised
from qfwalk.chains.backtracking import Tree
from qfwalk.chains.formulas import FormulaTree
from qfwalk.synthesis import controlled
from qfwalk.synthesis.gates import (
    Controls,
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    bits_for,
    eighth_turn,
    flip_zeros,
    on,
    register,
    zeros,
)
from qfwalk.synthesis.uniform import uniform_state

COIN = VALUE, CHILD = register("coin", 2)
"""A star's pair of qubits: 1 and 0 for its centre, and for a child its last value and 1."""
ACCEPTED, REJECTED = register("verdict", 2)
TIP = Qubit("tip", 0)
"""1 on the extra node that hangs from a solution."""


class TreeNodes(Readout):
    """An outcome is a node's place in the listed tree, which only an engine needs."""

    def __init__(self, tree: Tree) -> None:
        self.tree, self.qubits = tree, register("node", tree.depth + 1)

    @cached_property
    def size(self) -> int:  # type: ignore[override]
        return len(self.tree.listing.kinds)

    def code(self, node: int) -> int:
        values = [*self.tree.listing.values(node), 1]
        return sum(value << place for place, value in enumerate(values))

    def decode(self, codes: np.ndarray) -> np.ndarray:
        def node(code: int) -> int:
            found = self.tree.listing.node([code >> k & 1 for k in range(code.bit_length() - 1)])
            return -1 if found is None or not code else found

        return np.array([node(int(code)) for code in codes], dtype=np.int64)


class Stars:
    """The stars whose centres are on the levels of one parity."""

    def __init__(self, node: Qubits, parity: int) -> None:
        self.node, self.levels = node, range(parity, len(node), 2)
        bounds = register("level", len(self.levels) - 1)
        self.at_most = dict(zip(self.levels, bounds, strict=False))
        """For each level but the last, a qubit that is 1 if the centre is no deeper than that."""

    def at(self, level: int) -> Controls:
        """Holds if the centre is on this level."""
        bounds = ((level, 1), (level - 2, 0))
        return tuple((self.at_most[k], value) for k, value in bounds if k in self.at_most)

    def locate(self, target: Target) -> list[Gate]:
        """Move the star's pair to the coin, which leaves only the centre's values in `node`."""
        gates = []
        for level in reversed(self.levels):
            pair, still_empty = self.node[level : level + 2], self.at_most.get(level)
            if still_empty is not None:
                gates += _both(zeros(COIN), still_empty)
            gates += controlled.swap(still_empty, pair, COIN[: len(pair)], target)
        return gates


Oracle = Callable[[Stars], Block]
"""Flips ACCEPTED and REJECTED for the centre that has been located."""


def _both(controls: Controls, clean: Qubit) -> list[Gate]:
    """Write onto a clean qubit whether none, one or two controls hold."""
    name = ("x", "cx", "and")[len(controls)]
    return around(flip_zeros(controls), [on(name, *(qubit for qubit, _ in controls), clean)])


def _any_broken(clauses: Sequence[Controls], here: Controls, target: Target) -> list[Gate]:
    """Flip REJECTED if `here` holds, and so does one of these patterns."""
    if len(clauses) == 1:
        return controlled.flip(here + clauses[0], REJECTED, target)
    scratch = iter(register("clause", sum(len(pattern) + 1 for pattern in clauses)))
    gates, broken = [], []
    for pattern in clauses:
        gates += _both(pattern[:2], result := next(scratch))
        for test in pattern[2:]:
            gates += _both(((result, 1), test), result := next(scratch))
        broken.append(result)
    unless_all_hold = controlled.flip(here + zeros(broken), REJECTED, target)
    return around(gates, controlled.flip(here, REJECTED, target) + unless_all_hold)


def clause_oracle(tree: FormulaTree, stars: Stars) -> Block:
    """The centre's parent broke no clause, so only those that its level completes are tested."""

    def build(target: Target) -> list[Gate]:
        gates = []
        for level in stars.levels:
            if patterns := tree.forbidden[level]:
                clauses = [tuple((stars.node[k], value) for k, value in p) for p in patterns]
                gates += _any_broken(clauses, stars.at(level), target)
        if tree.depth in stars.levels:
            gates += controlled.flip(stars.at(tree.depth), ACCEPTED, target)
        return gates

    return Circuit(build)


class TreeSteps:
    """What the walks on one tree share: the way to a star's centre, and the verdict on it."""

    def __init__(self, tree: Tree, oracle: Oracle) -> None:
        self.tree, self.nodes = tree, TreeNodes(tree)
        self.stars = [Stars(self.nodes.qubits, parity) for parity in (0, 1)]
        self.judged = [
            series(
                Named("coin", synthesised(stars.locate), "update"),
                Named("oracle", oracle(stars), "value"),
            )
            for stars in self.stars
        ]


_TO_CHILDREN = fixed([on("x", VALUE), *around([eighth_turn(-1, VALUE)], [on("cx", CHILD, VALUE)])])
"""Sets VALUE from 0: to 1 for the centre, and to both values equally for a child."""


@dataclass(frozen=True, eq=False, repr=False)
class TreeWalk:
    """R_B·R_A. An open node x reflects away |x⟩ + |x0⟩ + |x1⟩, and a dead one changes its sign.

    At the root the children weigh `root_weight` times as much. A solution is left alone, or with a
    `tip_weight` has one more node below it, and reflects away |x⟩ + √tip_weight·|tip⟩.
    """

    steps: TreeSteps
    root_weight: float
    tip_weight: float | None = None

    def _leaning(self, stars: Stars, qubit: Qubit, weight: float, at_root: bool) -> Block:
        """From |0⟩ to |0⟩ + √weight·|1⟩, normalised."""
        usual, root = (2 * math.atan(math.sqrt(weight * k)) for k in (1, self.root_weight))
        if at_root and 0 in stars.levels:
            return Rotation(stars.at(0), qubit, root, usual)
        return Rotation((), qubit, usual)

    def _diffusion(self, stars: Stars) -> Iterable[Block]:
        tree, centre = self.steps.tree, ((VALUE, 1),)
        undecided = zeros((ACCEPTED, REJECTED) + (TIP,) * (self.tip_weight is not None))
        has_last_level = tree.depth in stars.levels
        yield Phase((*centre, (REJECTED, 1)))
        if tree.accepts_early and has_last_level:
            # Here a full assignment may get no verdict. It has no children, so it is dead.
            yield Phase(centre + undecided + stars.at(tree.depth))
            undecided += tuple((qubit, 1) for qubit, _ in stars.at(tree.depth))
        if stars.levels[0] < tree.depth:
            star = series(self._leaning(stars, CHILD, 2, at_root=True), _TO_CHILDREN)
            yield Conjugate(star.inverse, Phase(zeros(COIN) + undecided))
        if self.tip_weight is not None and (tree.accepts_early or has_last_level):
            tipped = self._leaning(stars, TIP, self.tip_weight, at_root=tree.accepts_early)
            solved = (*centre, (ACCEPTED, 1), (REJECTED, 0), (TIP, 0))
            yield Conjugate(tipped.inverse, Phase(solved))

    @cached_property
    def iterate(self) -> Block:
        """Two walk steps, of two queries each. A control goes on the phases alone."""
        halves = zip(self.steps.judged, self.steps.stars, strict=True)
        return series(
            *(
                Named("walk_step", Conjugate(judged, series(*self._diffusion(stars))))
                for judged, stars in halves
            )
        )


@dataclass(frozen=True, eq=False, repr=False)
class PhaseZero(Encoding):
    """Phase estimation from the root that reads 0: the mean of the first `powers` powers of a walk.

    If the walk has tips, it succeeds only on one of them, and `node` then holds a solution.
    """

    walk: TreeWalk
    powers: int

    @property
    def counter(self) -> Qubits:
        return register("counter", bits_for(self.powers))

    @property
    def _tip(self) -> Qubits:
        return () if self.walk.tip_weight is None else (TIP,)

    @property
    def flags(self) -> Qubits:
        return self.counter + self._tip

    @property
    def system(self) -> Qubits:
        return self.walk.steps.nodes.qubits

    def decompose(self) -> Iterable[Block]:
        # The top bit weighs just enough to reach the last power, and under it the others count
        # down from all ones. So any number of powers costs that many iterations, less one.
        *lower, top = self.counter
        weights = [2**bit for bit in range(len(lower))] + [self.powers - 2 ** len(lower)]
        spread = uniform_state(self.counter, self.powers) + [on("cx", top, bit) for bit in lower]
        loops = (
            Repeat(self.walk.iterate.controlled(((qubit, 1),)), times)
            for qubit, times in zip(self.counter, weights, strict=True)
        )
        yield Named("setup", Flip((), self.system[0]), "setup")
        yield Conjugate(Named("counter", fixed(spread)), series(*loops))
        yield each("x", self._tip)
