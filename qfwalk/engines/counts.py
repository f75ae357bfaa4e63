"""Counts of the register `result`, read back as outcomes."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from qfwalk.blocks.program import Program
from qfwalk.engines.base import Outcome
from qfwalk.engines.reading import by_outcome, codes_of

Counts = Mapping[int, int]
"""The shots for each value of the register. Bit k of a value is `program.measured[k]`."""

_NOISE_SHARES = (0.01, 0.03, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 1.0)


def mirrored(counts: Counts, width: int) -> Counter[int]:
    """The same shots, with their bits in the other order."""
    return Counter({int(f"{value:0{width}b}"[::-1], 2): n for value, n in counts.items()})


def outcome_of_counts(program: Program, counts: Counts) -> Outcome:
    """The readout has the low bits and the flags the high ones, which must all be 0."""
    readout, shots = program.readout, sum(counts.values())
    passed = {value: n for value, n in counts.items() if not value >> len(readout.qubits)}
    seen = np.array(list(passed.values()), dtype=float)
    (totals,) = by_outcome(readout, codes_of(readout, passed), seen)
    return Outcome(totals / shots, shots=shots)


def misfit(program: Program, seen: Outcome, ideal: Outcome) -> float:
    """How badly the shots fit the ideal circuit, with whatever share of random bits suits them.

    That is their number times the relative entropy, over the outcomes and failure.
    """
    assert seen.shots is not None
    by_chance = np.full(program.readout.size, 0.5 ** min(len(program.measured), 1000))
    observed, exact, random = (
        np.append(each, max(1 - each.sum(), 1e-12))
        for each in (seen.probabilities, ideal.probabilities, by_chance)
    )
    came = observed > 0
    models = ((1 - share) * exact[came] + share * random[came] for share in _NOISE_SHARES)
    return seen.shots * min(float(observed[came] @ np.log(observed[came] / m)) for m in models)
