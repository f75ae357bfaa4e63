"""`inspect`: what a chain is, and what can be run on it."""

import math
from collections.abc import Callable
from typing import Annotated, Any, TypeVar

from pydantic import Field

from qfwalk.algorithms import ALGORITHMS
from qfwalk.chains import absorption, hitting, spectrum
from qfwalk.chains.chain import Chain
from qfwalk.chains.facts import Header, facts_of
from qfwalk.chains.families import Family
from qfwalk.chains.matrices import is_symmetric
from qfwalk.chains.passage import passage
from qfwalk.chains.states import Start, parse_distribution, parse_nodes
from qfwalk.chains.values import NodeValues
from qfwalk.support.data import Column, Data, Fact, Inline
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.support.options import Options
from qfwalk.support.wording import about, counted, percent

T = TypeVar("T")


class Questions(Options):
    marked: Any = None
    """Marked nodes, as A,B, for the hitting times."""
    start: Any = None
    """With --marked, for passage and commute times: a node, A,B for π on them, or A=0.3,B=0.7."""
    interpolation: float | None = Field(default=None, ge=0, le=1)
    """The s of the interpolated hitting time; by default s*, which balances marked and unmarked."""


class Spectral(Data):
    stationary: Annotated[NodeValues[float] | None, Column("π")]
    """The distribution π that a step leaves as it is."""
    spectral_gap: Annotated[float | None, Fact("spectral gap")]
    """1 less the largest size of an eigenvalue, the one at 1 aside."""
    singular_value_gap: Annotated[float | None, Fact("singular-value gap")]
    """The same for singular values, which serves a chain that is not reversible."""
    phase_gap: Annotated[float | None, Fact("phase gap of W")]
    """The least angle by which the quantum walk turns a state that is not stationary."""
    mixing_time: Annotated[int | None, Fact("mixing time")]
    """The steps after which every start is within a total variation of 1/4 of π."""
    mixing_time_bound: Annotated[int | None, Fact("mixing time, upper bound")]
    """An upper bound on those, from the gap."""


class ToMarked(Data):
    marked_fraction: Annotated[float | None, Fact("marked fraction π(M)")]
    """The weight π(M) of the marked nodes."""
    hitting_time: Annotated[float | None, Fact("hitting time")]
    """The mean steps from π to a marked node."""
    extended_hitting_time: Annotated[float | None, Fact("extended hitting time")]
    """HT⁺ of Krovi, Magniez, Ozols and Roland."""
    interpolation: float | None
    """The chance s that a marked node holds the walker."""
    interpolated_hitting_time: Annotated[float | None, Fact("interpolated hitting time")]
    """Their HT(s) at that s."""


class FromStart(Data):
    passage_time: Annotated[float | None, Fact("passage time from the start")]
    """The mean steps from the start to a marked node; null if that is infinite."""
    passage_probability: Annotated[float | None, Fact("chance ever to reach a marked node")]
    """The chance ever to reach one."""
    effective_resistance: Annotated[float | None, Fact("effective resistance R")]
    """R, between the start and the marked nodes."""
    commute_time: Annotated[float | None, Fact("commute time W·R")]
    """R times the total weight: from one node, the mean steps there and back."""
    escape_probability: Annotated[float | None, Fact("escape probability")]
    """The chance to reach a marked node before returning to the start."""
    round_trip_time: Annotated[float | None, Fact("time there and back")]
    """The mean steps to a marked node and back to the start's nodes."""


class Applies(Data):
    applies: bool
    """Whether the algorithm can take this chain."""
    reason: str | None
    """Why not."""


class Absorbed(Data):
    time: float
    """The mean steps until a closed class is entered."""
    into: dict[str, float]
    """The chance of each node at which that can happen."""


class Inspection(Header):
    summary: str
    """The answer in words."""
    irreducible: Annotated[bool, Fact("irreducible")]
    """Whether every node can reach every other."""
    reversible: Annotated[bool, Fact("reversible")]
    """Whether the chain has detailed balance."""
    period: Annotated[int | None, Fact("period")]
    """1 if it is aperiodic, and 2 on a bipartite graph."""
    uniformisation_rate: Annotated[float | None, Fact("uniformisation rate")] = None
    """Of a chain read from rates: its steps in one unit of time."""
    absorption: dict[str, Absorbed] | None = None
    """For each transient state, how long a walk lasts and where it ends."""
    spectral: Inline[Spectral]
    to_marked: Inline[ToMarked | None] = None
    from_start: Inline[FromStart | None] = None
    algorithms: dict[str, Applies]
    """Whether each can take this chain."""
    notes: list[str]
    """What could not be computed, and how to read the result."""


