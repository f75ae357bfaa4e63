"""The picture of a sweep: one column against the option that varies most."""

import json
from typing import Any

from qfwalk.output.pictures import plots
from qfwalk.output.pictures.canvas import saved
from qfwalk.output.sheets import Row
from qfwalk.support.files import PathLike


def draw_sweep(rows: list[Row], grid: dict[str, Any], column: str, path: PathLike) -> None:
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
        lines.setdefault(", ".join(f"{k} {row.get(k, '')}" for k in others), []).append(point)
    spans = list(zip(*(point for line in lines.values() for point in line), strict=True))
    wide = bool(spans) and min(map(min, spans)) > 0 and max(spans[0]) >= 50 * min(spans[0])
    curves = {
        name: ([x for x, _ in sorted(line)], [y for _, y in sorted(line)])
        for name, line in lines.items()
    }
    saved(plots.curves(curves, axis, column, logarithmic=wide), path)
