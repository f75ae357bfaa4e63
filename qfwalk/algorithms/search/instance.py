"""A search problem: its Setup, walk and Check, over the bounds that set its parameters."""

import math
from functools import cached_property

from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.sampling.stationary import stationary_state
from qfwalk.algorithms.search import marking
from qfwalk.algorithms.search.bounds import Bounds
from qfwalk.algorithms.search.options import SearchOptions
from qfwalk.algorithms.search.reachable import Reached
from qfwalk.blocks.amplification import FixedPoint
from qfwalk.blocks.base import Encoding
from qfwalk.blocks.oracles import Check, listed_check
from qfwalk.blocks.setup import setup_of, stationary_setup
from qfwalk.blocks.walks.base import Walk
from qfwalk.blocks.walks.reversal import ReversalWalk
from qfwalk.support.errors import QfwalkError, warn
from qfwalk.synthesis.polynomials import fixed_point_rounds

ANY_CHAIN = ("mnrs", "recursive")
"""The methods that need no detailed balance."""
_FROM_PI = ("mnrs", "recursive", "interpolated", "analog")
_SETUP_DISTANCE = 0.01
_SETUP_FAILURE = 1e-4


class Instance(Bounds):
    """Only `check` sees the listed marked set of a blind search."""

    def __init__(
        self,
        options: SearchOptions,
        setting: Setting,
        given: marking.Given | None = None,
        *,
        hurried: bool = False,
    ) -> None:
        chain = setting.chain
        self._given = given or marking.read_given(options, chain)
        listed, start = self._given
        setting.marked = listed or ()
        # The length of a test for emptiness must not depend on its verdict.
        blind = options.blind or options.promised or options.doubling or options.method == "detect"
        weighed = listed and all(chain.stationary_at(node) is not None for node in listed)
        super().__init__(
            options, setting, listed if weighed and not blind else None, start, hurried
        )
        if isinstance(chain, Reached) and start is not None and options.method in _FROM_PI:
            setting.note(f"--method {options.method} starts from π on the part that is reached.")
            self.start = None
        if listed is None and options.given_oracle is None:
            setting.opaque = "With no marked set, Check has no circuit. Give --marked or --oracle."
            setting.note("No marked set is given, so Check is counted as a test for one node.")
        if options.gap is not None and chain.reversible:
            _ = self.gaps  # a broken promise is refused even by a method that needs no gap

    def variant(
        self, setting: Setting | None = None, *, method: str, hurried: bool = False
    ) -> "Instance":
        """The same problem for another method. With no setting, its record is thrown away."""
        options, own = self.options.changed(method=method), self.setting
        setting = setting or Setting(options, self.chain, own.precision, own.built)
        other = Instance(options, setting, self._given, hurried=hurried)
        for name in vars(self).keys() & {"walk", "check"}:
            setattr(other, name, getattr(self, name))
        return other

    @cached_property
    def walk(self) -> Walk:
        if self.chain.reversible:
            return self.setting.walk(relabel=self.options.given_oracle is None)
        self.require_suitable_chain()
        moving = self.chain if self.singular_gap[1] else self.chain.with_walk("lazy")
        return ReversalWalk(moving, lambda doubled: self.setting.walk(doubled, relabel=False))

    @cached_property
    def check(self) -> Check:
        if (oracle := self.options.given_oracle) is None:
            listed = self._given.listed
            return listed_check(self.walk.nodes, (0,) if listed is None else listed)
        from qfwalk.engines.interop.oracle import oracle_check

        return oracle_check(self.walk.nodes, oracle)

    @cached_property
    def setup(self) -> Encoding:
        options, chain, walk = self.options, self.chain, self.walk
        if self.start is not None:
            return setup_of(walk.nodes, self.start)
        if options.setup == "direct":
            if not chain.listable and walk.nodes.stationary_state() is None:
                raise QfwalkError(
                    f"√π of {chain.name} has no circuit of its own at this size. "
                    "Use --setup stationary with --start, --start-weight and --gap."
                )
            return stationary_setup(walk.nodes, chain)
        if options.start is None:
            raise QfwalkError("--setup stationary begins at one node. Give it with --start.")
        node, weight = chain.labels.index(options.start), options.start_weight
        made = stationary_state(self.setting, walk, node, _SETUP_DISTANCE, weight, None)
        rounds = fixed_point_rounds(made.amplitude, _SETUP_FAILURE)
        return FixedPoint(made.state, rounds, _SETUP_FAILURE)

    @property
    def setup_error(self) -> float:
        """The most that the prepared state can be from the one that is wanted."""
        return (
            0.0 if self.options.setup == "direct" else _SETUP_DISTANCE + math.sqrt(_SETUP_FAILURE)
        )

    def doubt_promises(self) -> None:
        """A simulation can see a miss that only a wrong promise makes likely."""
        if (self.options.promised or self.options.gap) and self.check.mask.any():
            warn("The search missed, and the marked set is not empty. Check the promised bounds.")

    def require_suitable_chain(self) -> None:
        options = self.options
        needs = "--setup stationary" if options.setup != "direct" else None
        if options.method not in ANY_CHAIN:
            needs = needs or f"search --method {options.method}"
        try:
            if needs:
                self.chain.require_reversible(needs)
        except QfwalkError as error:
            unwanted = ["--setup"] * (options.setup != "direct")
            unwanted += ["--start"] * (
                options.start is not None and type(self.chain) is not Reached
            )
            cure = f" That search starts from π, so drop {' and '.join(unwanted)} for it."
            raise QfwalkError(f"{error}{cure if unwanted else ''}") from None

    def require_no_start(self) -> None:
        if self.start is None:
            return
        cures = ["Drop --start"]
        if self.chain.reversible:
            if len(self.start.nodes) == 1:
                cures.append("add --setup stationary to make π from that node")
            if self.options.preset is None:
                cures.append("use --method electric")
        raise QfwalkError(f"This search starts from π. {', or '.join(cures)}.")
