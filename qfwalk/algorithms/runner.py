"""A driver's view of an engine: it runs circuits, draws shots and keeps the bill.

A simulator gives probabilities, from which shots are drawn as the driver asks. A device gives
shots. Those are the data: a driver gets all of them, however many it asked for.
"""

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from qfwalk.algorithms.answers import Measured, PreparedState, shots_of
from qfwalk.blocks.program import Program
from qfwalk.blocks.timeline import Timeline
from qfwalk.chains.labels import Labels
from qfwalk.chains.values import NodeValues
from qfwalk.engines.base import Engine, Evaluator, Outcome, ShotEngine, Tracer
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.support.progress import progress
from qfwalk.support.wording import counted

_MOST_REMEMBERED_ENTRIES = 2**24
_NEGLIGIBLE = 1e-14


class Tally(NamedTuple):
    counts: np.ndarray
    """How often each outcome came with every flag at 0."""
    shots: int
    """All the shots, the failed ones too."""


class Runner:
    def __init__(self, engine: Engine, shots: int | None, seed: int | None) -> None:
        self.engine, self.shots = engine, shots
        self.rng = np.random.default_rng(seed)
        self.spent: Counter[Program] = Counter()
        self.confirmations = 0
        self.notes: list[str] = []
        """Of this run. Those of the plan hold for every run, and are in its `Setting`."""
        self.rewrite: Callable[[Program], Program] | None = None
        """Gives the circuit that runs in place of a driver's. It keeps only the measured bits."""
        self.shown: Program | None = None
        self.labels: Labels | None = None
        """Of the outcomes of the circuit that is shown."""
        self._outcomes: dict[Program, Outcome] = {}
        self._entries = 0
        self._checked: set[Program] = set()

    @property
    def measures(self) -> bool:
        """Whether the engine gives real shots, whose noise voids the algorithm's guarantees."""
        return isinstance(self.engine, ShotEngine)

    @property
    def taken(self) -> dict[Program, int]:
        """The real shots of each circuit so far. A device runs circuits before they are needed."""
        outcomes = self.engine.taken if isinstance(self.engine, ShotEngine) else {}
        return {program: outcome.shots or 0 for program, outcome in outcomes.items()}

    def has_shots(self, program: Program) -> bool:
        """Whether real shots of this circuit are there already, so that using them is free."""
        if not isinstance(self.engine, ShotEngine):
            return False
        return (self.rewrite(program) if self.rewrite else program) in self.engine.taken

    def promise(self, guarantee: str) -> str:
        """A sentence about δ or confidence, or on a device one that takes its place."""
        if not self.measures:
            return guarantee
        shots = counted(sum(self.taken.values()), "shot")
        return f"That rests on {shots}; under noise, no bound on the chance of error holds."

    def disclaim(self) -> None:
        """Add a note if the engine runs no gates."""
        if isinstance(self.engine, Evaluator):
            self.notes.append(self.engine.disclaimer)

    def outcome(self, program: Program) -> Outcome:
        if program not in self._outcomes:
            if self._entries > _MOST_REMEMBERED_ENTRIES:
                self._outcomes, self._entries = {}, 0
            self._outcomes[program] = self._run(program)
            self._entries += program.readout.size
        return self._outcomes[program]

    def _run(self, program: Program) -> Outcome:
        if self.rewrite is None:
            return self.engine.run(program)
        return replace(self.engine.run(self.rewrite(program)), amplitudes=None)

    def _traced(self, timeline: Timeline) -> Iterator[Outcome] | None:
        """A simulator's one pass needs the whole state at each moment, so it is not rewritten."""
        if (rewrite := self.rewrite) is not None and self.measures:
            given = timeline

            def program_at(moment: object) -> Program:
                return rewrite(
                    given.last if moment == given.moments[-1] else given.program_at(moment)
                )

            timeline = Timeline(given.moments, program_at)
        return self.engine.trace(timeline) if isinstance(self.engine, Tracer) else None

    def trace(self, timeline: Timeline) -> Iterator[Outcome]:
        """The outcome at each moment: from one pass, or else from one circuit a moment."""
        outcomes = self._traced(timeline)
        with progress("Walking", len(timeline.moments) - 1) as advance:
            for count, outcome in enumerate(outcomes or map(self._billed, timeline.programs()), 1):
                if count == len(timeline.moments):
                    self._outcomes[timeline.last] = outcome
                yield outcome
                advance(1)

    def _billed(self, program: Program) -> Outcome:
        self.spent[program] = self.spent[program] or 1
        return self.outcome(program)

    def _draw(self, outcome: Outcome, shots: int) -> np.ndarray:
        chances = np.append(outcome.probabilities, 1 - outcome.success)
        return self.rng.multinomial(shots, chances / chances.sum())[:-1]

    def take(self, program: Program, shots: int) -> Tally:
        """That many new shots; on a device, all the shots of the circuit, the same each time."""
        outcome = self.outcome(program)
        if outcome.shots is not None:
            return Tally(outcome.counts, outcome.shots)
        self.spent[program] += shots
        return Tally(self._draw(outcome, shots), shots)

    def find(self, program: Program, marked: np.ndarray) -> int | None:
        """Run once and Check the node. Of a device's shots, the commonest marked node."""
        counts = self.take(program, 1).counts
        if program not in self._checked:
            self.confirmations += int(np.count_nonzero(counts))
        if self.measures:
            self._checked.add(program)
        hits = counts * marked
        return int(hits.argmax()) if hits.any() else None

    def describe(self, program: Program, labels: Labels) -> Measured:
        """The success probability, the distribution given success and, with shots, the counts."""
        self.shown, self.labels, outcome = program, labels, self.outcome(program)
        self.spent[program] = self.spent[program] or 1
        probabilities = outcome.probabilities / (outcome.success or 1)
        drawn = None
        if outcome.shots is not None:
            drawn = shots_of(labels, outcome.counts, outcome.shots)
            if program.readout.detects_errors:
                drawn = replace(drawn, detected_errors=drawn.shots - drawn.accepted_shots)
        elif self.shots is not None:
            drawn = shots_of(labels, self._draw(outcome, self.shots), self.shots)
        return Measured(
            success_probability=outcome.success,
            distribution=NodeValues(labels, probabilities * (probabilities > _NEGLIGIBLE**2)),
            drawn=drawn,
        )

    def compare_state(
        self, program: Program, labels: Labels, exact: np.ndarray | None, epsilon: float
    ) -> PreparedState:
        """The real state given success, and its distance from the exact one, if that is known."""
        prepared = PreparedState(measured=self.describe(program, labels), error=None)
        if exact is not None:
            exact = exact / np.linalg.norm(exact)
            squares = exact**2 * (abs(exact) > _NEGLIGIBLE)
            prepared = replace(prepared, exact_distribution=NodeValues(labels, squares))
        state = self.outcome(program).amplitudes
        if state is None:
            return prepared
        if not state.any():
            raise QfwalkError(
                "The circuit succeeds too rarely for this engine to resolve its state. "
                "Use --engine sparse or another --start."
            )
        # A global phase cannot be observed, so it is set by the reference.
        anchor = state[np.abs(state).argmax()] if exact is None else exact @ state
        state = state * np.exp(-1j * np.angle(anchor)) / np.linalg.norm(state)
        error = None if exact is None else float(np.linalg.norm(state - exact))
        if (error or 0) > epsilon:
            warn(f"Rounding has made the error {error:.2g}, which is more than ε.")
        amplitudes = state.real * (np.abs(state) > _NEGLIGIBLE)
        return replace(prepared, amplitudes=NodeValues(labels, amplitudes), error=error)
