"""A user's own block as an algorithm: what its one circuit measures and post-selects."""

from functools import reduce
from itertools import groupby
from typing import Annotated, Any

import numpy as np

from qfwalk.algorithms.answers import Answer, Measured
from qfwalk.algorithms.base import Algorithm, Setting
from qfwalk.algorithms.plan import Plan, single
from qfwalk.algorithms.runner import Runner
from qfwalk.blocks import census
from qfwalk.blocks.base import Product, union
from qfwalk.blocks.composed import JointReadout, has_forms
from qfwalk.blocks.nodes import Readout
from qfwalk.blocks.powers import WalkPower
from qfwalk.blocks.program import Program
from qfwalk.blocks.walks.base import Walk
from qfwalk.chains.chain import Chain
from qfwalk.chains.labels import Labels
from qfwalk.chains.values import NodeValues
from qfwalk.engines.sparse import NeedsGates, SparseEngine
from qfwalk.jobs.composing.block import Block
from qfwalk.support.data import Column, Inline
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.support.memory import require_memory
from qfwalk.support.wording import percent
from qfwalk.synthesis.gates import Qubits

_NEGLIGIBLE = 1e-14
_MOST_CHECKED_WORK = 10**7


class ComposedAnswer(Answer):
    measured: Inline[Measured]
    state: Annotated[NodeValues[list[float]] | None, Column("amplitude")] = None
    """The node's amplitudes as real and imaginary parts, if no other qubit is left in use."""


class Measurement:
    """Run `body` on zeros, keep the shots whose flags read 0, and read `measured`."""

    def __init__(self, body: Block, measured: Qubits, postselect: Qubits) -> None:
        self.body, self.postselect = body, postselect
        nodes = body._space.walk.nodes.qubits
        self.with_node = measured[: len(nodes)] == nodes
        self.others = measured[len(nodes) :] if self.with_node else measured
        if not measured or self.others != body._space.whole(self.others):
            raise QfwalkError(
                "A job measures whole registers: the node, those from `Walk.register`, or the node "
                "and then those. Give such as measure=w.node_register + clock."
            )
        for qubit in set(measured) & set(union(body._use.flags, postselect)):
            raise QfwalkError(
                f"The register {qubit.register} is both measured and post-selected. Choose one."
            )

    def program(self, walk: Walk) -> Program:
        if not self.others:
            return self._plain_walk(walk) or Program(
                self.body._encoding(walk, self.postselect), walk.nodes
            )
        readout = Readout(self.others, 2 ** len(self.others))
        readout = JointReadout(walk.nodes, self.others) if self.with_node else readout
        return Program(self.body._composition(walk, self.postselect), readout)

    def _plain_walk(self, walk: Walk) -> Program | None:
        """A state and then Wᵏ, for which the sparse engine has its quickest shortcut."""
        *before, last = self.body._factors
        steps = last._on(walk)
        if not before or self.postselect or not isinstance(steps, WalkPower):
            return None
        start = reduce(Block.__rshift__, before)._encoding(walk)
        if not isinstance(start, Product):
            return None
        return Program(Product((*start.factors, steps)), walk.nodes, unread=walk.flags)

    def labels(self, chain: Chain) -> Labels:
        """Of the outcomes. The values of several registers have commas between them."""
        if not self.others:
            return chain.labels
        sizes = [
            len(list(group)) for _, group in groupby(self.others, lambda qubit: qubit.register)
        ]
        if len(sizes) == 1 and not self.with_node:
            return Labels(2 ** sizes[0])
        count = (chain.nodes if self.with_node else 1) << len(self.others)
        require_memory(200 * count, "A label for each outcome", "Measure fewer registers.")
        names = list(chain.labels) if self.with_node else []
        for size in sizes:
            values = list(map(str, range(2**size)))
            names = [f"{name},{value}" for value in values for name in names] or values
        return Labels(count, names)


def warn_beyond_lookups(program: Program, chain: Chain) -> None:
    """The sparse engine refuses just those circuits that may leave the states of a walk."""
    work = (census.walk_steps(program.block) + 1) * (chain.arcs + 1000)
    if work > _MOST_CHECKED_WORK or not has_forms(program.body):
        return
    try:
        SparseEngine().run(program)
    except NeedsGates:
        warn(
            "This circuit may reach states that the lookups of the Toffoli target do not cover, as "
            "after a bare shift or your own gates on the coin. Its result can then depend on the "
            'engine, and on what the lookups measure. Make the Walk with target="cx".'
        )
    except QfwalkError:
        pass  # too large to check, which is no reason to stop


class Composed(Algorithm):
    """A circuit of the user's own blocks."""

    name = "composition"
    answer = ComposedAnswer
    encodings = ()  # the user's blocks are made for the registers of one encoding

    blocks: Any = None
    """A `Measurement`; with none, one step, which serves to choose the walk."""
    relabel: bool = True
    """Whether a node's code may differ from its index."""

    def plan(self, setting: Setting) -> Plan:
        walk, job = setting.walk(relabel=self.relabel), self.blocks
        program = job.program(walk) if job else Program(WalkPower(walk, 1), walk.nodes)
        if job:
            setting.record("blocks", job.body._text, "given")

        def drive(runner: Runner) -> ComposedAnswer:
            require_memory(64 * program.readout.size, "A chance for each outcome", "Measure less.")
            labels = job.labels(setting.chain)
            measured = runner.describe(program, labels)
            chance, state = measured.success_probability, runner.outcome(program).amplitudes
            kept = f"The flags read 0 in {percent(chance)} of shots. " * bool(program.flags)
            summary = kept + measured.likeliest("outcome" if job.others else "node")
            if state is None or job.others or not chance:
                return ComposedAnswer(summary=summary, measured=measured)
            parts = np.column_stack([state.real, state.imag]) / np.sqrt(chance)
            values: NodeValues[list[float]] = NodeValues(labels, parts * (abs(parts) > _NEGLIGIBLE))
            return ComposedAnswer(summary=summary, measured=measured, state=values)

        instructions = "Keep the shots in which every flag reads 0."
        return single(program, drive, instructions if program.flags else "Every shot counts.")
