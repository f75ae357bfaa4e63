"""The cheapest walk for a chain and a target."""

from typing import Literal

import numpy as np

from qfwalk.blocks.nodes import RelabelledNodes
from qfwalk.blocks.precision import Precision
from qfwalk.blocks.walks.base import Walk
from qfwalk.blocks.walks.codings import MOST_TRIED_ARCS, Codings
from qfwalk.blocks.walks.damped import DampedWalk
from qfwalk.blocks.walks.lattices import lattice_walk
from qfwalk.blocks.walks.lookups import lookup_walks
from qfwalk.blocks.walks.metropolis import Arithmetic, ArithmeticWalk
from qfwalk.blocks.walks.offsets import CirculantWalk
from qfwalk.blocks.walks.spin_tables import MetropolisWalk
from qfwalk.blocks.walks.structured import STRUCTURED_WALKS
from qfwalk.blocks.walks.tables import IndexWalk, SwapWalk, support
from qfwalk.blocks.walks.wrappers import Lazy
from qfwalk.chains.chain import Chain
from qfwalk.chains.damping import DampedChain
from qfwalk.chains.families import BiasedCycle, Circulant
from qfwalk.chains.ising import Ising
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis.gates import bits_for

EncodingName = Literal["auto", "swap", "index"]

_TINY_NODES = 32
_MOST_CLOSELY_TRIED_ARCS = 2000
_MOST_TRIED_REPEATING_ARCS = 2**18
_CLOSE_CALL = 1.6


def cheapest_walk(
    chain: Chain, encoding: EncodingName, precision: Precision, relabel: bool = True
) -> Walk:
    """Candidates are synthesised and counted only where that is quick; a model decides the rest."""
    candidates = _candidates(chain, encoding, precision, relabel)
    walk = precision.cheapest(candidates, lambda walk: walk.iterate)
    walk.nodes.precision = precision
    found = next(filter(None, (other.nodes.structure for other in candidates)), "")
    if chain.symbolic is not None:  # its name says what it is
        walk.nodes.structure = ""
    elif found and not walk.nodes.structure:
        walk.nodes.structure = f"{found} (not used, since a table of its arcs is cheaper)"
        walk.nodes.uses_structure = False
    return walk


def _own_walks(
    chain: Chain, encoding: EncodingName, precision: Precision, relabel: bool
) -> list[Walk]:
    """The circuits that need no list of the arcs."""
    family = chain.symbolic
    if isinstance(chain, DampedChain):
        return [DampedWalk(chain)]
    if chain.is_lazy:
        return [Lazy(cheapest_walk(chain.with_walk("simple"), encoding, precision, relabel))]
    if isinstance(family, Ising) and encoding != "swap":
        return list(metropolis_walks(chain, precision))
    if isinstance(family, Circulant | BiasedCycle):
        return [CirculantWalk(chain, family.offsets, family.chances, precision)]
    if family is not None and type(family) in STRUCTURED_WALKS:
        return [STRUCTURED_WALKS[type(family)](chain, family)]
    return [walk] if (walk := lattice_walk(chain)) else []


def _candidates(
    chain: Chain, encoding: EncodingName, precision: Precision, relabel: bool
) -> list[Walk]:
    own = _own_walks(chain, encoding, precision, relabel)
    fitting = [
        walk
        for walk in own
        if encoding in ("auto", walk.encoding) and (relabel or _codes_are_indices(walk))
    ]
    if fitting and not _table_may_win(chain):
        return fitting
    if own and not chain.printable and encoding != "auto":
        raise QfwalkError(
            f"--encoding {encoding} needs a table of {chain.name}, which is too large for one. "
            "Use --encoding auto."
        )
    return fitting + _listed_walks(chain, encoding, precision, relabel)


