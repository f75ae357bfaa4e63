"""The gaps of a chain, and its mixing time."""

import math

import numpy as np
from scipy.sparse import csr_array, diags_array

from qfwalk.chains.chain import Chain
from qfwalk.chains.damping import DampedChain
from qfwalk.chains.families import BiasedCycle, Gaps
from qfwalk.chains.solvers import DENSE_NODES, NotConverged, distance_below_one
from qfwalk.chains.structure import closed_components
from qfwalk.support.errors import QfwalkError

SMALLEST_GAP = 1e-13
_MOST_MIXING_NODES = 600
_MOST_FAMILY_GAP_NODES = 2**18


def _resolved(gap: float) -> float:
    if gap < SMALLEST_GAP:
        raise NotConverged("a spectral gap this near to zero")
    return gap


def gaps(chain: Chain) -> Gaps:
    """The gaps of a reversible, irreducible chain."""
    if chain.is_lazy:
        return gaps(chain.with_walk("simple")).made_lazy()
    if chain.family is not None:
        if (known := chain.family.gaps()) is not None:
            return known
        if chain.nodes > _MOST_FAMILY_GAP_NODES:
            raise QfwalkError(
                f"The spectral gap of {chain.name} cannot be computed at this size. "
                "Give a promised lower bound with --gap."
            )
    if chain.nodes == 1:
        return Gaps(1.0, 1.0)
    if chain.nodes <= DENSE_NODES:
        values = np.linalg.eigvalsh(chain.discriminant.toarray())
        upper, lower = 1 - values[-2], 1 + values[0]
    elif isinstance(chain, DampedChain):
        second, last = chain.inner_spectrum()
        upper, lower = 1 - second, 1 + last
    else:
        matrix = chain.discriminant
        upper = distance_below_one(matrix, np.sqrt(chain.pi))
        lower = 0 if chain.period == 2 else distance_below_one(-matrix, None)
    return Gaps(_resolved(float(upper)), 0.0 if chain.period == 2 else max(float(lower), 0.0))


def spectral_gap(chain: Chain) -> float:
    """1 − the second largest eigenvalue modulus."""
    if not chain.irreducible and len(closed_components(chain.matrix, chain.components)) > 1:
        return 0.0
    if (chain.period or 1) > 1:
        return 0.0
    if chain.reversible:
        return gaps(chain).spectral
    if isinstance(chain.symbolic, BiasedCycle):
        return chain.symbolic.spectral_gap(chain.is_lazy)
    if chain.nodes <= DENSE_NODES:
        values = np.linalg.eigvals(chain.matrix.toarray())
    elif isinstance(chain, DampedChain):
        return 1 - chain.second_eigenvalue()
    else:
        from scipy.sparse.linalg import ArpackError, eigs

        first = np.random.default_rng(0).random(chain.nodes)
        try:
            values = eigs(chain.matrix, 6, v0=first, ncv=80, maxiter=200)[0]
        except ArpackError:
            raise NotConverged("the spectral gap") from None
    gap = 1 - float(np.sort(np.abs(values))[-2])
    return gap if gap > SMALLEST_GAP else 0.0


def singular_value_gap(chain: Chain) -> float:
    """1 − the second singular value of diag(π)^½·P·diag(π)^−½, for an irreducible chain."""
    if chain.reversible or isinstance(chain.symbolic, BiasedCycle):
        return spectral_gap(chain)
    if isinstance(chain, DampedChain) and chain.nodes > DENSE_NODES:
        return 1 - chain.second_singular_value()
    roots = np.sqrt(chain.pi)
    matrix = csr_array(diags_array(roots) @ chain.matrix @ diags_array(1 / roots))
    if chain.nodes <= DENSE_NODES:
        gap = 1 - float(np.linalg.svd(matrix.toarray(), compute_uv=False)[1])
    else:
        from scipy.sparse import block_array

        dilation = csr_array(block_array([[None, matrix], [matrix.T, None]]))
        gap = distance_below_one(dilation, np.tile(roots, 2) / math.sqrt(2))
    return gap if gap > SMALLEST_GAP else 0.0


def gap_angle(gap: float) -> float:
    """arccos(1 − gap), without the rounding of 1 − gap."""
    return 2 * math.asin(math.sqrt(min(gap, 2) / 2))


def mixing_time(chain: Chain, distance: float = 0.25) -> int | None:
    """The first time that every start of an ergodic chain is within a total variation of π."""
    if chain.nodes > _MOST_MIXING_NODES:
        return None

    def mixed(power: np.ndarray) -> bool:
        return bool(np.abs(power - chain.pi).sum(axis=1).max() / 2 <= distance)

    reached, steps = np.eye(chain.nodes), 0
    if mixed(reached):
        return 0
    squares = [chain.matrix.toarray()]
    while not mixed(squares[-1]):
        if len(squares) > 50:
            raise NotConverged("the mixing time")
        square = squares[-1] @ squares[-1]
        squares.append(square / square.sum(axis=1, keepdims=True))
    for bit in reversed(range(len(squares))):
        if not mixed(further := reached @ squares[bit]):
            reached, steps = further, steps + 2**bit
    return steps + 1
