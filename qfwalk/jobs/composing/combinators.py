"""Blocks made from registers and from other blocks: those that our own algorithms are made of."""

import math
from functools import reduce
from numbers import Real

from qfwalk.blocks import base
from qfwalk.blocks.amplification import Amplified, FixedPoint
from qfwalk.blocks.base import Conjugate, Named, Series, union
from qfwalk.blocks.oracles import Sign
from qfwalk.blocks.powers import tally_failure
from qfwalk.blocks.primitives import Phase, Reflection, each, synthesised
from qfwalk.blocks.walks.base import Walk
from qfwalk.jobs.composing.arguments import fraction, whole_number
from qfwalk.jobs.composing.block import Block, Use, as_block
from qfwalk.jobs.composing.registers import Condition, Register, qubits_of
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis.fourier import inverse_fourier
from qfwalk.synthesis.gates import Qubits, bits_for


def reflect(register: Register) -> Block:
    """2|0⟩⟨0| − I on the register: every state but all zeros changes sign.

    >>> import qfwalk
    >>> w = qfwalk.Walk("cycle:8")
    >>> step = w.coin >> w.shift >> w.coin.inverse() >> qfwalk.reflect(w.coin_register)
    >>> round(w.job(w.prepare(0) >> step).run().distribution["1"], 9)
    0.5
    """
    zero = Condition(register, 0)

    def build(walk: Walk) -> base.Block:
        return Reflection((), zero.space.on(walk, zero.qubits))

    return Block(zero.space, "reflect", build, Use(zero.qubits))


def phase(register: Register, angle: float, value: int = 0) -> Block:
    """The factor e^(i·angle) where the register holds `value`, and 1 elsewhere.

    With the coin register and the angle π, this is minus the reflection.

    >>> import qfwalk
    >>> w = qfwalk.Walk("cycle:8")
    >>> step = w.step >> qfwalk.phase(w.coin_register, 1.0)
    >>> round(w.job(w.prepare(0) >> step**2).run().distribution["0"], 4)
    0.7702
    """
    condition = Condition(register, value)
    if not isinstance(angle, Real) or not math.isfinite(angle):
        raise QfwalkError(f"The angle cannot be {angle!r}. Give a finite number of radians.")

    def build(walk: Walk) -> base.Block:
        return Named("rotation", Phase(condition.on(walk), float(angle)))

    return Block(condition.space, "phase", build, Use(condition.qubits))


def _all_qubits(block: Block) -> Qubits:
    walk = block._space.walk
    return union(walk.system, walk.flags, block._use.qubits)


def reflect_about(state: Block) -> Block:
    """2|ψ⟩⟨ψ| − I, for the state |ψ⟩ that the block makes from zeros. It runs the block twice.

    It acts on the node, the coin and the block's other qubits. One round of Grover's search:

    >>> import qfwalk
    >>> w = qfwalk.Walk("complete:4")
    >>> body = w.prepare() >> w.check([2]) >> qfwalk.reflect_about(w.prepare())
    >>> round(w.job(body).run().distribution["2"], 9)
    1.0
    """
    space, qubits = as_block(state)._space, _all_qubits(state)

    def build(walk: Walk) -> base.Block:
        return Conjugate(state._on(walk).inverse, Reflection((), space.on(walk, qubits)))

    use = Use(qubits, (), state._use.keeps_coin and not state._use.flags)
    return Block(space, f"reflect_about({state._text})", build, use)


