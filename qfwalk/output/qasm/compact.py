"""OpenQASM 3 with subroutines and loops, which unlike gate definitions may measure."""

from collections import Counter
from collections.abc import Callable

from qfwalk.blocks.base import Block, Leaf, Repeat
from qfwalk.blocks.program import Program
from qfwalk.output.qasm.syntax import statement
from qfwalk.output.qasm.writer import Body, Rewrite, Writer
from qfwalk.synthesis.gates import Gate, Qubit, Target

_LONGEST_LOOP = 2**30
"""The width of `int` is the reader's choice."""


class CompactWriter(Writer):
    """A subroutine takes whole registers. The bits that it measures are its own."""

    def __init__(self, program: Program, target: Target, rewrite: Rewrite | None = None) -> None:
        self._subroutines: set[str] = set()
        super().__init__(program, target, rewrite)

    def _defined(self, block: Block, body: Body) -> Body:
        if body.unitary:
            return super()._defined(block, body)
        if len(body.gates) == 1 or not (block.name or isinstance(block, Leaf)):
            return body
        return body._replace(gates=[self._subroutine(block.name or "part", body.gates)])

    def _repeated(self, block: Repeat, once: Body) -> list[Gate]:
        if once.unitary or block.times == 1:
            return super()._repeated(block, once)
        return self._loops(once.gates, block.times)

    def _loops(self, gates: list[Gate], times: int) -> list[Gate]:
        laps, rest = divmod(times, _LONGEST_LOOP)
        calls = [self._subroutine("rounds", gates, rest)] if rest else []
        if laps:
            calls += self._loops([self._subroutine("rounds", gates, _LONGEST_LOOP)], laps)
        return calls

    def _subroutine(self, name: str, gates: list[Gate], times: int = 1) -> Gate:
        """Define one that applies these gates that many times, and return its call."""
        used = {qubit.register for gate in gates for qubit in gate.qubits}
        registers = [register for register in self.registers if register in used]
        lines = [self._statement(gate, self._named, 3) for gate in gates]
        if times > 1:
            lines = [f"for int lap in [1:{times}] {{", *(f"  {line}" for line in lines), "}"]
        lines = [f"bit[1] {outcome};" for outcome in self._outcomes(gates)] + lines
        formals = ", ".join(f"qubit[{self.registers[each]}] {each}" for each in registers)
        text = f"({formals}) {{\n" + "".join(f"  {line}\n" for line in lines) + "}"
        contents = Counter({gate: times * n for gate, n in self._count(gates).items()})
        unique = self._define("def", name, text, contents)
        self._subroutines.add(unique)
        return Gate(unique, tuple(Qubit(register, 0) for register in registers))

    def _statement(self, gate: Gate, names: Callable[[Qubit], str], version: int) -> str:
        if gate.name not in self._subroutines:
            return statement(gate, names, version)
        return f"{gate.name}({', '.join(qubit.register for qubit in gate.qubits)});"
