"""How a picture is asked for."""

from pathlib import Path
from typing import Any, Literal

from qfwalk.support.errors import QfwalkError
from qfwalk.support.files import PICTURE_SUFFIXES, require_writable
from qfwalk.support.options import Options

FigureName = Literal[
    "distribution",
    "bars",
    "spacetime",
    "marked",
    "spread",
    "animation",
    "success",
    "spectrum",
    "circuit",
]


class PlotOptions(Options):
    plot: Any = None
    """Draw a picture to this .png, .svg or .pdf file, or an animation of a walk to a .gif."""
    figure: FigureName | None = None
    """Which picture; by default the most telling one."""


def figure_for(path: Any, figure: str | None, *, moves: bool = True) -> str | None:
    """The figure that a file is to hold. Refuses a bad name before any work is done."""
    require_writable(path, (*PICTURE_SUFFIXES, ".gif") if moves else PICTURE_SUFFIXES)
    if path is None:
        return figure
    if Path(path).suffix.lower() != ".gif":
        if figure == "animation":
            raise QfwalkError(f"Cannot write an animation to {path}. End its name in .gif.")
        return figure
    if figure not in (None, "animation"):
        raise QfwalkError(
            f"A .gif holds the figure 'animation'. Choose that, or write {figure!r} to a .png."
        )
    return "animation"