def amplify(
    state: Block, rounds: int, *, marked: Block | None = None, failure: float | None = None
) -> Block:
    """Make a state from zeros, then amplify its good part (Brassard, Høyer, Mosca and Tapp).

    The good part is where the state's flags read 0 and, given a `marked` from `Walk.check`, the
    node is marked. Its amplitude goes from sin θ to sin((2·rounds + 1)·θ). With `failure`, the
    rounds are those of Yoder, Low and Chuang: they never overshoot, and enough of them leave at
    most that chance to fail. The result has the state's registers and flags.

    >>> import qfwalk
    >>> w = qfwalk.Walk("karate")
    >>> state = w.prepare(0) >> w.fast_forward(100)
    >>> jobs = [w.job(qfwalk.amplify(state, rounds)) for rounds in (0, 1, 2)]
    >>> [round(job.run(engine="sparse").success_probability, 2) for job in jobs]
    [0.1, 0.69, 1.0]
    """
    space, rounds = as_block(state)._space, whole_number(rounds, "The number of rounds")
    if marked is not None:
        if not isinstance(marked, Block):
            raise QfwalkError("`marked` takes a Check, not nodes. Give marked=w.check(nodes).")
        space.require_same(marked._space)
        sign = marked._on(space.walk)
        if not isinstance(sign, Sign) or sign.controls or failure is not None:
            raise QfwalkError("`marked` takes a block from `Walk.check`, and then no `failure`.")
    elif not state._use.flags:
        raise QfwalkError(
            "This state has no flags, so all of it is good. To amplify nodes, give marked=."
        )
    allowed = None if failure is None else fraction(failure, "The chance to fail")

    def build(walk: Walk) -> base.Block:
        if allowed is not None:
            return FixedPoint(state._encoding(walk), rounds, allowed)
        sign = marked and marked._on(walk)
        return Amplified(
            state._encoding(walk), rounds, sign.check if isinstance(sign, Sign) else None
        )

    qubits = union(_all_qubits(state), space.whole(state._use.qubits))
    use = Use(qubits, state._use.flags, keeps_coin=False, starts_flat=state._use.ends_flat)
    return Block(space, f"amplify({state._text}, {rounds})", build, use)


def phase_estimation(block: Block, register: Register) -> Block:
    """Write the block's eigenphase into a register that is at 0.

    On an eigenvector with eigenvalue e^(2πi·y/2ⁿ), the n qubits then hold y. It is Hadamards,
    controlled powers 1, 2, 4, … and the inverse Fourier transform: 2ⁿ − 1 runs of the block. W has
    the eigenphases ±arccos λ for each eigenvalue λ of D.

    >>> import qfwalk
    >>> w = qfwalk.Walk("cycle:4")
    >>> clock = w.register("clock", 2)
    >>> job = w.job(w.prepare(0) >> qfwalk.phase_estimation(w.iterate, clock), measure=clock)
    >>> {y: round(chance, 9) for y, chance in job.run().distribution.items()}
    {'0': 0.25, '1': 0.25, '2': 0.25, '3': 0.25}
    """
    space = as_block(block)._space
    qubits = qubits_of(register, space)
    if not qubits or not set(qubits).isdisjoint(_all_qubits(block)):
        raise QfwalkError(
            "Phase estimation needs qubits of its own. Get them from `Walk.register`."
        )
    powers = [(block**2**k).control(bit) for k, bit in enumerate(register)]

    def build(walk: Walk) -> base.Block:
        fourier = Named("fourier", synthesised(inverse_fourier, qubits))
        return Series([each("h", qubits), *(power._on(walk) for power in powers), fourier])

    use = Use(block._use.qubits + qubits, block._use.flags, powers[-1]._use.keeps_coin)
    return Block(space, f"phase_estimation({block._text})", build, use)


def multiply(*factors: Block, postselect: Register | None = None) -> Block:
    """The factors in turn, keeping only the part in which their flags read 0 after every one.

    `postselect` adds qubits to the flags. `a >> b` lets what failed in a flow back into success in
    b, if they share a flag; here a tally of log₂ n more flags counts the failures instead. With
    the coin post-selected, two steps apply D² and not T₂(D):

    >>> import qfwalk
    >>> w = qfwalk.Walk("cycle:8")
    >>> twice = qfwalk.multiply(w.step, w.step, postselect=w.coin_register)
    >>> round(w.job(w.prepare(0) >> twice).run().success_probability, 9)
    0.375
    """
    if not factors:
        raise QfwalkError("A product needs a factor. Give one block or more.")
    joined = reduce(Block.__rshift__, map(as_block, factors))
    space = joined._space
    flags = union(joined._use.flags, () if postselect is None else qubits_of(postselect, space))
    if not flags:
        return joined
    tally = space.fresh("tally", bits_for(len(factors)))

    def build(walk: Walk) -> base.Block:
        record = tally_failure(space.on(walk, flags), tally)
        return Series([part for factor in factors for part in (record, factor._on(walk))][1:])

    flat = set(space.walk.flags) <= set(flags) or all(each._use.keeps_coin for each in factors)
    use = Use(union(joined._use.qubits, flags, tally), flags + tally, flat)
    return Block(space, f"multiply({', '.join(each._text for each in factors)})", build, use)
