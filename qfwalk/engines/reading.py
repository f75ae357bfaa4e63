"""The values that a readout takes, in a final state or in shots, as outcomes."""

from collections.abc import Iterable

import numpy as np

from qfwalk.blocks.nodes import Readout
from qfwalk.blocks.program import Program
from qfwalk.engines.base import Outcome
from qfwalk.support.memory import require_memory

NEGLIGIBLE = 1e-28
"""A probability below this is rounding error."""


_WIDEST_INT64 = 62


def codes_of(readout: Readout, values: Iterable[int]) -> np.ndarray:
    wide = len(readout.qubits) > _WIDEST_INT64
    return np.array(list(values), dtype=object if wide else np.int64)


def by_outcome(readout: Readout, codes: np.ndarray, *columns: np.ndarray) -> list[np.ndarray]:
    """Each column, which has a number for each code, added up over the codes of each outcome.

    A code that stands for no outcome is left out. Noise can give one, and that shot has failed.
    """
    require_memory(
        16 * len(columns) * readout.size, "A value for each node", "Use a smaller chain."
    )
    outcomes = np.asarray(readout.decode(codes) if len(codes) else [], dtype=np.int64)
    valid = outcomes >= 0
    sums = (np.bincount(outcomes[valid], column[valid], readout.size) for column in columns)
    return [each.astype(float, copy=False) for each in sums]


def outcome_of_codes(
    program: Program, codes: np.ndarray, chances: np.ndarray, amplitudes: np.ndarray
) -> Outcome:
    """Decode the values that the readout takes when every flag is 0.

    `chances` are their probabilities, and `amplitudes` those with every other qubit at 0 too.
    """
    readout = program.readout
    if program.unread or program.body.system != readout.qubits:
        return Outcome(by_outcome(readout, codes, chances)[0])
    totals, real, imaginary, squares = by_outcome(
        readout, codes, chances, amplitudes.real, amplitudes.imag, np.abs(amplitudes) ** 2
    )
    # An outcome may be an equal superposition of many codes, as a subset is of its orderings.
    return Outcome(totals, np.sign(real + 1j * imaginary) * np.sqrt(squares))
