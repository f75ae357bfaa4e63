"""A driver's view of an engine: it runs circuits, draws shots and keeps the bill."""

import math
from collections import Counter
from dataclasses import dataclass
from typing import Any

import numpy as np

from qfwalk.blocks.program import Program
from qfwalk.chains.labels import Labels
from qfwalk.engines.base import Engine, Outcome
from qfwalk.support.errors import QfwalkError, warn

_MOST_REMEMBERED_ENTRIES = 2**24
_NEGLIGIBLE = 1e-14
_NORMAL_95 = 1.959964


@dataclass(frozen=True)
class NodeValues:
    """A value for each node. It becomes a map by label only when somebody reads it."""

    labels: Labels
    values: np.ndarray

    def by_label(self) -> dict[str, Any]:
        sizes = np.abs(self.values).reshape(len(self.values), -1).max(axis=1)
        nodes = np.flatnonzero(sizes)
        return dict(zip(self.labels.of(nodes.tolist()), self.values[nodes].tolist(), strict=True))


class Runner:
    def __init__(self, engine: Engine, shots: int | None, seed: int | None) -> None:
        self.engine, self.shots = engine, shots
        self.rng = np.random.default_rng(seed)
        self.spent: Counter[Program] = Counter()
        self.confirmations = 0
        self.shown: Program | None = None
        self._outcomes: dict[Program, Outcome] = {}
        self._entries = 0

    def outcome(self, program: Program) -> Outcome:
        if program not in self._outcomes:
            if self._entries > _MOST_REMEMBERED_ENTRIES:
                self._outcomes, self._entries = {}, 0
            self._outcomes[program] = self.engine.run(program)
            self._entries += program.readout.size
        return self._outcomes[program]

    def _draw(self, outcome: Outcome, shots: int) -> np.ndarray:
        chances = np.append(outcome.probabilities, 1 - outcome.success)
        return self.rng.multinomial(shots, chances / chances.sum())[:-1]

    def measure(self, program: Program, shots: int) -> np.ndarray:
        """How often each outcome came with every flag at 0."""
        self.spent[program] += shots
        return self._draw(self.outcome(program), shots)

    def measure_once(self, program: Program) -> int | None:
        counts = self.measure(program, 1)
        return int(counts.argmax()) if counts.any() else None

    def describe(self, program: Program, labels: Labels) -> dict[str, Any]:
        """The success probability, the distribution given success and, with shots, the counts."""
        self.shown, outcome = program, self.outcome(program)
        self.spent[program] = self.spent[program] or 1
        probabilities = outcome.probabilities / (outcome.success or 1)
        fields: dict[str, Any] = {
            "success_probability": outcome.success,
            "distribution": NodeValues(labels, probabilities * (probabilities > _NEGLIGIBLE**2)),
        }
        if outcome.shots is not None:
            counts = np.rint(outcome.probabilities * outcome.shots).astype(np.int64)
            fields |= counted(labels, counts, outcome.shots)
        elif self.shots is not None:
            fields |= counted(labels, self._draw(outcome, self.shots), self.shots)
        return fields

    def compare_state(
        self, program: Program, labels: Labels, exact: np.ndarray | None, epsilon: float
    ) -> dict[str, Any]:
        """The real state given success, and its distance from the exact one, if that is known."""
        fields = self.describe(program, labels)
        state = self.outcome(program).amplitudes
        if exact is not None:
            exact = exact / np.linalg.norm(exact)
            fields["exact_distribution"] = NodeValues(labels, exact**2 * (abs(exact) > _NEGLIGIBLE))
        if state is not None:
            if not state.any():
                raise QfwalkError(
                    "The circuit succeeds too rarely for this engine to resolve its state. "
                    "Use --engine sparse or another --start."
                )
            # A global phase cannot be observed, so it is set by the reference.
            anchor = state[np.abs(state).argmax()] if exact is None else exact @ state
            state = state * np.exp(-1j * np.angle(anchor)) / np.linalg.norm(state)
            fields["amplitudes"] = NodeValues(labels, state.real * (np.abs(state) > _NEGLIGIBLE))
            fields["error"] = None if exact is None else float(np.linalg.norm(state - exact))
            if (fields["error"] or 0) > epsilon:
                warn(f"Rounding has made the error {fields['error']:.2g}, which is more than ε.")
        return fields


def counted(labels: Labels, counts: np.ndarray, shots: int) -> dict[str, Any]:
    """Counts of the accepted shots, with Wilson's 95% interval for each node that was seen."""
    accepted, z = int(counts.sum()), _NORMAL_95
    centre = (counts + z**2 / 2) / (accepted + z**2)
    spread = z * np.sqrt(counts * (1 - counts / max(accepted, 1)) + z**2 / 4) / (accepted + z**2)
    bars = (
        np.clip(np.column_stack([centre - spread, centre + spread]), 0, 1) * (counts > 0)[:, None]
    )
    return {
        "shots": shots,
        "accepted_shots": accepted,
        "counts": NodeValues(labels, counts),
        "error_bars": NodeValues(labels, bars),
    }


def tries_for(rate: float, delta: float) -> int:
    """The attempts after which all have failed with chance at most δ."""
    return 1 if rate >= 1 else max(1, math.ceil(math.log(delta) / math.log1p(-rate)))


def majority_for(failure: float, delta: float) -> int:
    """The least odd number of votes whose majority is wrong with chance at most δ."""
    from scipy.special import betainc

    half = 1
    while betainc(half, half, failure) > delta:
        half += 1
    return 2 * half - 1


def best_rounds(amplitude: float) -> int:
    """⌊π/(4θ)⌋ rounds of amplitude amplification."""
    return math.floor(math.pi / (4 * math.asin(min(amplitude, 1))))


def amplified(amplitude: float, rounds: int) -> float:
    return abs(math.sin((2 * rounds + 1) * math.asin(min(amplitude, 1))))


def rounds_schedule(floor: float) -> list[int]:
    """Round counts, rising threefold, one of which lifts any amplitude above `floor` to ≥ √½."""
    schedule = [best_rounds(floor)]
    while schedule[0] > 0:
        schedule.insert(0, -(-(2 * schedule[0] + 1) // 3) // 2)
    return schedule
