"""The public block: a recipe for a piece of circuit, and what it post-selects."""

from collections.abc import Callable
from typing import TYPE_CHECKING, NamedTuple

from qfwalk.blocks import base, census
from qfwalk.blocks.amplification import AroundState
from qfwalk.blocks.base import Encoding, Product, Repeat, union
from qfwalk.blocks.composed import Bracketed, Composition, PairedPower
from qfwalk.blocks.powers import WalkFunction
from qfwalk.blocks.setup import Setup
from qfwalk.blocks.walks.base import Walk
from qfwalk.jobs.composing.arguments import expected, whole_number
from qfwalk.jobs.composing.registers import Condition, Register, Space
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis.gates import Qubits

if TYPE_CHECKING:
    from qiskit.circuit import Gate

Build = Callable[[Walk], base.Block]
_LONGEST_TEXT = 200


class Use(NamedTuple):
    """What a block does with qubits."""

    qubits: Qubits
    flags: Qubits = ()
    keeps_coin: bool = True
    """Whether a coin at 0 is at 0 again afterwards, given that the flags go from 0 to 0."""
    starts_flat: bool = False
    """Whether that holds at least when the block runs on all zeros."""

    @property
    def ends_flat(self) -> bool:
        return self.keeps_coin or self.starts_flat

    def anywhere(self) -> "Use":
        """For a block that will not run on zeros."""
        return self._replace(starts_flat=False)


