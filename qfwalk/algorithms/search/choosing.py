"""The methods, the choice between them, and the note that says what another choice would cost."""

from collections.abc import Callable
from contextlib import suppress

from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.search import analog, detect, electric, mnrs, simple, unified
from qfwalk.algorithms.search.attempts import total_queries
from qfwalk.algorithms.search.instance import ANY_CHAIN, Instance
from qfwalk.support.errors import QfwalkError
from qfwalk.support.progress import tracked

METHODS: dict[str, Callable[[Instance], Plan]] = {
    "mnrs": mnrs.mnrs,
    "recursive": mnrs.recursive,
    "detect": detect.detect,
    "interpolated": electric.interpolated,
    "electric": electric.electric,
    "simple": simple.simple,
    "unified": unified.unified,
    "analog": analog.analog,
}

_SEVERAL_TIMES = 3
_LEADERS = ("mnrs", "interpolated", "electric")
"""These are quick to plan at any size. The others can be cheaper only on small chains."""
_MOST_NODES_FOR_ALL = 2**30


def _total_steps(plan: Plan) -> int:
    return total_queries(plan, "update") // 2


def _finders(instance: Instance) -> list[str]:
    """The methods that suit this chain and start. `unified` only adds steps to `electric`."""
    methods: tuple[str, ...] = ("interpolated", "mnrs", "recursive", "simple", "analog")
    if not instance.chain.reversible:
        methods = ANY_CHAIN
    elif instance.start is not None:
        methods = ("electric", "simple")
    return [m for m in methods if m in _LEADERS or instance.chain.nodes <= _MOST_NODES_FOR_ALL]


def cheapest_method(instance: Instance) -> str:
    steps: dict[str, int] = {}
    errors = []
    for method in tracked(_finders(instance), "Choosing a method"):
        try:
            steps[method] = _total_steps(METHODS[method](instance.variant(method=method)))
        except QfwalkError as error:
            errors.append(error)
    if not steps:
        raise errors[0]
    return min(steps, key=lambda method: steps[method])


def _quick_steps(instance: Instance, method: str) -> int | None:
    with suppress(QfwalkError, OverflowError):
        return _total_steps(METHODS[method](instance.variant(hurried=True, method=method)))
    return None


def note_cheaper_method(instance: Instance, plan: Plan) -> None:
    """Only methods that are planned by arithmetic are tried, so that this takes no time."""
    options = instance.options
    if options.method == "detect" or options.power or options.preset or options.doubling:
        return  # these do another job, or save something other than steps
    others = [m for m in _finders(instance) if m in _LEADERS and m != options.method]
    steps = {method: _quick_steps(instance, method) for method in others}
    known = {method: count for method, count in steps.items() if count is not None}
    own, best = _total_steps(plan), min(known, key=lambda method: known[method], default=None)
    if best is not None and 0 < _SEVERAL_TIMES * known[best] <= own:
        instance.setting.note(
            f"--method {best} needs at most {known[best]:,} steps here, where this one needs "
            f"{own:,}. --method auto takes the cheapest."
        )
