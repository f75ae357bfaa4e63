"""Ways to draw a value for each node: over positions, as an image, or on the graph."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import PowerNorm
from matplotlib.ticker import MaxNLocator

from qfwalk.chains.chain import Chain
from qfwalk.chains.damping import DampedChain
from qfwalk.chains.families import Lattice
from qfwalk.chains.lattices import positions
from qfwalk.output.pictures.canvas import BLUE, GREY, ORANGE, whole_ticks
from qfwalk.output.pictures.lettering import NODE_NAME, literal
from qfwalk.output.pictures.placing import placed

_MOST_PLACED_NODES = 450
_MOST_PLACED_ARCS = 12_000
_MOST_DRAWN_ARCS = 100_000
_MOST_DOTS_ON_A_LINE = 60
_NAMED_NODES = 6
_FEW_NODES = 12
"""In a graph this small, every node is named."""
_MOST_ARROWS = 150
_FAINT = 1e-7
"""Of the largest value: the margins in which nothing exceeds this are cut off."""


def colour_scale(top: float) -> PowerNorm:
    """By the square root, so that small probabilities show."""
    return PowerNorm(0.5, vmin=0, vmax=top or 1)


def colour_bar(axes: Axes, colours: ScalarMappable, clipped: bool) -> None:
    """As tall as the picture itself, whatever its aspect."""
    extend = "max" if clipped else "neither"
    beside = axes.inset_axes((1.03, 0, 0.035, 1))
    bar = axes.figure.colorbar(colours, cax=beside, label="probability", extend=extend)
    bar.locator = MaxNLocator(5)
    bar.formatter.set_powerlimits((-4, 3))  # type: ignore[attr-defined]


class Box:
    """A lattice's first axes, turned so that the origin is in the middle, less empty margins."""

    def __init__(self, lattice: Lattice, origin: int | None, frames: np.ndarray, axes: int) -> None:
        self.sides, self._summed = lattice.sides, tuple(range(axes, len(lattice.sides)))
        seen_from = lattice._replace(periodic=lattice.periodic and origin is not None)
        everywhere = positions(seen_from, origin or 0)[:axes]
        reach = (frames / frames.max(axis=1, keepdims=True, initial=1e-300)).max(axis=0)
        reach = reach.reshape(self.sides).max(axis=self._summed) > _FAINT
        self.indices = []
        for axis, places in enumerate(everywhere):
            used = places[reach.any(axis=tuple(set(range(axes)) - {axis})) | ~reach.any()]
            margin = 3 + np.ptp(used) // 12
            kept = np.flatnonzero((places >= used.min() - margin) & (places <= used.max() + margin))
            self.indices.append(kept[np.argsort(places[kept])])
        self.places = [each[kept] for each, kept in zip(everywhere, self.indices, strict=True)]

    def of(self, values: np.ndarray) -> np.ndarray:
        return np.asarray(values.reshape(self.sides).sum(axis=self._summed)[np.ix_(*self.indices)])

    def places_of(self, nodes: Sequence[int]) -> np.ndarray:
        """A row for each axis, with the positions of those nodes that are in view."""
        chosen = np.zeros(np.prod(self.sides))
        chosen[list(nodes)] = 1
        found = np.nonzero(self.of(chosen))
        return np.array([each[at] for each, at in zip(self.places, found, strict=True)])


def alternates(rows: np.ndarray) -> bool:
    """Whether each row is empty at every other position, as a walk from one node is."""
    even, odd = (rows[:, k::2].sum(axis=1) for k in (0, 1))
    return rows.shape[1] > 8 and bool((np.minimum(even, odd) <= 1e-20).all())


class View(ABC):
    """Set up for all of the `frames`, of which `show` draws one at a time."""

    def __init__(self, axes: Axes, frames: np.ndarray) -> None:
        self.axes, self.frames = axes, frames

    @abstractmethod
    def show(self, frame: int) -> None: ...


