"""Walks of a listed chain, each made of a coding and a coin."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from qfwalk.blocks.base import Block
from qfwalk.blocks.precision import Precision
from qfwalk.blocks.walks import coins
from qfwalk.blocks.walks.base import LeafWalk
from qfwalk.blocks.walks.codings import MOST_TRIED_ARCS, Coding, ListCoding
from qfwalk.chains.matrices import tidy


class LookupWalk(LeafWalk):
    def __init__(self, coding: Coding, coin: coins.ListedCoin, precision: Precision) -> None:
        self.chain, self.encoding, self.nodes = coding.chain, coding.encoding, coding.nodes()
        self.flags = coding.coin + coin.flags
        self._coding, self._listed_coin, self._precision = coding, coin, precision
        self.nodes.structure = coding.structure

    def coin_circuit(self) -> Block:
        return self._listed_coin.block

    def shift_circuit(self) -> Block:
        return self._coding.shift(self._precision, self._listed_coin.valid)

    @cached_property
    def _rounded(self) -> csr_array | None:
        coin, moves = self._listed_coin, self._coding.moves
        if coin.rounded is None:
            return None
        arcs = (moves.sources, moves.targets)
        matrix = csr_array((coin.rounded(), arcs), shape=self.chain.matrix.shape)
        if coin.valid:
            matrix += diags_array(np.maximum(1 - matrix.sum(axis=1), 0))
        return tidy(matrix)

    def matrix(self) -> csr_array:
        return self.chain.matrix if self._rounded is None else self._rounded


def lookup_walks(coding: Coding, precision: Precision) -> Iterator[LookupWalk]:
    """A walk for each coin that may be the cheapest for this coding."""
    if coding.repeats:
        yield LookupWalk(coding, coins.class_coin(coding, precision), precision)
    if isinstance(coding, ListCoding) and precision.uses_gradient and coins.is_uniform(coding):
        yield LookupWalk(coding, coins.degree_coin(coding, precision), precision)
    if not coding.repeats or (coding.class_count > 1 and coding.chain.arcs <= MOST_TRIED_ARCS):
        yield LookupWalk(coding, coins.table_coin(coding, precision), precision)
