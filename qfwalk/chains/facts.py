"""What every result begins with: its format, and the chain that it is about."""

from qfwalk.chains.chain import Chain
from qfwalk.support.data import Data, Inline
from qfwalk.support.version import __version__

SCHEMA = 1


class Source(Data):
    walk: str
    """The kind of walk that was made from it."""
    reading: str | None
    """How its file was read."""


class ChainFacts(Data):
    name: str
    """Its file or family."""
    nodes: int | None
    """Can exceed 2⁶⁴. For an application, the nodes of its walk; null beyond 2¹⁰⁰⁰."""
    arcs: int | None
    """The transitions that have a chance above 0."""
    source: Inline[Source | None] = None
    edges: int | None = None
    """From `inspect`: the graph's own edges."""


class Header(Data):
    schema: int = SCHEMA
    """The version of this format."""
    version: str = __version__
    """That of qfwalk."""
    chain: ChainFacts
    """What the result is about."""


def facts_of(chain: Chain, edges: int | None = None) -> ChainFacts:
    source = Source(walk=chain.walk, reading=chain.summary or None)
    return ChainFacts(
        name=chain.name, nodes=chain.nodes, arcs=chain.arcs, source=source, edges=edges
    )
