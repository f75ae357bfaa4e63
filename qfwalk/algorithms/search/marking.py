"""The marked set and the start as the user gives them, and the checks made before planning."""

from typing import NamedTuple

from qfwalk.algorithms.node_sets import check_marked_count
from qfwalk.algorithms.promises import SLACK, broken_promise
from qfwalk.algorithms.search.options import SearchOptions
from qfwalk.algorithms.search.reachable import Reached, require_connected
from qfwalk.chains import hitting
from qfwalk.chains.chain import Chain
from qfwalk.chains.states import Start, parse_distribution, parse_nodes
from qfwalk.readers.node_lists import read_nodes
from qfwalk.support.errors import QfwalkError, warn

Marked = tuple[int, ...]


class Given(NamedTuple):
    listed: Marked | None
    """None for a set that is hidden behind an oracle, or that an estimate leaves out."""
    start: Start | None


def read_given(options: SearchOptions, chain: Chain) -> Given:
    listed = _read_marked(options, chain)
    require_connected(chain, listed, options)
    start = _read_start(options, chain)
    if options.commute_time is not None and start is None:
        raise QfwalkError("--commute-time needs a --start. From π, give --hitting-time.")
    if (options.marked_count or 0) > chain.nodes:
        raise QfwalkError(
            f"--marked-count {options.marked_count} is more than the {chain.nodes:,} nodes that "
            "are searched. Give a smaller count."
        )
    if options.promised and listed:
        check_promises(options, chain, start, listed)
    return Given(listed, start)


def _read_start(options: SearchOptions, chain: Chain) -> Start | None:
    if options.start is None or options.setup != "direct":
        return None
    try:
        return parse_distribution(chain, options.start)
    except QfwalkError:
        if not isinstance(chain, Reached):
            raise
        start = parse_distribution(chain.whole, options.start)  # it has zeros outside the part
        return Start(chain.own_nodes(start.nodes), start.amplitudes)


def _read_marked(options: SearchOptions, chain: Chain) -> Marked | None:
    ways = sum(way is not None for way in (options.marked, options.marked_file, options.oracle))
    if ways == 0 and (options.promised or options.blind):
        return None
    if ways != 1:
        raise QfwalkError(
            "Give exactly one of --marked, --marked-file and --oracle. "
            "For an empty set write --marked ''."
        )
    if isinstance(chain, Reached):
        return _reachable_marked(options, chain)
    if options.given_oracle is not None:
        return None
    if options.marked_file is None:
        return parse_nodes(chain, options.marked)
    return read_nodes(options.marked_file, chain)


def _reachable_marked(options: SearchOptions, chain: Reached) -> Marked | None:
    everywhere = _read_marked(options, chain.whole)
    if everywhere is None:
        if len(chain.kept) == chain.whole.nodes:
            return None
        raise QfwalkError(
            f"An oracle numbers all nodes of {chain.name}, and the start reaches only some. "
            "Name the marked nodes with --marked or --marked-file."
        )
    marked = chain.own_nodes(everywhere)
    if everywhere and not marked:
        label = chain.whole.labels[everywhere[0]]
        raise QfwalkError(
            f"The marked node {label!r} cannot be reached from the start, and nor can any other. "
            "Give a --start from which a path leads to one."
        )
    if lost := len(everywhere) - len(marked):
        warn(f"{lost:,} of the {len(everywhere):,} marked nodes cannot be reached from the start.")
    return marked


def weight_of(chain: Chain, marked: Marked) -> float:
    return min(sum(chain.stationary_at(node) or 0.0 for node in marked), 1.0)


def check_promises(
    options: SearchOptions, chain: Chain, start: Start | None, marked: Marked
) -> None:
    """This alone looks at the marked set under a promise, and it changes no circuit."""

    def check_time(option: str, promised: float, exact: float | None, least: float) -> None:
        time, verb = (least, "is at least") if exact is None else (exact, "is")
        if time > promised * SLACK:
            raise broken_promise(f"--{option}-time", promised, f"{option} time {verb}", time)

    check_marked_count(options.marked_count, marked)
    fraction = weight_of(chain, marked)
    if not fraction:
        return  # π is not known at this size
    if options.marked_fraction and options.marked_fraction > fraction * SLACK:
        raise broken_promise("--marked-fraction", options.marked_fraction, "π(M) is", fraction)
    if options.hitting_time:
        exact = hitting.hitting_time(chain, marked) if hitting.solvable(chain, marked) else None
        # Within t steps the walk is on M with chance at most (t + 1)·π(M).
        check_time("hitting", options.hitting_time, exact, (1 / fraction - 1) / 2)
    if options.commute_time and start and chain.reversible:
        solvable = hitting.solvable(chain, marked, start)
        exact = hitting.commute_time(chain, start, marked) if solvable else None
        # All of the flow must pass the edges at M.
        least = set(marked).isdisjoint(start.nodes) / fraction
        check_time("commute", options.commute_time, exact, least)
