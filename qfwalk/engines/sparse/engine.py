"""The engine: it tries the shortcuts that are registered for a block, and then the general path."""

from collections.abc import Iterator
from functools import singledispatch

import numpy as np

from qfwalk.blocks.base import Encoding
from qfwalk.blocks.program import Program
from qfwalk.blocks.timeline import Timeline
from qfwalk.engines.base import Outcome
from qfwalk.engines.sparse import general, tracing
from qfwalk.engines.sparse.operators import CURE
from qfwalk.engines.sparse.walks import NoShortcut
from qfwalk.support.memory import require_memory
from qfwalk.synthesis.gates import Qubits

VACUUM = np.ones(())
_MOST_REMEMBERED_ENTRIES = 2**23


class SparseEngine:
    name = "sparse"
    disclaimer = "The sparse engine evaluated the whole circuit, and ran no gates."

    def __init__(self) -> None:
        self._prepared: dict[Encoding, np.ndarray] = {}

    def prepared(self, block: Encoding) -> np.ndarray:
        """The block on zeros. Remembered, since many programs amplify the same state."""
        if block not in self._prepared:
            try:
                state = act(block, VACUUM, self)
            except NoShortcut:
                state = general.prepared(block)
            if sum(known.size for known in self._prepared.values()) > _MOST_REMEMBERED_ENTRIES:
                self._prepared.clear()
            self._prepared[block] = state
        return self._prepared[block]

    def run(self, program: Program) -> Outcome:
        require_memory(64 * program.readout.size, "The sparse state", CURE)
        try:
            return self._by_rules(program)
        except NoShortcut:
            return general.run(program)

    def trace(self, timeline: Timeline) -> Iterator[Outcome] | None:
        require_memory(64 * timeline.last.readout.size, "The sparse state", CURE)
        return tracing.trace(timeline, self.prepared)

    def _by_rules(self, program: Program) -> Outcome:
        size = program.readout.size
        if program.unread:
            chances = marginal(program.body, program.unread, self)
            return Outcome(chances.reshape(-1, size).sum(axis=0))
        state = act(program.body, VACUUM, self)
        probabilities = (np.abs(state) ** 2).reshape(-1, size).sum(axis=0)
        return Outcome(probabilities, state.ravel() if state.size == size else None)


@singledispatch
def marginal(body: Encoding, unread: Qubits, engine: SparseEngine) -> np.ndarray:
    """The chance of each node, whatever the `unread` flags read. A shortcut, as `act` is."""
    raise NoShortcut


@singledispatch
def act(block: Encoding, state: np.ndarray, engine: SparseEngine) -> np.ndarray:
    """A rule registered here is a shortcut. A block without one takes the general path."""
    raise NoShortcut
