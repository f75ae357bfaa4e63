"""An algorithm on an instance: run it, compile it or count it."""

from __future__ import annotations

import os
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar, Unpack, cast

from qfwalk.algorithms.base import Algorithm
from qfwalk.algorithms.walks.series import Timed
from qfwalk.blocks.program import Program
from qfwalk.chains.chain import Chain
from qfwalk.engines.devices.forms import BitOrder
from qfwalk.engines.devices.ticket import Ticket
from qfwalk.engines.routing.fitting import Routed, routed_to
from qfwalk.jobs import choosing, results, running
from qfwalk.jobs.collecting import CollectOptions, collected
from qfwalk.jobs.commands import CompileOptions, EstimateOptions, RunOptions
from qfwalk.jobs.recipe import recipe
from qfwalk.jobs.result import Result, wrapped
from qfwalk.jobs.variants import Variants
from qfwalk.output.pictures.options import PlotOptions, figure_for
from qfwalk.output.qasm import export
from qfwalk.output.qasm.layout import layout_of
from qfwalk.readers.loading import split_prefix
from qfwalk.resources import counts
from qfwalk.resources.estimate import estimate
from qfwalk.resources.overview import overview
from qfwalk.resources.planning import Planned
from qfwalk.support.data import json_fields
from qfwalk.support.errors import QfwalkError
from qfwalk.support.files import PathLike, require_writable
from qfwalk.support.options import file_options, validated

if TYPE_CHECKING:
    from collections.abc import Mapping

    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from qiskit import QuantumCircuit

    from qfwalk.jobs.keywords import CompileKeywords, EstimateKeywords, RunKeywords

Model = TypeVar("Model", bound=PlotOptions)
Kind = TypeVar("Kind", bound=Result)
Ran = TypeVar("Ran", bound=results.RunResult, covariant=True)


def _draw(planned: Planned, fields: dict[str, Any], figure: str | None, ax: Axes | None) -> Figure:
    from qfwalk.output.pictures.figures import draw

    return draw(planned, fields, figure, ax)


def _routed(planned: Planned, program: Program, backend: Any) -> Routed:
    planned.require_gates()
    return routed_to(backend, program, planned.target, planned.algorithm.seed)


def _lowered(planned: Planned, program: Program, measure: bool, backend: Any) -> QuantumCircuit:
    from qfwalk.engines.lowering import lower

    if backend is not None:
        return _routed(planned, program, backend).circuit.copy()
    planned.require_gates()
    return lower(program, planned.target, measure=measure)


