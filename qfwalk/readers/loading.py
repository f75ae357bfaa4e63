"""From whatever names a chain to the chain."""

import os
from pathlib import Path
from typing import Any

import numpy as np
from pydantic import Field
from scipy.sparse import diags_array

from qfwalk.chains.catalogue import FAMILIES, build_family
from qfwalk.chains.chain import Chain
from qfwalk.chains.damping import DampedChain
from qfwalk.chains.families import Family
from qfwalk.chains.labels import Labels
from qfwalk.chains.matrices import tidy
from qfwalk.chains.structure import strong_components
from qfwalk.chains.transitions import WalkKind, simple
from qfwalk.readers import Reading, ReadOptions, read_file, read_object
from qfwalk.readers.ising import SPIN_PREFIXES, Sense, read_spin_model
from qfwalk.support.errors import QfwalkError, did_you_mean, warn
from qfwalk.support.options import flag, validated


class ChainOptions(ReadOptions):
    """How to make the chain."""

    walk: WalkKind | None = None
    """The chain made from a graph: simple, unless the algorithm names another default."""
    largest_component: bool = False
    """Keep only the largest strongly connected component."""
    reversible: bool = False
    """Average the chain with its time reversal, as when rounding has broken detailed balance."""
    damping: float | None = Field(default=None, ge=0, lt=1)
    """Follow an arc with this chance, and else jump to any node: the Google matrix. A node with no
    arcs always jumps. `pagerank` takes 0.85 unless told otherwise."""
    beta: float | None = Field(default=None, ge=0)
    """The inverse temperature of an Ising model."""
    sense: Sense | None = None
    """Whether a QUBO is minimised or maximised, where its file does not say."""


def split_chain_options(options: dict[str, Any]) -> tuple[dict[str, Any], dict[str, Any]]:
    """Those that make the chain, and the rest."""
    reading = {key: value for key, value in options.items() if key in ChainOptions.model_fields}
    return reading, {key: value for key, value in options.items() if key not in reading}


def is_family(source: str) -> bool:
    return source.partition(":")[0] in FAMILIES


def split_prefix(source: str) -> tuple[str, str]:
    """("qubo:", "a.txt") for qubo:a.txt, and likewise for other spin models; else ("", source)."""
    prefix = next((p for p in SPIN_PREFIXES if source.startswith(p)), "")
    return prefix, source.removeprefix(prefix)


def load(source: Any, **options: Any) -> Chain:
    """Load a chain from a family name, a path, a graph or a matrix.

    Graphs may be networkx or rustworkx, and matrices numpy or scipy. The options are those of the
    command line: `walk`, `directed`, `unweighted`, `weight`, `largest_component`, `columns`,
    `normalize`, `format`, `beta` and the others of docs/reference.md.
    """
    chosen = validated(ChainOptions, options)
    if source is None:
        raise QfwalkError("No chain is given. Name a file or a family, such as karate.")
    if isinstance(source, Chain):
        if chosen.model_fields_set - {"walk", "damping"}:
            raise QfwalkError("This chain is loaded already. Give the option when you load it.")
        if chosen.damping is not None:
            plain = source.plain if isinstance(source, DampedChain) else source
            damped = DampedChain(plain, chosen.damping, chosen.walk or source.requested_walk)
            damped.recipe = source.recipe | {"damping": chosen.damping}
            return damped
        return source if chosen.walk is None else source.with_walk(chosen.walk)
    chain = _load(source, chosen)
    if chosen.damping is not None:
        chain = DampedChain(chain, chosen.damping, chosen.walk)
    if chosen.reversible:
        chain = _balanced(chain)
    chain.recipe = chosen.model_dump(exclude_defaults=True, exclude={"walk"})
    if isinstance(source, str | os.PathLike):
        chain.recipe["chain"] = os.fspath(source)
    return chain


