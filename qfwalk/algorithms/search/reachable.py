"""The part of a disconnected or reducible chain that a search from a start can reach."""

from collections.abc import Sequence

import numpy as np

from qfwalk.algorithms.search.options import SearchOptions
from qfwalk.chains import structure
from qfwalk.chains.chain import Chain
from qfwalk.chains.matrices import tidy
from qfwalk.chains.structure import hops_from
from qfwalk.support.errors import QfwalkError
from qfwalk.support.spelling import argument


class Reached(Chain):
    """The nodes `kept` of a `whole` chain. No arc leaves them."""

    def __init__(self, whole: Chain, kept: np.ndarray) -> None:
        # These walks depend on the whole graph, so their matrix is cut and not the graph.
        as_matrix = whole.walk in ("bounded", "max-entropy")
        weights = whole.matrix if as_matrix else whole.graph
        cut = f"Kept the {len(kept):,} of {whole.nodes:,} nodes that the start can reach."
        super().__init__(
            whole.name,
            tidy(weights[kept][:, kept]),
            whole.labels.subset(kept),
            is_graph=whole.is_graph and not as_matrix,
            walk=None if as_matrix else whole.requested_walk,
            summary=f"{whole.summary} {cut}".strip(),
        )
        self.whole, self.kept, self.recipe = whole, kept, whole.recipe

    def own_nodes(self, nodes: Sequence[int]) -> tuple[int, ...]:
        """Those of these nodes of the whole chain that are kept, by their numbers here."""
        return tuple(np.flatnonzero(np.isin(self.kept, nodes)).tolist())


def reached_from(chain: Chain, start: Sequence[int]) -> Reached:
    distances = hops_from(chain.matrix, start)
    return Reached(chain, np.flatnonzero(np.isfinite(distances)))


def _cures(chain: Chain, marked: Sequence[int] | None, options: SearchOptions) -> list[str]:
    """Only those that work for this marked set."""
    whole, without_start = chain, ""
    if isinstance(chain, Reached):
        whole, without_start = chain.whole, "drop --start and "
        without_start += "--setup, and " * (options.setup != "direct")
        marked = marked and chain.kept[list(marked)].tolist()
    components, cures = whole.components, []
    homes, sizes = components[list(marked)] if marked else components, np.bincount(components)
    closed = np.intersect1d(homes, structure.closed_components(whole.matrix, components))
    closed = closed[sizes[closed] > 1]
    if options.given_oracle is None and len(closed):
        node = whole.labels[int(np.argmax(components == closed[0]))]
        cures.append(f"give --start {argument(node)} to search that node's component")
    if sizes.max() > 1 and (not marked or (homes == sizes.argmax()).all()):
        cures.append(f"{without_start}use --largest-component")
    return [*cures, f"{without_start}use --damping 0.85 --method mnrs, which adds random jumps"]


def require_connected(chain: Chain, marked: Sequence[int] | None, options: SearchOptions) -> None:
    if chain.irreducible:
        return
    part = "what the start can reach of " * isinstance(chain, Reached) + chain.name
    raise QfwalkError(
        f"search needs a walk that can return to every node, and {part} has "
        f"{chain.components.max() + 1} components, so its spectral gap is zero or π is not "
        f"positive. You can {'; or '.join(_cures(chain, marked, options))}."
    )
