"""Values as a reader sees them: as text, and by their labels."""

import heapq
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

import numpy as np

from qfwalk.chains.values import NodeValues


def show(value: Any) -> str:
    if value is None:
        return "–"
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int):
        return f"{value:,}" if abs(value) < 10**18 else f"{Decimal(value):.4e}"
    if isinstance(value, float):
        return f"{value:.6g}"
    if isinstance(value, dict):
        return ", ".join(f"{show(key)} {show(item)}" for key, item in value.items())
    if isinstance(value, list | tuple):
        # A thousands comma inside a list would read as one more item.
        items = (str(item) if type(item) is int and item < 10**18 else item for item in value[:24])
        parts = [f"({show(item)})" if isinstance(item, list) else show(item) for item in items]
        return ", ".join(parts) + (", …" if len(value) > 24 else "")
    return printable(str(value))


def printable(text: str) -> str:
    """Control characters written out, so that a label cannot move a cursor or end a line."""
    return "".join(c if c.isprintable() else c.encode("unicode_escape").decode() for c in text)


def top_labels(values: NodeValues | Mapping[str, float], most: int) -> list[str]:
    if isinstance(values, NodeValues):
        order = np.argsort(-values.values.round(12), kind="stable")[:most]
        return values.labels.of(order[values.values[order] > 1e-15].tolist())
    return heapq.nlargest(most, values, key=values.__getitem__)


def value_at(values: NodeValues | Mapping[str, Any], label: str) -> Any:
    if isinstance(values, NodeValues):
        return values.values[values.labels.index(label)].tolist()
    return values.get(label, 0)
