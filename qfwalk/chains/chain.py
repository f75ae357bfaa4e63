"""A Markov chain with its labels. Nothing is listed until somebody asks for it."""

import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np
from scipy.sparse import csc_array, csr_array, diags_array

from qfwalk.chains import solvers, structure, transitions
from qfwalk.chains.families import BiasedCycle, Family, Lattice
from qfwalk.chains.labels import Labels
from qfwalk.chains.matrices import is_symmetric, tidy
from qfwalk.chains.transitions import WalkKind
from qfwalk.support.errors import QfwalkError
from qfwalk.support.memory import require_memory

_MOST_LISTED_ARCS = 2**28
_MOST_PRINTED_FAMILY_NODES = 2**16
BYTES_PER_ARC = 48
_EXACT_BALANCE = 1e-10


class Chain:
    """A finite Markov chain. Make one with `qfwalk.load`.

    Public: `name`, `nodes`, `arcs`, `walk`, `matrix` (P, row-stochastic), `discriminant`,
    `stationary`, `irreducible`, `reversible`, `period`, `labels[i]` and `labels.index(label)`.
    """

    def __init__(
        self,
        name: str,
        source: csr_array | Family,
        labels: Labels | None = None,
        *,
        is_graph: bool = True,
        walk: WalkKind | None = None,
        summary: str = "",
    ) -> None:
        is_graph = is_graph and (not isinstance(source, Family) or source.is_graph)
        self.name, self.source, self.is_graph, self.summary = name, source, is_graph, summary
        self.nodes: int = source.size if isinstance(source, Family) else int(source.shape[0])
        """The number of nodes."""
        self.labels = Labels(self.nodes) if labels is None else labels
        """The names of the nodes: `labels[i]` is one, and `labels.index(label)` leads back."""
        self.requested_walk = walk
        self.walk: WalkKind = walk or "simple"
        """The rule by which the graph's weights became transition probabilities."""
        self.looped = np.zeros(0, dtype=np.int64)
        """The nodes with no way out, which were given a loop that the source lacks."""
        self.coordinates: np.ndarray | None = None
        """A row (x, y) for each node, where the source has its own."""
        self.uniformisation_rate: float | None = None
        """For a chain made from a rate matrix: its steps for each unit of time."""
        self.recipe: dict[str, object] = {}
        """The config keys that load this chain again."""
        if not is_graph and self.walk in ("bounded", "max-entropy"):
            raise QfwalkError(
                f"--walk {walk} makes a chain from a graph, and {name} is a chain already. "
                "Use --walk simple or --walk lazy."
            )
        self._siblings: dict[WalkKind, Chain] = {self.walk: self}

    def with_walk(self, walk: WalkKind) -> "Chain":
        """Another walk on the same graph."""
        if walk not in self._siblings:
            sibling = self._sibling(walk)
            sibling.recipe, sibling.looped = self.recipe, self.looped
            sibling.coordinates = self.coordinates
            sibling.uniformisation_rate = self.uniformisation_rate
            self._siblings[walk] = sibling
        return self._siblings[walk]

    def _sibling(self, walk: WalkKind) -> "Chain":
        return Chain(
            self.name,
            self.source,
            self.labels,
            is_graph=self.is_graph,
            walk=walk,
            summary=self.summary,
        )

    @property
    def _walk_in_effect(self) -> WalkKind:
        if isinstance(self.source, Family) and self.source.regular:
            return "lazy" if self.walk in ("lazy", "bounded") else "simple"
        return self.walk

    @property
    def is_lazy(self) -> bool:
        """Whether this is (I + P)/2 for the P of `with_walk("simple")`."""
        return self._walk_in_effect == "lazy"

    @property
    def family(self) -> Family | None:
        """The family, where its closed forms describe this chain or its non-lazy form."""
        return self.symbolic if self.symbolic and self.symbolic.reversible else None

    @property
    def symbolic(self) -> Family | None:
        """Like `family`, but reversible or not: enough for counting and for a circuit."""
        applies = self._walk_in_effect in ("simple", "lazy")
        return self.source if isinstance(self.source, Family) and applies else None

    @property
    def lattice(self) -> Lattice | None:
        return self.source.lattice if isinstance(self.source, Family) else None

    @property
    def layout(self) -> np.ndarray | None:
        """A row (x, y) for each node, from the file or the family."""
        if self.coordinates is None and isinstance(self.source, Family):
            return self.source.coordinates()
        return self.coordinates

    @property
    def listable(self) -> bool:
        return not isinstance(self.source, Family) or self.source.arcs <= _MOST_LISTED_ARCS

    @property
    def printable(self) -> bool:
        """Whether output may hold a value for every node."""
        return self.symbolic is None or self.nodes <= _MOST_PRINTED_FAMILY_NODES

    @cached_property
    def arcs(self) -> int:
        """The number of non-zero entries of P."""
        family = self.symbolic
        if family is None or (family.has_loops and self.printable):
            return int(self.matrix.nnz)
        return family.arcs + self.nodes * (self.is_lazy and not family.has_loops)

    @property
    def product_cost(self) -> int:
        """The multiplications in one call of `moved`."""
        return self.arcs

    def moved(self, chances: np.ndarray) -> np.ndarray:
        """A distribution after one step of the chain."""
        return np.asarray(self._backwards @ chances)

    @cached_property
    def _backwards(self) -> csc_array | csr_array:
        return self.matrix.T

    def averaged(self, values: np.ndarray) -> np.ndarray:
        """At each node, the mean of these values one step later."""
        return np.asarray(self.matrix @ values)

    @property
    def sparse_matrix(self) -> csr_array:
        """P for solvers. A damped chain's jumps pass through one more node, which takes no time."""
        return self.matrix

    @cached_property
    def degree_bound(self) -> int:
        """The most neighbours that a node has."""
        if isinstance(self.source, Family):
            return self.source.max_degree
        return int(np.diff(self.source.indptr).max())

    def _weights(self) -> csr_array:
        if not isinstance(self.source, Family):
            return self.source
        self.require_listable()
        return self.source.weights()

    def require_listable(self) -> None:
        cure = (
            "Use a smaller chain. Only `compile` and `estimate` do without a list, and only for "
            "simple and lazy walks on the families that have a circuit of their own, such as "
            "cycles, grids, tori, trees and hypercubes."
        )
        if isinstance(self.source, Family):
            require_memory(self.source.arcs * BYTES_PER_ARC, f"Listing {self.name}", cure)
        if not self.listable:
            raise QfwalkError(f"{self.name} has too many arcs to list. {cure}")

    @cached_property
    def graph(self) -> csr_array:
        """The edge weights; for a chain that is no graph, its own transition matrix."""
        return self._weights()

    @cached_property
    def matrix(self) -> csr_array:
        """P, whose row x holds the chance of each step from node x."""
        weights, walk = self._weights(), self._walk_in_effect
        if walk == "bounded":
            return transitions.bounded(weights)
        if walk == "max-entropy":
            if not is_symmetric(weights) or structure.strong_components(weights).any():
                raise QfwalkError(
                    "The maximal-entropy walk and the adjacency Hamiltonian need a connected, "
                    f"undirected graph, and {self.name} is not one. Use --largest-component for "
                    "a disconnected graph, another --walk or --hamiltonian, or evolve --gamma."
                )
            return transitions.max_entropy(weights)
        matrix = transitions.simple(weights)
        if not matrix.data.all():
            matrix = tidy(matrix.copy())
        return transitions.lazy(matrix) if walk == "lazy" else matrix

    @cached_property
    def discriminant(self) -> csr_array:
        """D = √(P ∘ Pᵀ). It is symmetric, and has the eigenvalues of P if P is reversible."""
        if self.family is not None and self.family.regular:
            return self.matrix
        return transitions.discriminant(self.matrix)

    @cached_property
    def components(self) -> np.ndarray:
        """The strongly connected component of each node."""
        return structure.strong_components(self.matrix)

    @property
    def irreducible(self) -> bool:
        """Whether every node can be reached from every other."""
        return self.symbolic is not None or not self.components.any()

    @cached_property
    def period(self) -> int | None:
        """The greatest common divisor of the lengths of all round trips; None if reducible."""
        if self.symbolic is not None:
            return 1 if self.is_lazy else self.symbolic.period
        return structure.period(self.matrix) if self.irreducible else None

    def sides(self, nodes: Sequence[int]) -> list[int]:
        """The side, 0 or 1, of each of these nodes of a bipartite chain."""
        if self.symbolic is not None:
            return [self.symbolic.side(node) for node in nodes]
        return [int(depth) % 2 for depth in structure.depths(self.matrix)[list(nodes)]]

    @cached_property
    def balance(self) -> structure.Balance:
        if self.family is not None:
            self.require_listable()
            return structure.Balance(self.family.stationary())
        if isinstance(self.symbolic, BiasedCycle):
            one_way = (1, 0) if self.symbolic.forward == 0 else (0, 1)
            return structure.Balance(None, one_way, self.symbolic.imbalance())
        return structure.detailed_balance(self.matrix, self.components)

    @property
    def reversible(self) -> bool:
        """Whether some positive weights w have w_x·P_xy = w_y·P_yx: detailed balance."""
        return self.family is not None or self.balance.weights is not None

    def require_reversible(self, algorithm: str) -> None:
        if self.family is not None or self.balance.broken_arc is None:
            return
        x, y = self.labels.of(self.balance.broken_arc)
        how = "it has no reverse"
        if self.balance.mismatch < math.inf:
            mismatch = self.balance.mismatch
            ratio = f"{math.exp(mismatch):.7g}" if mismatch < 700 else "over 1e+304"
            how = f"a cycle through it is {ratio} times as likely one way as the other"
        raise QfwalkError(
            f"{algorithm} needs a reversible chain, and the edge {x!r} → {y!r} breaks detailed "
            f"balance: {how}. If that is rounding, --reversible averages the chain with its time "
            "reversal. `walk` and `search --method mnrs` take it as it is."
        )

    def require_irreducible(self, algorithm: str) -> None:
        if not self.irreducible:
            raise QfwalkError(
                f"{algorithm} needs a connected chain, and {self.name} has "
                f"{self.components.max() + 1} components, so its spectral gap is zero or π is "
                "not positive. Use --largest-component."
            )

    @cached_property
    def stationary(self) -> np.ndarray | None:
        """π, or None where it is not unique."""
        if self.symbolic is not None and not self.reversible:
            self.require_listable()
            return self.symbolic.stationary()
        if self.irreducible and self.balance.mismatch < _EXACT_BALANCE:
            return self.balance.weights
        closed = structure.closed_components(self.matrix, self.components)
        if len(closed) > 1:
            return None
        members = np.flatnonzero(self.components == closed[0])
        weights = np.zeros(self.nodes)
        weights[members] = solvers.stationary_of_irreducible(self.matrix[members][:, members])
        return weights

    @property
    def pi(self) -> np.ndarray:
        """`stationary`, for callers that cannot do without it."""
        if self.stationary is None:
            raise QfwalkError(f"{self.name} has no unique π. Use --largest-component.")
        return self.stationary

    def reversal(self) -> csr_array:
        """P*, the chain run backwards in time."""
        return tidy(diags_array(1 / self.pi) @ self.matrix.T @ diags_array(self.pi))

    def stationary_at(self, node: int) -> float | None:
        return self.symbolic.stationary_at(node) if self.symbolic else float(self.pi[node])

    def __repr__(self) -> str:
        return f"Chain({self.name!r}, nodes={self.nodes}, arcs={self.arcs}, walk={self.walk!r})"

    def _repr_html_(self) -> str:
        from html import escape

        facts = f"{self.nodes:,} nodes, {self.arcs:,} arcs, {self.walk} walk"
        return f"<p><b>{escape(self.name)}</b>: {facts}<br><i>{escape(self.summary)}</i></p>"
