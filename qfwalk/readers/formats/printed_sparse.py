"""Sparse matrices as MATLAB and SciPy print them."""

import re

import numpy as np

from qfwalk.readers.assembly.edges import summed
from qfwalk.readers.assembly.found import Edges, Entries
from qfwalk.readers.limits import MOST_NODES, check_node_count
from qfwalk.readers.reading import ReadOptions, SignedOptions
from qfwalk.readers.tables.numbered import check_count, read_numbered
from qfwalk.support.errors import QfwalkError

PRINTED_SPARSE = re.compile(
    r"\s*+(?:\w+ =\s*+)?(?:<.*\s+with (?P<count>\d+) stored elements and shape "
    r"\((?P<size>\d+), \d+\)>\s+Coords\s+Values\s*+)?"
    r"(?=\(\d+,(?P<gap> ?)\d+\)[ \t]+-?[\d.])"
)


def parse_printed_sparse(text: str, options: ReadOptions) -> Entries:
    """Lines of `(i, j) value`. SciPy counts from 0, and MATLAB, with no space, from 1."""
    if (heading := PRINTED_SPARSE.match(text)) is None:
        raise QfwalkError("it has no lines '(i, j) value'. Name another format with --format.")
    first = 0 if heading["gap"] else 1
    body = "\n" * heading[0].count("\n") + re.sub(
        r"\((\d+), ?(\d+)\)", r"\1 \2", text[heading.end() :]
    )
    if re.search(r"^\s*:\s+:", body, re.MULTILINE):
        raise QfwalkError("the printout left entries out. Save them with scipy.sparse.save_npz.")
    nodes = range(first, first + int((heading["size"] or str(MOST_NODES))[:20]))
    sources, targets, weights = read_numbered(body, 0, nodes, SignedOptions())
    size = nodes.stop if heading["size"] else int(np.max([sources, targets], initial=0)) + 1
    check_node_count(size)
    check_count(len(sources), int((heading["count"] or str(len(sources)))[:20]), "entries")
    labels = np.arange(first, first + size)
    return Entries(
        summed(Edges(sources, targets, weights, labels)), labels, "a printed sparse matrix"
    )
