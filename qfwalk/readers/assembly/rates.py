"""The rate matrix Q of a continuous-time chain becomes P = I + Q/Λ, which has the same π."""

import numpy as np
from scipy.sparse import csr_array, diags_array

from qfwalk.chains.matrices import off_diagonal, tidy, with_values
from qfwalk.readers.assembly.labels import Names
from qfwalk.readers.assembly.rounding import balanced_as_printed, half_units
from qfwalk.readers.messages import counted, quoted
from qfwalk.readers.reading import Reading, ReadOptions
from qfwalk.support.errors import QfwalkError, warn

_LEAST_ROUNDING, _MOST_ROUNDING = 1e-6, 0.02


def is_generator(matrix: csr_array) -> bool:
    """Whether only the diagonal is negative, and the rows or the columns sum to 0."""
    if not (matrix.diagonal() < 0).any() or (off_diagonal(matrix).data < 0).any():
        return False
    return not _rows_off(matrix).any() or not _rows_off(matrix.T.tocsr()).any()


def read_rates(
    matrix: csr_array, labels: Names, options: ReadOptions, origin: str, printed: bool
) -> Reading:
    """Uniformise rates that are not negative off the diagonal. The diagonal may be left out."""
    by_columns = options.columns or _runs_by_columns(matrix, options)
    matrix, axis = (matrix.T.tocsr(), "column") if by_columns else (matrix, "row")
    if (matrix.diagonal() < 0).any() and not options.normalize and (off := _rows_off(matrix)).any():
        first = int(off.argmax())
        raise QfwalkError(
            f"its negative diagonal is that of a rate matrix, but {axis} {quoted(labels[first])} "
            f"sums to {matrix[[first]].sum():.10g}, not 0. Correct it, or pass --normalize to "
            "work the diagonal out from the other rates."
        )
    rates = off_diagonal(matrix)
    if printed:
        rates = balanced_as_printed(rates)
    exits = rates.sum(axis=1)
    # If every state is left equally fast, the least Λ leaves no loop, and P might be periodic.
    uniform = float(exits.max() * (2 if np.allclose(exits, exits.max(), 1e-9, 0) else 1)) or 1.0
    rates.data /= uniform
    stays = 1 - exits / uniform
    chain = tidy(rates + diags_array(np.where(stays > 1e-15, stays, 0)))
    summary = (
        f"{origin}: rate matrix by {axis}s, {counted(len(labels), 'state')}, "
        f"{counted(rates.nnz, 'transition')}, uniformised at rate {uniform:.10g}"
    )
    return Reading(chain, labels, "transition", summary, uniformisation_rate=uniform)


def _rows_off(matrix: csr_array) -> np.ndarray:
    """The rows whose sum is further from 0 than rounding explains."""
    sizes = abs(matrix)
    allowed = with_values(sizes, half_units(sizes.data))
    scale = sizes.sum(axis=1)
    allowed = allowed.sum(axis=1).clip(_LEAST_ROUNDING * scale, _MOST_ROUNDING * scale)
    return np.abs(matrix.sum(axis=1)) > allowed * (1 + 1e-9)


def _runs_by_columns(matrix: csr_array, options: ReadOptions) -> bool:
    if not (matrix.diagonal() < 0).any():
        return False
    flipped = matrix.T.tocsr()
    rows, columns = int(_rows_off(matrix).sum()), int(_rows_off(flipped).sum())
    if rows or columns:
        return columns < rows and (not columns or not options.normalize)
    row_error, column_error = (np.abs(m.sum(axis=1)).max() for m in (matrix, flipped))
    if max(row_error, column_error) > 1e-9 * matrix.max() + 2 * min(row_error, column_error):
        return bool(column_error < row_error)
    if options.read_as is None and (matrix != flipped).nnz:
        warn(
            "Both the rows and the columns sum to 0, and the rates are read by rows. Pass "
            "--columns for the reverse chain, or --read-as rate to confirm rows."
        )
    return False
