"""Text in pictures: any label can be read, and no two ticks or names collide."""

from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any

from matplotlib import font_manager
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import NullFormatter
from matplotlib.transforms import Bbox

from qfwalk.output.values import show

NODE_NAME = "node name"
"""The `gid` of a text that names a node."""


def _has(font_file: str, character: str) -> bool:
    try:
        return bool(font_manager.get_font(font_file).get_char_index(ord(character)))
    except (OSError, RuntimeError):
        return False


@cache
def _family_with(character: str) -> str | None:
    """An installed font for the character. Some that come with matplotlib only pretend."""
    fonts = font_manager.fontManager.ttflist
    plain = (font for font in fonts if font.style == "normal" and font.weight == 400)
    real = (f for f in plain if not Path(f.fname).name.startswith(("LastResort", "cm", "STIXNon")))
    ranked = sorted(real, key=lambda font: (font.name != "DejaVu Sans", font.name))
    return next((font.name for font in ranked if _has(font.fname, character)), None)


def literal(text: Any) -> str:
    """Never read as mathematics. A character that no font has is written as its code point."""
    characters = show(text).replace("$", r"\$")
    return "".join(c if c.isascii() or _family_with(c) else f"[U+{ord(c):04X}]" for c in characters)


def _add_fallback_fonts(text: Text) -> None:
    if text.get_text().isascii():
        return
    own = font_manager.findfont(text.get_fontproperties())
    lacking = (c for c in text.get_text() if not c.isascii() and not _has(own, c))
    families = [*text.get_fontfamily(), *filter(None, map(_family_with, lacking))]
    text.set_fontfamily(list(dict.fromkeys(families)))


def _x_ticks_collide(axes: Axes) -> bool:
    low, high = sorted(axes.get_xlim())
    labels = axes.get_xticklabels(which="both") if axes.axison else []
    shown = (each for each in labels if each.get_text() and low <= each.get_position()[0] <= high)
    spans = sorted(tuple(each.get_window_extent().intervalx) for each in shown)
    return any(left[1] + 2 > right[0] for left, right in pairwise(spans))


def _fit_node_names(axes: Axes) -> None:
    """Keep each name inside the axes, and hide one that would lie on an earlier one."""
    shown: list[Bbox] = []
    for name in (text for text in axes.texts if text.get_gid() == NODE_NAME):
        name.set_visible(True)
        if name.get_window_extent().x1 > axes.bbox.x1:
            name.set_horizontalalignment("right")
        elif name.get_window_extent().x0 < axes.bbox.x0:
            name.set_horizontalalignment("left")
        extent = name.get_window_extent().padded(1)
        if extent.count_overlaps(shown):
            name.set_visible(False)
        else:
            shown.append(extent)


def make_legible(figure: Figure, panels: list[Axes]) -> None:
    for text in figure.findobj(Text):
        _add_fallback_fonts(text)
    figure.draw_without_rendering()
    for axes in panels:
        _fit_node_names(axes)
    for axes in filter(_x_ticks_collide, panels):
        if len(axes.get_xticklabels(minor=True)) and axes.get_xscale() == "log":
            axes.xaxis.set_minor_formatter(NullFormatter())
        if _x_ticks_collide(axes):
            axes.tick_params(axis="x", labelrotation=90)
