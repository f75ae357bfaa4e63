"""Powers of the discriminant on a start, and how its norm decays under them."""

import math

import numpy as np

from qfwalk.chains.chain import Chain
from qfwalk.chains.families import Torus
from qfwalk.chains.solvers import DENSE_NODES
from qfwalk.chains.states import Start

_MOST_ARC_PRODUCTS = 5 * 10**8


def power_on(chain: Chain, start: Start, steps: int) -> np.ndarray | None:
    """Dᵗv by classical means, or None where that would be slow."""
    if not chain.listable or chain.arcs > 2**25:
        return None
    vector = start.vector(chain.nodes)
    if isinstance(chain.family, Torus):
        values = chain.family.eigenvalue_grid()
        waves = np.fft.fftn(vector.reshape(values.shape))
        waves *= _raised((1 + values) / 2 if chain.is_lazy else values, steps)
        return np.fft.ifftn(waves).real.ravel()
    work = steps * (chain.arcs + 3000)
    if chain.nodes <= DENSE_NODES and work > chain.nodes**3 / 4 + 10**7:
        values, vectors = np.linalg.eigh(chain.discriminant.toarray())
        return np.asarray(vectors @ (_raised(values, steps) * (vector @ vectors)))
    if work > _MOST_ARC_PRODUCTS:
        return None
    for _ in range(steps):
        vector = chain.discriminant @ vector
    return vector


def _raised(values: np.ndarray, steps: int) -> np.ndarray:
    # Rounding must not let an eigenvalue ±1 grow or decay over very many steps.
    moduli = np.where(np.abs(values) > 1 - 1e-14, 1.0, np.abs(values))
    return moduli ** float(steps) * (np.sign(values) if steps % 2 else 1)


def decay_norm(chain: Chain, start: Start, steps: int) -> float | None:
    """‖Dᵗv‖, or None where it cannot be had quickly."""
    if steps == 0:
        return 1.0
    modes = chain.family.modes(steps) if chain.family and len(start.nodes) == 1 else None
    if modes is not None:
        losses = modes.upper / 2 if chain.is_lazy else np.minimum(modes.upper, modes.lower)
        with np.errstate(divide="ignore"):
            decay = np.exp(2.0 * steps * np.log1p(-np.minimum(losses, 1)))
        return math.sqrt(modes.weight @ decay)
    vector = power_on(chain, start, steps)
    return None if vector is None else float(np.linalg.norm(vector))


def log_decay_floor(chain: Chain, start: Start) -> float:
    """The log of a lower bound on ‖Dᵗv‖ for every t: the part of v along √π."""
    nodes, amplitudes = list(start.nodes), np.array(start.amplitudes)
    if chain.family is not None and amplitudes.min() > 0:
        floors = np.array([chain.family.log_stationary_floor(node) for node in nodes])
        return float(np.logaddexp.reduce(floors / 2 + np.log(amplitudes)))
    if not chain.listable or chain.balance.weights is None:
        return -math.inf
    parts = np.bincount(chain.components[nodes], amplitudes * np.sqrt(chain.balance.weights[nodes]))
    overlap = float(np.linalg.norm(parts))
    return math.log(overlap) if overlap > 1e-14 else -math.inf
