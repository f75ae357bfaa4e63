"""`search`: one algorithm, which hands its instance to the chosen method."""

from typing import Any

from qfwalk.algorithms.axes import Axis
from qfwalk.algorithms.base import PROMISES, Reading, Setting
from qfwalk.algorithms.obstacles import irreversibility, reducibility
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.rivals import Rival
from qfwalk.algorithms.search.attempts import SearchAnswer
from qfwalk.algorithms.search.axis import search_axis
from qfwalk.algorithms.search.choosing import METHODS, cheapest_method, note_cheaper_method
from qfwalk.algorithms.search.instance import ANY_CHAIN, Instance
from qfwalk.algorithms.search.options import SearchOptions
from qfwalk.algorithms.search.reachable import reached_from
from qfwalk.algorithms.search.rivals import amplification_remark, classical_searches
from qfwalk.chains.chain import Chain
from qfwalk.chains.states import parse_distribution
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import flag

_ONLY_FOR = {"power": ("unified",), "preset": ("unified",), "doubling": ("electric", "unified")}


class Search(SearchOptions):
    """Find a marked node, or decide that there is none."""

    name = "search"
    example = "hypercube:4 --marked 11,15 --method mnrs"
    answer = SearchAnswer
    promises = (*PROMISES, "marked_count")

    def instance(self, source: Any, reading: Reading) -> Chain:
        chain: Chain = super().instance(source, reading)
        if self.start is None or chain.irreducible:
            return chain
        return reached_from(chain, parse_distribution(chain, self.start).nodes)

    def plan(self, setting: Setting) -> Plan:
        for option, methods in _ONLY_FOR.items():
            if getattr(self, option) and self.method not in methods:
                raise QfwalkError(f"{flag(option)} does nothing here. Use --method {methods[0]}.")
        instance = Instance(self, setting)
        if self.method == "auto":
            method = setting.record("method", cheapest_method(instance), "computed")
            return METHODS[method](instance.variant(setting, method=method))
        plan = METHODS[self.method](instance)
        note_cheaper_method(instance, plan)
        return plan

    def _unplanned(self, setting: Setting) -> Instance:
        """The problem that was planned, with the method that was chosen and without its Check."""
        unmarked = {"marked": "", "marked_file": None, "oracle": None}
        options = self.changed(method=setting.value("method"), **unmarked)
        return Instance(options, Setting(options, setting.chain, setting.precision))

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        searches = classical_searches(self._unplanned(setting))
        return [Rival(each.name, each.cost, remark=each.remark) for each in searches]

    def remarks(self, setting: Setting, plan: Plan) -> list[str]:
        instance = self._unplanned(setting)
        no_node = ["detect names no node, and each rival finds one."] * (self.method == "detect")
        return no_node + amplification_remark(instance, plan)

    def axis(self, setting: Setting) -> Axis:
        return search_axis(self._unplanned(setting))

    @classmethod
    def obstacles(cls, chain: Chain) -> dict[str, str | None]:
        return {
            f"search {name}": (name not in ANY_CHAIN and irreversibility(chain))
            or reducibility(chain)
            for name in METHODS
        }