class Block:
    """A unitary on the registers of one `Walk`, which makes the first blocks.

    `a >> b` runs a and then b, so it is the operator B·A. `a ** k` runs a k times, or for a
    negative k its inverse; a power is counted without being unrolled. A block never changes.

    >>> import qfwalk
    >>> w = qfwalk.Walk("cycle:8")
    >>> body = w.prepare(0) >> (w.check([3]) >> w.iterate**2) ** 5
    >>> body
    Block(prepare >> (check >> iterate**2)**5)
    >>> body.walk_steps
    10
    """

    def __init__(
        self, space: Space, text: str, build: Build, use: Use, factors: tuple["Block", ...] = ()
    ) -> None:
        self._space, self._build, self._use = space, build, use
        self._text = text if len(text) <= _LONGEST_TEXT else text[: _LONGEST_TEXT - 1] + "…"
        self._factors = factors or (self,)
        self._built: dict[Walk, base.Block] = {}

    def _on(self, walk: Walk) -> base.Block:
        """A job builds its walk anew for each target and precision, so a block is a recipe."""
        if walk not in self._built:
            self._built[walk] = self._build(walk)
        return self._built[walk]

    @property
    def _term(self) -> str:
        return f"({self._text})" if len(self._factors) > 1 else self._text

    @property
    def flags(self) -> Register:
        """The qubits that must read 0 for the block to have succeeded. A job post-selects them.

        >>> import qfwalk
        >>> w = qfwalk.Walk("cycle:8")
        >>> w.iterate.flags, (w.prepare(0) >> w.fast_forward(9)).flags
        (Register(), Register(signal[0]))
        """
        return Register(self._space, self._use.flags)

    @property
    def walk_steps(self) -> int:
        """The calls of U = V†SV in one run of the block.

        >>> import qfwalk
        >>> (qfwalk.Walk("cycle:8").iterate ** 10**12).walk_steps
        1000000000000
        """
        return census.walk_steps(self._on(self._space.walk))

    def __rshift__(self, other: "Block") -> "Block":
        self._space.require_same(as_block(other)._space)
        first, second, factors = self._use, other._use, self._factors + other._factors
        # A block that meets a flag which is in use does not apply its operator.
        apart = set(first.flags).isdisjoint(second.qubits)
        apart = apart and set(second.flags).isdisjoint(first.qubits)
        use = Use(
            union(first.qubits, second.qubits),
            union(first.flags, second.flags),
            first.keeps_coin and second.keeps_coin and apart,
            first.ends_flat and second.keeps_coin and apart,
        )

        def build(walk: Walk) -> base.Block:
            return Bracketed([factor._on(walk) for factor in factors])

        return Block(self._space, f"{self._text} >> {other._text}", build, use, factors)

    def __rrshift__(self, other: object) -> "Block":
        return as_block(other) >> self

    def __pow__(self, exponent: int) -> "Block":
        times = whole_number(exponent, "The power of a block", None)
        if times == 1:
            return self

        def build(walk: Walk) -> base.Block:
            once = self._on(walk)
            power = (
                PairedPower(walk, abs(times)) if once is walk.iterate else Repeat(once, abs(times))
            )
            return power.inverse if times < 0 else power

        use = Use(self._use.qubits, self._use.flags, self._use.keeps_coin and not self._use.flags)
        term = f"({self._term})" if self._term[-1].isdigit() else self._term
        return Block(self._space, f"{term}**{times}", build, use)

    def inverse(self) -> "Block":
        """The adjoint, on the same registers and at the same cost.

        >>> import qfwalk
        >>> w = qfwalk.Walk("cycle:8")
        >>> there_and_back = w.iterate**3 >> w.iterate.inverse() ** 3
        >>> round(w.job(w.prepare(5) >> there_and_back).run().distribution["5"], 9)
        1.0
        """
        text = f"{self._term}.inverse()"
        return Block(self._space, text, lambda walk: self._on(walk).inverse, self._use.anywhere())

    def control(self, register: Register, value: int | None = None) -> "Block":
        """The block where `register` holds `value`, by default all ones, and elsewhere nothing.

        Only the inside of A, …, A† takes the control, so a step costs little more than before. A
        coin or a Setup that stands alone is controlled gate by gate, which is costly.

        >>> import qfwalk
        >>> w = qfwalk.Walk("cycle:8")
        >>> switch = w.register("switch", 1)
        >>> round(w.job(w.prepare(2) >> w.iterate.control(switch)).run().distribution["2"], 9)
        1.0
        """
        cure = "Get one from `Walk.register`. For Qiskit's control(1), call `to_gate()` first."
        condition = Condition(expected(register, Register, "The control", cure), value)
        self._space.require_same(condition.space)
        if shared := [qubit for qubit in condition.qubits if qubit in self._use.qubits]:
            raise QfwalkError(
                f"{self._text} acts on the register {shared[0].register}, which therefore cannot "
                "control it. Use another register."
            )
        use = self._use.anywhere()._replace(qubits=union(self._use.qubits, condition.qubits))

        def build(walk: Walk) -> base.Block:
            return self._on(walk).controlled(condition.on(walk))

        return Block(self._space, f"{self._term}.control(…)", build, use)

    def to_gate(self, name: str | None = None) -> "Gate":
        """A Qiskit gate whose `control`, `inverse` and `power` keep the block's structure.

        Its qubits are the node, the coin, the other registers that the block uses, and last any
        scratch, which must be at 0 and returns to 0. `gate.registers` lists them in that order.

        >>> import qfwalk
        >>> gate = qfwalk.Walk("karate").iterate.to_gate()
        >>> gate.registers, gate.control(1).num_qubits
        ({'node': 6, 'coin': 6}, 13)
        """
        from qfwalk.engines.interop.qiskit_gates import BlockGate, registers_of

        if self._space.target != "cx":
            raise QfwalkError(
                "Blocks for the Toffoli target measure along the way, so they are no Qiskit gates. "
                'Make the Walk with target="cx", or take `circuit()` from a job.'
            )
        walk = self._space.walk
        block = self._on(walk)
        listed = walk.system + walk.flags + self._space.whole(self._use.qubits)
        sizes = census.widest([*census.sizes_of(listed).items(), *registers_of(block).items()])
        plain = self._text if self._text.isidentifier() else "block"
        return BlockGate(block, sizes, name or f"qfwalk_{plain}")

    def _composition(self, walk: Walk, postselect: Qubits = ()) -> Composition:
        """The block as a state made from zeros. Its flags have the coin if that is sure to be 0."""
        use, space = self._use, self._space
        flags = space.on(walk, union(use.flags, postselect))
        flags = union(walk.flags, flags) if use.ends_flat else flags
        used = walk.system + walk.flags + space.whole(use.qubits + postselect)
        return Composition(self._on(walk), flags, tuple(q for q in used if q not in flags))

    def _encoding(self, walk: Walk, postselect: Qubits = ()) -> Encoding:
        """The same, but a start and then polynomials make a `Product`, which has shortcuts."""
        whole = self._composition(walk, postselect)
        start, *rest = parts = [factor._on(walk) for factor in self._factors]
        functions = all(isinstance(part, WalkFunction) for part in rest)
        if not (isinstance(start, Setup | AroundState) and functions and self._use.ends_flat):
            return whole
        closed = Product(tuple(part for part in parts if isinstance(part, Encoding)))
        same = set(closed.flags + walk.flags) == set(whole.flags) and closed.system == walk.system
        return closed if same else whole

    def __repr__(self) -> str:
        return f"Block({self._text})"


def as_block(given: object) -> Block:
    cure = "`Walk.block` makes one of a Qiskit circuit, and `prepare` and `check` must be called."
    return expected(given, Block, "Each part of a composition", cure)
