"""What a person should see of a result, as sections of a page."""

import heapq
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from qfwalk.output.pages.sections import Paragraph, Section, Table
from qfwalk.output.values import show, top_labels, value_at
from qfwalk.support.data import Column, Fact, titles
from qfwalk.support.wording import about
from qfwalk.synthesis.clifford_t import rotations_in, t_count

Json = Mapping[str, Any]

_MOST_NODES = 10
_MOST_ENDS = 3
_TITLES = {
    "toffoli": "Toffoli gates",
    "t_per_rotation": "T gates a rotation",
    "two_qubit_gates": "two-qubit gates",
    "two_qubit_depth": "two-qubit depth",
    "depth_upper_bound": "depth, at most",
}


def _nodes(data: Json, columns: dict[str, str]) -> Table:
    keys = [key for key in columns if data.get(key) is not None]
    labels = top_labels(data[keys[0]], _MOST_NODES) if keys else []

    def cell(key: str, label: str) -> Any:
        value = value_at(data[key], label)
        return "{:.3g} to {:.3g}".format(*value) if key == "error_bars" and value else value

    rows = [[label, *(cell(key, label) for key in keys)] for label in labels]
    return Table("Most likely nodes", ["node", *(columns[key] for key in keys)], rows)


def _absorption(states: Json) -> Table:
    """The transient states that last longest, and where each most likely ends."""
    rows = []
    for label in heapq.nlargest(_MOST_NODES, states, key=lambda label: states[label]["time"]):
        into = states[label]["into"]
        ends = [f"{end} ({show(into[end])})" for end in top_labels(into, _MOST_ENDS) if into[end]]
        rows.append([label, states[label]["time"], ", ".join(ends)])
    return Table("Absorption", ["from", "mean steps", "ends most likely in"], rows)


def _cost(data: Json) -> Table:
    scopes = {"resources": "largest circuit", "total": "whole procedure"}
    scopes |= {"expected": "on average"} if data.get("expected") != data["total"] else {}
    scopes |= {"spent": "this run"}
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
    if "evolution_time" in data:
        rows.append(["analog evolution time", data["evolution_time"], *[None] * (len(parts) - 1)])
    return Table("Cost", ["", *(title for key, title in scopes.items() if key in data)], rows)


def _breakdown(data: Json) -> Table:
    owners, logical = data["breakdown"].items(), data.get("logical")
    if logical is None:
        header = ["block", "CX", "rotations", "all gates"]
        rows = [[name, g.get("cx", 0), rotations_in(g), sum(g.values())] for name, g in owners]
    else:
        header, each = ["block", "Toffoli", "rotations", "T"], logical["t_per_rotation"]
        rows = [[name, g.get("ccx", 0), rotations_in(g), t_count(g, each)] for name, g in owners]
    costly = sorted((row for row in rows if row[-1]), key=lambda row: -row[-1])
    return Table("Where the cost goes", header, costly)


def _logical(cost: Json) -> Table:
    rows = {"T gates" if key == "t" else key: _in_words(value) for key, value in cost.items()}
    return pairs("Logical cost", rows)


def _of_one_circuit(data: Json) -> list[Table]:
    """Their titles say which circuit, lest one be quoted for the whole procedure."""
    tables = [pairs("Gates", data["resources"].get("gates", {}))]
    tables += [_breakdown(data)] if "breakdown" in data else []
    tables += [_logical(data.get("logical", {})), pairs("Physical cost", data.get("physical", {}))]
    which = "one circuit" if data["total"]["circuits"] == 1 else "the largest circuit"
    return [replace(table, title=f"{table.title}, in {which}") for table in tables]


def _collisions(data: Json) -> Table:
    sides = [data["comparison"][side] for side in ("quantum", "classical")]
    rows = [
        [f"{key.replace('_', ' ')}, at worst", *(side[key] for side in sides)] for key in sides[0]
    ]
    if ran := data.get("classical"):
        rows.append(["steps in this run", data["spent"]["walk_steps"], ran["steps"]])
        rows += [[key, data[key], ran[key]] for key in ("verdict", "estimate") if key in ran]
    return Table("Beside collision counting", ["", "quantum", "classical"], rows)


def _priced(methods: Sequence[Json]) -> Table:
    keys = ["method", "setup", "update", "check", "cost"]
    rows = [[*(method[key] for key in keys[:-1]), about(method["cost"])] for method in methods]
    return Table("Queries and cost of the whole procedure, at most", keys, rows)


