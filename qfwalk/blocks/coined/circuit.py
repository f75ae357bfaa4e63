"""A coined walk's start and step as blocks."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from qfwalk.blocks.base import Block, Conjugate, Encoding, Named, Repeat, series
from qfwalk.blocks.coined.layouts import Layout
from qfwalk.blocks.coined.unitaries import Kinds
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.oracles import listed_check
from qfwalk.blocks.primitives import Reflection
from qfwalk.blocks.program import Program
from qfwalk.blocks.setup import Setup, setup_of, stationary_setup
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.chains.coined.arcs import CoinedGraph
from qfwalk.chains.coined.walk import CoinedWalk
from qfwalk.synthesis.bits import set_bits
from qfwalk.synthesis.gates import Qubit, Qubits, zeros

_MARKED = Qubit("marked", 0)
_FEW_NODES = 16
_WIDEST_TABLE = 40


@dataclass(frozen=True, eq=False, repr=False)
class CoinedCircuit:
    walk: CoinedWalk
    """What the gates are made from."""
    nodes: Nodes
    coin: Qubits
    setup: Setup
    """Prepares the node register."""
    opening: Block
    """Then prepares the coin register."""
    step: Block
    rounded: Callable[[], CoinedWalk] | None = None
    """The walk that the gates perform, if they may round the chain's probabilities."""

    def program(self, steps: int) -> Program:
        return Program(CoinedSteps(self, steps), self.nodes, unread=self.coin)


@dataclass(frozen=True, eq=False, repr=False)
class CoinedSteps(Encoding):
    """The start, and so many steps."""

    circuit: CoinedCircuit
    steps: int

    @property
    def flags(self) -> Qubits:
        return self.circuit.coin

    @property
    def system(self) -> Qubits:
        return self.circuit.nodes.qubits

    def decompose(self) -> Iterable[Block]:
        return (self.circuit.setup, self.circuit.opening, Repeat(self.circuit.step, self.steps))


def _setup(walk: CoinedWalk, nodes: Nodes) -> Setup:
    start = walk.start.nodes
    return stationary_setup(nodes, walk.graph.chain) if start is None else setup_of(nodes, start)


def _is_grover_search(walk: CoinedWalk) -> bool:
    signs_only = any(map(walk.marked_coins.are, ("minus-identity", "minus-grover")))
    return walk.coins.are("grover") and (signs_only or not walk.marked)


def _grover_coin(walk: CoinedWalk, nodes: Nodes, coin: Qubits, spread: Block) -> Block:
    """V(2|0⟩⟨0| − I)V†. One Check makes it −I or its own negative on the marked nodes."""
    centre: Block = Reflection((), coin)
    if walk.marked:
        where = zeros(coin) if walk.marked_coins.are("minus-identity") else ()
        centre = series(listed_check(nodes, walk.marked).sign.controlled(where), centre)
    return Conjugate(spread.inverse, centre)


def is_szegedy(walk: CoinedWalk) -> bool:
    """Whether the walk only ever meets the states that Szegedy's V and S can make."""
    start, chain = walk.start, walk.graph.chain
    if not _is_grover_search(walk) or walk.turns_about or start.own:
        return False
    if not isinstance(start.shared, str):
        return False
    unweighted = chain.family is not None and chain.is_graph and not chain.is_lazy
    return start.shared == "weighted" or unweighted or walk.graph.arcs.even


def on_szegedy(walk: CoinedWalk, szegedy: LeafWalk) -> CoinedCircuit:
    """The Grover walk needs no order among a node's arcs, so any encoding of V and S serves."""

    @cache
    def rounded() -> CoinedWalk:
        chain = walk.graph.chain
        if szegedy.matrix() is chain.matrix:
            return walk
        graph = CoinedGraph(chain, szegedy.matrix)
        return replace(walk, graph=graph, start=replace(walk.start, shared="weighted"))

    nodes, coin = szegedy.nodes, szegedy.flags
    step = Named("walk_step", series(_grover_coin(walk, nodes, coin, szegedy.coin), szegedy.shift))
    return CoinedCircuit(walk, nodes, coin, _setup(walk, nodes), szegedy.coin, step, rounded)


def on_layout(walk: CoinedWalk, layout: Layout) -> CoinedCircuit:
    """A step is two Updates, as Szegedy's is: V† and V, or else the coin and the shift."""
    nodes, shift = layout.nodes, layout.flip_flop()
    if walk.turns_about:
        shift = series(shift, layout.about_turn())
    if _is_grover_search(walk):
        kinds = layout.kinds(weighted=True)
        spread = Named("coin", kinds.prepare(lambda site: np.sqrt(site.chances)), "update")
        toss = kinds.within(_grover_coin(walk, nodes, layout.coin, spread))
        step = series(toss, Named("shift", shift))
    else:
        step = series(_any_coin(walk, layout), Named("shift", shift, "update"))
    opening = Named("setup", _opening(walk, layout))
    setup = _setup(walk, nodes)
    return CoinedCircuit(walk, nodes, layout.coin, setup, opening, Named("walk_step", step))


def _any_coin(walk: CoinedWalk, layout: Layout) -> Block:
    used = (walk.coins, walk.marked_coins) if walk.marked else (walk.coins,)
    weighted = any(coin.name == "grover" for coins in used for coin in coins.options)
    kinds = layout.kinds(*used, weighted=weighted)
    if not walk.marked:
        return Named("coin", kinds.within(kinds.toss(walk.coins)), "update")
    either = (kinds.toss(coins).controlled(((_MARKED, k),)) for k, coins in enumerate(used))
    notice = Named("check", listed_check(layout.nodes, walk.marked).flip(_MARKED))
    return Conjugate(notice, Named("coin", kinds.within(series(*either)), "update"))


def _opening(walk: CoinedWalk, layout: Layout) -> Block:
    start = walk.start
    if start.nodes is None or (len(start.nodes.nodes) > _FEW_NODES and not start.own):
        kinds = layout.kinds(weighted=isinstance(start.shared, str) and start.shared == "weighted")
        # A coin state that is spelt out fits the start's nodes, and no others are met.
        met = [k for k in kinds.members if len(start.coin_state(k.site)) == k.site.degree]
        return kinds.within(replace(kinds, members=met).prepare(start.coin_state))
    codes = [layout.nodes.code(node) for node in start.nodes.nodes]
    bits = _telling_bits(codes, len(layout.nodes.qubits))
    rows = (sum((code >> bit & 1) << k for k, bit in enumerate(bits)) for code in codes)
    members = list(map(layout.kind, rows, start.nodes.nodes))
    selector = tuple(layout.nodes.qubits[bit] for bit in bits)
    return Kinds(layout.coin, members, selector).prepare(start.coin_state)


def _telling_bits(codes: Sequence[int], width: int) -> list[int]:
    """Bits that tell the codes apart. A narrow register is taken whole."""
    if width <= _WIDEST_TABLE:
        return list(range(width))
    mask = 0
    for bit in range(width):
        if len({code & (mask | 1 << bit) for code in codes}) > len({code & mask for code in codes}):
            mask |= 1 << bit
    return set_bits(mask)
