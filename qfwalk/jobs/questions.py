"""`load`, `inspect` and `compare`: what can be asked of a chain with no job."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Unpack

from qfwalk.algorithms.inspection import inspection
from qfwalk.chains.chain import Chain
from qfwalk.jobs.commands import InspectOptions
from qfwalk.jobs.results import CompareResult, InspectResult
from qfwalk.readers import loading
from qfwalk.readers.loading import split_chain_options
from qfwalk.resources.comparison import CompareOptions, priced_methods
from qfwalk.support.data import json_fields
from qfwalk.support.files import PICTURE_SUFFIXES, require_writable
from qfwalk.support.options import validated

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

    from qfwalk.jobs.keywords import ChainKeywords, CompareKeywords, InspectKeywords


def load(source: Any, **options: Unpack[ChainKeywords]) -> Chain:
    """Load a chain from a family name, a path, a graph or a matrix.

    Graphs may be networkx or rustworkx, and matrices numpy or scipy. The options are those of the
    command line, such as `walk`, `directed`, `weight`, `largest_component` and `format`.
    """
    return loading.load(source, **options)


def inspect(chain: Any, **options: Unpack[InspectKeywords]) -> InspectResult:
    """Say what a chain is. Options: `marked`, `start`, `interpolation`, and those of `load`."""
    reading, own = split_chain_options(dict(options))
    chosen, loaded = validated(InspectOptions, own), load(chain, **reading)
    require_writable(chosen.plot, PICTURE_SUFFIXES)
    fields = json_fields(inspection(loaded, chosen))

    def draw(figure: str | None, ax: Axes | None) -> Figure:
        from qfwalk.output.pictures.figures import draw_chain

        return draw_chain(loaded, fields, figure, ax)

    result = InspectResult(fields, draw)
    if chosen.plot is not None:
        result.plot(chosen.plot, chosen.figure)
    return result


def compare(chain: Any, **options: Unpack[CompareKeywords]) -> CompareResult:
    """Options: `marked`, `setup_cost`, `update_cost`, `check_cost`, the promises and `delta`."""
    reading, own = split_chain_options(dict(options))
    chosen = validated(CompareOptions, own)
    return CompareResult(json_fields(priced_methods(load(chain, **reading), chosen)))
