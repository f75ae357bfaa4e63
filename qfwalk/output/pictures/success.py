"""The picture of success against steps, from the same circuit made shorter and longer."""

import dataclasses
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qfwalk.blocks import census
from qfwalk.blocks.base import Encoding, Product
from qfwalk.blocks.program import Program
from qfwalk.engines.sparse import SparseEngine
from qfwalk.output.pictures import plots
from qfwalk.output.pictures.canvas import subject
from qfwalk.resources.planning import Planned
from qfwalk.support.errors import QfwalkError
from qfwalk.support.progress import tracked

_POINTS = 25


def _up_to(most: int) -> list[int]:
    return sorted({round(value) for value in np.linspace(0, most, _POINTS)})


def _lengthened(body: Encoding) -> list[Encoding]:
    """The same circuit with fewer and with more rounds or steps, where it has such a count."""
    if isinstance(body, Product):
        return [Product((*body.factors[:-1], last)) for last in _lengthened(body.factors[-1])]
    for name in ("rounds", "steps"):
        if dataclasses.is_dataclass(body) and hasattr(body, name):
            counts = _up_to(2 * getattr(body, name) + 2)
            return [dataclasses.replace(body, **{name: count}) for count in counts]
    return []


def success(planned: Planned, ax: Axes | None = None) -> Figure:
    planned.require_gates()
    main, check = planned.main, planned.plan.check
    programs = [Program(body, main.readout, main.unread) for body in _lengthened(main.body)]
    if not programs:
        shorter = planned.algorithm.shorter_runs()
        programs = [planned.varied(each, planned.instance).main for each in shorter]
    programs = programs or list(planned.plan.circuits)
    if len(programs) < 2:
        raise QfwalkError("This circuit has no count of rounds to vary. Use --figure circuit.")
    engine, title = SparseEngine(), "success probability"
    good: Any = 1 if check is None else check.mask
    if planned.plan.watched is not None:
        title, good = planned.plan.watched.title, planned.plan.watched.mask()
    points = sorted(
        (census.walk_steps(program.block), float(np.sum(engine.run(program).probabilities * good)))
        for program in tracked(programs, "Simulating")
    )
    steps, chances = zip(*points, strict=True)
    figure = plots.curves(
        {title: (steps, chances)},
        "walk steps",
        title,
        f"{title.capitalize()} against steps\n{subject(planned.algorithm.name, planned.name)}",
        marks={"this circuit": census.walk_steps(main.block)},
        ax=ax,
    )
    (ax or figure.axes[0]).set_ylim(0, 1.05)
    return figure
