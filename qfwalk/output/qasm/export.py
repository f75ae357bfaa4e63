"""`compile`: one QASM file, or a folder of them with a manifest."""

import json
import os
from pathlib import Path
from typing import Any, Literal, NamedTuple

from pydantic import Field

from qfwalk.blocks.program import Program
from qfwalk.engines.backends import find_backend
from qfwalk.engines.routing import fitting
from qfwalk.output.qasm.compact import CompactWriter
from qfwalk.output.qasm.dialects import BraketWriter, FlatWriter
from qfwalk.output.qasm.layout import Layout, header, layout_of
from qfwalk.output.qasm.rotations import clifford_t
from qfwalk.output.qasm.routed_text import flattened, routed_text
from qfwalk.output.qasm.writer import Writer, require_unrollable
from qfwalk.resources import counts
from qfwalk.resources.overview import Overview, overview
from qfwalk.resources.planning import Planned
from qfwalk.support.data import Data, Inline, json_fields
from qfwalk.support.errors import QfwalkError
from qfwalk.support.files import replacing_folder, write_atomically
from qfwalk.support.options import Options, Whole
from qfwalk.support.progress import tracked
from qfwalk.support.wording import counted
from qfwalk.synthesis.clifford_t import rotations_in

MANIFEST = "manifest.json"


class ExportOptions(Options):
    measure: bool = True
    """End by measuring the readout and the flags."""
    output: Any = None
    """The QASM file to write, or the folder for an algorithm of several circuits."""
    qasm: Whole = Field(default=3, ge=2, le=3)
    """The OpenQASM version, 2 or 3."""
    backend: Any = None
    """Route to this device's gates and coupling map, such as fake_torino."""
    clifford_t: bool = False
    """Write Clifford and T gates only, within the error budget."""
    flat: bool = False
    """Write no gate definitions and no loops, for PennyLane, Cirq and other plain readers."""
    dialect: Literal["standard", "braket"] = "standard"
    """The gate names: those of the standard library, or Amazon Braket's in a flat file."""
    compact: bool = False
    """Write steps that measure, as those of --target toffoli do, as OpenQASM 3 subroutines and
    loops. Qiskit cannot load those."""


def _writer_for(options: ExportOptions) -> type[Writer]:
    braket, routed = options.dialect == "braket", options.backend is not None
    if routed and options.clifford_t:
        raise QfwalkError("A device has its own gates. Give --backend or --clifford-t, not both.")
    if options.qasm == 2 and (braket or options.compact):
        form = "--dialect braket" if braket else "--compact"
        raise QfwalkError(f"{form} is a form of OpenQASM 3. Drop --qasm 2.")
    if options.compact and (braket or options.flat or routed):
        raise QfwalkError("--flat, --dialect and --backend unroll the circuit. Drop --compact.")
    if braket and routed:
        raise QfwalkError("Braket routes a circuit itself. Drop --backend.")
    if braket:
        return BraketWriter
    return FlatWriter if options.flat else CompactWriter if options.compact else Writer


class Written(Data):
    resources: counts.CircuitCost
    """The cost of the circuit as it was written."""
    layout: Layout
    """Where it keeps its result."""
    backend: fitting.Device | None = None
    """With --backend: what routing made of it."""


class CircuitFile(Data):
    file: str
    """Its name in the folder."""
    name: str | None
    """What it is for, where the circuits differ in that."""
    runs: int
    """The most times that it runs."""
    written: Inline[Written]


class Export(Data):
    overview: Inline[Overview]
    summary: str
    """What was written, in words."""
    output: str
    """The file or the folder."""
    instructions: str
    """How to run the circuits and read their shots."""
    largest: Inline[Written]
    circuits: list[CircuitFile] | None = None
    """Of a folder: each file."""


class Compiled(NamedTuple):
    text: str
    written: Written


