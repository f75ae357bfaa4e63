"""The options that belong to a command, and not to an algorithm or a chain."""

from typing import Any

from qfwalk.algorithms.inspection import Questions
from qfwalk.jobs.simulators import EngineOptions
from qfwalk.output.pictures.options import PlotOptions
from qfwalk.output.qasm.export import ExportOptions
from qfwalk.resources.estimate import Costing


class RunOptions(PlotOptions, EngineOptions):
    """Simulate, or run on a device."""


class CompileOptions(PlotOptions, ExportOptions):
    """Write OpenQASM."""


class EstimateOptions(PlotOptions, Costing):
    """Count resources, and simulate nothing."""

    report: Any = None
    """Write a report for reviewers to this .md, .tex or .html file."""


class InspectOptions(PlotOptions, Questions):
    """Say what a chain is: its structure, gaps and times, and which algorithms apply."""


COMMANDS: dict[str, type[PlotOptions]] = {
    "run": RunOptions,
    "compile": CompileOptions,
    "estimate": EstimateOptions,
}
