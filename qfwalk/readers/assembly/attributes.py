"""Graphs whose edges carry named attributes, one of which may be the weight."""

import math
import re
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from numbers import Number
from typing import Any

import numpy as np

from qfwalk.readers.assembly.found import Edges
from qfwalk.readers.assembly.labels import check_distinct, first_repeat
from qfwalk.readers.messages import counted, listed, quoted
from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.text.numerals import is_number, number_in, parse_weights
from qfwalk.support.errors import QfwalkError, did_you_mean, warn
from qfwalk.support.spelling import argument

Link = tuple[Hashable, Hashable, Mapping[Any, Any]]
_AXES = (("x", "y"), ("longitude", "latitude"), ("lon", "lat"))
_IDENTIFIERS = {"", "id", "key", "name", "index", "networkx_key"}


def choose_weight(
    names: Collection[str],
    numeric: Iterable[str],
    options: ReadOptions,
    usual: Sequence[str] = ("weight",),
) -> str | None:
    """The attribute or column to use as the weight. Numeric ones left unused draw a warning."""
    if options.unweighted:
        return None
    folded = {name.casefold(): name for name in names}
    if options.weight is not None:
        if options.weight in names:
            return options.weight
        if options.weight.casefold() in folded:
            return folded[options.weight.casefold()]
        known = listed(filter(None, names)) or "none"
        raise QfwalkError(
            f"its edges have no {options.weight!r} for --weight to use (they have: {known})."
            + (did_you_mean(options.weight, names) or " Leave --weight out, or name one they have.")
        )
    present = (name if name in names else folded.get(name) for name in usual)
    chosen = next(filter(None, present), None)
    unused = [name for name in numeric if name != chosen and name.casefold() not in _IDENTIFIERS]
    if unused:
        warn(
            f"The edges have numbers in {listed(unused)} that are not used: "
            + (f"the weight is {quoted(chosen)}" if chosen else "the graph is read unweighted")
            + f". Pass --weight {argument(unused[0])} to use them"
            + ("." if chosen else ", or --unweighted to confirm.")
        )
    return chosen


def warn_of_missing_weights(count: int, example: str) -> None:
    warn(f"Gave weight 1 to {counted(count, 'edge')} with none, the first being {example}.")


def attributed_edges(
    ids: Sequence[Hashable],
    labels: Sequence[str],
    links: Sequence[Link],
    options: ReadOptions,
    origin: str,
    nodes: Iterable[Mapping[Any, Any]] = (),
) -> Edges:
    """`nodes` are the attributes of each node, which may give its position."""
    check_distinct(labels)
    position = {node: index for index, node in enumerate(ids)}
    if len(position) < len(ids):
        repeat = first_repeat([str(node) for node in ids])
        raise QfwalkError(f"two nodes have the id {quoted(repeat)}. Give each its own.")
    try:
        sources = np.array([position[link[0]] for link in links], np.int32)
        targets = np.array([position[link[1]] for link in links], np.int32)
    except KeyError as error:
        raise QfwalkError(
            f"an edge ends at {quoted(error.args[0])}, which is not among the nodes. "
            "Add that node, or remove the edge."
        ) from None
    examples = {key: value for link in links for key, value in link[2].items()}
    keys = {str(key): key for key in examples}
    numeric = [str(key) for key, value in examples.items() if _is_numeric(value)]
    chosen = choose_weight(keys, numeric, options)
    edges = Edges(sources, targets, None, labels, origin, coordinates=coordinates_of(nodes))
    if chosen is None:
        return edges

    def place(index: int) -> str:
        return f"the edge from {quoted(labels[sources[index]])} to {quoted(labels[targets[index]])}"

    values = [link[2].get(keys[chosen]) for link in links]
    if missing := [index for index, value in enumerate(values) if value is None]:
        warn_of_missing_weights(len(missing), place(missing[0]))
    cells = ["1" if value is None else _as_cell(value) for value in values]
    signed = may_be_negative(sources, targets, options)
    return replace(edges, weights=parse_weights(cells, place, options.decimal, signed))


def with_default_weight(links: Sequence[Link]) -> Sequence[Link]:
    """For formats in which an edge with no weight has weight 1, so that this needs no warning."""
    if not any("weight" in link[2] for link in links):
        return links
    return [(source, target, {"weight": 1, **values}) for source, target, values in links]


def may_be_negative(sources: np.ndarray, targets: np.ndarray, options: ReadOptions) -> np.ndarray:
    """Which edges may have a negative weight. A loop may, as the diagonal of a rate matrix."""
    return (sources == targets) | options.signed


def coordinates_of(nodes: Iterable[Mapping[Any, Any]]) -> np.ndarray | None:
    """An (N, 2) array, if every node has a position and they are not all the same."""
    points = []
    for node in nodes:
        if (point := _position(node)) is None:
            return None
        points.append(point)
    return np.array(points) if len(set(points)) > 1 else None


def _position(node: Mapping[Any, Any]) -> tuple[float, ...] | None:
    values = {str(key).lower(): value for key, value in node.items()}
    pair = next(([values[x], values[y]] for x, y in _AXES if {x, y} <= values.keys()), None)
    if pair is None:
        pair = values.get("pos", values.get("position"))
    if isinstance(pair, Mapping):
        pair = [pair.get("x"), pair.get("y")]
    elif isinstance(pair, str):
        pair = re.split(r"[\s,]+", pair.strip("()[]! "))
    if not isinstance(pair, list | tuple | np.ndarray) or getattr(pair, "ndim", 1) != 1:
        return None
    numbers = (number_in(str(value)) for value in pair[:2])
    point = tuple(number for number in numbers if number is not None and math.isfinite(number))
    return point if len(point) == 2 else None


def _is_numeric(value: object) -> bool:
    if isinstance(value, str):
        return is_number(value)
    return isinstance(value, Number) and not isinstance(value, bool)


def _as_cell(value: object) -> str:
    return str(int(value)) if isinstance(value, bool | np.bool_) else str(value).strip()