def compile_circuit(planned: Planned, program: Program, options: ExportOptions) -> Compiled:
    planned.require_gates()
    target, routed, form = planned.target, None, _writer_for(options)
    if options.backend is not None:
        routed = fitting.routed_to(options.backend, program, target, planned.algorithm.seed)
    layout = layout_of(planned, program, routed.positions if routed else None)
    comments = header(planned, program, layout, routed is not None)
    if routed is not None:
        circuit = routed.circuit
        circuit = flattened(circuit) if options.flat else circuit
        operations = sorted(circuit.count_ops().items())
        gates = {name: n for name, n in operations if options.measure or name != "measure"}
        text = routed_text(circuit, options.qasm, comments, options.measure)
    else:
        rewrite = None
        if options.clifford_t:
            rotations = rotations_in(counts.gates(program, target))
            rewrite = clifford_t(planned.budget.rotation_bits(rotations))
        writer = form(program, target, rewrite)
        gates = writer.counts(options.measure)
        text = writer.text(options.qasm, comments, options.measure)
    resources = counts.of_circuit(program, target, gates)
    device = routed.report if routed else None
    return Compiled(text, Written(resources=resources, layout=layout, backend=device))


def _export(
    planned: Planned, output: Any, largest: Written, files: list[CircuitFile] | None = None
) -> Export:
    cost = largest.resources
    gates = counted(sum((cost.gates or {}).values()), "gate")
    what = f"{len(files)} circuits, the largest" if files else "a circuit"
    return Export(
        overview=overview(planned),
        summary=f"Wrote {what} of {counted(cost.qubits, 'qubit')} and {gates} to {output}.",
        output=os.fspath(output),
        instructions=planned.plan.instructions,
        largest=largest,
        circuits=files,
    )


def compile_plan(planned: Planned, options: ExportOptions) -> Export:
    if options.output is None:
        raise QfwalkError("compile needs somewhere to write. Give -o FILE.")
    form = _writer_for(options)
    flat = issubclass(form, FlatWriter)
    if flat or (planned.target == "toffoli" and form is Writer):
        gates = (counts.gates(each, planned.target) for each in planned.plan.circuits)
        require_unrollable(gates, flat)
    if options.backend is not None:
        options = options.model_copy(update={"backend": find_backend(options.backend)})
    if len(planned.plan.circuits) == 1:
        compiled = compile_circuit(planned, planned.main, options)
        write_atomically(options.output, compiled.text)
        return _export(planned, options.output, compiled.written)
    folder = Path(options.output).resolve()
    _require_replaceable(folder)
    with replacing_folder(folder) as draft:
        return _write_folder(planned, options, draft)


def _write_folder(planned: Planned, options: ExportOptions, folder: Path) -> Export:
    files, circuits = {}, planned.plan.circuits
    for k, program in enumerate(tracked(circuits, "Compiling")):
        compiled = compile_circuit(planned, program, options)
        name = f"circuit_{k:0{len(str(len(circuits)))}}.qasm"
        (folder / name).write_text(compiled.text)
        files[program] = CircuitFile(
            file=name,
            name=planned.plan.names.get(program),
            runs=circuits[program],
            written=compiled.written,
        )
    export = _export(planned, options.output, files[planned.main].written, list(files.values()))
    (folder / MANIFEST).write_text(json.dumps(json_fields(export), indent=1) + "\n")
    return export


def _require_replaceable(folder: Path) -> None:
    """An earlier export may be replaced; nothing else may."""
    if not folder.exists():
        return
    try:
        names = set(os.listdir(folder))
        listed = json.loads((folder / MANIFEST).read_text())["circuits"] if names else []
        if names <= {MANIFEST, *(entry["file"] for entry in listed)}:
            return
    except (OSError, ValueError, KeyError, TypeError):
        pass
    raise QfwalkError(
        f"This algorithm compiles to a folder of circuits, and {folder} holds something else. "
        "Give -o a new or empty folder."
    )