def _table_may_win(chain: Chain) -> bool:
    if isinstance(chain, DampedChain):  # its matrix is full, however few its links are
        return chain.nodes <= _TINY_NODES or 8 * chain.links.nnz > chain.arcs
    if isinstance(chain.symbolic, Ising) and not chain.is_lazy:
        return False
    if chain.symbolic is not None or chain.is_lazy:
        return chain.nodes <= _TINY_NODES
    return chain.arcs <= (_MOST_TRIED_REPEATING_ARCS if _is_dense(chain) else MOST_TRIED_ARCS)


def _is_dense(chain: Chain) -> bool:
    return chain.arcs >= chain.nodes**1.5


def _codes_are_indices(walk: Walk) -> bool:
    nodes = walk.nodes
    return not isinstance(nodes, RelabelledNodes) and nodes.code(nodes.size - 1) == nodes.size - 1


def _listed_walks(
    chain: Chain, encoding: EncodingName, precision: Precision, relabel: bool
) -> list[Walk]:
    codings, small = Codings.of(chain, relabel), chain.arcs <= MOST_TRIED_ARCS
    for_toffolis = precision.target == "toffoli"
    suited = codings.for_toffolis(encoding) if for_toffolis else codings.structured(encoding)
    walks: list[Walk] = [walk for coding in suited for walk in lookup_walks(coding, precision)]
    # A table of multiplexed rotations finds such repeats too, and may be Clifford gates alone.
    repeats = any(coding.encoding == "swap" for coding in codings.structured(encoding))
    if precision.step_qubits is not None or not walks:
        multiplexed = True
    elif for_toffolis:
        multiplexed = chain.nodes <= _TINY_NODES or (small and repeats)
    else:
        multiplexed = small or (repeats and chain.arcs <= _MOST_TRIED_REPEATING_ARCS)
    if not multiplexed:
        return walks
    names: list[EncodingName] = [encoding]
    if encoding == "auto":
        names = _promising_encodings(chain) if precision.step_qubits is None else ["swap", "index"]
    tables = [SwapWalk(chain, relabel=relabel) if n == "swap" else IndexWalk(chain) for n in names]
    return [*tables, *walks]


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
    close = max(swap, index) < _CLOSE_CALL * min(swap, index) + 30
    if arcs.nnz <= _MOST_CLOSELY_TRIED_ARCS and close:
        return ["swap", "index"]
    return ["swap" if swap <= index else "index"]


_MOST_ENTRIES_WITHOUT_RIVAL = {"toffoli": 16, "cx": 128}
"""On so small a model, adders would save few gates and take three times the qubits."""
_MOST_COUNTED_ENTRIES = 2**20


def metropolis_walks(
    chain: Chain, precision: Precision, first_beta: float | None = None
) -> list[MetropolisWalk]:
    """The forms of an Ising chain's walk that may be the cheapest."""
    model = chain.family
    assert isinstance(model, Ising)
    tables = MetropolisWalk(chain, model, first_beta=first_beta)
    entries = sum(2 ** (len(row) + 1) for row in model.couplings)
    if entries <= _MOST_ENTRIES_WITHOUT_RIVAL.get(precision.target, 0):
        return [tables]
    countable = entries <= _MOST_COUNTED_ENTRIES
    try:
        shared = Arithmetic(model, precision, first_beta)
    except QfwalkError:
        if countable:
            return [tables]
        raise
    forms: list[MetropolisWalk] = [ArithmeticWalk(chain, model, shared, first_beta=first_beta)]
    if capped := precision.step_qubits is not None:
        narrow = Arithmetic(model, precision, first_beta, narrow=True)
        forms.append(ArithmeticWalk(chain, model, narrow, first_beta=first_beta))
    if countable and (capped or (precision.exact and not shared.exact)):
        return [tables, *forms]
    # An entry costs a CX or a rotation, in V and in V†, unless the table has a rare symmetry.
    each = precision.bits if precision.target == "toffoli" else 1
    return [tables, *forms] if each * entries < precision.cost(forms[0].step) else forms