class Job(Generic[Ran]):
    """Made by `qfwalk.qff`, `qfwalk.search` and the other algorithms, or by `qfwalk.from_config`.

    `run`, `compile` and `estimate` take the options of the commands and answer with their JSON.
    """

    def __init__(self, planned: Planned, defaults: dict[str, Any] | None = None) -> None:
        self._asked, self._defaults = planned, defaults or {}
        self._variants = Variants(planned)

    @property
    def _planned(self) -> Planned:
        return self._variants.own

    @property
    def chain(self) -> Chain | None:
        instance = self._asked.instance
        return instance if isinstance(instance, Chain) else None

    def _options(self, model: type[Model], given: Mapping[str, object]) -> Model:
        own = {key: value for key, value in self._defaults.items() if key in model.model_fields}
        return self._drawable(validated(model, {**own, **given}))

    def _drawable(self, options: Model) -> Model:
        figure_for(options.plot, options.figure, moves=isinstance(self._asked.algorithm, Timed))
        return options

    def _require_no_input(self, output: PathLike | None) -> None:
        if output is None or not os.path.isfile(output):
            return
        algorithm = self._asked.algorithm
        inputs = [getattr(algorithm, name) for name in file_options(type(algorithm))]
        inputs.append(split_prefix(self._planned.name)[1])
        files = (
            name for name in inputs if isinstance(name, str | os.PathLike) and os.path.isfile(name)
        )
        if os.fspath(output).endswith(".toml") or any(os.path.samefile(f, output) for f in files):
            raise QfwalkError(f"{output} is an input, and would be overwritten. Give another -o.")

    def _result(
        self, kind: type[Kind], planned: Planned, fields: dict[str, Any], options: PlotOptions
    ) -> Kind:
        result = kind(fields, partial(_draw, planned, fields))
        if options.plot is not None:
            result.plot(options.plot, options.figure)
        return result

    def run(
        self,
        *,
        seed: int | None = None,
        optimize: bool | None = None,
        **options: Unpack[RunKeywords],
    ) -> Ran:
        """Simulate, or run on a `backend`: a name, a BackendV2 or a sampler."""
        chosen = self._options(RunOptions, options)
        if chosen.submit is not None and chosen.plot is not None:
            raise QfwalkError("--submit has no result to draw. Give --plot to `qfwalk collect`.")
        seed = validated(Algorithm, {"seed": seed}).seed
        planned, backend = self._variants.to_run(chosen, seed, optimize)
        chosen = chosen.model_copy(update={"backend": backend})
        ran = running.run(planned, chosen, planned.algorithm.seed if seed is None else seed)
        fields = json_fields(ran)
        if seed is not None:
            fields["parameters"]["seed"], fields["origins"]["seed"] = seed, "given"
        kind = results.run_result(type(planned.algorithm))
        return cast(Ran, self._result(kind, planned, fields, chosen))

    def decode(
        self,
        counts: Any,
        *,
        bit_order: BitOrder | None = None,
        shots: int | None = None,
        optimize: bool | None = None,
        backend: Any = None,
    ) -> Ran:
        """Turn a device's counts of the register `result` into nodes, with error bars.

        `counts` is a mapping, a BitArray, a sampler's result or a list of shots; for several
        circuits, a list of those. `shots` says how many shots are behind frequencies.
        `optimize` and `backend` say which circuit was run, if it is not one that this job gave out.
        """
        stated: dict[str, Any] = {"bit_order": bit_order, "shots": shots}
        stated |= {"optimize": optimize, "backend": backend}
        return self.run(counts=counts, **{k: v for k, v in stated.items() if v is not None})

    def collect(self, ticket: PathLike, *, optimize: bool | None = None, **options: Any) -> Ran:
        """Finish this job's run on a device from its ticket, with the options of `collect`."""
        chosen = self._drawable(validated(CollectOptions, options))
        stored = Ticket.load(ticket)
        seed = stored.seed if self._asked.setting.is_random else None
        planned = choosing.by_fingerprint(
            self._variants.changed(seed=seed, optimize=optimize), stored.fingerprint
        )
        fields = json_fields(collected(planned, stored, chosen))
        kind = results.run_result(type(planned.algorithm))
        return cast(Ran, self._result(kind, planned, fields, chosen))

    def compile(
        self,
        output: PathLike | None = None,
        *,
        optimize: bool | None = None,
        **options: Unpack[CompileKeywords],
    ) -> results.CompileResult:
        """Write QASM: a file, or for several circuits a folder with a manifest."""
        chosen = self._options(CompileOptions, {**options, "output": output} if output else options)
        require_writable(chosen.output)
        self._require_no_input(chosen.output)
        planned, backend = self._variants.to_hand_out(chosen.backend, optimize)
        chosen = chosen.model_copy(update={"backend": backend})
        fields = json_fields(export.compile_plan(planned, chosen))
        return self._result(results.CompileResult, planned, fields, chosen)

    def estimate(
        self, *, optimize: bool | None = None, **options: Unpack[EstimateKeywords]
    ) -> results.EstimateResult:
        """Count resources, compare them with the classical rivals', and simulate nothing."""
        chosen = self._options(EstimateOptions, options)
        require_writable(chosen.report, (".md", ".tex", ".html"))
        target = "toffoli" if chosen.physical and self._asked.target != "toffoli" else None
        planned, _ = self._variants.fitted(None, target=target, optimize=optimize)
        estimated = estimate(planned, chosen)
        if chosen.report is not None:
            from qfwalk.output.report import write_report

            write_report(chosen.report, planned, estimated, chosen, recipe(planned, chosen))
        return self._result(results.EstimateResult, planned, json_fields(estimated), chosen)

    def resources(self) -> results.CircuitCost:
        """Qubits, walk steps, queries and gates of the largest circuit."""
        program, target = self._planned.main, self._planned.target
        cost = counts.of_circuit(program, target, counts.gates(program, target))
        return cast("results.CircuitCost", wrapped(json_fields(cost)))

    def layout(self, *, backend: Any = None, optimize: bool | None = None) -> results.Layout:
        """Where the largest circuit keeps its readout and its flags, and each node's code."""
        planned, backend = self._variants.fitted(backend, optimize=optimize)
        places = None if backend is None else _routed(planned, planned.main, backend).positions
        layout = layout_of(planned, planned.main, places)
        return cast("results.Layout", wrapped(json_fields(layout)))

    def circuit(
        self, *, measure: bool = False, backend: Any = None, optimize: bool | None = None
    ) -> QuantumCircuit:
        """The largest circuit, unrolled. Routed to a `backend`, it is always measured."""
        planned, backend = self._variants.to_hand_out(backend, optimize)
        return _lowered(planned, planned.main, measure, backend)

    def circuits(
        self, *, measure: bool = False, backend: Any = None, optimize: bool | None = None
    ) -> list[QuantumCircuit]:
        """Every distinct circuit of the procedure, in order of first use."""
        planned, backend = self._variants.to_hand_out(backend, optimize)
        return [_lowered(planned, program, measure, backend) for program in planned.plan.circuits]

    def qasm(
        self, version: int = 3, *, optimize: bool | None = None, **options: Unpack[CompileKeywords]
    ) -> str:
        """The largest circuit as OpenQASM, with the options of `compile`."""
        chosen = validated(CompileOptions, {"qasm": version, **options})
        planned, backend = self._variants.to_hand_out(chosen.backend, optimize)
        chosen = chosen.model_copy(update={"backend": backend})
        return export.compile_circuit(planned, planned.main, chosen).text

    def plot(
        self, path: PathLike | None = None, figure: str = "circuit", *, ax: Axes | None = None
    ) -> Figure:
        """Draw "circuit", "success" or "spectrum", or a walk through time as `Result.plot` does."""
        return Result({}, partial(_draw, self._planned, {})).plot(path, figure, ax=ax)

    def __repr__(self) -> str:
        return f"Job({self._asked.algorithm.name} on {self._asked.name!r})"

    def _repr_html_(self) -> str:
        return Result(json_fields(overview(self._planned)))._repr_html_()
