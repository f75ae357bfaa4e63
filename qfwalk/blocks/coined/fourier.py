"""The Fourier encoding, for walks that are the same at every node of a cycle, torus or circulant.

In the Fourier basis of the node register the shift is diagonal: a phase for each bit, which
depends on the direction. The register is transformed once at the start and once at the end.
"""

from fractions import Fraction
from typing import NamedTuple, NoReturn

import numpy as np

from qfwalk.blocks.base import Block, Named, Repeat, Series, series
from qfwalk.blocks.coined.encoded import encoded_program, step_of
from qfwalk.blocks.coined.rings import Ring, RingNodes
from qfwalk.blocks.coined.unitaries import Kind, Kinds
from qfwalk.blocks.primitives import Flip, fixed
from qfwalk.blocks.program import Program
from qfwalk.blocks.setup import setup_of
from qfwalk.chains.coined.arcs import Site
from qfwalk.chains.coined.walk import CoinedWalk
from qfwalk.chains.families import BiasedCycle, Circulant
from qfwalk.chains.families.boxes import position_of
from qfwalk.chains.lattices import short_way
from qfwalk.chains.states import Everywhere
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis.gates import Qubits, bits_for, equals, register
from qfwalk.synthesis.kicks import Kicks, turn
from qfwalk.synthesis.uniform import uniform_state

Move = tuple[int, ...]
_MOST_NODE_QUBITS_OF_A_TABLE = 48


def _refuse(reason: str) -> NoReturn:
    raise QfwalkError(
        "The Fourier encoding needs a walk that is the same at every node of a cycle, torus or "
        f"circulant, and {reason}. Use --encoding auto."
    )


