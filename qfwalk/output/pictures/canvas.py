"""What all pictures share: colours, the figure, titles and saving."""

import base64
import io
import tempfile
import textwrap
from collections.abc import Callable
from pathlib import Path

import numpy as np
from matplotlib.animation import PillowWriter
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from qfwalk.output.pictures.lettering import literal, make_legible
from qfwalk.output.pictures.options import figure_for
from qfwalk.support.errors import QfwalkError
from qfwalk.support.files import PathLike, write_atomically
from qfwalk.support.progress import tracked

BLUE, ORANGE, GREY = "#2a6fb0", "#e07b28", "#9aa3ad"
_LONGEST_NAME = 36
_SECONDS_A_MOVIE = 6


class Picture(Figure):
    """Shows in Jupyter without pyplot, so drawing one changes no global state."""

    def _repr_png_(self) -> bytes:
        return rendered(self, "png", dpi=90)


class Movie(Picture):
    """A figure that can be redrawn for each of its frames. It plays in Jupyter."""

    frames: int
    show_frame: Callable[[int], None]

    def gif(self, dpi: int = 90) -> bytes:
        make_legible(self, self.axes)
        self.set_layout_engine("none")  # or the axes would jump as the title changes
        writer = PillowWriter(fps=int(np.clip(self.frames // _SECONDS_A_MOVIE, 2, 20)))
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "movie.gif"
            with writer.saving(self, path, dpi):
                for frame in tracked(range(self.frames), "Drawing"):
                    self.show_frame(frame)
                    writer.grab_frame()
            return path.read_bytes()

    def _repr_html_(self) -> str:
        data = base64.b64encode(self.gif(dpi=72)).decode()
        return f'<img alt="An animation of the walk" src="data:image/gif;base64,{data}">'


def canvas(
    width: float,
    height: float,
    columns: int = 1,
    *,
    ax: Axes | None = None,
    kind: type[Picture] = Picture,
) -> tuple[Figure, list[Axes]]:
    """A new figure of that size in inches, or the caller's own axes as they are."""
    if ax is not None:
        if not isinstance(ax, Axes) or (own := ax.get_figure(root=True)) is None:
            raise QfwalkError("ax= takes one matplotlib Axes, such as plt.subplots()[1].")
        return own, [ax]
    figure = kind(figsize=(width, height), layout="constrained")
    panels = list(figure.subplots(1, columns, squeeze=False, gridspec_kw={"wspace": 0.1})[0])
    for axes in panels:
        axes.spines[["top", "right"]].set_visible(False)
        axes.ticklabel_format(scilimits=(-4, 6))
    return figure, panels


def whole_ticks() -> MaxNLocator:
    """As many as there is room for."""
    return MaxNLocator("auto", integer=True, steps=[1, 2, 5, 10])


def subject(algorithm: str | None, chain: str) -> str:
    """What a picture is about. A file goes by its name, without its folder."""
    name = Path(chain).name or chain
    name = name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…"
    return f"{algorithm} on {name}" if algorithm else name


def set_title(axes: Axes, *lines: str) -> None:
    """Wrapped to the width of the axes."""
    letters = max(int(axes.bbox.width / axes.figure.dpi * 13), 20)
    wrapped = (part for line in lines for part in textwrap.wrap(line, letters))
    axes.set_title("\n".join(map(literal, wrapped)), fontsize="medium")


def rendered(figure: Figure, kind: str, dpi: int = 130) -> bytes:
    if isinstance(figure, Movie) and kind == "gif":
        return figure.gif()
    if isinstance(figure, Picture):
        make_legible(figure, figure.axes)
    buffer = io.BytesIO()
    figure.savefig(buffer, format=kind, dpi=dpi)
    return buffer.getvalue()


def saved(figure: Figure, path: PathLike | None, ax: Axes | None = None) -> Figure:
    """Of a figure that is the caller's, only the axes `ax` are touched."""
    make_legible(figure, figure.axes if ax is None else [ax])
    if path is not None:
        figure_for(path, None, moves=isinstance(figure, Movie))
        write_atomically(path, rendered(figure, Path(path).suffix[1:].lower(), dpi=200))
    return figure
