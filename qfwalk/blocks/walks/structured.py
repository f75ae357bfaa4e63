"""Walks made of arithmetic: no table, and a size polynomial in log N."""

from qfwalk.blocks.base import Block, series
from qfwalk.blocks.primitives import (
    HOLD,
    each,
    fixed,
    flipping_one,
    synthesised,
    xoring,
)
from qfwalk.blocks.uniform import UniformNodes, uniform
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.blocks.walks.bipartite import BipartiteWalk
from qfwalk.blocks.walks.boxes import GridWalk, PathWalk, TorusWalk
from qfwalk.blocks.walks.johnson import JohnsonWalk
from qfwalk.blocks.walks.metropolis import MetropolisWalk
from qfwalk.blocks.walks.trees import FullTreeWalk
from qfwalk.chains.chain import Chain
from qfwalk.chains.families import Bipartite, Complete, Grid, Hypercube, Johnson, Path, Torus, Tree
from qfwalk.chains.ising import Ising
from qfwalk.synthesis.exchanges import exchange_with
from qfwalk.synthesis.gates import (
    bits_for,
    register,
    xor_into,
)


class HypercubeWalk(LeafWalk):
    encoding = "index"

    def __init__(self, chain: Chain, family: Hypercube) -> None:
        self.chain, self.nodes = chain, UniformNodes(family.size)
        self.flags = register("coin", max(bits_for(family.dimension), 1))

    def coin_circuit(self) -> Block:
        return uniform(self.flags, len(self.system))

    def shift_circuit(self) -> Block:
        return flipping_one(self.flags, self.system)


class CompleteWalk(LeafWalk):
    """Draw y below N − 1, and let N − 1 stand in for x itself."""

    encoding = "swap"

    def __init__(self, chain: Chain, family: Complete) -> None:
        self.chain, self.nodes = chain, UniformNodes(family.size)
        self.flags = register("coin", len(self.system))

    def coin_circuit(self) -> Block:
        last = self.nodes.size - 1
        draw = uniform(self.flags, last)
        if self.nodes.size == 2 ** len(self.flags):
            return series(draw, each("x", self.flags))  # x ⊕ y is any non-zero value
        skip = synthesised(exchange_with, self.flags, self.system, last, HOLD)
        return series(draw, skip, fixed(xor_into(self.system, self.flags)))

    def shift_circuit(self) -> Block:
        return xoring(self.flags, self.system)


STRUCTURED_WALKS = {
    Torus: TorusWalk,
    Path: PathWalk,
    Grid: GridWalk,
    Tree: FullTreeWalk,
    Bipartite: BipartiteWalk,
    Hypercube: HypercubeWalk,
    Complete: CompleteWalk,
    Johnson: JohnsonWalk,
    Ising: MetropolisWalk,
}
