"""Whether a matrix that is known only roughly could be in detailed balance."""

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains import structure
from qfwalk.chains.matrices import rows_of, with_values

_MOST_SWEEPS = 500
_EXACT = 1e-12


def balanced_within(matrix: csr_array, slack: np.ndarray) -> csr_array | None:
    """A matrix in detailed balance whose stored entries are each within `slack` of these.

    None if the matrix is in balance already, or if no such matrix is found. Balance asks for
    weights with w_x·M_xy = w_y·M_yx. Each pair of entries confines log w_y − log w_x to an
    interval, and Bellman–Ford sweeps from the least-squares weights settle these constraints.
    """
    rows, columns = rows_of(matrix), matrix.indices
    positions = with_values(matrix, np.arange(1.0, matrix.nnz + 1))
    back = np.asarray(positions[columns, rows], dtype=int) - 1
    if (back < 0).any() or (slack >= matrix.data).any():
        return None
    if structure.detailed_balance(matrix, structure.strong_components(matrix)).mismatch < _EXACT:
        return None
    logs, low, high = (np.log(matrix.data + sign * slack) for sign in (0, -1, 1))
    spread = np.maximum(high - low, _EXACT)
    log_weight = _least_squares(rows, columns, logs - logs[back], spread + spread[back])
    for _ in range(_MOST_SWEEPS):
        ceiling = log_weight[rows] + high - low[back]
        if (log_weight[columns] <= ceiling + _EXACT).all():
            break
        np.minimum.at(log_weight, columns, ceiling)
    else:
        return None
    # Each entry takes a share of its pair's mismatch in proportion to its own uncertainty.
    mismatch = log_weight[rows] + logs - log_weight[columns] - logs[back]
    room = np.maximum(np.where(mismatch > 0, logs - low, high - logs), _EXACT)
    return with_values(matrix, np.exp(logs - mismatch * room / (room + room[back])))


def _least_squares(
    rows: np.ndarray, columns: np.ndarray, differences: np.ndarray, errors: np.ndarray
) -> np.ndarray:
    """The values v for which v[column] − v[row] best fits each difference."""
    from scipy.sparse.linalg import lsqr

    trust = errors.min() / errors
    arcs = np.tile(np.arange(len(rows)), 2)
    system = csr_array((np.append(trust, -trust), (arcs, np.append(columns, rows))))
    return lsqr(system, trust * differences, atol=1e-14, btol=1e-14, iter_lim=_MOST_SWEEPS)[0]
