"""Shots from Aer: with a fake device's noise or the user's, or by a method that keeps no state."""

from collections import Counter
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from qfwalk.blocks import census
from qfwalk.blocks.program import Program
from qfwalk.engines import aer
from qfwalk.engines.circuits import busy_qubits
from qfwalk.engines.devices import noise
from qfwalk.engines.devices.services import Limits, Prepared, Service, Suppression
from qfwalk.engines.forecast import noisy_seconds
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.support.memory import require_memory
from qfwalk.support.wording import duration

_ONLY_NOISE_FIDELITY = 0.01
_MOST_UNASKED_SECONDS = 1800
_MOST_DENSITY_QUBITS = 12
_MOST_GATES = 10**18
_UNKNOWN_SECONDS = 1.0
_SMALLER = "Use fewer steps or a smaller chain, add --optimize if it is not given"


class _Forecast(NamedTuple):
    seconds: float
    method: str
    qubits: int


def _counts(runs: list[tuple[Any, dict[str, Any]]], shots: int) -> list[Counter[int]]:
    counts = []
    for circuit, options in runs:
        result = aer.checked_result(aer.simulator_with(options).run(circuit, shots=shots))
        counts.append(Counter(result.get_counts().int_outcomes()))
    return counts


class Simulation(Service):
    """With a `device` its noise is simulated, and otherwise that of `model`, if there is one."""

    engine = "aer"

    def __init__(
        self, device: Any, model: Any, options: Mapping[str, Any], seed: int | None, force: bool
    ) -> None:
        super().__init__(device, seed)
        self.name = getattr(device, "name", "Aer")
        self.model, self.options, self.force = model, dict(options), force
        self._seeds = np.random.default_rng(seed)
        aer.simulator_with(self.options)  # refuses a wrong option before any routing

    @property
    def limits(self) -> Limits:
        return Limits()

    def suppress(self, suppression: Suppression) -> None:
        warn(
            "Decoupling and twirling act against idling and coherent errors, which Aer's model of "
            "a device lacks. They are left out of this simulation."
        )

    def prepare(self, program: Program) -> Prepared:
        prepared = super().prepare(program)
        if self.model is None:
            return prepared
        return Prepared(noise.in_gates_of(self.model, prepared.circuit))

    def _forecast(self, gates: int, qubits: int, shots: int) -> _Forecast:
        """A state vector runs once for each shot, and a far larger density matrix once for all."""
        noisy = self.device is not None or (self.model is not None and not self.model.is_ideal())
        dense = self.device is not None or (noisy and noise.has_kraus_errors(self.model))
        seconds = {"statevector": noisy_seconds(gates * (shots if noisy else 1), qubits, dense)}
        if qubits <= _MOST_DENSITY_QUBITS or self.options.get("method") == "density_matrix":
            seconds["density_matrix"] = noisy_seconds(gates, 2 * qubits, True)
        method = self.options.get("method", min(seconds, key=seconds.__getitem__))
        # Nothing is known of other methods, which may be far quicker or far slower.
        return _Forecast(seconds.get(method, _UNKNOWN_SECONDS), method, qubits)

    def _forecast_for(self, circuit: Any, shots: int) -> _Forecast:
        return self._forecast(circuit.size(), busy_qubits(circuit), shots)

    def can_afford(self, circuit: Any, shots: int) -> bool:
        try:
            self._require_affordable([self._forecast_for(circuit, shots)])
        except QfwalkError:
            return False
        return True

    def _fidelity(self, prepared: Prepared) -> float:
        if prepared.report is not None:
            return prepared.report.estimated_fidelity
        return 1.0 if self.model is None else noise.fidelity_under(self.model, prepared.circuit)

    def _require_affordable(self, forecasts: list[_Forecast]) -> float:
        for _, method, qubits in forecasts:
            base = {"statevector": 2, "density_matrix": 4}.get(method, 1)
            cure = f"{_SMALLER}, or run without noise."
            require_memory(32 * base**qubits, f"Simulating noise on {qubits} qubits", cure)
        seconds = sum(forecast.seconds for forecast in forecasts)
        if seconds > _MOST_UNASKED_SECONDS and not self.force:
            raise QfwalkError(
                f"Simulating this noise would take about {duration(seconds)}. {_SMALLER}, take "
                "fewer --shots, or insist with --force."
            )
        return seconds

    def foresee(self, work: Sequence[tuple[Program, int]]) -> None:
        """Routing can itself take long, and only adds to these gates."""
        forecasts = []
        for program, shots in work:
            gates, qubits = census.gate_counts(program.block, "cx").total(), program.qubits("cx")
            if self.device is not None and qubits > self.device.num_qubits:
                return  # routing says so
            forecasts.append(self._forecast(min(gates, _MOST_GATES), qubits, shots))
        self._require_affordable(forecasts)

    def approve(self, work: Sequence[tuple[Prepared, int]]) -> None:
        forecasts = [self._forecast_for(prepared.circuit, shots) for prepared, shots in work]
        seconds = self._require_affordable(forecasts)
        fidelity = max(self._fidelity(prepared) for prepared, _ in work)
        if fidelity < _ONLY_NOISE_FIDELITY:
            swamped = f"The estimated fidelity is {fidelity:.2g}, so the result would be noise."
            # Who sets the noise may want to see it win, so that is stopped only if it is slow too.
            if not self.force and (self.device is not None or seconds > aer.PATIENT_SECONDS):
                raise QfwalkError(f"{swamped} {_SMALLER}, or insist with --force.")
            if self.device is None:
                warn(swamped)
        if seconds > aer.PATIENT_SECONDS:
            warn(f"Simulating this noise may take about {duration(seconds)}.")

    def submit(self, circuits: list[Any], shots: int, tag: str) -> list[Counter[int]]:
        runs, seconds = [], 0.0
        for circuit in circuits:
            forecast, model = self._forecast_for(circuit, shots), self.model
            if self.device is not None:
                circuit, model = noise.on_busy_qubits(circuit, self.device.target)
            # Aer seeds shot k with seed + k, so seeds that are near would share their shots.
            own = {"method": forecast.method, "seed_simulator": int(self._seeds.integers(2**31))}
            runs.append((circuit, own | self.options | {"noise_model": model}))
            seconds += forecast.seconds
        return aer.interruptibly(partial(_counts, runs, shots), seconds)

    def counts(self, job: list[Counter[int]], widths: list[int]) -> list[Counter[int]]:
        return job
