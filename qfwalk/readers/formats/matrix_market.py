"""Matrix Market files.

scipy.io.mmread is not used: it reads `0,5` and `1/2` by their first digits, and allocates whatever
the header claims.
"""

import re

import numpy as np

from qfwalk.readers.assembly.edges import mirrored, summed
from qfwalk.readers.assembly.found import Edges, Entries
from qfwalk.readers.limits import check_node_count
from qfwalk.readers.reading import ReadOptions, SignedOptions
from qfwalk.readers.tables.numbered import check_count, counts_in, listed_entries, read_numbered
from qfwalk.readers.text.rows import Row, rows_of
from qfwalk.support.errors import QfwalkError, warn

BANNER = re.compile(r"\s*%+\s*MatrixMarket(.*)", re.IGNORECASE)  # Network Repository has one %
_ORIGIN = "a Matrix Market file"


def parse_matrix_market(text: str, options: ReadOptions) -> Entries:
    banner = BANNER.match(text)
    words = set(banner[1].lower().split()) if banner else set()
    if refused := words & {"complex", "hermitian", "vector"}:
        raise QfwalkError(f"its banner says {min(refused)!r}. Give a real matrix.")
    mirror = -1 if "skew-symmetric" in words else int("symmetric" in words)
    rows = rows_of(text, None)
    sizes = next(rows, Row(text.count("\n") + 1, []))
    dense = "array" in words
    example = "ROWS COLUMNS" if dense else "ROWS COLUMNS ENTRIES"
    height, width, *count = counts_in(sizes, sizes.cells, (2,) if dense else (2, 3), example)
    check_node_count(size := max(height, width))
    if height != width and (mirror or not height * width):
        raise QfwalkError(f"its sizes, {height} and {width}, cannot be right. Correct them.")
    labels = np.arange(1, size + 1)
    if dense:
        return Entries(_dense(list(rows), (height, width), mirror, options), labels, _ORIGIN)
    offset = next(rows, Row(0, [], len(text))).offset
    signed = SignedOptions.like(options)
    edges = Edges(*read_numbered(text, offset, range(1, size + 1), signed), labels)
    if count:
        check_count(len(edges.sources), count[0], "entries")
    else:
        warn(f"Line {sizes.line} gives no number of entries, so lost lines would go unnoticed.")
    if (edges.sources >= height).any() or (edges.targets >= width).any():
        raise QfwalkError(f"it has entries beyond its {height} × {width}. Correct those sizes.")
    # One triangle should be stored, but files with both exist.
    matrix = mirrored(edges) if mirror == 1 else summed(edges)
    matrix = matrix - matrix.T if mirror == -1 else matrix
    return Entries(matrix if height == width else matrix[:height, :width], labels, _ORIGIN)


def _dense(
    rows: list[Row], shape: tuple[int, int], mirror: int, options: ReadOptions
) -> np.ndarray:
    size = shape[0]
    if not mirror:
        return listed_entries(rows, size * shape[1], options).reshape(shape, order="F")
    values = listed_entries(rows, size * (size + mirror) // 2, options)
    array = np.zeros(shape)
    upper = np.triu_indices(size, int(mirror < 0))
    array[upper], array.T[upper] = mirror * values, values
    return array
