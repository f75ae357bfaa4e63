"""OpenQASM 2 and 3. A named block is defined once and called, and a repeat is built by doubling."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from qfwalk.blocks.base import Block, Leaf, Repeat, Varying
from qfwalk.blocks.program import Program
from qfwalk.output.qasm.syntax import declarations, measurement, preamble, real, statement
from qfwalk.support.errors import warn
from qfwalk.support.memory import format_bytes, require_memory
from qfwalk.support.progress import tracked
from qfwalk.synthesis.gates import Gate, Qubit, Target

Rewrite = Callable[[list[Gate]], list[Gate]]

_BYTES_PER_LINE = 500
_STORED_BYTES_PER_LINE = 30
_MOST_UNREMARKED_BYTES = 2**26
_BYTES_PER_ROUND = 30_000
_FEWEST_DOUBLED = 4
_CURE = "Use `estimate`, which counts it without writing it."
_COMPACT_CURE = "--compact writes subroutines and loops instead, and `estimate` writes nothing."


def require_lines(lines: int, cure: str = _CURE) -> None:
    require_memory(lines * _BYTES_PER_LINE, "Writing this circuit", cure)


def require_unrollable(circuits: Iterable[dict[str, int]], flat: bool) -> None:
    """A flat circuit, or one that measures along the way, has a line for nearly every gate."""
    lines = [sum(gates.values()) for gates in circuits if flat or gates.get("reset")]
    if flat:
        why, cure = "every gate has a line", "Without --flat or --dialect it is far smaller."
    else:
        why, cure = "a step that measures cannot be a gate definition", _COMPACT_CURE
    require_lines(max(lines, default=0), cure)
    if (size := sum(lines) * _STORED_BYTES_PER_LINE) > _MOST_UNREMARKED_BYTES:
        warn(f"This writes up to about {format_bytes(size)}, since {why}. {cure}")


class Body(NamedTuple):
    gates: list[Gate]
    phase: float
    unitary: bool
    """Measurement cannot stand inside a gate definition."""


class Writer:
    writes_phase = True
    """Whether version 3 has the global phase as a statement, and not only as a comment."""

    def __init__(self, program: Program, target: Target, rewrite: Rewrite | None = None) -> None:
        self.program, self.target, self.rewrite = program, target, rewrite
        self.registers, self.order = program.registers(target), program.positions(target)
        self._bodies: dict[Block, Body] = {}
        self._definitions: dict[tuple[str, str], str] = {}
        self._contents: dict[str, Counter[str]] = {}
        self._top = self._body(program.block)

    def _body(self, block: Block) -> Body:
        if block not in self._bodies:
            self._bodies[block] = self._defined(block, self._expanded(block))
        return self._bodies[block]

    def _expanded(self, block: Block) -> Body:
        if isinstance(block, Leaf):
            known = block.declared_counts(self.target) or Counter()
            require_lines(known.total())
            gates = block.gates(self.target)
            gates = self.rewrite(gates) if self.rewrite else gates
            phase = sum(gate.angle for gate in gates if not gate.qubits)
            unitary = all(gate.bit is None for gate in gates)
            return Body([gate for gate in gates if gate.qubits], phase, unitary)
        if isinstance(block, Repeat):
            once = self._body(block.body) if block.times else Body([], 0, True)
            phase = math.pi * float(Fraction(once.phase / math.pi) * block.times % 2)
            return Body(self._repeated(block, once) if once.gates else [], phase, once.unitary)
        if isinstance(block, Varying):
            require_memory(block.times * _BYTES_PER_ROUND, "Writing this circuit", _CURE)
        bodies = [self._body(part) for part in tracked(block.parts, "Writing")]
        require_lines(sum(len(body.gates) for body in bodies))
        gates = [gate for body in bodies for gate in body.gates]
        return Body(gates, sum(b.phase for b in bodies), all(b.unitary for b in bodies))

    def _repeated(self, block: Repeat, once: Body) -> list[Gate]:
        if not once.unitary or block.times < _FEWEST_DOUBLED:
            require_lines(len(once.gates) * block.times, _CURE if once.unitary else _COMPACT_CURE)
            return once.gates * block.times
        power = self._gate("round", once.gates)
        stem, gates = power[0].name, []
        for bit in range(block.times.bit_length()):
            if bit:
                power = self._gate(f"{stem}_x{2**bit}", power * 2)
            gates += power * (block.times >> bit & 1)
        return gates

    def _defined(self, block: Block, body: Body) -> Body:
        if not block.name or not body.unitary:
            return body
        return body._replace(gates=self._gate(block.name, body.gates))

    def _gate(self, name: str, gates: list[Gate]) -> list[Gate]:
        """Define these gates as one, where that is worth it, and return what stands for them."""
        if not gates or (len(gates) == 1 and name != "walk_step"):
            return gates
        qubits = sorted({q for gate in gates for q in gate.qubits}, key=self.order.__getitem__)
        formals = {qubit: f"q{k}" for k, qubit in enumerate(qubits)}
        lines = "".join(f"  {statement(gate, formals.__getitem__, 2)}\n" for gate in gates)
        text = f" {','.join(formals.values())} {{\n{lines}}}"
        return [Gate(self._define("gate", name, text, self._count(gates)), tuple(qubits))]

    def _define(self, keyword: str, name: str, text: str, contents: Counter[str]) -> str:
        """The name of the definition with this text, which is made if it is new."""
        if (keyword, text) not in self._definitions:
            stem = f"apply_{name}" if name in self.registers else name
            unique = stem if stem not in self._contents else f"{stem}_{len(self._contents)}"
            self._contents[unique], self._definitions[keyword, text] = contents, unique
        return self._definitions[keyword, text]

    def _count(self, gates: list[Gate]) -> Counter[str]:
        total: Counter[str] = Counter()
        for name, calls in Counter(gate.name for gate in gates).items():
            for inner, number in self._contents.get(name, {name: 1}).items():
                total[inner] += calls * number
        return total

    def counts(self, measure: bool) -> dict[str, int]:
        counted = self._count(self._top.gates) + Counter(
            measure=len(self.program.measured) * measure
        )
        return dict(sorted(counted.items()))

    def global_phase(self) -> float:
        phase = math.remainder(self._top.phase, 2 * math.pi)
        return phase if abs(phase) > 1e-12 else 0.0

    def _statement(self, gate: Gate, names: Callable[[Qubit], str], version: int) -> str:
        return statement(gate, names, version)

    @staticmethod
    def _named(qubit: Qubit) -> str:
        return f"{qubit.register}[{qubit.offset}]"

    @staticmethod
    def _outcomes(gates: list[Gate]) -> list[str]:
        return [f"outcome{k}" for k in sorted({gate.bit for gate in gates if gate.bit is not None})]

    def text(self, version: int, comments: Sequence[str], measure: bool) -> str:
        measured, named = self.program.measured if measure else (), self._named
        bits = {"result": len(measured)} | dict.fromkeys(self._outcomes(self._top.gates), 1)
        lines = preamble(comments, version)
        lines += [f"{keyword} {name}{text}" for (keyword, text), name in self._definitions.items()]
        lines += declarations(self.registers, bits, version)
        if phase := self.global_phase():
            as_comment = version == 2 or not self.writes_phase
            lines.append(f"{'// ' * as_comment}gphase({real(phase)});")
        lines += map(cache(lambda gate: self._statement(gate, named, version)), self._top.gates)
        lines += [measurement(named(q), f"result[{k}]", version) for k, q in enumerate(measured)]
        return "\n".join(lines) + "\n"
