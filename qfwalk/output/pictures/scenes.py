"""Pictures of where the walker is: at the end, through time, and in motion."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from qfwalk.algorithms import ALGORITHMS
from qfwalk.algorithms.base import Algorithm
from qfwalk.chains.chain import Chain
from qfwalk.chains.families.boxes import node_at
from qfwalk.chains.values import NodeValues
from qfwalk.output.arrays import arrays_of, series_of
from qfwalk.output.pictures import views
from qfwalk.output.pictures.canvas import (
    BLUE,
    ORANGE,
    Movie,
    canvas,
    set_title,
    subject,
    whole_ticks,
)
from qfwalk.output.pictures.lettering import literal
from qfwalk.output.pictures.plots import curves
from qfwalk.output.values import top_labels, value_at
from qfwalk.support.data import Column, titles
from qfwalk.support.errors import QfwalkError

_BARS = 12
_MOST_FRAMES = 120
_MOST_ROWS = 600
_MOST_COLUMNS = 1200
_MOST_NAMED_COLUMNS = 40
_REFERENCES = {
    "exact_distribution": "exact",
    "ideal_distribution": "ideal",
    "limiting_distribution": "limit",
    "classical_distribution": "classical walk",
}


def _evenly(count: int, most: int) -> np.ndarray:
    """At most so many of the numbers below `count`, with the first and the last."""
    return np.unique([*range(0, count, -(-count // most)), count - 1])


@dataclass(frozen=True)
class Scene:
    """A result, and its chain unless the result came from a file."""

    fields: Mapping[str, Any]
    chain: Chain | None = None
    marked: Sequence[int] = ()

    @property
    def _subject(self) -> str:
        return subject(self.fields.get("algorithm"), self.fields["chain"]["name"])

    @property
    def _clock(self) -> str:
        return "step" if "step" in self.fields["series"][0] else "time"

    @property
    def _origin(self) -> int | None:
        """The node to put in the middle of a ring, if the walk spreads from one place."""
        start, chain = self.fields.get("parameters", {}).get("start"), self.chain
        if chain is None or chain.lattice is None or start in (None, "all"):
            return None
        if start in chain.labels:
            return chain.labels.index(start)
        mean = (self.fields.get("series") or [self.fields])[0].get("mean_position")
        sides = chain.lattice.sides
        return mean and node_at(tuple(np.rint(mean).astype(int) % sides), sides)

    @property
    def _values(self) -> Any:
        values = self.fields.get("distribution") or self.fields.get("stationary")
        if values is None:
            raise QfwalkError("This result has no distribution to draw. Use --figure circuit.")
        return values

    @property
    def _reference(self) -> tuple[str, Any] | None:
        own = titles(ALGORITHMS.get(self.fields.get("algorithm", ""), Algorithm).answer, Column)
        known = ((own.get(key, name), self.fields.get(key)) for key, name in _REFERENCES.items())
        return next((pair for pair in known if pair[1] is not None), None)

    def _title(self, ax: Axes, of: str) -> None:
        if "distribution" not in self.fields:
            return set_title(ax, f"Stationary probability of {of}", self._subject)
        given = ", in accepted shots" * (self.fields.get("success_probability", 1) < 1 - 1e-6)
        known = self.fields.get("parameters", {})
        lengths = [f"{key} = {known[key]:g}" for key in ("steps", "time") if key in known]
        set_title(ax, f"Probability of {of}{given}", ", ".join([self._subject, *lengths]))

    def bars(self, ax: Axes | None = None) -> Figure:
        figure, (axes,) = canvas(5, 4, ax=ax)
        self._draw_bars(axes)
        self._title(axes, "the likeliest outcomes")
        return figure

    def _draw_bars(self, axes: Axes) -> None:
        labels = top_labels(self._values, _BARS)
        rows, heights = np.arange(len(labels)), [value_at(self._values, x) for x in labels]
        name = f"quantum ({self.fields['engine']})" if "engine" in self.fields else "π"
        axes.barh(rows, heights, color=BLUE, label=name)
        if self._reference is not None:
            title, values = self._reference
            points = [value_at(values, label) for label in labels]
            axes.plot(points, rows, "D", color=ORANGE, markersize=5, label=title)
            tight = {"fontsize": "small", "handletextpad": 0.4, "columnspacing": 1}
            axes.legend(frameon=False, loc="lower center", ncols=2, **tight)
        axes.set_yticks(rows, [literal(label[:24]) for label in labels])
        axes.set_ylim(max(len(labels), 4) - 0.3 + (self._reference is not None), -0.7)
        axes.set_xlabel("probability")
        axes.xaxis.set_major_locator(MaxNLocator(5))

    def distribution(self, ax: Axes | None = None) -> Figure:
        """On the chain, and beside that the bars, unless there is one panel to draw in."""
        values, chain = self._values, self.chain
        if chain is None or not isinstance(values, NodeValues) or values.labels is not chain.labels:
            return self.bars(ax)
        alone = ax is not None or (chain.lattice is not None and len(chain.lattice.sides) == 1)
        figure, panels = canvas(6.4, 4, ax=ax) if alone else canvas(10, 4.4, 2)
        view = views.view_of(panels[0], values.values[None], chain, self._origin, self.marked)
        view.show(0)
        self._title(panels[0], "each node")
        if not alone:
            self._draw_bars(panels[1])
            set_title(panels[1], "The likeliest nodes")
        elif isinstance(view, views.LineView) and self._reference is not None:
            view.beside(self._reference[1].values, self._reference[0])
        return figure

    def spacetime(self, ax: Axes | None = None) -> Figure:
        series = arrays_of(self.fields)
        kept = _evenly(len(series.times), _MOST_ROWS)
        frames, lattice = series.distributions[kept], self.chain and self.chain.lattice
        if lattice:
            box = views.Box(lattice, self._origin, frames, 1)
            across = "position" if len(lattice.sides) == 1 else "row, summed over the other axes"
        else:
            box, across = views.in_order(frames.shape[1], frames), "node"
        rows, (places,) = np.array([box.of(frame) for frame in frames]), box.places
        if lattice and views.alternates(rows):
            # Each occupied position is drawn two wide, or the picture would be a chessboard.
            halves = np.pad(np.repeat(rows, 2, axis=1), ((0, 0), (1, 1)))
            rows = np.maximum(halves[:, 2:], halves[:, :-2])
            places = np.repeat(places, 2) + np.tile([-0.25, 0.25], len(places))
        groups = np.arange(0, len(places), -(-len(places) // _MOST_COLUMNS))
        rows, top = np.maximum.reduceat(rows, groups, axis=1), views.typical_top(rows)
        figure, (axes,) = canvas(6.4, 4.6, ax=ax)
        across_and_up, scale = (places[groups], series.times[kept]), views.colour_scale(top)
        mesh = axes.pcolormesh(*across_and_up, rows, shading="nearest", cmap="Blues", norm=scale)
        mesh.set_rasterized(True)
        views.colour_bar(axes, mesh, rows.max() > top)
        axes.set(xlabel=across, ylabel=self._clock)
        axes.xaxis.set_major_locator(whole_ticks())
        if self._clock == "step":
            axes.yaxis.set_major_locator(whole_ticks())
        if not lattice and series.labels.names is not None and len(places) <= _MOST_NAMED_COLUMNS:
            axes.set_xticks(places, [literal(x[:24]) for x in series.labels.of(places)], fontsize=7)
        set_title(axes, "Probability through space and time", self._subject)
        return figure

    def _curve(self, name: str, title: str, lacking: str, ax: Axes | None) -> Figure:
        series = series_of(self.fields)
        if name not in series[0]:
            raise QfwalkError(lacking)
        points = ([entry[self._clock] for entry in series], [entry[name] for entry in series])
        figure = curves({title: points}, self._clock, name.replace("_", " "), ax=ax)
        axes = ax or figure.axes[0]
        axes.set_ylim(bottom=0)
        set_title(axes, title, self._subject)
        return figure

    def marked_curve(self, ax: Axes | None = None) -> Figure:
        lacking = "This walk has no marked nodes. Give --marked, or use --figure spacetime."
        return self._curve("marked_probability", "Probability of a marked node", lacking, ax)

    def spread(self, ax: Axes | None = None) -> Figure:
        lacking = (
            "Only a walk on a cycle, path, grid or torus has a spread. Use --figure spacetime."
        )
        return self._curve("spread", "Standard deviation of the position", lacking, ax)

    def animation(self, ax: Axes | None = None) -> Figure:
        if ax is not None:
            raise QfwalkError("An animation needs a figure of its own. Leave out ax=.")
        series = arrays_of(self.fields)
        kept = _evenly(len(series.times), _MOST_FRAMES)
        movie, (axes,) = canvas(6, 4.4, kind=Movie)
        view = views.view_of(
            axes, series.distributions[kept], self.chain, self._origin, self.marked
        )

        def show(frame: int) -> None:
            view.show(frame)
            when = f"{self._clock} {series.times[kept[frame]]:g}"
            set_title(axes, f"Probability of each node at {when}", self._subject)

        assert isinstance(movie, Movie)
        movie.frames, movie.show_frame = len(kept), show
        show(len(kept) - 1)
        return movie
