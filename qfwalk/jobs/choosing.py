"""`--optimize` picks an encoding: by CX gates, or for a device by estimated fidelity.

The choice draws nothing at random, so the same options always give the same circuit. It is then
written into the options, so that a ticket makes that circuit again without the device.
"""

import math
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from qfwalk.algorithms.base import WHOLE_ENCODINGS
from qfwalk.blocks import census
from qfwalk.chains.chain import Chain
from qfwalk.engines.devices.choosing import is_fake
from qfwalk.engines.devices.engine import DEFAULT_SHOTS
from qfwalk.engines.devices.fingerprint import fingerprint
from qfwalk.engines.devices.simulation import Simulation
from qfwalk.engines.routing import fitting
from qfwalk.jobs.shots import ShotOptions
from qfwalk.resources.planning import Planned
from qfwalk.support.errors import QfwalkError, warn

_MOST_QUBITS = 156
"""With no device in view, no unary circuit is chosen that is wider than IBM's Heron processors."""
_MOST_AER_QUBITS = 22
_MOST_DEVICE_QUBITS = 2000
_MOST_ARCS_LISTED_ON_TRIAL = 500_000
_MOST_ARCS_TABLED_ON_TRIAL = 2000
_MOST_CX_OF_A_LOSER = 5000


def encoding_of(planned: Planned) -> str | None:
    name = planned.setting.value("encoding")
    return None if name == "auto" else str(name)


def readout_of(planned: Planned) -> tuple[str | None, bool]:
    """Equal for plans of one job whose shots are read alike. The passes change no layout."""
    name = encoding_of(planned)
    return name, planned.algorithm.optimize and name in WHOLE_ENCODINGS


def _cx(planned: Planned) -> int:
    return census.cx_gates(planned.main.block)


def _is_open(planned: Planned) -> bool:
    algorithm = planned.algorithm
    return algorithm.optimize and algorithm.encoding == "auto" and planned.target == "cx"


def _is_worth_trying(planned: Planned, name: str) -> bool:
    if name in (encoding_of(planned), "fourier"):
        return True
    most = _MOST_ARCS_LISTED_ON_TRIAL if name == "unary" else _MOST_ARCS_TABLED_ON_TRIAL
    return isinstance(planned.instance, Chain) and planned.instance.arcs <= most


def _in_encodings(planned: Planned, names: tuple[str, ...], most_qubits: int) -> Iterator[Planned]:
    """The job in each of these encodings that can take it."""
    algorithm = planned.algorithm
    most_qubits = min(most_qubits, algorithm.max_qubits or most_qubits)
    for name in names:
        if name not in algorithm.encodings or not _is_worth_trying(planned, name):
            continue
        with suppress(QfwalkError):
            if name == "unary":  # stops as soon as it is too wide
                planned.varied(
                    algorithm.changed(encoding=name, max_qubits=most_qubits), planned.instance
                )
            other = planned.varied(algorithm.changed(encoding=name), planned.instance)
            other.setting.record("encoding", name, "computed")
            yield other


def by_gates(planned: Planned, most_qubits: int = _MOST_QUBITS) -> Planned:
    if not _is_open(planned):
        return planned
    others = list(_in_encodings(planned, WHOLE_ENCODINGS, most_qubits))
    return min([planned, *others], key=_cx) if others else planned


def within_aer(chosen: Planned, asked: Planned) -> Planned:
    """The choice, unless Aer could hold only a narrower circuit, which has the same outcome."""
    if chosen is asked or not _is_open(asked) or chosen.main.qubits("cx") <= _MOST_AER_QUBITS:
        return chosen
    narrower = by_gates(asked, _MOST_AER_QUBITS)
    if encoding_of(narrower) != encoding_of(chosen):
        warn(
            f"--optimize compiles this job in the {encoding_of(chosen)} encoding, whose "
            f"{chosen.main.qubits('cx')} qubits are too many for Aer. This run uses the "
            f"{encoding_of(narrower)} encoding."
        )
    return narrower


def simulation_limit(backend: Any, options: ShotOptions) -> Callable[[Any], bool] | None:
    """Whether a routed circuit can be run, which is in doubt only if the device is simulated."""
    if options.counts is not None or not is_fake(backend):
        return None
    simulation = Simulation(backend, None, options.aer or {}, None, options.force)
    return partial(simulation.can_afford, shots=options.shots or DEFAULT_SHOTS)


def by_fingerprint(planned: Planned, wanted: str | None) -> Planned:
    """The plan that a ticket was made from, whichever encoding was chosen then."""
    every = _candidates(planned, _MOST_DEVICE_QUBITS) if _is_open(planned) else []
    return next((each for each in every if fingerprint(each.main) == wanted), planned)


def _candidates(planned: Planned, most_qubits: int) -> list[Planned]:
    """The distinct circuits that a device of that size can be offered."""
    if not _is_open(planned):
        return [planned]
    every = list(_in_encodings(planned, planned.algorithm.encodings, most_qubits))
    if all(encoding_of(each) in WHOLE_ENCODINGS for each in every):
        every.append(planned)
    fitting = [each for each in every if each.main.qubits("cx") <= most_qubits]
    return list({fingerprint(each.main): each for each in reversed(fitting)}.values()) or [planned]


def by_fidelity(
    planned: Planned, device: Any, can_run: Callable[[Any], bool] | None = None
) -> Planned:
    """The plan whose largest circuit the device will run best. Its routing is kept with it.

    If that circuit is one that a simulation cannot run, it is the best that one can.
    """
    planned.require_gates()
    fitting.require_cx_target(planned.target)
    tried: list[tuple[fitting.Trial, Planned]] = []
    for each in sorted(_candidates(planned, device.num_qubits), key=_cx):
        fewest = min((trial.candidate.two_qubit_gates for trial, _ in tried), default=math.inf)
        # One that has more gates before routing than another after it is routed only for the table.
        behind = _cx(each) > fewest
        if not behind or _cx(each) <= _MOST_CX_OF_A_LOSER:
            tried += [(trial, each) for trial in fitting.trials(each.main, device, quick=behind)]
    tried.sort(key=lambda pair: -pair[0].log_fidelity)
    table = [replace(trial.candidate, encoding=encoding_of(each)) for trial, each in tried]
    trial, best = next(
        (pair for pair in tried if not can_run or can_run(pair[0].circuit)), tried[0]
    )
    fitting.settle(best.main, device, trial, table)
    if trial is not tried[0][0]:
        stand_in = (
            f"The best circuit for {device.name}, which `compile` writes, is in the "
            f"{table[0].encoding} encoding, and its noise on {table[0].qubits} qubits cannot be "
            f"simulated. This run uses the best that can, in the {encoding_of(best)} encoding."
        )
        warn(stand_in)
        best.setting.note(stand_in)
    elif best is not planned:
        best.setting.note(
            f"The {encoding_of(best)} encoding was chosen for {device.name}. Decode this circuit's "
            f"shots with --optimize --encoding {encoding_of(best)}, which needs no device."
        )
    return best
