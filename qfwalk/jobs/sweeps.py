"""`sweep`: a grid of settings, each run apart, with its rows kept safe in a CSV file."""

import hashlib
import itertools
import json
import math
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, Unpack

from pydantic import Field

from qfwalk.chains.facts import ChainFacts, Header
from qfwalk.chains.values import NodeValues
from qfwalk.jobs.config import INPUT_KEYS, job_from, read_config
from qfwalk.jobs.results import SweepResult
from qfwalk.jobs.workers import in_parallel
from qfwalk.output.sheets import Row, cell_of, cells_of, read_rows, write_rows
from qfwalk.readers.loading import split_prefix
from qfwalk.support.data import json_fields
from qfwalk.support.errors import QfwalkError
from qfwalk.support.files import PICTURE_SUFFIXES, PathLike, require_writable
from qfwalk.support.options import Options, Whole, validated
from qfwalk.support.progress import progress
from qfwalk.support.wording import counted

if TYPE_CHECKING:
    from qfwalk.jobs.keywords import SweepKeywords


_MOST_POINTS = 100_000
_LEFT_OUT = ("schema", "version", "chain", "algorithm", "summary", "breakdown", "comparison")


class Sweep(Header):
    summary: str
    """What was written, in words."""
    output: str
    """The CSV file."""
    rows: list[dict[str, str]]
    """One for each point, as in that file."""
    notes: list[str]
    """How many points are done, and why others failed."""


class SweepOptions(Options):
    """Run or estimate every point of the [sweep] table of a config."""

    output: Any
    """The CSV file. Rows that it already holds are not computed again."""
    plot: Any = None
    """The picture; by default the CSV file's name with .png."""
    column: str | None = None
    """The column to draw; by default the walk steps, or for `run` the success probability."""
    workers: Whole | None = Field(default=None, ge=1)
    """The number of local processes; by default one a core."""
    scheduler: str | None = None
    """The address of a running Dask scheduler, to use in place of local processes."""


def evaluate(settings: dict[str, Any]) -> Row:
    """One point, in a worker. A failure is a row like any other."""
    try:
        job = job_from(settings)
        result = job.run() if settings.get("command") == "run" else job.estimate()
    except Exception as error:
        cause = str(error) if isinstance(error, QfwalkError) else repr(error)
        return {"status": "failed", "message": cell_of(cause)}
    row = {"status": "done", "nodes": cell_of(result["chain"]["nodes"])}
    for key, value in result._fields.items():
        if key not in _LEFT_OUT and (key == "found" or not isinstance(value, list | NodeValues)):
            row |= cells_of(key, value)
    return row


def _digest(value: Any) -> str:
    return hashlib.sha256(json.dumps(value, sort_keys=True, default=str).encode()).hexdigest()[:16]


def _points(settings: dict[str, Any], grid: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """By a key that changes with any setting or input file, and with nothing else."""
    contents: dict[str, str] = {}
    points = {}
    for values in itertools.product(*grid.values()):
        point = settings | dict(zip(grid, values, strict=True))
        if point.get("command", "estimate") not in ("run", "estimate"):
            raise QfwalkError('A sweep needs command = "estimate" or command = "run".')
        identity = dict(point)
        for key in point.keys() & INPUT_KEYS.keys():
            name = split_prefix(str(point[key]))[1]
            if os.path.isfile(name):
                if name not in contents:
                    with open(name, "rb") as stream:
                        contents[name] = hashlib.file_digest(stream, "sha256").hexdigest()
                identity[key] = [Path(name).name, contents[name]]
                point[key] = str(point[key]).removesuffix(name) + os.path.abspath(name)
        key = _digest(identity)
        points[key] = point if "seed" in grid else point | {"seed": int(key[:8], 16)}
    return points


def sweep(config: PathLike, output: PathLike, **options: "Unpack[SweepKeywords]") -> SweepResult:
    """Options: `plot`, `column`, `workers`, `scheduler`.

    Workers import the calling script, so call this under `if __name__ == "__main__":`.
    """
    chosen, path = validated(SweepOptions, {**options, "output": output}), Path(output)
    picture = chosen.plot or path.with_suffix(".png")
    require_writable(output, (".csv",))
    require_writable(picture, PICTURE_SUFFIXES)
    settings, grid = read_config(config)
    if not grid or not all(isinstance(values, list) and values for values in grid.values()):
        raise QfwalkError(f"{config} needs a [sweep] table of lists, such as steps = [10, 100].")
    if math.prod(map(len, grid.values())) > _MOST_POINTS:
        raise QfwalkError(f"This grid has over {_MOST_POINTS:,} points. Use shorter lists.")
    settings = {key: value for key, value in settings.items() if key not in ("plot", "report")}
    points, stored = _points(settings, grid), read_rows(path)
    pending = {k: point for k, point in points.items() if stored.get(k, {}).get("status") != "done"}

    def rows() -> list[Row]:
        return [stored[key] for key in points | stored if key in stored]

    with progress("Sweeping", len(pending)) as advance:
        for key, row in in_parallel(evaluate, pending, chosen.workers, chosen.scheduler):
            row = row or {"status": "failed", "message": "The worker died, perhaps out of memory."}
            stored[key] = (
                {k: cell_of(points[key][k]) for k in (*grid, "seed")} | row | {"point": key}
            )
            write_rows(path, rows(), list(grid))
            advance(1)
    own = [stored[key] for key in points]
    ran = settings.get("command") == "run"
    column = chosen.column or ("success_probability" if ran else "total.walk_steps")
    failed = [row["message"].removeprefix("'") for row in own if row["status"] != "done"]
    if len(failed) == len(own):
        raise QfwalkError(f"Every point of the sweep failed. The first: {failed[0]}")
    if not any(column in row for row in own):
        raise QfwalkError(f"{output} is written, but has no column {column!r}. Change --column.")
    from qfwalk.output.pictures.canvas import saved
    from qfwalk.output.pictures.sweeps import sweep_figure

    saved(sweep_figure(own, settings, grid, column), picture)
    notes = [
        f"{len(own) - len(failed)} of {len(own)} points are done, {len(pending)} computed now."
    ]
    notes += [f"Failed: {message}" for message in dict.fromkeys(failed)][:3]
    facts = ChainFacts(name=os.fspath(config), nodes=None, arcs=None)
    summary = f"Wrote {counted(len(own), 'row')} to {output}, and drew {column} in {picture}."
    done = Sweep(chain=facts, summary=summary, output=os.fspath(output), rows=own, notes=notes)
    return SweepResult(json_fields(done))
