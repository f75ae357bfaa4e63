"""Ising models, QUBOs and Max-Cut instances, all as the Ising model of the same minima."""

from typing import Literal

import numpy as np
from scipy.sparse import csr_array, diags_array, triu

from qfwalk.chains.ising import MOST_SPINS, Ising
from qfwalk.chains.matrices import off_diagonal
from qfwalk.readers.assembly.edges import edges_of, mirrored
from qfwalk.readers.assembly.found import Edges, Entries
from qfwalk.readers.assembly.labels import in_node_order
from qfwalk.readers.files import open_file, parse_opened
from qfwalk.readers.formats.spin_terms import Terms, matrix_terms, parse_terms
from qfwalk.readers.messages import counted, naming
from qfwalk.readers.reading import Reading, ReadOptions, SignedOptions
from qfwalk.readers.text.content import source_name
from qfwalk.readers.text.numerals import check_summable
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.support.files import PathLike

Sense = Literal["min", "max"]
SPIN_PREFIXES = ("ising:", "qubo:", "maxcut:")


def read_spin_model(
    prefix: str, path: PathLike, beta: float, options: ReadOptions, sense: Sense | None = None
) -> tuple[Ising, str]:
    """The model, and a line that says how it was read. Bit i of a state is x_i = (1 − s_i)/2."""
    name = source_name(path)
    with naming(name):
        if prefix == "maxcut:":
            model, kind = _from_cut(_cut_weights(path, options), beta), "a Max-Cut instance"
        else:
            terms = parse_terms(*open_file(path, options), prefix == "qubo:")
            _check_size(terms.matrix.shape[0])
            check_summable(terms.matrix.data)
            if prefix == "ising:":
                model, kind = _model(terms.matrix, beta), "an Ising model"
            else:
                sense = _sense(terms, sense)
                model, kind = _from_qubo(terms.matrix, sense, beta), f"a QUBO to {sense}imise"
    couplings = counted(sum(map(len, model.couplings)) // 2, "coupling")
    return model, f"Read {name} as {kind} of {counted(model.spins, 'spin')} and {couplings}."


def _check_size(spins: int) -> None:
    if not 0 < spins <= MOST_SPINS:
        raise QfwalkError(f"it has {spins} spins. Give from 1 to {MOST_SPINS}.")


def _model(
    terms: csr_array,
    beta: float,
    offset: float = 0.0,
    objective: Literal["energy", "qubo", "qubo-max", "cut"] = "energy",
) -> Ising:
    """`terms` has the fields on its diagonal, and each coupling once."""
    pairs = off_diagonal(csr_array(terms + terms.T))
    rows = (slice(start, end) for start, end in zip(pairs.indptr, pairs.indptr[1:], strict=False))
    couplings = (
        dict(zip(pairs.indices[r].tolist(), pairs.data[r].tolist(), strict=True)) for r in rows
    )
    return Ising(tuple(couplings), tuple(terms.diagonal().tolist()), beta, offset, objective)


def _sense(terms: Terms, asked: Sense | None) -> Sense:
    if asked is None and terms.sense is None:
        warn(
            "The QUBO is minimised, as in the Biq Mac library, with each pair standing for both "
            "Q_ij and Q_ji. Pass --sense max for MQLib's files, or --sense min to confirm."
        )
    return asked or terms.sense or "min"


def _from_qubo(terms: csr_array, sense: Sense, beta: float) -> Ising:
    """x_i = (1 − s_i)/2 and x_i·x_j = (1 − s_i − s_j + s_i·s_j)/4, and E has a minus sign."""
    terms = terms if sense == "min" else -terms
    linear, pairs = terms.diagonal(), off_diagonal(terms)
    fields = linear / 2 + (pairs.sum(axis=0) + pairs.sum(axis=1)) / 4
    offset = float(linear.sum() / 2 + pairs.sum() / 4)
    spins = csr_array(diags_array(fields) - pairs / 4)
    return _model(spins, beta, offset, "qubo" if sense == "min" else "qubo-max")


def _cut_weights(path: PathLike, options: ReadOptions) -> csr_array:
    """The symmetric weights of a graph in any format, which may be negative."""
    found = parse_opened(*open_file(path, SignedOptions.like(options)))
    if isinstance(found, Entries):
        found = edges_of(matrix_terms(found.array), found.origin)
    _check_size(len(found.labels))
    weights = None if options.unweighted else found.weights
    edges = Edges(found.sources, found.targets, weights, found.labels, multigraph=found.multigraph)
    if weights is not None:
        check_summable(weights)
    return in_node_order(Reading(mirrored(edges), edges.labels, "graph", "")).matrix


def _from_cut(weights: csr_array, beta: float) -> Ising:
    """An edge adds w·(1 − s_i·s_j)/2 to the cut, and E + offset is minus the cut."""
    pairs = csr_array(triu(weights, 1))
    return _model(-pairs / 2, beta, -float(np.sum(pairs.data)) / 2, "cut")
