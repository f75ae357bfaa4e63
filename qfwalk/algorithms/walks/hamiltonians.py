"""The Hamiltonians of norm at most 1 that a chain gives, and evolution under them."""

from typing import Annotated, Literal

from pydantic import Field

from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.obstacles import irreversibility, reducibility
from qfwalk.blocks.base import product
from qfwalk.blocks.program import Program
from qfwalk.blocks.setup import Setup
from qfwalk.blocks.signal import SIGNAL, evolution
from qfwalk.blocks.walks.base import Walk
from qfwalk.chains.chain import Chain

Hamiltonian = Annotated[
    Literal["adjacency", "edge"], Field(description="A/‖A‖, or the edge Hamiltonian i[U, Π].")
]


def hamiltonian_chain(setting: Setting, hamiltonian: str) -> Chain:
    """The chain whose walk gives that Hamiltonian: A/‖A‖ is the maximal-entropy discriminant."""
    chain = setting.chain
    if hamiltonian == "adjacency" and chain.is_graph:
        if chain.walk in ("lazy", "bounded"):
            setting.note("The adjacency Hamiltonian belongs to the graph, so --walk plays no part.")
        return chain.with_walk("max-entropy")
    if hamiltonian == "adjacency":
        setting.note("This chain is no graph, so its discriminant D stands for A/‖A‖.")
    chain.require_reversible(setting.algorithm.name)
    return chain


def evolved(setup: Setup, walk: Walk, hamiltonian: str, time: float, epsilon: float) -> Program:
    """exp(−iHt) for the edge Hamiltonian, or otherwise for the walk's discriminant."""
    turned = hamiltonian != "edge"
    block = evolution(walk, time, epsilon / 2, SIGNAL, quarter_turn=turned)
    return Program(product(setup, block), walk.nodes)


def hamiltonian_obstacle(chain: Chain, cure: str) -> str | None:
    """For `Algorithm.obstacles`. The `cure` is for a graph that falls apart."""
    apart = reducibility(chain) if chain.is_graph else None
    return irreversibility(chain) or (apart and f"{apart}; {cure}")
