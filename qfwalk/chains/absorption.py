"""Where and when a chain that is not irreducible settles."""

from typing import NamedTuple

import numpy as np

from qfwalk.chains import structure
from qfwalk.chains.chain import Chain
from qfwalk.chains.solvers import solve_absorbed
from qfwalk.support.errors import QfwalkError

_MOST_PROBABILITIES = 2 * 10**6


class Absorption(NamedTuple):
    """A closed class is a set of states that is never left, such as one absorbing state."""

    transient: np.ndarray
    """The states outside every closed class."""
    times: np.ndarray
    """The expected steps from each until it enters a closed class."""
    entrances: np.ndarray
    """The states at which a closed class can be entered."""
    chances: np.ndarray
    """`chances[t, e]`: that the walk from `transient[t]` enters at `entrances[e]`."""


def is_transient(chain: Chain) -> np.ndarray:
    return ~np.isin(chain.components, structure.closed_components(chain.matrix, chain.components))


def absorption(chain: Chain) -> Absorption | None:
    """None if no state is transient. It solves (I − Q)·x = 1 and (I − Q)·B = R."""
    if chain.irreducible:
        return None
    closed = ~is_transient(chain)
    transient = np.flatnonzero(~closed)
    if not len(transient):
        return None
    rows = chain.matrix[transient]
    entrances = np.unique(rows.indices[closed[rows.indices]])
    if len(transient) * len(entrances) > _MOST_PROBABILITIES:
        raise QfwalkError(
            f"{len(transient):,} transient states and {len(entrances):,} ways to end are too many "
            "to list. Ask for one passage with --start and --marked."
        )
    exits = rows[:, entrances].toarray()
    loads = np.column_stack([np.ones(len(transient)), exits])
    solved = solve_absorbed(rows[:, transient], exits.sum(axis=1), loads, "absorption")
    return Absorption(transient, solved[:, 0], entrances, solved[:, 1:].clip(0, 1))