def _obstacles(algorithms: Json) -> list[Paragraph]:
    by_reason: dict[str | None, list[str]] = {}
    for name, entry in algorithms.items():
        by_reason.setdefault(entry["reason"], []).append(name)
    applying = by_reason.pop(None, [])
    lines = [f"Not for {', '.join(names)}: {reason}." for reason, names in by_reason.items()]
    if len(applying) > len(algorithms) / 2:
        lines.append("Every other algorithm applies." if lines else "Every algorithm applies.")
    elif applying:
        lines.insert(0, f"These algorithms apply: {', '.join(applying)}.")
    return [Paragraph(line) for line in lines]


def _advantage(data: Json) -> list[Section]:
    advantage = data["advantage"]
    verdicts = {advantage["measure"]: advantage} | {
        k: advantage.get(k) for k in ("gates", "seconds")
    }
    rows = [
        [unit, about(each["quantum"]), about(each["classical"]), each["ahead"], each["rival"]]
        for unit, each in verdicts.items()
        if each
    ]
    title = f"Quantum against classical ({advantage['procedure']})"
    rivals = [[rival["name"], about(rival["cost"])] for rival in data["rivals"]]
    return [
        Table(title, ["", "quantum", "classical", "ahead", "cheapest rival"], rows),
        Table("Classical rivals", ["method", advantage["measure"]], rivals),
        *map(Paragraph, advantage["remarks"]),
    ]


def _in_words(value: Any) -> Any:
    """A part of a result, with words for the names of its fields."""
    if not isinstance(value, dict):
        return value
    return {_TITLES.get(key, key.replace("_", " ")): item for key, item in value.items()}


def pairs(title: str, values: Json) -> Table:
    return Table(title, [], list(_in_words(dict(values)).items()))


def _device(device: Json) -> list[Table]:
    header = ["encoding", "layout", "qubits", "2q gates", "2q depth", "fidelity"]
    keys = ("encoding", "layout", "qubits", "two_qubit_gates", "two_qubit_depth")
    rows = [
        [*(candidate[key] for key in keys), f"{candidate['estimated_fidelity']:.3g}"]
        for candidate in device.get("candidates", [])
    ]
    facts = {key: value for key, value in device.items() if key != "candidates"}
    return [pairs("Device", facts), Table("Candidates, by estimated fidelity", header, rows)]


def headline(data: Json) -> str:
    chain = data["chain"]
    sizes = [
        f"{show(chain[key])} {key[: -1 if chain[key] == 1 else None]}"
        for key in ("nodes", "edges", "arcs")
        if chain.get(key) and (key != "edges" or chain["edges"] != chain["arcs"])
    ]
    if damping := data.get("parameters", {}).get("damping"):
        sizes.append(f"damped by {show(damping)}")
    elif "walk" in chain:
        sizes.append(f"{chain['walk']} walk")
    elif sizes:  # the input is no chain, and the algorithm made its own
        sizes[0] = f"a walk on {sizes[0]}"
    subject = f"{data['algorithm']} on {chain['name']}" if "algorithm" in data else chain["name"]
    engine = f", {data['engine']} engine" if "engine" in data else ""
    return subject + (f" ({', '.join(sizes)})" if sizes else "") + engine


def sections(data: Json, kinds: Sequence[type]) -> list[Section]:
    """`kinds` are the types of the data's parts, whose fields know their own titles."""
    lines = {key: title for kind in kinds for key, title in titles(kind, Fact).items()}
    columns = {key: title for kind in kinds for key, title in titles(kind, Column).items()}
    facts = [[title, _in_words(data[k])] for k, title in lines.items() if data.get(k) is not None]
    tables = [Table("Result", [], facts), _nodes(data, columns)]
    tables.append(_absorption(data.get("absorption", {})))
    tables += _device(data.get("backend", {}))
    if "resources" in data:
        tables += [_cost(data), *_of_one_circuit(data)]
    if "comparison" in data and "advantage" not in data:
        tables.append(_collisions(data))
    tables.append(_priced(data.get("methods", [])))
    return [
        *([Paragraph(data["summary"])] if "summary" in data else []),
        Paragraph(headline(data)),
        *(_advantage(data) if data.get("advantage") else []),
        *(table for table in tables if table.rows),
        *_obstacles(data.get("algorithms", {})),
        *map(Paragraph, data.get("notes", [])),
    ]