def _load(source: Any, options: ChainOptions) -> Chain:
    prefix, path = split_prefix(source) if isinstance(source, str) else ("", "")
    if options.sense is not None and prefix != "qubo:":
        raise QfwalkError("--sense belongs to a QUBO. Drop it, or write qubo:FILE.")
    if prefix:
        if options.beta is None:
            raise QfwalkError("An Ising model needs its inverse temperature. Give --beta.")
        model, summary = read_spin_model(prefix, path, options.beta, options, options.sense)
        return Chain(source, model, is_graph=False, walk=options.walk, summary=summary)
    if options.beta is not None:
        raise QfwalkError("--beta belongs to an Ising model. Drop it, or write ising:FILE.")
    if isinstance(source, str) and is_family(source):
        for name in ReadOptions.model_fields.keys() - {"unweighted"}:
            if getattr(options, name):
                warn(f"{flag(name)} says how to read a file, so it does nothing to {source}.")
        built = build_family(source)
        if isinstance(built, Family):
            return Chain(source, built, walk=options.walk)
        reading = Reading(built, np.arange(built.shape[0]), "graph", "")
        return _explicit(source, reading, Labels(built.shape[0]), options)
    if isinstance(source, str | os.PathLike):
        name = os.fspath(source)
        _require_file(name)
        reading = read_file(source, options)
    else:
        name, reading = type(source).__name__, read_object(source, options)
    return _explicit(name, reading, Labels(reading.matrix.shape[0], reading.labels), options)


def _balanced(chain: Chain) -> Chain:
    plain = chain.with_walk("simple")
    if plain.family is not None or plain.balance.mismatch < 1e-12:
        return chain
    plain.require_irreducible("--reversible")
    matrix = tidy((plain.matrix + plain.reversal()) / 2)
    change = abs(matrix - plain.matrix).max()
    warn(f"Averaging with the time reversal changed the probabilities by at most {change:.2g}.")
    walk, summary = chain.requested_walk, chain.summary
    balanced = Chain(chain.name, matrix, chain.labels, is_graph=False, walk=walk, summary=summary)
    balanced.coordinates = chain.coordinates
    balanced.uniformisation_rate = chain.uniformisation_rate
    return balanced


def _require_file(name: str) -> None:
    if name == "-" or os.path.exists(os.path.expanduser(name)):
        return
    folder = Path(name).parent
    neighbours = [str(folder / file) for file in os.listdir(folder)] if folder.is_dir() else []
    hint = did_you_mean(name, [*neighbours, *(entry.usage for entry in FAMILIES.values())])
    usages = ", ".join(entry.usage for entry in FAMILIES.values())
    raise QfwalkError(
        f"There is no file or family {name!r}.{hint} The families are {usages}, "
        "ising:FILE, qubo:FILE and maxcut:FILE."
    )


def _explicit(name: str, reading: Reading, labels: Labels, options: ChainOptions) -> Chain:
    matrix, summary, points = reading.matrix, reading.summary, reading.coordinates
    is_graph = reading.kind == "graph"
    if options.largest_component:
        components = strong_components(matrix)
        kept = np.flatnonzero(components == np.argmax(np.bincount(components)))
        if len(kept) < labels.size:
            summary += f" Kept the largest component, {len(kept)} of {labels.size} nodes."
            matrix, labels = tidy(matrix[kept][:, kept]), labels.subset(kept)
            points = None if points is None else points[kept]
            if not is_graph and matrix.nnz and np.abs(matrix.sum(axis=1) - 1).max() > 1e-12:
                warn("Transitions out of the largest component were cut and the rows rescaled.")
                matrix = simple(matrix)
    stuck = np.diff(matrix.indptr) == 0
    if stuck.any() and options.damping is None:
        warn(
            f"{stuck.sum()} node(s) have no way out, first {labels[int(np.argmax(stuck))]!r}; "
            "each was given a loop to itself. --largest-component drops them."
        )
    if stuck.any():
        matrix = tidy(matrix + diags_array(stuck.astype(float)))
    chain = Chain(
        name, matrix, labels, is_graph=is_graph, walk=options.walk, summary=summary.strip()
    )
    chain.looped = np.flatnonzero(stuck)
    chain.coordinates, chain.uniformisation_rate = points, reading.uniformisation_rate
    return chain
