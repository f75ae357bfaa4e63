"""A file that names nodes of a chain, such as the marked ones."""

import re

import numpy as np

from qfwalk.chains.chain import Chain
from qfwalk.readers.arrays import as_table, opened_numbers
from qfwalk.readers.text.content import source_name
from qfwalk.readers.text.numerals import as_integer
from qfwalk.readers.text.rows import Table, split_cells
from qfwalk.support.errors import warn
from qfwalk.support.files import PathLike

_NODE_HEADER = re.compile(
    r"(marked[ _]?)?(nodes?|vertex|vertices|states?|id|labels?|names?)|marked|x"
)


def read_nodes(path: PathLike, chain: Chain) -> tuple[int, ...]:
    """The nodes that a file names, in one column or several to a line."""
    with opened_numbers(path) as opened:
        labels = _node_labels(opened, chain)
    if not labels:
        warn(f"{source_name(path)} names no node, so nothing is marked.")
    known = (label if label in chain.labels else as_integer(label) for label in labels)
    return tuple(sorted(set(map(chain.labels.index, known))))


def _node_labels(opened: str | Table | np.ndarray, chain: Chain) -> list[str]:
    rows = list(as_table(opened).rows())
    if rows and not any(cell in chain.labels for cell in rows[0].cells):
        names = [cell.casefold() for cell in reversed(rows[0].cells)]
        # Columns are counted from the right, as row names may have no header.
        if back := next((k for k, name in enumerate(names, 1) if _NODE_HEADER.fullmatch(name)), 0):
            return [row.cell(max(len(row.cells) - back, 0)) for row in rows[1:]]
    labels = []
    if isinstance(opened, str):  # a label may hold a separator, or look like a comment
        lines = [(line, _plain_labels(line, chain)) for line in opened.split("\n")]
        labels = [label for _, plain in lines for label in plain]
        rows = list(as_table("\n".join("" if plain else line for line, plain in lines)).rows())
    return labels + [cell for row in rows for cell in row.filled]


def _plain_labels(line: str, chain: Chain) -> list[str]:
    """The labels of a line that is one label, or labels with commas between. Otherwise none."""
    if line.strip() in chain.labels:
        return [line.strip()]
    cells = [cell for cell in split_cells(line, ",") if cell]
    return cells if all(cell in chain.labels for cell in cells) else []