class _Directions(NamedTuple):
    """The coin register's codes. A move and its reverse differ in the lowest bit."""

    walk: CoinedWalk
    sides: tuple[int, ...]
    moves: list[Move]
    paired: int
    """The moves from this one on are their own reverses: a loop, or half way round."""

    @property
    def coin(self) -> Qubits:
        return register("coin", max(bits_for(len(self.moves)), 1))

    def kind(self, row: int, node: int) -> Kind:
        site = _site(self.walk, node)
        return Kind(row, site, np.array([*map(self.moves.index, _moves(site, self.sides))]))

    def reversal(self) -> Block:
        backward, pair = self.coin[0], self.coin[1:]
        alone = range(self.paired // 2, (len(self.moves) + 1) // 2)
        return series(Flip((), backward), *(Flip(equals(pair, k), backward) for k in alone))


def _site(walk: CoinedWalk, node: int) -> Site:
    """A circulant's arcs are known without listing them."""
    chain = walk.graph.chain
    family = chain.symbolic
    if walk.graph.is_arithmetic or not isinstance(family, Circulant | BiasedCycle):
        return walk.graph.site(node)
    moves = zip(family.offsets, family.chances, strict=True)
    chances = {(node + move) % chain.nodes: p / (1 + chain.is_lazy) for move, p in moves}
    chances |= {node: 0.5} if chain.is_lazy else {}
    return Site(node, sorted(chances), np.array([chances[head] for head in sorted(chances)]), None)


def _moves(site: Site, sides: tuple[int, ...]) -> list[Move]:
    here = position_of(site.node, sides)
    return [
        tuple(short_way(b - a, n) for a, b, n in zip(here, there, sides, strict=True))
        for there in (position_of(head, sides) for head in site.heads)
    ]


def _directions(walk: CoinedWalk) -> _Directions:
    chain, lattice = walk.graph.chain, walk.graph.lattice
    by_axes = lattice is not None and lattice.periodic
    if chain.symbolic is None or not (by_axes or isinstance(chain.symbolic, Circulant)):
        _refuse(f"{chain.name} is not given as one of these families")
    if walk.marked or walk.coins.choice is not None:
        _refuse("here some nodes have a coin of their own")
    if not by_axes and walk.coins.options[0].name not in ("grover", "identity"):
        _refuse("on a circulant this coin meets the directions in an order that varies by node")
    sides = lattice.sides if lattice else (chain.nodes,)
    pairs, alone = list[Move](), []
    for move in _moves(_site(walk, 0), sides):
        back = tuple(short_way(-part, side) for part, side in zip(move, sides, strict=True))
        if back == move:
            alone.append(move)
        elif move not in pairs:
            pairs += [move, back]
    return _Directions(walk, sides, pairs + alone, len(pairs))


def _start(directions: _Directions, nodes: RingNodes, transform: Block) -> Block:
    """The transform of a single node, or of all alike, takes no two-qubit gate."""
    walk, coin = directions.walk, directions.coin
    start, given = walk.start, walk.start.nodes
    listed = () if given is None or isinstance(given, Everywhere) else given.nodes
    alike = not start.own and (isinstance(start.shared, str) or walk.graph.is_arithmetic)
    if alike or len(listed) == 1:
        opening = Kinds(coin, [directions.kind(0, next(iter(listed), 0))]).prepare(start.coin_state)
        if not listed:
            return opening
    if len(listed) == 1:
        gates = []
        for ring, field, value in zip(
            nodes.rings, nodes.fields, nodes.values(listed[0]), strict=True
        ):
            gates += uniform_state(field, ring.size)
            for qubit, weight in zip(field, ring.weights(), strict=True):
                gates += turn(Fraction(weight * (value or 0), ring.size), qubit)
        return series(fixed(gates), opening)
    given = given or Everywhere(nodes.size)
    if not alike:
        if len(nodes.qubits) > _MOST_NODE_QUBITS_OF_A_TABLE:
            _refuse("these start nodes are too far apart to have coin states of their own")
        kinds = [directions.kind(nodes.code(node), node) for node in given.nodes]
        opening = Kinds(coin, kinds, nodes.qubits).prepare(start.coin_state)
    return series(setup_of(nodes, given).circuit, opening, transform)


def _rings(directions: _Directions, steps: int, pruned: bool) -> list[Ring]:
    given, sides = directions.walk.start.nodes, directions.sides
    everywhere = given is None or isinstance(given, Everywhere)
    places = [] if given is None or everywhere else [position_of(x, sides) for x in given.nodes]
    return [
        Ring.fitted(
            side,
            [place[axis] for place in places] or None,
            [move[axis] for move in directions.moves],
            steps,
            pruned,
        )
        for axis, side in enumerate(sides)
    ]


def _kicks(directions: _Directions, nodes: RingNodes, steps: int) -> Kicks:
    turns, unused = {}, 2 ** len(directions.coin) - len(directions.moves)
    for axis, (ring, field) in enumerate(zip(nodes.rings, nodes.fields, strict=True)):
        increments = [ring.increment(move[axis]) for move in directions.moves]
        increments += [ring.increment(0)] * unused
        for qubit, weight in zip(field, ring.weights(), strict=True):
            turns[qubit] = [Fraction(weight * each, ring.size) for each in increments]
    return Kicks(directions.coin, turns, steps)


def fourier_program(walk: CoinedWalk, steps: int, pruned: bool) -> Program:
    """If `pruned`, the node register holds only the places that the walker can reach."""
    directions = _directions(walk)
    rings = _rings(directions, steps, pruned)
    before = RingNodes(rings, 0)
    transform = Named("fourier", Series([*map(Ring.transform, rings, before.fields)]))
    kicks = _kicks(directions, before, steps)
    toss = Kinds(directions.coin, [directions.kind(0, 0)]).toss(walk.coins)
    reversal = Series() if walk.turns_about else directions.reversal()
    # Every other shift runs backwards, so that gates on the same two qubits meet and can merge.
    even, odd = (step_of(toss, series(fixed(kicks.gates()[::way]), reversal)) for way in (1, -1))
    chaining = fixed(kicks.chaining())

    def walking(count: int) -> Block:
        alone = [gate for bit, share in kicks.alone.items() for gate in turn(count * share, bit)]
        pairs, last = Repeat(series(even, odd), count // 2), Repeat(even, count % 2)
        return series(fixed(alone), chaining, pairs, last)

    after = RingNodes(rings, steps, series(chaining.inverse, transform.inverse))
    start = _start(directions, before, transform)
    return encoded_program(walk, after, directions.coin, start, walking, steps)
