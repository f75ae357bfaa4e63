"""OpenQASM for readers that take less of it: no definitions, or Amazon Braket's names."""

from collections import Counter
from collections.abc import Sequence
from functools import cache

from qfwalk.blocks.base import Block, Repeat
from qfwalk.output.qasm.syntax import commented, real
from qfwalk.output.qasm.writer import Body, Writer, require_lines
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis.gates import Gate

_BRAKET_NAMES = {"cx": "cnot", "ccx": "ccnot", "u1": "phaseshift", "sdg": "si", "tdg": "ti"}


class FlatWriter(Writer):
    """Every gate has a line of its own."""

    writes_phase = False

    def _defined(self, block: Block, body: Body) -> Body:
        return body

    def _repeated(self, block: Repeat, once: Body) -> list[Gate]:
        require_lines(len(once.gates) * block.times, "Drop --flat or --dialect.")
        return once.gates * block.times


class BraketWriter(FlatWriter):
    """Braket includes no library, and its devices take one register of qubits."""

    def counts(self, measure: bool) -> dict[str, int]:
        counted = Counter(super().counts(measure)) + Counter(i=len(self._idle()))
        return dict(sorted((_BRAKET_NAMES.get(name, name), n) for name, n in counted.items()))

    def _idle(self) -> list[int]:
        """Braket drops a qubit that no gate touches, which would renumber the others."""
        busy = {qubit for gate in set(self._top.gates) for qubit in gate.qubits}
        return [place for qubit, place in self.order.items() if qubit not in busy]

    def text(self, version: int, comments: Sequence[str], measure: bool) -> str:
        if not self._top.unitary:
            raise QfwalkError(
                "This circuit acts on measurements made along the way, which Braket's dialect "
                "cannot say. Use --target cx."
            )

        @cache
        def line(gate: Gate) -> str:
            angle = "" if gate.angle is None else f"({real(gate.angle)})"
            qubits = ",".join(f"q[{self.order[qubit]}]" for qubit in gate.qubits)
            return f"{_BRAKET_NAMES.get(gate.name, gate.name)}{angle} {qubits};"

        measured = [self.order[qubit] for qubit in self.program.measured] if measure else []
        remarks = [
            "The register q holds those registers in that order. Braket writes result[0] first, so",
            "decode its counts with --bit-order reversed.",
        ]
        if phase := self.global_phase():
            remarks.append(f"gphase({real(phase)});")
        lines = ["OPENQASM 3.0;", *commented([*comments, *remarks]), f"qubit[{len(self.order)}] q;"]
        lines += [f"bit[{len(measured)}] result;"] * bool(measured)
        lines += [f"i q[{place}];" for place in self._idle()]
        lines += map(line, self._top.gates)
        lines += [f"result[{k}] = measure q[{place}];" for k, place in enumerate(measured)]
        return "\n".join(lines) + "\n"
