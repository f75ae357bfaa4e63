"""A square matrix holds weights, probabilities or rates, by rows or by columns."""

from typing import Any

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.matrices import off_diagonal, tidy, with_values
from qfwalk.chains.transitions import simple
from qfwalk.readers.assembly.found import Entries
from qfwalk.readers.assembly.labels import Names
from qfwalk.readers.assembly.rates import is_generator, read_rates
from qfwalk.readers.assembly.rounding import balanced_as_printed, without_negative_noise
from qfwalk.readers.limits import SMALLER, check_node_count
from qfwalk.readers.messages import counted, quoted
from qfwalk.readers.reading import Reading, ReadOptions
from qfwalk.readers.text.numerals import check_summable, is_weight, not_a_weight
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.support.memory import require_memory

_EXACT = 1e-9
_LEAST_ROUNDING, _MOST_ROUNDING = 1e-3, 0.02
_NEAR = 0.2
_TOTALS = (1, 100)  # probabilities, and percents without their sign


def read_entries(entries: Entries, options: ReadOptions) -> Reading:
    matrix = _checked_copy(entries.array)
    labels = np.arange(matrix.shape[0]) if entries.labels is None else entries.labels
    origin = entries.origin
    if options.weight is not None:
        warn("--weight has no effect: the entries of a matrix are its weights.")
    matrix = without_negative_noise(matrix)
    if options.unweighted:
        matrix.data[np.isfinite(matrix.data)] = 1
    elif options.read_as is None and entries.holds:
        options = options.model_copy(update={"read_as": entries.holds})
    rates = options.read_as == "rate" or (options.read_as is None and matrix.diagonal().min() < 0)
    _check_entries(matrix, labels, rates)
    if rates:
        return read_rates(matrix, labels, options, origin, entries.printed)
    flipped = matrix.T.tocsr()
    symmetric = _is_symmetric(matrix, flipped)
    if _is_graph(matrix, flipped, symmetric, options):
        matrix = matrix.maximum(flipped) if symmetric else flipped if options.columns else matrix
        return Reading(
            matrix, labels, "graph", f"{origin}: {describe_graph(matrix, not symmetric)}"
        )
    by_columns = options.columns or (not symmetric and _runs_by_columns(matrix, flipped, options))
    matrix, axis = (flipped, "column") if by_columns else (matrix, "row")
    total = _total(matrix)
    stored, matrix = matrix, _normalized(matrix.copy(), labels, axis, total, options)
    if entries.printed and matrix.nnz == stored.nnz:
        balanced = balanced_as_printed(stored)
        matrix = matrix if balanced is stored else simple(balanced)
    summary = (
        f"{origin}: transition matrix by {axis}s{', in percent' if total == 100 else ''}, "
        f"{counted(len(labels), 'state')}, {counted(matrix.nnz, 'transition')}"
    )
    return Reading(matrix, labels, "transition", summary)


def describe_graph(matrix: csr_array, directed: bool) -> str:
    links = matrix.nnz if directed else (matrix.nnz + int(np.count_nonzero(matrix.diagonal()))) // 2
    return (
        f"{'' if directed else 'un'}directed {'un' if (matrix.data == 1).all() else ''}weighted "
        f"graph, {counted(matrix.shape[0], 'node')}, "
        f"{counted(links, 'arc' if directed else 'edge')}"
    )


def entry_at(matrix: csr_array, position: int) -> tuple[int, int]:
    """The row and column of `matrix.data[position]`."""
    return int(np.searchsorted(matrix.indptr, position, "right")) - 1, int(matrix.indices[position])


def row_total(matrix: csr_array) -> int | None:
    """1 or 100, if each row sums to that but for rounding."""
    return next((total for total in _TOTALS if _rows_summing_to(matrix, total).all()), None)


def _checked_copy(array: Any) -> csr_array:
    if array.ndim != 2 or array.shape[0] != array.shape[1]:
        raise QfwalkError(
            f"its shape is {array.shape}, which is not square. "
            "Give a matrix with one row and one column for each node."
        )
    check_node_count(array.shape[0])
    dense = isinstance(array, np.ndarray)
    if array.dtype.kind == "c" and not (array if dense else array.tocoo().data).imag.any():
        array = array.real
    if array.dtype.kind not in "biuf":
        raise QfwalkError(f"its entries are of type {array.dtype}. Give real numbers.")
    require_memory(48 * int(np.count_nonzero(array) if dense else array.nnz), "it", SMALLER)
    if array.dtype == np.float16:
        array = array.astype(float)  # scipy has no sparse half precision
    return tidy(csr_array(array, dtype=float, copy=True))


def _check_entries(matrix: csr_array, labels: Names, rates: bool) -> None:
    finite = np.isfinite(matrix.data).all()
    if finite:
        check_summable(matrix.data)
    checked = off_diagonal(matrix) if rates and finite else matrix
    if not (bad := ~is_weight(checked.data, signed=not finite)).any():
        return
    if finite and is_generator(-matrix):
        raise QfwalkError(
            "it has the signs and sums of a Laplacian, negative off the diagonal. Give the "
            "adjacency matrix, or change every sign for a rate matrix."
        )
    if finite and is_generator(matrix):
        raise QfwalkError("it has the negative diagonal of a rate matrix. Pass --read-as rate.")
    row, column = entry_at(checked, int(bad.argmax()))
    place = f"row {quoted(labels[row])}, column {quoted(labels[column])}"
    raise not_a_weight(place, matrix[row, column])


