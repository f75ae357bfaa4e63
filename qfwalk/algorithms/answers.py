"""What a run answers. Each algorithm declares its own fields, from these parts."""

from typing import Annotated

import numpy as np

from qfwalk.chains.labels import Labels
from qfwalk.chains.values import NodeValues
from qfwalk.support.data import Column, Data, Fact, Inline
from qfwalk.support.wording import percent

SuccessProbability = Annotated[float, Fact("success probability")]
ExactDistribution = Annotated[NodeValues[float] | None, Column("exact")]
ErrorReached = Annotated[float | None, Fact("error reached")]


class Answer(Data):
    summary: str
    """The answer in words. It is the first thing printed, so it claims only what was computed."""


class Shots(Data):
    shots: int
    """All that were taken."""
    accepted_shots: Annotated[int, Fact("accepted shots")]
    """Those that succeeded."""
    detected_errors: Annotated[int | None, Fact("detected errors")] = None
    """In the unary encoding: the measured shots that do not have exactly one walker."""
    counts: Annotated[NodeValues[int], Column("counts")]
    """The outcomes of those."""
    error_bars: Annotated[NodeValues[list[float]], Column("95% interval")]
    """Wilson's 95% interval for each outcome that was seen."""


class Measured(Data):
    """One circuit's chance of success, and the distribution of its readout given success."""

    success_probability: SuccessProbability
    """The chance that every flag reads 0; of a search, that an attempt finds a node."""
    distribution: Annotated[NodeValues[float], Column("probability")]
    """The chance of each node, given that every flag reads 0."""
    drawn: Inline[Shots | None] = None

    def likeliest(self, noun: str = "node") -> str:
        """A sentence that names the most likely node."""
        chances = self.distribution.values
        if not chances.any():
            return "No shot succeeded, so there is no distribution."
        best = self.distribution.leaders()
        label, chance = self.distribution.labels[best[0]], percent(float(chances.max()))
        if len(best) == 1:
            return f"The most likely {noun} is {label}, at {chance}."
        if len(best) == 2:
            both = " and ".join(self.distribution.labels.of(best))
            return f"The most likely {noun}s are {both}, at {chance} each."
        return f"{len(best):,} {noun}s are the most likely, at {chance} each; the first is {label}."


class MeasuredAnswer(Answer):
    """Of an algorithm that has nothing to add to what is measured."""

    measured: Inline[Measured]


class PreparedState(Data):
    """A real state of the node register, beside the exact one where that is known."""

    measured: Inline[Measured]
    exact_distribution: ExactDistribution = None
    """What linear algebra gives, where that is quick."""
    amplitudes: Annotated[NodeValues[float] | None, Column("amplitude")] = None
    """The prepared state, where the engine gives it."""
    error: ErrorReached
    """Its distance from the exact state."""

    def sentence(self, state: str, tries: str = "shots") -> str:
        """How surely and how exactly the circuit prepared this state."""
        chance = percent(self.measured.success_probability)
        error = "" if self.error is None else f", with an error of {self.error:.2g}"
        return (
            f"{chance.capitalize()} of {tries} prepare {state}{error}. " + self.measured.likeliest()
        )


class StateAnswer(Answer):
    """Of an algorithm that prepares a real state."""

    state: Inline[PreparedState]


_NORMAL_95 = 1.959964


def shots_of(labels: Labels, counts: np.ndarray, shots: int) -> Shots:
    """Counts of the accepted shots, with Wilson's 95% interval for each node that was seen."""
    accepted, z = int(counts.sum()), _NORMAL_95
    centre = (counts + z**2 / 2) / (accepted + z**2)
    spread = z * np.sqrt(counts * (1 - counts / max(accepted, 1)) + z**2 / 4) / (accepted + z**2)
    bars = (
        np.clip(np.column_stack([centre - spread, centre + spread]), 0, 1) * (counts > 0)[:, None]
    )
    return Shots(
        shots=shots,
        accepted_shots=accepted,
        counts=NodeValues(labels, counts),
        error_bars=NodeValues(labels, bars),
    )
