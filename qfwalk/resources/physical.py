"""Physical qubits and run time on a surface code, from the `qdk` resource estimator."""

import os
import warnings

from qfwalk.resources.logical import Logical
from qfwalk.support.data import Data
from qfwalk.support.errors import QfwalkError, missing_extra
from qfwalk.synthesis.clifford_t import T_PER_TOFFOLI

GATE_NANOSECONDS = 50
MEASUREMENT_NANOSECONDS = 100
_DISTANCES = list(range(3, 52, 2))
_MOST_OPERATIONS = 10**13


class Physical(Data):
    qubits: int
    """With the surface code and its T factories."""
    seconds: float
    """For one run of the circuit."""
    code_distance: int
    """Of the surface code."""
    failure_probability: float
    """The chance that error correction fails in that run."""


def physical_cost(
    logical: Logical, measurements: int, error_rate: float, failure: float
) -> Physical:
    """The point of the space–time frontier with the least product of qubits and time."""
    os.environ["QDK_PYTHON_TELEMETRY"] = "none"  # read when qdk is imported
    try:
        from qdk import qre
        from qdk.estimator import LogicalCounts
        from qdk.qre import instruction_ids, models, property_keys
        from qdk.qre.application import QSharpApplication
    except ImportError:
        raise missing_extra("--physical", "physical") from None
    # The estimator counts nanoseconds in 64 bits. Time and error both add up over operations, so a
    # longer circuit is estimated as equal pieces, each with its share of the failure probability.
    pieces = 1 + (logical.t + measurements) // _MOST_OPERATIONS
    # Rotations go in as the T gates of our own budget, so that they are not budgeted twice.
    counts = {
        "cczCount": logical.toffoli,
        "tCount": logical.t - T_PER_TOFFOLI * logical.toffoli,
        "measurementCount": measurements,
    }
    piece = {name: -(-count // pieces) for name, count in counts.items()}
    hardware = models.GateBased(
        error_rate=error_rate, gate_time=GATE_NANOSECONDS, measurement_time=MEASUREMENT_NANOSECONDS
    )
    code = models.SurfaceCode.q(distance=_DISTANCES)
    factories = models.RoundBasedFactory.q(
        code_query=models.SurfaceCode.q(distance=_DISTANCES[::2])
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        frontier = qre.estimate(
            QSharpApplication(LogicalCounts(piece | {"numQubits": logical.qubits})),
            hardware,
            code * factories,
            qre.PSSPC.q(num_ts_per_rotation=20) * qre.LatticeSurgery.q(),
            max_error=failure / pieces,
        )
    if not len(frontier):
        raise QfwalkError(
            "The estimator finds no surface code for a circuit this long. Use a smaller instance, "
            "a lower --physical-error-rate or a larger --physical-failure."
        )
    best = min(frontier, key=lambda entry: entry.qubits * entry.runtime)
    surgery = best.source[instruction_ids.LATTICE_SURGERY].instruction
    return Physical(
        qubits=int(best.qubits),
        seconds=pieces * best.runtime / 1e9,
        code_distance=int(surgery[property_keys.DISTANCE]),
        failure_probability=pieces * float(best.error),
    )
