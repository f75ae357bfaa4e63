"""The ground states of an Ising model: which they are, how low, and what finding one costs."""

import heapq
from contextlib import suppress

import numpy as np

from qfwalk.chains.ising import Ising
from qfwalk.chains.solvers import DENSE_NODES

_MOST_WIDTH = 100


def ground_states(model: Ising) -> np.ndarray:
    """A mask. Energies that differ only by rounding are equal."""
    energies = model.energies
    return np.asarray(energies <= energies.min() + 1e-12 * np.abs(energies).max())


def energy_floor(model: Ising) -> float:
    """A lower bound on the ground energy: every term at its best, or J's top eigenvalue."""
    from scipy.sparse.linalg import ArpackError, eigsh

    matrix = model.coupling_matrix
    bonds = float(np.abs(matrix.data).sum())
    if model.spins <= DENSE_NODES:
        bonds = min(bonds, model.spins * np.linalg.eigvalsh(matrix.toarray())[-1])
    elif bonds:
        first = np.random.default_rng(0).normal(size=model.spins)
        with suppress(ArpackError):
            top = eigsh(matrix, 1, which="LA", v0=first, tol=1e-3, maxiter=50)[0][0]
            bonds = min(bonds, 1.01 * model.spins * top)
    return -float(bonds) / 2 - sum(map(abs, model.fields))


def elimination_cost(model: Ising) -> int | None:
    """The table entries of summing the spins out, fewest neighbours first; None if far too many.

    That gives a ground state, or an exact Gibbs sample, of any model of small treewidth.
    """
    near = [set(row) for row in model.couplings]
    queue = [(len(others), spin) for spin, others in enumerate(near)]
    heapq.heapify(queue)
    cost, gone = 0, set()
    while queue:
        degree, spin = heapq.heappop(queue)
        if spin in gone or degree != len(near[spin]):
            continue
        if degree > _MOST_WIDTH:
            return None
        cost += 2 ** (degree + 1)
        gone.add(spin)
        for other in near[spin]:
            near[other] |= near[spin]
            near[other] -= {other, spin}
            heapq.heappush(queue, (len(near[other]), other))
    return cost
