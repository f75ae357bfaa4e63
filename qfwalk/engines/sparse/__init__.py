"""The sparse engine: the same block tree, evaluated in the space that the walk really visits."""

from qfwalk.engines.sparse import (  # noqa: F401 (they register their rules)
    backtracking,
    damped,
    hamiltonians,
    nested,
    rules,
    schedules,
)
from qfwalk.engines.sparse.arcs import NeedsGates
from qfwalk.engines.sparse.engine import SparseEngine

__all__ = ["NeedsGates", "SparseEngine"]
