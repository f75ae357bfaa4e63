"""Where a circuit keeps its result, as data and as the comments that head its file."""

import json
import textwrap
from pathlib import Path

from qfwalk.blocks.coined.unary import OneWalker
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.program import Program
from qfwalk.chains.chain import Chain
from qfwalk.resources.planning import Planned
from qfwalk.support.data import Data
from qfwalk.support.version import __version__


class Layout(Data):
    node_qubits: list[int]
    """Those that hold the node, from its least significant bit."""
    flag_qubits: list[int]
    """Those that must all read 0."""
    encoding: dict[str, int] | None
    """Each node's code, unless there are too many to list."""
    qubit_nodes: list[str] | None = None
    """In the unary encoding: the node at which the walker is if each node qubit is the one at 1."""


def _encoding(planned: Planned, program: Program) -> dict[str, int] | None:
    chain, readout = planned.instance, program.readout
    if not (isinstance(chain, Chain) and chain.printable and isinstance(readout, Nodes)):
        return None
    held = filter(readout.holds, range(chain.nodes))
    return {chain.labels[node]: readout.code(node) for node in held} or None


def _qubit_nodes(planned: Planned, program: Program) -> list[str] | None:
    if not isinstance(program.readout, OneWalker):
        return None
    return [planned.setting.chain.labels[node] for node in program.readout.node_of_qubit]


def header(planned: Planned, program: Program, layout: Layout, routed: bool) -> list[str]:
    registers = ", ".join(f"{name}[{n}]" for name, n in program.registers(planned.target).items())
    flags = ", ".join(dict.fromkeys(qubit.register for qubit in program.flags))
    read = program.readout.qubits
    unflagged = "exactly one bit reads 1" if layout.qubit_nodes else "every shot counts"
    lines = [
        f"qfwalk {__version__}: {planned.algorithm.name} on {json.dumps(Path(planned.name).name)}",
        f"Registers: {registers}. Index 0 is the least significant bit.",
        f"Success: every qubit of {flags} reads 0." if flags else f"Success: {unflagged}.",
    ]
    order = [qubit.register for qubit in read[:1]] + ["the flags"] * bool(flags)
    lines.append(f"When measured, result holds {' and then '.join(order)}, from bit 0 up.")
    if routed:
        lines.append(
            f"On the device these end on qubits {layout.node_qubits + layout.flag_qubits}."
        )
    codes = layout.encoding or {}
    if layout.qubit_nodes:
        lines.append("The node of each bit: " + " ".join(map(json.dumps, layout.qubit_nodes)))
    elif any(label != str(code) for label, code in codes.items()):
        lines.append("Node codes: " + " ".join(f"{json.dumps(x)}={n}" for x, n in codes.items()))
    elif isinstance(program.readout, Nodes) and isinstance(planned.instance, Chain):
        lines.append(program.readout.rule)
    if planned.algorithm.optimize:
        flags = f"--optimize --encoding {planned.algorithm.encoding}"
        lines.append(f"Only the measured bits are kept. Decode them with {flags}.")
    wrap = textwrap.TextWrapper(96, subsequent_indent="  ", break_long_words=False)
    return [part for line in lines for part in wrap.wrap(line)]


def layout_of(planned: Planned, program: Program, places: list[int] | None = None) -> Layout:
    """`places` says where each of the program's qubits ends up, if it was routed."""
    positions = program.positions(planned.target)
    if places is not None:
        positions = dict(zip(positions, places, strict=True))
    return Layout(
        node_qubits=[positions[qubit] for qubit in program.readout.qubits],
        flag_qubits=[positions[qubit] for qubit in program.flags],
        encoding=_encoding(planned, program),
        qubit_nodes=_qubit_nodes(planned, program),
    )
