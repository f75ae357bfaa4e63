"""Single lines of OpenQASM 2 and 3."""

import json
import re
from collections.abc import Callable, Iterable

from qfwalk.synthesis.gates import Gate, Qubit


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
    return [f"OPENQASM {version}.0;", f'include "{library}";', *commented(comments)]


def commented(lines: Iterable[str]) -> list[str]:
    return [f"// {re.sub(r'[^ -~]', _escaped, line)}".rstrip() for line in lines]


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
