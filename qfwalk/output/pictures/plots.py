"""The plain pictures: curves and spectra."""

from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from qfwalk.chains.chain import Chain
from qfwalk.output.pictures.canvas import (
    BLUE,
    GREY,
    ORANGE,
    canvas,
    set_title,
    subject,
    whole_ticks,
)
from qfwalk.output.pictures.lettering import literal
from qfwalk.support.errors import QfwalkError

_MOST_SPECTRUM_NODES = 2048
_MOST_DOTS_ON_A_CURVE = 60


def spectrum(chain: Chain, ax: Axes | None = None) -> Figure:
    """W turns each eigenvalue cos θ of D into the pair e^(±iθ)."""
    if chain.nodes > _MOST_SPECTRUM_NODES:
        raise QfwalkError(
            f"A whole spectrum is dense work, limited to {_MOST_SPECTRUM_NODES} nodes. "
            "Use a smaller chain, or --figure distribution."
        )
    cosines = np.clip(np.linalg.eigvalsh(chain.discriminant.toarray()), -1, 1)
    of_chain = cosines + 0j if chain.reversible else np.linalg.eigvals(chain.matrix.toarray())
    of_walk = np.exp(1j * np.outer([1, -1], np.arccos(cosines))).ravel()
    figure, (axes,) = canvas(5, 5.2, ax=ax)
    circle = np.exp(1j * np.linspace(0, 2 * np.pi, 200))
    axes.plot(circle.real, circle.imag, color=GREY, linewidth=0.8)
    axes.vlines(cosines, *of_walk.imag.reshape(2, -1), color=GREY, linewidth=0.3, alpha=0.6)
    axes.plot(of_chain.real, of_chain.imag, "o", color=ORANGE, markersize=4, label="P")
    axes.plot(of_walk.real, of_walk.imag, "o", color=BLUE, markersize=4, label="W")
    axes.set(aspect="equal", xlabel="real part", ylabel="imaginary part")
    axes.set(xticks=np.linspace(-1, 1, 5), yticks=np.linspace(-1, 1, 5))
    set_title(axes, "Eigenvalues of the chain P and of its walk W", subject(None, chain.name))
    axes.legend(frameon=False, loc="upper right")
    return figure


def curves(
    lines: Mapping[str, tuple[Sequence[float], Sequence[float]]],
    x_title: str,
    y_title: str,
    title: str = "",
    *,
    logarithmic: bool = False,
    marks: Mapping[str, float] | None = None,
    ax: Axes | None = None,
) -> Figure:
    figure, (axes,) = canvas(6.4, 4, ax=ax)
    colours = [BLUE, ORANGE, "#3d9a5b", "#8a5fb5", "#c4423d", GREY]
    for k, (name, (x, y)) in enumerate(lines.items()):
        style = "o-" if len(x) <= _MOST_DOTS_ON_A_CURVE else "-"
        axes.plot(x, y, style, color=colours[k % len(colours)], markersize=4, label=literal(name))
    for k, (name, place) in enumerate((marks or {}).items()):
        axes.axvline(place, color=GREY, linestyle=["--", ":"][k % 2], label=name)
    axes.set(xlabel=literal(x_title), ylabel=literal(y_title))
    set_title(axes, *title.splitlines())
    if logarithmic:
        axes.set(xscale="log", yscale="log")
    elif all(isinstance(x, int) for xs, _ in lines.values() for x in xs):
        axes.xaxis.set_major_locator(whole_ticks())
    if len(lines) > 1 or marks:
        axes.legend(frameon=False)
    return figure