class _Solver:
    def __init__(self) -> None:
        self.notes: list[str] = []

    def __call__(self, name: str, defined: object, compute: Callable[[], T]) -> T | None:
        """None where it is undefined, and also, with a note, where no solver reaches it."""
        try:
            return compute() if defined else None
        except QfwalkError as error:
            self.notes.append(f"No {name}: {str(error).split('. ')[0]}.")
            return None


def _edges(chain: Chain) -> int:
    """Undirected edges, loops included, of an undirected graph; otherwise non-zero entries."""
    if isinstance(chain.source, Family):
        return chain.source.arcs // 2 if chain.is_graph else chain.arcs
    if chain.is_graph and is_symmetric(chain.source):
        return int(chain.source.nnz + (chain.source.diagonal() > 0).sum()) // 2 - len(chain.looped)
    return int(chain.source.nnz) - len(chain.looped)


def _total_weight(chain: Chain) -> float:
    """W, such that W·R is the commute time. A walk that idles has loops, which count."""
    if not chain.is_graph or chain.walk == "max-entropy":
        return 1.0
    if isinstance(chain.source, Family):
        total, largest = float(chain.source.arcs), float(chain.degree_bound)
    elif is_symmetric(chain.source):
        total, largest = float(chain.source.sum()), float(chain.source.sum(axis=1).max())
    else:
        return 1.0
    return {"simple": total, "lazy": 2 * total, "bounded": 2 * largest * chain.nodes}[chain.walk]


def _spectral(chain: Chain, solve: _Solver) -> Spectral:
    ergodic = chain.period == 1
    pi = solve("stationary", chain.printable, lambda: chain.stationary)
    gap = solve("spectral gap", True, lambda: spectrum.spectral_gap(chain))
    singular = solve(
        "singular value gap", chain.irreducible, lambda: spectrum.singular_value_gap(chain)
    )

    def phase_gap() -> float:
        return spectrum.gap_angle(spectrum.gaps(chain).upper if chain.reversible else singular or 0)

    def mixing_bound() -> int:
        floor = None
        if pi is None and chain.family:
            floor = min(map(chain.family.log_stationary_floor, chain.family.extreme_nodes() or [0]))
        return math.ceil((math.log(4) - (floor or math.log(chain.pi.min() or 1e-320))) / (gap or 1))

    bounded = ergodic and gap and chain.reversible and (pi is not None or chain.is_graph)
    return Spectral(
        stationary=None if pi is None else NodeValues(chain.labels, pi),
        spectral_gap=gap,
        singular_value_gap=singular,
        phase_gap=solve("phase gap", singular is not None, phase_gap),
        mixing_time=solve("mixing time", ergodic, lambda: spectrum.mixing_time(chain)),
        mixing_time_bound=solve("mixing time bound", bounded, mixing_bound),
    )


def _to_marked(chain: Chain, marked: tuple[int, ...], s: float | None, solve: _Solver) -> ToMarked:
    reachable = marked and chain.irreducible
    if not reachable:
        solve.notes.append("Hitting times from π need a marked node and an irreducible chain.")
    weights = [chain.stationary_at(node) for node in marked] if reachable else [None]
    fraction = None if None in weights else sum(weight or 0 for weight in weights)
    time = solve("hitting time", reachable, lambda: hitting.hitting_time(chain, marked))
    extended = solve(
        "extended hitting time",
        reachable and chain.reversible,
        lambda: hitting.extended_hitting_time(chain, marked),
    )
    balanced = 1 - fraction / (1 - fraction) if fraction and fraction <= 0.5 else None
    interpolated = None
    if extended is not None and fraction and (s, balanced) != (None, None):
        interpolated = hitting.interpolated_hitting_time(extended, fraction, s)
    return ToMarked(
        marked_fraction=fraction,
        hitting_time=time,
        extended_hitting_time=extended,
        interpolation=balanced if s is None else s,
        interpolated_hitting_time=interpolated,
    )