def typical_top(frames: np.ndarray) -> float:
    """The top of the scale. The first moments of a walk from one node would dwarf all others."""
    return float(frames[len(frames) // 4 :].max())


class LineView(View):
    def __init__(self, axes: Axes, frames: np.ndarray, box: Box, title: str) -> None:
        super().__init__(axes, np.array([box.of(frame) for frame in frames]))
        self.box, (self.places,) = box, box.places
        self._skips = alternates(self.frames)
        dots = "o" if len(self.places) <= _MOST_DOTS_ON_A_LINE * (1 + self._skips) else ""
        (self._line,) = axes.plot([], [], color=BLUE, linewidth=1.2, marker=dots, markersize=3)
        self._line.set_label("quantum")
        title += " (every other one is empty, and is left out)" * self._skips
        axes.set(xlabel=title, ylabel="probability", xlim=(self.places[0], self.places[-1]))
        axes.set_ylim(0, 1.08 * typical_top(self.frames) or 1)
        axes.xaxis.set_major_locator(whole_ticks())

    def _points(self, values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        kept = slice(int(values.argmax()) % 2, None, 2) if self._skips else slice(None)
        return self.places[kept], values[kept]

    def show(self, frame: int) -> None:
        self._line.set_data(*self._points(self.frames[frame]))

    def beside(self, values: np.ndarray, name: str) -> None:
        """A second distribution, for comparison."""
        shown = self.box.of(values)
        points = self._points(shown) if alternates(shown[None]) else (self.places, shown)
        self.axes.plot(*points, "--", color=ORANGE, linewidth=1.2, label=name)
        self.axes.set_ylim(0, 1.2 * max(self.frames.max(), shown.max()))
        self.axes.legend(frameon=False, loc="upper center", ncols=2)


class ImageView(View):
    def __init__(self, axes: Axes, frames: np.ndarray, box: Box, marked: Sequence[int]) -> None:
        super().__init__(axes, np.array([box.of(frame) for frame in frames]))
        (rows, columns), top = box.places, typical_top(self.frames)
        extent = (columns[0] - 0.5, columns[-1] + 0.5, rows[-1] + 0.5, rows[0] - 0.5)
        self._image = axes.imshow(
            self.frames[0], cmap="Blues", norm=colour_scale(top), extent=extent, aspect="equal"
        )
        if len(marked):
            down, across = box.places_of(marked)
            axes.scatter(across, down, 220, facecolors="none", edgecolors=ORANGE)
        summed = ", summed over the later axes" * (len(box.sides) > 2)
        axes.set(xlabel=f"column{summed}", ylabel="row")
        axes.spines[:].set_visible(True)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(whole_ticks())
        colour_bar(axes, self._image, self.frames.max() > top)

    def show(self, frame: int) -> None:
        self._image.set_data(self.frames[frame])


def _point_the_way(axes: Axes, points: np.ndarray, chain: Chain) -> None:
    """An arrowhead in the middle of each arc that has no reverse."""
    linked = chain.graph != 0
    tails, heads = (linked > linked.T).nonzero()
    style = {"arrowstyle": "-|>", "color": GREY, "linewidth": 0.5, "shrinkA": 0, "shrinkB": 0}
    if len(tails) > _MOST_ARROWS:
        return
    for x, y in zip(points[tails], points[heads], strict=True):
        axes.annotate("", 0.4 * x + 0.6 * y, (x + y) / 2, arrowprops=style, zorder=1)


class GraphView(View):
    def __init__(self, axes: Axes, frames: np.ndarray, chain: Chain, marked: Sequence[int]) -> None:
        super().__init__(axes, frames)
        self._points = points = placed(chain)
        self._top, self._labels = typical_top(frames) or 1, chain.labels
        self._scale = min(1, 50 / chain.nodes) ** 0.75
        edges = np.unique(np.sort(np.column_stack(chain.graph.nonzero())), axis=0)
        lines = LineCollection(
            list(points[edges]),
            colors=GREY,
            linewidths=0.4 + 0.6 * self._scale,
            alpha=0.8,
            zorder=1,
        )
        axes.add_collection(lines)
        _point_the_way(axes, points, chain)
        is_marked = np.isin(np.arange(chain.nodes), marked)
        self._dots = axes.scatter(
            points[:, 0],
            points[:, 1],
            c=frames[0],
            cmap="Blues",
            norm=colour_scale(self._top),
            edgecolors=np.where(is_marked, ORANGE, GREY).tolist(),
            linewidths=np.where(is_marked, 2, 0.8 * self._scale**0.5).tolist(),
            zorder=2,
            clip_on=False,
        )
        axes.set_aspect("equal", adjustable="datalim")
        axes.margins(0.12)
        height = np.ptp(points, axis=0).max()
        axes.update_datalim([points.max(axis=0) + np.array([0, height / 12])])  # room for a name
        axes.autoscale_view()
        axes.set_axis_off()
        colour_bar(axes, self._dots, frames.max() > self._top)
        if len(frames) == 1:
            self._name_the_likeliest(frames[0])

    def _sizes(self, values: np.ndarray) -> np.ndarray:
        return np.asarray(
            30 * self._scale + 420 * self._scale**0.5 * np.minimum(values / self._top, 1)
        )

    def show(self, frame: int) -> None:
        self._dots.set_array(self.frames[frame])
        self._dots.set_sizes(self._sizes(self.frames[frame]))

    def _name_the_likeliest(self, values: np.ndarray) -> None:
        """From the likeliest down, which is how `make_legible` chooses among names that collide."""
        sizes, order = self._sizes(values), np.argsort(-values, kind="stable")
        if len(values) > _FEW_NODES:
            order = order[values[order] >= self._top / 10][:_NAMED_NODES]
        for node in order:
            label, point = literal(self._labels[node][:24]), self._points[node]
            box = {"fc": "white", "ec": "none", "pad": 1, "alpha": 0.8}
            above = (0, 4 + sizes[node] ** 0.5 / 2)
            name = self.axes.annotate(label, tuple(point), above, textcoords="offset points")
            name.set(horizontalalignment="center", fontsize=9, bbox=box, gid=NODE_NAME)
            name.set_in_layout(False)


def in_order(nodes: int, frames: np.ndarray) -> Box:
    """Any nodes as a line."""
    return Box(Lattice((nodes,), periodic=False), None, frames, 1)


def view_of(
    axes: Axes, frames: np.ndarray, chain: Chain | None, origin: int | None, marked: Sequence[int]
) -> View:
    if isinstance(chain, DampedChain):
        chain = chain.plain  # its arcs, without the jumps from everywhere to everywhere
    if chain is not None and chain.lattice is not None:
        box = Box(chain.lattice, origin, frames, min(len(chain.lattice.sides), 2))
        if len(box.places) == 2:
            return ImageView(axes, frames, box, marked)
        for place in box.places_of(marked)[0]:
            axes.axvline(place, color=ORANGE, linestyle=":", linewidth=1)
        return LineView(axes, frames, box, "position")
    if chain is not None and chain.listable and (arcs := chain.graph.nnz) <= _MOST_DRAWN_ARCS:
        small = chain.nodes <= _MOST_PLACED_NODES and arcs <= _MOST_PLACED_ARCS
        if small or chain.layout is not None:
            return GraphView(axes, frames, chain, marked)
    return LineView(axes, frames, in_order(frames.shape[1], frames), "node, in order")
