"""OpenQASM 2 and 3. A named block is defined once and called, and a repeat is built by doubling."""

import json
import math
import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from qfwalk.blocks.base import Block, Leaf, Repeat, Varying
from qfwalk.blocks.program import Program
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


def real(value: float) -> str:
    """Every digit, and the decimal point that strict OpenQASM 2 wants."""
    text = repr(float(value))
    return text if "." in text else text.replace("e", ".0e")


def statement(gate: Gate, names: Callable[[Qubit], str], version: int) -> str:
    angle = "" if gate.angle is None else f"({real(gate.angle)})"
    line = f"{gate.name}{angle} {','.join(map(names, gate.qubits))};"
    if gate.bit is None:
        return line
    if gate.name == "measure":
        return measurement(names(gate.qubits[0]), f"outcome{gate.bit}[0]", version)
    return f"if (outcome{gate.bit} == 1) {line}"


def measurement(qubit: str, bit: str, version: int) -> str:
    return f"measure {qubit} -> {bit};" if version == 2 else f"{bit} = measure {qubit};"


def preamble(comments: Iterable[str], version: int) -> list[str]:
    library = "qelib1.inc" if version == 2 else "stdgates.inc"
    lines = (f"// {re.sub(r'[^ -~]', _escaped, line)}".rstrip() for line in comments)
    return [f"OPENQASM {version}.0;", f'include "{library}";', *lines]


def _escaped(match: re.Match[str]) -> str:
    return json.dumps(match.group())[1:-1].replace("\x7f", "\\u007f")


def declarations(qubits: dict[str, int], bits: dict[str, int], version: int) -> list[str]:
    forms = (
        ("qreg {}[{}];", "creg {}[{}];") if version == 2 else ("qubit[{1}] {0};", "bit[{1}] {0};")
    )
    pairs = zip(forms, (qubits, bits), strict=True)
    return [
        form.format(name, size) for form, sizes in pairs for name, size in sizes.items() if size
    ]


def require_unrollable(circuits: Iterable[dict[str, int]]) -> None:
    """A circuit that measures along the way has a line for nearly every gate."""
    lines = [sum(gates.values()) for gates in circuits if gates.get("reset")]
    require_memory(max(lines, default=0) * _BYTES_PER_LINE, "Writing this circuit", _CURE)
    if (size := sum(lines) * _STORED_BYTES_PER_LINE) > _MOST_UNREMARKED_BYTES:
        warn(
            f"This writes up to about {format_bytes(size)}, since a step that measures cannot be "
            "defined once and called. --target cx is compact, and `estimate` writes nothing."
        )


class _Body(NamedTuple):
    gates: list[Gate]
    phase: float
    unitary: bool
    """Measurement cannot stand inside a gate definition."""


class Writer:
    def __init__(self, program: Program, target: Target, rewrite: Rewrite | None = None) -> None:
        self.program, self.target, self.rewrite = program, target, rewrite
        self.registers, self.order = program.registers(target), program.positions(target)
        self._bodies: dict[Block, _Body] = {}
        self._definitions: dict[str, str] = {}
        self._contents: dict[str, Counter[str]] = {}
        self._top = self._body(program.block)

    def _body(self, block: Block) -> _Body:
        if block not in self._bodies:
            self._bodies[block] = self._defined(block.name, self._expanded(block))
        return self._bodies[block]

    def _expanded(self, block: Block) -> _Body:
        if isinstance(block, Leaf):
            known = block.declared_counts(self.target) or Counter()
            require_memory(known.total() * _BYTES_PER_LINE, "Writing this circuit", _CURE)
            gates = block.gates(self.target)
            gates = self.rewrite(gates) if self.rewrite else gates
            phase = sum(gate.angle for gate in gates if not gate.qubits)
            unitary = all(gate.bit is None for gate in gates)
            return _Body([gate for gate in gates if gate.qubits], phase, unitary)
        if isinstance(block, Repeat):
            return self._repeated(block) if block.times else _Body([], 0, True)
        if isinstance(block, Varying):
            require_memory(block.times * _BYTES_PER_ROUND, "Writing this circuit", _CURE)
        bodies = [self._body(part) for part in tracked(block.parts, "Writing")]
        lines = sum(len(body.gates) for body in bodies)
        require_memory(lines * _BYTES_PER_LINE, "Writing this circuit", _CURE)
        gates = [gate for body in bodies for gate in body.gates]
        return _Body(gates, sum(b.phase for b in bodies), all(b.unitary for b in bodies))

    def _repeated(self, block: Repeat) -> _Body:
        once = self._body(block.body)

        phase = math.pi * float(Fraction(once.phase / math.pi) * block.times % 2)
        if not once.unitary or not once.gates or block.times < _FEWEST_DOUBLED:
            require_memory(len(once.gates) * block.times * _BYTES_PER_LINE, "Writing this", _CURE)
            return _Body(once.gates * block.times if once.gates else [], phase, once.unitary)
        power = self._defined("round", once).gates
        stem, gates = power[0].name, []
        for bit in range(block.times.bit_length()):
            if bit:
                power = self._defined(f"{stem}_x{2**bit}", _Body(power * 2, 0, True)).gates
            gates += power * (block.times >> bit & 1)
        return _Body(gates, phase, True)

    def _defined(self, name: str, body: _Body) -> _Body:
        if not name or not body.unitary or not body.gates:
            return body
        if len(body.gates) == 1 and name != "walk_step":
            return body
        qubits = sorted({q for gate in body.gates for q in gate.qubits}, key=self.order.__getitem__)
        formals = {qubit: f"q{k}" for k, qubit in enumerate(qubits)}
        lines = "".join(f"  {statement(gate, formals.__getitem__, 2)}\n" for gate in body.gates)
        text = f"{','.join(formals.values())} {{\n{lines}}}"
        if text not in self._definitions:
            stem = f"apply_{name}" if name in self.registers else name
            unique = stem if stem not in self._contents else f"{stem}_{len(self._contents)}"
            self._contents[unique], self._definitions[text] = self._count(body.gates), unique
        return _Body([Gate(self._definitions[text], tuple(qubits))], body.phase, True)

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

    def text(self, version: int, comments: Sequence[str], measure: bool) -> str:
        def named(qubit: Qubit) -> str:
            return f"{qubit.register}[{qubit.offset}]"

        measured = self.program.measured if measure else ()
        outcomes = sorted({gate.bit for gate in self._top.gates if gate.bit is not None})
        bits = {"result": len(measured)} | {f"outcome{bit}": 1 for bit in outcomes}
        lines = preamble(comments, version)
        lines += [f"gate {name} {text}" for text, name in self._definitions.items()]
        lines += declarations(self.registers, bits, version)
        if abs(phase := math.remainder(self._top.phase, 2 * math.pi)) > 1e-12:
            lines.append(f"{'// ' * (version == 2)}gphase({real(phase)});")
        lines += map(cache(lambda gate: statement(gate, named, version)), self._top.gates)
        lines += [measurement(named(q), f"result[{k}]", version) for k, q in enumerate(measured)]
        return "\n".join(lines) + "\n"
