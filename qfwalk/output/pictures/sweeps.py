"""The picture of a sweep: one column against the option that varies most."""

import json
from typing import Any

from matplotlib.figure import Figure

from qfwalk.output.pictures import plots
from qfwalk.output.pictures.canvas import subject
from qfwalk.output.sheets import Row


def _in_words(key: str) -> str:
    return key.replace(".", " ").replace("_", " ")


def sweep_figure(
    rows: list[Row], settings: dict[str, Any], grid: dict[str, Any], column: str
) -> Figure:
    numeric = [
        key for key, values in grid.items() if all(isinstance(v, int | float) for v in values)
    ]
    axis = max(numeric, key=lambda key: len(grid[key]), default="nodes")
    others = [key for key in grid if key != axis and (key, axis) != ("chain", "nodes")]
    lines: dict[str, list[tuple[float, float]]] = {}
    for row in rows:
        try:
            point = (float(json.loads(row[axis])), float(row[column]))
        except (KeyError, ValueError, OverflowError):
            continue  # a failed point
        name = ", ".join(f"{_in_words(key)} {row.get(key, '')}" for key in others)
        lines.setdefault(name, []).append(point)
    spans = list(zip(*(point for line in lines.values() for point in line), strict=True))
    wide = bool(spans) and min(map(min, spans)) > 0 and max(spans[0]) >= 50 * min(spans[0])
    curves = {
        name: ([x for x, _ in sorted(line)], [y for _, y in sorted(line)])
        for name, line in lines.items()
    }
    across, up = _in_words(axis), _in_words(column)
    shared = {key: str(value) for key, value in settings.items() if key not in grid}
    about = subject(shared.get("algorithm"), shared.get("chain", "each input"))
    title = f"{up.capitalize()} against {across}\n{about}"
    return plots.curves(curves, across, up, title, logarithmic=wide)
