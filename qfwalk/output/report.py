"""A report that a reviewer can check: the verdict, its scaling, the counts and the assumptions."""

import platform
import re
from collections.abc import Sequence
from importlib.metadata import version
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qfwalk.output.pages import summary
from qfwalk.output.pages.html import html_page
from qfwalk.output.pages.latex import latex_page
from qfwalk.output.pages.markdown import markdown_page
from qfwalk.output.pages.sections import Listing, Paragraph, Picture, Section, Table
from qfwalk.output.pictures.canvas import BLUE, ORANGE, canvas, rendered
from qfwalk.resources import physical
from qfwalk.resources.advantage import Verdict
from qfwalk.resources.estimate import Costing, Estimate
from qfwalk.resources.planning import Planned
from qfwalk.resources.scaling import Lead, Scaling, leads, scaling
from qfwalk.support.data import json_fields
from qfwalk.support.files import PathLike, write_atomically
from qfwalk.support.version import __version__
from qfwalk.support.wording import about

_PAGES = {".md": markdown_page, ".tex": latex_page, ".html": html_page}
_ALWAYS = {
    "counts": "Taken from the block tree that is simulated and exported, not from a formula.",
    "walk step": "One call of U, controlled or not: two Update queries and the shift.",
    "scope": "Gates and qubits are for the largest circuit. The whole procedure is its worst case.",
    "connectivity": "Any qubit can interact with any other.",
}
_COMPARISON = {
    "comparison": "The whole procedure at its worst, planned without the answer and amplified to "
    "succeed with chance 1 − δ. The rivals have the same promises.",
    "classical cost": "A step, a check, a sample or a multiplication counts as one step, and as "
    "one gate. Linear algebra is charged no more steps than the chain has arcs. Where the cost of "
    "a rival is in doubt, it is rounded in the rival's favour.",
    "gates": "Every gate as emitted, with a rotation or a Toffoli as one, and no error correction.",
    "classical work": "Computing the parameters and synthesising the circuit is not counted.",
}
_LOGICAL = {
    "T count": "4 for a Toffoli, and 3·b + log₂ b for a rotation to b bits: typical, not a bound.",
    "uncomputation": "Measurement and Clifford corrections replace Toffolis where they can.",
    "depth": "An upper bound: blocks do not overlap, and a rotation is one layer.",
    "error budget": "Split evenly, with the errors of all gates added in the worst case.",
}


def _assumptions(estimate: Estimate, options: Costing) -> dict[str, str]:
    rows = _ALWAYS | (_COMPARISON if estimate.advantage else {})
    rows |= _LOGICAL if estimate.logical else {}
    if estimate.physical:
        rows["hardware"] = (
            "Surface code with round-based T factories; "
            f"error rate {options.physical_error_rate:g}, gates {physical.GATE_NANOSECONDS} ns, "
            f"measurements {physical.MEASUREMENT_NANOSECONDS} ns; "
            f"failure at most {options.physical_failure:g} a circuit; least qubits × time."
        )
        rows["classical machine"] = (
            f"{about(options.classical_rate)} operations a second, and no limit on memory."
        )
    return rows


def _roughly(place: float) -> str:
    return about(float(f"{place:.2g}"))


def _stretch(lead: Lead) -> str:
    since = "the first point" if lead.since is None else f"about {_roughly(lead.since)}"
    until = "the last point" if lead.until is None else f"about {_roughly(lead.until)}"
    return f"from {since} to {until}"


def _where_ahead(unit: str, places: Sequence[float], verdicts: Sequence[Verdict]) -> str:
    stretches = " and ".join(map(_stretch, leads(places, verdicts)))
    return f"In {unit}, the quantum method is {f'ahead {stretches}' if stretches else 'not ahead'}."


def _panel(axes: Axes, curve: Scaling, unit: str, verdicts: list[Verdict], own: Verdict) -> None:
    places = [float(point.place) for point in curve.points]
    quantum = [float(verdict.quantum) for verdict in verdicts]
    classical = [float(max(verdict.classical, 1)) for verdict in verdicts]
    axes.plot(places, quantum, "o-", color=BLUE, markersize=4, label="quantum")
    axes.plot(places, classical, "o-", color=ORANGE, markersize=4, label="cheapest rival")
    if curve.axis.place and max(curve.axis.place, own.quantum, own.classical) < 1e150:
        costs = [float(own.quantum), float(max(own.classical, 1))]
        axes.plot([float(curve.axis.place)] * 2, costs, "k+", markersize=10, label="this instance")
    axes.set(xscale="log", yscale="log", xlabel=curve.axis.title, title=f"Cost in {unit}")


def _scaling_sections(planned: Planned, estimate: Estimate, file: str) -> list[Section]:
    advantage = estimate.advantage
    curve = None if advantage is None else scaling(planned)
    if advantage is None or curve is None:
        return [Paragraph("No scaling is shown: other sizes of this problem cannot be compared.")]
    places = [point.place for point in curve.points]
    in_measure = [point.in_measure for point in curve.points]
    in_gates = [point.in_gates for point in curve.points]
    figure: Figure
    figure, (left, right) = canvas(8.6, 3.8, 2)
    _panel(left, curve, advantage.measure, in_measure, advantage)
    _panel(right, curve, "gates", in_gates, advantage.gates)
    left.legend(frameon=False)
    sentences = [
        f"The axis is {curve.axis.title}, from {about(places[0])} to {about(places[-1])}.",
        curve.axis.remark,
        _where_ahead(advantage.measure, places, in_measure),
        _where_ahead("gates", places, in_gates),
        "Each point is counted like the comparison above, and nothing is extrapolated.",
    ]
    rows = [
        [*map(about, (place, one.quantum, one.classical, other.quantum)), one.rival]
        for place, one, other in curve.points
    ]
    header = [curve.axis.title, advantage.measure, "classical", "gates", "cheapest rival"]
    return [
        Picture("Scaling", rendered(figure, "png"), file),
        Paragraph(" ".join(filter(None, sentences))),
        Table("The points of the plot", header, rows),
    ]


def write_report(
    file: PathLike, planned: Planned, estimate: Estimate, options: Costing, config: str | None
) -> None:
    path, overview = Path(file), estimate.overview
    picture = re.sub("[^A-Za-z0-9-]", "-", path.stem) + "-scaling.png"
    parameters = [[key, value, overview.origins[key]] for key, value in overview.parameters.items()]
    packages = ["numpy", "scipy", "qiskit"] + ["qdk"] * options.physical
    versions = {"qfwalk": __version__, "Python": platform.python_version()}
    sections: list[Section] = [
        *summary.sections(json_fields(estimate), [Estimate]),
        *_scaling_sections(planned, estimate, picture),
        Table("Parameters", ["name", "value", "origin"], parameters),
        summary.pairs("Assumptions", _assumptions(estimate, options)),
        summary.pairs("Versions", versions | {name: version(name) for name in packages}),
    ]
    if config is not None:
        sections.append(Listing("To reproduce: qfwalk estimate CONFIG.toml", config))
    suffix = path.suffix.lower()
    for section in sections:
        if isinstance(section, Picture) and suffix != ".html":
            write_atomically(path.with_name(section.file), section.png)
    write_atomically(path, _PAGES[suffix](f"Resource estimate: {overview.algorithm}", sections))