def _from_start(chain: Chain, start: Start, marked: tuple[int, ...], solve: _Solver) -> FromStart:
    reachable = marked and chain.irreducible
    network = reachable and chain.reversible
    commute = solve("commute time", network, lambda: hitting.commute_time(chain, start, marked))
    apart = reachable and not set(start.nodes) & set(marked)
    trip = solve("escape probability", apart, lambda: hitting.excursion(chain, start, marked))
    way = solve("passage time", marked, lambda: passage(chain, start, marked))
    if way and way.time == math.inf:
        solve.notes.append(
            "The walk from the start never reaches a marked node."
            if way.time_if_reached is None
            else "The passage time is infinite, as the walk may never reach a marked node. The "
            f"{percent(way.probability)} of walks that do take {way.time_if_reached:.6g} steps "
            "on average."
        )
    return FromStart(
        passage_time=way.time if way and way.time < math.inf else None,
        passage_probability=way.probability if way else None,
        effective_resistance=None if commute is None else commute / _total_weight(chain),
        commute_time=commute,
        escape_probability=trip.escape_probability if trip else None,
        round_trip_time=trip.round_trip_time if trip else None,
    )


def _absorption(chain: Chain, solve: _Solver) -> dict[str, Absorbed] | None:
    if (ends := solve("absorption", True, lambda: absorption.absorption(chain))) is None:
        return None
    entrances = chain.labels.of(ends.entrances)
    rows = zip(chain.labels.of(ends.transient), ends.times.tolist(), ends.chances, strict=True)
    return {
        label: Absorbed(time=time, into=dict(zip(entrances, chances.tolist(), strict=True)))
        for label, time, chances in rows
    }


def _summary(chain: Chain, spectral: Spectral, absorbed: dict[str, Absorbed] | None) -> str:
    kind = "reversible" if chain.reversible else "not reversible"
    if not chain.irreducible:
        transient = int(absorption.is_transient(chain).sum())
        classes = len(set(chain.components[~absorption.is_transient(chain)].tolist()))
        parts = counted(classes, "closed class", "closed classes")
        if not transient:
            return f"The chain falls into {parts}, and no walk passes from one to another."
        longest = max((state.time for state in (absorbed or {}).values()), default=None)
        return (
            f"The chain has {counted(transient, 'transient state')} and {parts}, which a walk "
            "never leaves."
            + (
                f" Absorption takes at most {counted(longest, 'step')} on average."
                if longest
                else ""
            )
        )
    if chain.period != 1:
        return (
            f"The chain is connected and {kind}. It has period {chain.period}, so it never mixes."
        )
    traits = "reversible and aperiodic" if chain.reversible else "aperiodic and not reversible"
    sentence = f"The chain is connected, {traits}."
    if spectral.mixing_time is not None:
        return f"{sentence} It mixes in {counted(spectral.mixing_time, 'step')}."
    bound = spectral.mixing_time_bound
    return sentence + (f" It mixes in at most {about(bound)} steps." if bound else "")


def _way_to_marked(to_marked: ToMarked | None, from_start: FromStart | None) -> str:
    """A sentence with a leading space, or nothing."""
    if from_start is not None:
        origin, time = "the start", from_start.passage_time
    else:
        origin, time = "π", to_marked.hitting_time if to_marked else None
    if time is None:
        return ""
    return (
        f" From {origin}, a random walk takes {counted(time, 'step')} on average to a marked node."
    )


def inspection(chain: Chain, questions: Questions) -> Inspection:
    if questions.start is not None and questions.marked is None:
        raise QfwalkError("--start is one end of the commute time. Give the other with --marked.")
    if questions.interpolation is not None and questions.marked is None:
        warn("--interpolation does nothing without --marked.")
    solve, to_marked, from_start = _Solver(), None, None
    if questions.marked is not None:
        marked = parse_nodes(chain, questions.marked)
        to_marked = _to_marked(chain, marked, questions.interpolation, solve)
        if questions.start is not None:
            start = parse_distribution(chain, questions.start)
            from_start = _from_start(chain, start, marked, solve)
    spectral, absorbed = _spectral(chain, solve), _absorption(chain, solve)
    if (rate := chain.uniformisation_rate) is not None and chain.walk == "simple":
        solve.notes.append(
            f"Times are in steps of the uniformised chain. Divide a mean time by {rate:.10g} for "
            "the time of the continuous-time chain."
        )
    return Inspection(
        summary=_summary(chain, spectral, absorbed) + _way_to_marked(to_marked, from_start),
        uniformisation_rate=rate,
        absorption=absorbed,
        chain=facts_of(chain, _edges(chain)),
        irreducible=chain.irreducible,
        reversible=chain.reversible,
        period=chain.period,
        spectral=spectral,
        to_marked=to_marked,
        from_start=from_start,
        algorithms={
            name: Applies(applies=reason is None, reason=reason)
            for algorithm in ALGORITHMS.values()
            for name, reason in algorithm.obstacles(chain).items()
        },
        notes=solve.notes,
    )
