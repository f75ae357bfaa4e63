"""The cheapest walk for a chain and a target."""

from typing import Literal

import numpy as np

from qfwalk.blocks import census
from qfwalk.blocks.walks.base import Walk
from qfwalk.blocks.walks.lookups import LookupWalk
from qfwalk.blocks.walks.structured import STRUCTURED_WALKS
from qfwalk.blocks.walks.tables import IndexWalk, SwapWalk, support
from qfwalk.blocks.walks.wrappers import Lazy
from qfwalk.chains.chain import Chain
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis.gates import Target, bits_for

EncodingName = Literal["auto", "swap", "index"]

_TINY_NODES = 32
_MOST_TRIED_ARCS = 2000
_CLOSE_CALL = 1.6


def build_walk(
    chain: Chain,
    encoding: EncodingName = "auto",
    target: Target = "cx",
    *,
    angle_bits: int = 24,
    relabel: bool = True,
) -> Walk:
    """Candidates are synthesised and counted only where that is quick; a model decides the rest."""
    candidates: list[Walk] = []
    if chain.is_lazy:
        simple = chain.with_walk("simple")
        candidates.append(
            Lazy(build_walk(simple, encoding, target, angle_bits=angle_bits, relabel=relabel))
        )
    elif chain.family is not None and type(chain.family) in STRUCTURED_WALKS:
        walk = STRUCTURED_WALKS[type(chain.family)](chain, chain.family)
        if encoding in ("auto", walk.encoding):
            if not chain.is_graph:
                return walk
            candidates.append(walk)
    if not candidates or chain.nodes <= _TINY_NODES:
        if not chain.printable and type(chain.family) in STRUCTURED_WALKS:
            raise QfwalkError(
                f"--encoding {encoding} needs a table of {chain.name}, which is too large for one. "
                "Use --encoding auto."
            )
        candidates += _table_walks(chain, encoding, target, angle_bits, relabel)
    if not relabel:
        plain = [w for w in candidates if _codes_are_indices(w)]
        candidates = plain or _table_walks(chain, encoding, target, angle_bits, relabel)
    if len(candidates) == 1:
        return candidates[0]
    return min(candidates, key=lambda walk: _step_cost(walk, target))


def _codes_are_indices(walk: Walk) -> bool:
    return walk.nodes.code(walk.nodes.size - 1) == walk.nodes.size - 1


def _step_cost(walk: Walk, target: Target) -> float:
    counts = census.gate_counts(walk.iterate, target)
    if target == "cx":
        return counts["cx"]
    return _in_toffolis(counts["ccx"], counts["ry"] + counts["u1"])


def _in_toffolis(toffolis: int, rotations: int) -> int:
    return toffolis + 15 * rotations  # about 60 T against 4


def _table_walks(
    chain: Chain, encoding: EncodingName, target: Target, angle_bits: int, relabel: bool
) -> list[Walk]:
    if target == "toffoli":
        both = [
            LookupWalk(chain, e, angle_bits) for e in ("index", "swap") if encoding in (e, "auto")
        ]
        return [min(both, key=lambda walk: _in_toffolis(*walk.expected_cost()))]
    names = [encoding] if encoding != "auto" else _promising_encodings(chain)
    return [SwapWalk(chain, relabel=relabel) if n == "swap" else IndexWalk(chain) for n in names]


def _promising_encodings(chain: Chain) -> list[EncodingName]:
    """Both encodings cost about one CX for each pattern of each of their tables."""
    bits, arcs = max(bits_for(chain.nodes), 1), support(chain)
    degrees, counts = np.unique(np.diff(arcs.indptr), return_counts=True)
    widths = 2.0 ** np.arange(bits)[:, None]
    swap = 0.8 * float(np.sum(counts * widths * (1 - (1 - 1 / widths) ** degrees)))
    filled = arcs.nnz / (degrees.max() * 2**bits)
    index = (bits + 1) * arcs.nnz * (1 - filled / 2)
    if len(degrees) > 1 or np.ptp(chain.matrix.data) > 1e-15:
        index += float(np.sum(counts * np.minimum(widths[: bits_for(int(degrees.max()))], degrees)))
    if arcs.nnz <= _MOST_TRIED_ARCS and max(swap, index) < _CLOSE_CALL * min(swap, index) + 30:
        return ["swap", "index"]
    return ["swap" if swap <= index else "index"]
