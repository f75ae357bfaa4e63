"""Which engine runs a job."""

from collections.abc import Iterable
from typing import Literal

from qfwalk.algorithms.walks.series import Timed
from qfwalk.blocks import census
from qfwalk.blocks.coined.encoded import EncodedSteps
from qfwalk.blocks.program import Program
from qfwalk.engines.aer import AerEngine
from qfwalk.engines.base import Engine
from qfwalk.engines.circuits import qiskit_seed
from qfwalk.engines.forecast import expected_seconds
from qfwalk.engines.gates import GatesEngine
from qfwalk.engines.sparse import SparseEngine
from qfwalk.jobs.shots import ShotOptions, shot_engine
from qfwalk.passes import OptimizedProgram
from qfwalk.resources.planning import Planned
from qfwalk.support.errors import QfwalkError

_AER_SECONDS = 5.0
_AER_CIRCUITS = 40
_MOST_GATES_OPTIMIZED_FOR_AER = 20_000


class EngineOptions(ShotOptions):
    engine: Literal["auto", "aer", "sparse", "gates"] = "auto"
    """The simulator; auto takes Aer where it will answer in seconds, and otherwise sparse. gates
    runs the emitted gates at any width, while the state has few non-zero amplitudes."""


def _aer_is_quick(planned: Planned) -> bool:
    circuits = planned.plan.circuits
    if len(circuits) > _AER_CIRCUITS or planned.target != "cx":
        return False
    series = isinstance(planned.algorithm, Timed) and planned.algorithm.has_series
    if series and isinstance(planned.main.body, EncodedSteps):
        return False  # Aer would run a circuit for each moment
    if planned.algorithm.optimize:  # the passes would take longer than the sparse engine does
        before = [each.original for each in circuits if isinstance(each, OptimizedProgram)]
        if not _are_quick(before) or sum(map(_gates, before)) > _MOST_GATES_OPTIMIZED_FOR_AER:
            return False
    return _are_quick(circuits)


def _gates(program: Program) -> int:
    return census.gate_counts(program.block, "cx").total()


def _are_quick(circuits: Iterable[Program]) -> bool:
    return sum(expected_seconds(program, _AER_SECONDS) for program in circuits) <= _AER_SECONDS


def engine_for(planned: Planned, options: EngineOptions, seed: int | None) -> Engine:
    on_aer_or_device = options.backend or options.aer or options.noise is not None
    if options.engine in ("sparse", "gates") and on_aer_or_device:
        raise QfwalkError(
            f"The {options.engine} engine has no device, no noise and no Aer options. "
            f"Drop --engine {options.engine}."
        )
    if (measuring := shot_engine(planned, options, seed)) is not None:
        return measuring
    seed = qiskit_seed(seed)
    if (
        options.engine == "aer"
        or options.aer
        or (options.engine == "auto" and _aer_is_quick(planned))
    ):
        return AerEngine(options.aer, seed)
    if options.engine == "gates":
        return GatesEngine(planned.target, seed)
    return SparseEngine()
