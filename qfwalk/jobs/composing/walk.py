"""`Walk`: the blocks of one chain's quantum walk, and the jobs that are made of them."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Literal, Unpack

from qfwalk.blocks import base
from qfwalk.blocks.base import Named
from qfwalk.blocks.oracles import listed_check
from qfwalk.blocks.setup import setup_of, stationary_setup
from qfwalk.blocks.walks.base import Walk as Circuits
from qfwalk.blocks.walks.choose import EncodingName
from qfwalk.chains.states import Start, parse_nodes, parse_state
from qfwalk.engines.interop.importing import in_our_gates, leaf_of
from qfwalk.engines.interop.oracle import oracle_check
from qfwalk.jobs.composing.arguments import own_name, whole_number
from qfwalk.jobs.composing.block import Block, Use, as_block
from qfwalk.jobs.composing.functions import Functions
from qfwalk.jobs.composing.measuring import Composed, Measurement, warn_beyond_lookups
from qfwalk.jobs.composing.registers import Register, Space, qubits_of
from qfwalk.jobs.job import Job
from qfwalk.readers.loading import load
from qfwalk.resources.planning import Planned
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import validated

if TYPE_CHECKING:
    from qfwalk.jobs import results
    from qfwalk.jobs.keywords import ChainKeywords


class Walk(Functions):
    """Szegedy's walk of a chain, as blocks on a node register and a coin register.

    `chain` and the further options are those of `load`; `encoding`, `target` and `error_budget` are
    those of every algorithm. With `relabel=False` a node's code is its index, which costs gates.

    With Π the projector on a coin at 0, and D = √(P∘Pᵀ) the chain's discriminant:

    coin        V: |x⟩|0⟩ → Σ_y √P_xy |x⟩|arc to y⟩
    shift       S: the arc from x to y ↔ the arc from y to x
    step        U = V†SV, with ΠUΠ = D
    reflection  2Π − I
    iterate     W = (2Π − I)U, with ΠWᵏΠ = T_k(D)

    `node_register` and `coin_register` are the qubits, and `chain` and `encoding` what was chosen.

    >>> import qfwalk
    >>> w = qfwalk.Walk("karate")
    >>> body = w.prepare(0) >> (w.check([16]) >> w.iterate**2) ** 5
    >>> round(w.job(body).run(engine="sparse").distribution["16"], 6)
    0.001252
    """

    def __init__(
        self,
        chain: Any,
        *,
        encoding: EncodingName = "auto",
        target: Literal["cx", "toffoli"] = "cx",
        error_budget: float | None = None,
        relabel: bool = True,
        **options: Unpack[ChainKeywords],
    ) -> None:
        self.chain = load(chain, **options)
        given = {
            "encoding": encoding,
            "target": target,
            "error_budget": error_budget,
            "relabel": relabel,
        }
        chosen = {k: v for k, v in given.items() if v != Composed.model_fields[k].default}
        self._planned = Planned(validated(Composed, chosen), self.chain, self.chain.name)
        walk = self._planned.setting.walks[0]
        self._space = space = Space(walk, target)
        self._setups: dict[Start | None, Block] = {}
        self.encoding = walk.encoding
        self.node_register = Register(space, walk.nodes.qubits)
        self.coin_register = Register(space, walk.flags)
        moving = Use(walk.system + walk.flags, keeps_coin=False)
        self.coin = Block(space, "coin", lambda walk: walk.coin, moving)
        self.shift = Block(space, "shift", lambda walk: walk.shift, moving)
        self.step = Block(space, "step", lambda walk: walk.step, moving)
        self.iterate = Block(space, "iterate", lambda walk: walk.iterate, moving)
        self.reflection = Block(space, "reflection", lambda walk: walk.reflection, Use(walk.flags))

    def code(self, node: object) -> int:
        """The number that stands for a node in the node register.

        >>> import qfwalk
        >>> qfwalk.Walk("torus:7x7").code(8)
        9
        """
        return self._space.walk.nodes.code(self.chain.labels.index(node))

    @property
    def codes(self) -> dict[str, int]:
        """The code of every node, by label.

        >>> import qfwalk
        >>> qfwalk.Walk("cycle:3").codes
        {'0': 0, '1': 1, '2': 2}
        """
        if not self.chain.printable:
            raise QfwalkError(f"{self.chain.name} has too many nodes to list. Use `code(node)`.")
        nodes = self._space.walk.nodes
        return {label: nodes.code(node) for node, label in enumerate(self.chain.labels)}

    def register(self, name: str, size: int = 1) -> Register:
        """Further qubits, which start at 0. In circuits the register is called user_NAME.

        >>> import qfwalk
        >>> len(qfwalk.Walk("cycle:8").register("clock", 3))
        3
        """
        size = whole_number(size, "The size of a register", 1)
        return Register(self._space, self._space.named(own_name(name), size))

    def _on_nodes(self, text: str, build: Callable[[Circuits], base.Block]) -> Block:
        return Block(self._space, text, build, Use(self._space.walk.system))

    def prepare(self, start: Any = None) -> Block:
        """Setup: |0⟩ → a real state of the node register. With no `start` it is Σ√π_x|x⟩.

        A start is a node, several nodes for their equal superposition, or amplitudes by node or
        label, as for `--start`. Each run counts as one Setup query.

        >>> import qfwalk
        >>> w = qfwalk.Walk("path:3")
        >>> {x: round(p, 9) for x, p in w.job(w.prepare()).run().distribution.items()}
        {'0': 0.25, '1': 0.5, '2': 0.25}
        """
        state = None if start is None else parse_state(self.chain, start)

        def build(walk: Circuits) -> base.Block:
            return (
                setup_of(walk.nodes, state) if state else stationary_setup(walk.nodes, self.chain)
            )

        if state not in self._setups:
            if state is None and self._space.walk.nodes.stationary_state() is None:
                _ = self.chain.pi  # a chain with no unique π is refused here, and not later
            self._setups[state] = self._on_nodes("prepare", build)
        return self._setups[state]

    def check(self, marked: Any) -> Block:
        """Check: |x⟩ → −|x⟩ on marked nodes, whatever the coin reads. Each run is one query.

        `marked` is nodes, a predicate on labels, or a circuit as for `--oracle`. `control` on the
        coin register at 0 makes the sign depend on the coin.

        >>> import qfwalk
        >>> w = qfwalk.Walk("path:2")
        >>> [round(re, 4) for re, im in w.job(w.prepare() >> w.check([1])).run().state.values()]
        [0.7071, -0.7071]
        """
        if not hasattr(marked, "num_qubits"):
            members = parse_nodes(self.chain, marked)
            return self._on_nodes("check", lambda walk: listed_check(walk.nodes, members).sign)
        nodes = self._space.walk.nodes
        sampled = range(nodes.size) if self.chain.printable else [nodes.size - 1]
        if any(nodes.code(node) != node for node in sampled):
            raise QfwalkError(
                "An oracle reads a node's index, and this walk has other codes. "
                "Make the Walk with relabel=False."
            )

        sign = oracle_check(nodes, marked).sign
        return self._on_nodes("check", lambda walk: sign)

    def block(self, circuit: Any, on: Register | None = None, name: str = "circuit") -> Block:
        """Your own unitary Qiskit circuit, gate or OpenQASM file, with its global phase.

        Its qubits are those of `on`, in order. By default that is the node register, where it meets
        the nodes' `codes`, or if it is that wide the node and then the coin.

        >>> import qfwalk
        >>> from qiskit.circuit.library import HGate
        >>> w = qfwalk.Walk("cycle:8")
        >>> switch = w.register("switch")
        >>> maybe = w.block(HGate(), on=switch) >> w.iterate.control(switch)
        >>> round(w.job(w.prepare(0) >> maybe).run().distribution["0"], 9)
        0.5
        """
        space, label, gates = self._space, own_name(name), in_our_gates(circuit, "circuit")
        both = self.node_register + self.coin_register
        if on is None:
            on = both if gates.num_qubits == len(both) else self.node_register
        qubits = qubits_of(on, space)
        if gates.num_qubits != len(qubits):
            raise QfwalkError(
                f"The circuit has {gates.num_qubits} qubit(s), and is put on {len(qubits)}. The "
                f"node has {len(self.node_register)} and the coin {len(self.coin_register)}. Name "
                "as many as it has with on=, adding your own with `Walk.register`."
            )

        def build(walk: Circuits) -> base.Block:
            return Named(label, leaf_of(gates, space.on(walk, qubits, all_zero=False)))

        return Block(space, name, build, Use(qubits, (), set(qubits).isdisjoint(space.walk.flags)))

    def job(
        self, body: Block, *, measure: Register | None = None, postselect: Register | None = None
    ) -> Job[results.MeasuredResult]:
        """The `Job` that runs `body` on zeros and measures the node, whatever the coin reads.

        A shot succeeds if `body.flags` and the qubits of `postselect` all read 0. `measure` names
        other registers to read, or `node_register` and then others. Where the coin is sure to be 0
        it is a flag too, which changes no chance and lets the result hold the node's `state`.

        >>> import qfwalk
        >>> w = qfwalk.Walk("cycle:8")
        >>> job = w.job(w.prepare(0) >> w.iterate, postselect=w.coin_register)
        >>> round(job.run().success_probability, 9), job.resources().walk_steps
        (0.5, 1)
        """
        space = self._space
        space.require_same(as_block(body)._space)
        measured = qubits_of(self.node_register if measure is None else measure, space)
        flags = () if postselect is None else qubits_of(postselect, space)
        algorithm = self._planned.algorithm.changed(blocks=Measurement(body, measured, flags))
        if space.target == "toffoli":  # the precision of a job must not change its registers
            algorithm = algorithm.changed(encoding=self.encoding)
        planned = self._planned.varied(algorithm, self.chain)
        if space.target == "toffoli":
            warn_beyond_lookups(planned.main, self.chain)
        return Job(planned)

    def __repr__(self) -> str:
        sizes = f"{len(self.node_register)} node and {len(self.coin_register)} coin qubits"
        return f"Walk({self.chain.name!r}, {self.encoding} encoding, {sizes})"
