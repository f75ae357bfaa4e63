"""Quantum walk search. A method is a function from an instance to a plan."""

from qfwalk.algorithms.base import PROMISES, Plan, Setting
from qfwalk.algorithms.search import analog, detect, electric, mnrs, simple
from qfwalk.algorithms.search.attempts import Method
from qfwalk.algorithms.search.instance import Instance
from qfwalk.algorithms.search.options import SearchOptions
from qfwalk.support.errors import QfwalkError
from qfwalk.support.options import flag

METHODS: dict[str, Method] = {
    "mnrs": mnrs.mnrs,
    "recursive": mnrs.recursive,
    "detect": detect.detect,
    "interpolated": electric.interpolated,
    "electric": electric.electric,
    "simple": simple.simple,
    "unified": electric.unified,
    "analog": analog.analog,
}

_ONLY_FOR = {"power": ("unified",), "preset": ("unified",), "doubling": ("electric", "unified")}


class Search(SearchOptions):
    """Find a marked node, or decide that there is none."""

    name = "search"
    example = "hypercube:4 --marked 11,15 --method mnrs"
    promises = PROMISES

    def plan(self, setting: Setting) -> Plan:
        for option, methods in _ONLY_FOR.items():
            if getattr(self, option) and self.method not in methods:
                raise QfwalkError(f"{flag(option)} does nothing here. Add --method {methods[0]}.")
        return METHODS[self.method](Instance(self, setting))
