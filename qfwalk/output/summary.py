"""What a person should see of a result, as sections of a page."""

import heapq
from collections.abc import Mapping
from typing import Any

import numpy as np

from qfwalk.algorithms.runner import NodeValues
from qfwalk.output.document import Paragraph, Section, Table, show
from qfwalk.resources.logical import rotations_in, t_count

Data = Mapping[str, Any]

_MOST_NODES = 10
_FACTS = {
    "found": "found",
    "verdict": "verdict",
    "estimate": "estimate",
    "interval": "confidence interval",
    "exact": "exact, computed classically",
    "clusters": "clusters",
    "success_probability": "success probability",
    "success_floor": "least success probability",
    "error": "error reached",
    "distance_to_ideal": "total variation from the ideal",
    "distance_to_uniform": "total variation from uniform",
    "accepted_shots": "accepted shots",
    "mixing_time": "mixing time",
    "mixing_time_bound": "mixing time, upper bound",
    "bounds": "bounds",
    "irreducible": "irreducible",
    "reversible": "reversible",
    "period": "period",
    "spectral_gap": "spectral gap",
    "singular_value_gap": "singular-value gap",
    "phase_gap": "phase gap of W",
    "marked_fraction": "marked fraction π(M)",
    "hitting_time": "hitting time",
    "extended_hitting_time": "extended hitting time",
    "interpolated_hitting_time": "interpolated hitting time",
    "effective_resistance": "effective resistance R",
    "commute_time": "commute time W·R",
    "escape_probability": "escape probability",
    "round_trip_time": "time there and back",
    "output": "written to",
}
_COLUMNS = {
    "distribution": "probability",
    "stationary": "π",
    "exact_distribution": "exact",
    "ideal_distribution": "ideal",
    "classical_distribution": "classical walk",
    "limiting_distribution": "limit",
    "amplitudes": "amplitude",
    "counts": "counts",
    "error_bars": "95% interval",
}


def top_labels(values: NodeValues | Mapping[str, float], most: int) -> list[str]:
    if isinstance(values, NodeValues):
        order = np.argsort(-values.values.round(12), kind="stable")[:most]
        return values.labels.of(order[values.values[order] > 1e-15].tolist())
    return heapq.nlargest(most, values, key=values.__getitem__)


def value_at(values: NodeValues | Mapping[str, Any], label: str) -> Any:
    if isinstance(values, NodeValues):
        return values.values[values.labels.index(label)].tolist()
    return values.get(label, 0)


def _nodes(data: Data) -> Table:
    keys = [key for key in _COLUMNS if data.get(key) is not None]
    labels = top_labels(data[keys[0]], _MOST_NODES) if keys else []
    rows = [[label, *(value_at(data[key], label) for key in keys)] for label in labels]
    return Table("Most likely nodes", ["node", *(_COLUMNS[key] for key in keys)], rows)


def _cost(data: Data) -> Table:
    scopes = {"resources": "largest circuit", "total": "whole procedure", "spent": "this run"}
    if data["total"]["circuits"] == 1:
        scopes = {"resources": "one circuit"}
    parts = [data[key] for key in scopes if key in data]
    rows = [
        [name.replace("_", " "), *(part.get(name) for part in parts)]
        for name in ("qubits", "circuits", "walk_steps")
        if any(name in part for part in parts)
    ]
    for name, calls in data["total"]["queries"].items():
        if calls:
            rows.append([f"{name} queries", *(part["queries"].get(name, 0) for part in parts)])
    if "classical_steps" in data:
        rival = {"spent": data.get("classical", {}).get("steps"), "total": data["classical_steps"]}
        cells = [rival.get(key) for key in scopes if key in data]
        rows.append(["classical steps", *(cells if len(scopes) > 1 else [rival["total"]])])
    if "evolution_time" in data:
        rows.append(["analog evolution time", data["evolution_time"], *[None] * (len(parts) - 1)])
    return Table("Cost", ["", *(title for key, title in scopes.items() if key in data)], rows)


def _breakdown(data: Data) -> Table:
    owners, logical = data["breakdown"].items(), data.get("logical")
    if logical is None:
        header = ["block", "CX", "rotations", "all gates"]
        rows = [[name, g.get("cx", 0), rotations_in(g), sum(g.values())] for name, g in owners]
    else:
        header, each = ["block", "Toffoli", "rotations", "T"], logical["t_per_rotation"]
        rows = [[name, g.get("ccx", 0), rotations_in(g), t_count(g, each)] for name, g in owners]
    return Table("Where the cost goes", header, sorted(rows, key=lambda row: -row[-1]))


def pairs(title: str, values: Data) -> Table:
    return Table(title, [], [[key.replace("_", " "), value] for key, value in values.items()])


def headline(data: Data) -> str:
    chain = data["chain"]
    sizes = [
        f"{show(chain[key])} {key[: -1 if chain[key] == 1 else None]}"
        for key in ("nodes", "edges", "arcs")
        if chain.get(key)
    ]
    sizes += [f"{chain['walk']} walk"] if "walk" in chain else []
    subject = f"{data['algorithm']} on {chain['name']}" if "algorithm" in data else chain["name"]
    engine = f", {data['engine']} engine" if "engine" in data else ""
    return subject + (f" ({', '.join(sizes)})" if sizes else "") + engine


def sections(data: Data) -> list[Section]:
    facts = [
        [title, "nothing" if data[key] is None else data[key]]
        for key, title in _FACTS.items()
        if data.get(key) is not None or (key == "found" and key in data)
    ]
    tables = [Table("Result", [], facts), _nodes(data)]
    tables.append(pairs("Device", data.get("backend", {})))
    if "resources" in data:
        tables += [_cost(data), pairs("Gates", data["resources"].get("gates", {}))]
    if "comparison" in data:
        sides = [data["comparison"][side] for side in ("quantum", "classical")]
        rows = [[key.replace("_", " "), *(side[key] for side in sides)] for key in sides[0]]
        ran = data.get("classical", {})
        rows += [[key, data[key], ran[key]] for key in ("verdict", "estimate") if key in ran]
        tables.append(Table("Beside the classical method", ["", "quantum", "classical"], rows))
    if "breakdown" in data:
        tables.append(_breakdown(data))
    tables += [pairs(f"{k.title()} cost", data[k]) for k in ("logical", "physical") if k in data]
    if "methods" in data:
        keys = ["method", "setup", "update", "check", "cost"]
        rows = [[method[key] for key in keys] for method in data["methods"]]
        tables.append(Table("Queries and cost of the whole procedure, at most", keys, rows))
    if "algorithms" in data:
        reasons: dict[str, list[str]] = {}
        for name, entry in data["algorithms"].items():
            reasons.setdefault(entry["reason"] or "applies", []).append(name)
        tables.append(Table("Algorithms", [], [[", ".join(v), k] for k, v in reasons.items()]))
    notes = [Paragraph(note) for note in data.get("notes", [])]
    return [Paragraph(headline(data)), *(table for table in tables if table.rows), *notes]
