"""The Google matrix: a sparse chain, mixed with a jump to any node. It is never listed."""

import math
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from scipy.sparse import block_array, csr_array, diags_array

from qfwalk.chains import solvers, structure, transitions
from qfwalk.chains.chain import Chain
from qfwalk.chains.families import Lattice
from qfwalk.chains.matrices import beside_reverses, rows_of, tidy, with_values
from qfwalk.chains.solvers import NotConverged
from qfwalk.chains.transitions import WalkKind
from qfwalk.support.errors import QfwalkError

_MOST_DENSE_NODES = 4096
_MOST_SWEEPS = 4000
_SETTLED = 1e-14
_ARNOLDI_WORK = 10**6
"""Restarts times nodes."""


class DampedChain(Chain):
    """A·P + (1 − A)/N for the damping A, in which a node with no arcs jumps anywhere.

    The chance of x → y is `links[x, y]` + `jumps[x]`/N.
    """

    def __init__(self, plain: Chain, damping: float, walk: WalkKind | None = None) -> None:
        self.plain, self.damping = plain.with_walk("simple"), damping
        follows = np.full(len(self.plain.matrix.indptr) - 1, damping)
        follows[plain.looped] = 0
        links = tidy(diags_array(follows) @ self.plain.matrix)
        summary = f"{plain.summary} Damped by {damping:g}.".strip()
        super().__init__(
            plain.name, links, plain.labels, is_graph=False, walk=walk, summary=summary
        )
        self.links = transitions.lazy(links) if self.is_lazy else links
        self.jumps = (1 - follows) / (2 if self.is_lazy else 1)
        self.coordinates = plain.coordinates

    def _sibling(self, walk: WalkKind) -> Chain:
        return DampedChain(self.plain, self.damping, walk)

    @property
    def lattice(self) -> Lattice | None:
        return self.plain.lattice

    @property
    def layout(self) -> np.ndarray | None:
        return self.plain.layout

    @cached_property
    def arcs(self) -> int:
        return self.nodes**2

    @property
    def product_cost(self) -> int:
        return int(self.links.nnz) + 2 * self.nodes

    @cached_property
    def matrix(self) -> csr_array:
        if self.nodes > _MOST_DENSE_NODES:
            raise QfwalkError(
                f"This needs all {self.arcs:,} entries of the damped chain. Over "
                f"{_MOST_DENSE_NODES:,} nodes, use `pagerank`, `walk` or `inspect`, which do not."
            )
        return csr_array(self.links.toarray() + self.jumps[:, None] / self.nodes)

    def _weights(self) -> csr_array:
        return self.matrix

    @cached_property
    def sparse_matrix(self) -> csr_array:
        anywhere = np.full((1, self.nodes), 1 / self.nodes)
        return csr_array(block_array([[self.links, self.jumps[:, None]], [anywhere, None]]))

    def moved(self, chances: np.ndarray) -> np.ndarray:
        return np.asarray(self._backwards @ chances + self.jumps @ chances / self.nodes)

    @cached_property
    def _backwards(self) -> csr_array:
        return csr_array(self.links.T)

    def averaged(self, values: np.ndarray) -> np.ndarray:
        return np.asarray(self.links @ values + self.jumps * values.mean())

    @cached_property
    def components(self) -> np.ndarray:
        return np.zeros(self.nodes, dtype=np.int32)

    @cached_property
    def period(self) -> int:
        return 1

    @cached_property
    def stationary(self) -> np.ndarray:
        """PageRank. Each sweep shrinks the error by the damping or more; near 1 that is slow."""
        ranks = np.full(self.nodes, 1 / self.nodes)
        for _ in range(_MOST_SWEEPS):
            before, ranks = ranks, self.moved(ranks)
            if np.abs(ranks - before).sum() < _SETTLED:
                return np.asarray(ranks / ranks.sum())
        visits = solvers.stationary_of_irreducible(self.sparse_matrix)[:-1]
        return np.asarray(visits / visits.sum())

    @cached_property
    def _linked_pairs(self) -> tuple[csr_array, np.ndarray, np.ndarray]:
        """The pairs with a link either way, and the chance of each move there and back."""
        both = beside_reverses(self.links)
        there = both.data.real + self.jumps[rows_of(both)] / self.nodes
        return both, there, both.data.imag + self.jumps[both.indices] / self.nodes

    @cached_property
    def split_discriminant(self) -> tuple[csr_array, np.ndarray]:
        """(S, r), such that D = S + r·rᵀ."""
        (pairs, there, back), roots = self._linked_pairs, np.sqrt(self.jumps / self.nodes)
        extra = np.sqrt(there * back) - roots[rows_of(pairs)] * roots[pairs.indices]
        return with_values(pairs, extra), roots

    @cached_property
    def balance(self) -> structure.Balance:
        """The weights that balance every move to and from node 0 must balance the others too."""
        first = np.arange(self.nodes) == 0
        log_weights = np.log(self.moved(1.0 * first) / self.averaged(1.0 * first))
        pairs, there, back = self._linked_pairs
        rows, columns = rows_of(pairs), pairs.indices
        residuals = np.abs(log_weights[rows] - log_weights[columns] + np.log(there / back))
        worst = [
            (0.0, 0, 0),
            *((residuals[k], rows[k], columns[k]) for k in residuals.argsort()[-1:]),
        ]
        mismatch, x, y = max([*worst, self._worst_jump(log_weights + np.log(self.jumps))])
        if mismatch > structure.BALANCE_TOLERANCE:
            return structure.Balance(None, (int(x), int(y)), float(mismatch))
        return structure.Balance(
            np.exp(log_weights) / np.exp(log_weights).sum(), None, float(mismatch)
        )

    def _worst_jump(self, log_flows: np.ndarray) -> tuple[float, int, int]:
        """The two nodes without a link whose jumps carry the most different flows."""
        pairs, order = self._linked_pairs[0], np.argsort(log_flows)
        ranks = with_values(pairs, np.ones(pairs.nnz))[:, order].sorted_indices()
        # In each row, the least rank that is missing is the number of ranks at their own place.
        rows = rows_of(ranks)
        least = np.bincount(
            rows[ranks.indices == np.arange(ranks.nnz) - ranks.indptr[rows]], minlength=self.nodes
        )
        partners = order[np.minimum(least, self.nodes - 1)]
        excess = np.where(least < self.nodes, log_flows - log_flows[partners], 0)
        node = int(excess.argmax())
        return float(excess[node]), node, int(partners[node])

    def _extreme_eigenvalue(self, apply: Callable[[np.ndarray], np.ndarray], which: str) -> complex:
        from scipy.sparse.linalg import ArpackError, LinearOperator, eigs, eigsh

        operator = LinearOperator((self.nodes, self.nodes), apply, dtype=float)
        first = np.random.default_rng(0).normal(size=self.nodes)
        limits = {
            "v0": first,
            "ncv": 40,
            "maxiter": max(_ARNOLDI_WORK // self.nodes, 3),
            "tol": 1e-10,
        }
        try:
            if which == "LM":
                return complex(max(eigs(operator, 6, **limits)[0], key=abs))
            return complex(eigsh(operator, 1, which=which, **limits)[0][0])
        except ArpackError:
            raise NotConverged("the spectrum of the damped chain") from None

    def second_eigenvalue(self) -> float:
        """In modulus. It is the damping itself if the undamped walk can be trapped in two ways."""
        plain = self.plain
        closed = np.setdiff1d(
            structure.closed_components(plain.matrix, plain.components),
            plain.components[plain.looped],
        )
        if len(closed) > 1:
            return (1 + self.damping) / 2 if self.is_lazy else self.damping
        return abs(self._extreme_eigenvalue(lambda v: self.moved(v - v.sum() * self.pi), "LM"))

    def second_singular_value(self) -> float:
        """Of diag(π)^½·P·diag(π)^−½."""
        roots = np.sqrt(self.pi)

        def squared(vector: np.ndarray) -> np.ndarray:
            image = self.averaged(vector / roots - roots @ vector)
            return np.asarray(self.moved(self.pi * image) / roots + vector)

        return math.sqrt(max(self._extreme_eigenvalue(squared, "LA").real - 1, 0))

    def inner_spectrum(self) -> tuple[float, float]:
        """The second and the last eigenvalue of a reversible chain."""
        (sparse, jump), roots = self.split_discriminant, np.sqrt(self.pi)

        def shifted(vector: np.ndarray, sign: int) -> np.ndarray:
            image = sparse @ vector + jump * (jump @ vector)
            return np.asarray(vector + sign * image - (1 + sign) * roots * (roots @ vector))

        ends = (
            self._extreme_eigenvalue(partial(shifted, sign=sign), "LA").real - 1 for sign in (1, -1)
        )
        return next(ends), -next(ends)