def _is_symmetric(matrix: csr_array, flipped: csr_array) -> bool:
    return (
        np.array_equal(matrix.indptr, flipped.indptr)
        and np.array_equal(matrix.indices, flipped.indices)
        and np.allclose(matrix.data, flipped.data, rtol=1e-12, atol=0)
    )


def _rows_summing_to(matrix: csr_array, total: int) -> np.ndarray:
    """Allow each entry half a unit in its last decimal place, and the row no more than 2%."""
    shares = matrix.data / total
    slack = np.full(len(shares), 5e-5)
    for places in (3, 2):
        slack[np.abs(shares - np.minimum(shares, 2).round(places)) < 1e-12] = 0.5 / 10**places
    allowed = with_values(matrix, slack).sum(axis=1)
    allowed = allowed.clip(_LEAST_ROUNDING, _MOST_ROUNDING)
    return np.abs(matrix.sum(axis=1) / total - 1) <= allowed + _EXACT


def _total(matrix: csr_array) -> int:
    return 100 if abs(np.median(matrix.sum(axis=1)) / 100 - 1) <= _NEAR else 1


def _is_graph(matrix: csr_array, flipped: csr_array, symmetric: bool, options: ReadOptions) -> bool:
    if options.read_as:
        return options.read_as == "graph"
    if options.columns or options.normalize:
        return False
    if (matrix.data == 1).all():
        return True
    if not symmetric:
        return not (_resembles_chain(matrix) or _resembles_chain(flipped))
    fitting = _rows_summing_to(matrix, 1)
    if fitting.all():
        return False
    # Weight matrices seldom have a diagonal, so one with sums near 1 is a chain gone wrong.
    near = fitting.mean() > 0.5 or (np.abs(matrix.sum(axis=1) - 1) <= _NEAR).all()
    return not (near and matrix.diagonal().any() and (matrix.data < 1).any())


def _resembles_chain(matrix: csr_array) -> bool:
    """Whether the rows were meant to sum to 1 or 100, even if some do not."""
    sums = matrix.sum(axis=1)
    filled = sums > 0
    fractional = bool((matrix.data % 1).any())
    if matrix.data.max() <= 1 and np.median(sums[filled]) <= 1.5:
        return True
    if fractional and _rows_summing_to(matrix, 1)[filled].mean() >= 0.5:
        return True
    if _rows_summing_to(matrix, 100)[filled].mean() >= 0.5:
        return True
    return fractional and bool((np.abs(sums[filled] / 100 - 1) <= _NEAR).all())


def _misfit(matrix: csr_array) -> tuple[int, bool]:
    """How many rows are far off, and whether any is off at all."""
    total = _total(matrix)
    inexact = np.abs(matrix.sum(axis=1) / total - 1).max() > _EXACT
    return int((~_rows_summing_to(matrix, total)).sum()), bool(inexact)


def _runs_by_columns(matrix: csr_array, flipped: csr_array, options: ReadOptions) -> bool:
    rows, columns = _misfit(matrix), _misfit(flipped)
    if options.normalize:
        if rows[0] and not columns[0]:
            warn("The columns already sum to 1, but --normalize divides rows. See --columns.")
        return False
    if rows == columns and not rows[0] and options.read_as is None:
        warn(
            "Both the rows and the columns sum to 1, and the matrix is read by rows. Pass "
            "--columns for the reverse chain, or --read-as transition to confirm rows."
        )
    if rows[0] and columns[0]:  # it will be refused, and should be for the likelier fault
        return 2 * columns[0] < min(rows[0], matrix.shape[0])
    return columns < rows


def _normalized(
    matrix: csr_array, labels: Names, axis: str, total: int, options: ReadOptions
) -> csr_array:
    sums = matrix.sum(axis=1)
    error = np.abs(sums / total - 1)
    if not options.normalize:
        far = ~_rows_summing_to(matrix, total)
        first = int(far.argmax() if far.any() else error.argmax())
        example = f"{axis} {quoted(labels[first])} sums to {sums[first]:.10g}"
        if far.any():
            raise QfwalkError(
                f"{example}, not {total}, which is more than rounding explains "
                f"({int(far.sum())} of {counted(len(sums), axis)}). "
                "Correct it, or pass --normalize to "
                + (f"divide each {axis} by its sum" if sums[first] else "make the state absorbing")
                + ("" if options.read_as else ", or --read-as graph if these are edge weights")
                + ("." if matrix.diagonal().any() else ", or --read-as rate if they are rates.")
            )
        if error[first] > _EXACT:
            warn(
                f"Renormalised {counted(int((error > _EXACT).sum()), axis)} off by rounding; "
                f"at worst, {example}."
            )
    matrix.data /= np.repeat(sums, np.diff(matrix.indptr))
    matrix.eliminate_zeros()  # a quotient may underflow
    empty = np.flatnonzero(sums == 0)
    if empty.size:
        warn(
            f"Found {counted(empty.size, f'empty {axis}')}, such as {quoted(labels[empty[0]])}. "
            "A state with no way out is made absorbing."
        )
        matrix = matrix + csr_array((np.ones(empty.size), (empty, empty)), shape=matrix.shape)
    return matrix
