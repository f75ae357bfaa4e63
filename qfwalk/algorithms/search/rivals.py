"""The classical searches, with the same promises and the same δ.

Where a cost is in doubt it is rounded in the rival's favour.
"""

import math
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from qfwalk.algorithms.chances import amplified, best_rounds, tries_for
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.rivals import random_checks
from qfwalk.algorithms.search.attempts import total_queries
from qfwalk.algorithms.search.instance import Instance
from qfwalk.support.errors import QfwalkError
from qfwalk.support.wording import about, counted
from qfwalk.synthesis.polynomials import fixed_point_rounds


class ClassicalSearch(NamedTuple):
    name: str
    setups: int
    updates: int
    checks: int
    remark: str | None = None
    in_paper: str | None = None

    @property
    def cost(self) -> int:
        """A move and the Check after it count one, as a quantum step does with its Checks."""
        return max(self.setups, self.updates, self.checks, 1)


def _nodes_to_check(instance: Instance) -> int:
    """In random order, or heaviest first until too little of π is left to hold the marked set."""
    chain, delta = instance.chain, instance.options.delta
    fewest = math.ceil(instance.fraction / instance.weight_range(1)[1] * (1 - 1e-9))
    count = min(instance.count or fewest, chain.nodes)
    checks = random_checks(chain.nodes, count, delta)
    if chain.printable:
        too_light = np.searchsorted(np.cumsum(np.sort(chain.pi)), instance.fraction * (1 - 1e-9))
        checks = min(checks, chain.nodes - int(too_light))
    return checks


def classical_searches(instance: Instance) -> list[ClassicalSearch]:
    delta, fraction = instance.options.delta, instance.fraction
    needs_names = (
        "Checking every node needs a numbering of the nodes, which the circuits have too. A "
        "searcher that can only follow edges must use a classical walk."
    )
    searches = [
        ClassicalSearch("checking every node", 0, 0, _nodes_to_check(instance), needs_names)
    ]
    samples = tries_for(fraction, delta)
    has_pi = instance.options.setup == "direct" and instance.start is None
    if has_pi:
        searches.append(ClassicalSearch("sampling from π", samples, 0, samples))
    with suppress(QfwalkError):  # a chain whose times cannot be bounded at this size
        steps = math.ceil(-math.log(delta) * instance.commute_bound)
        searches.append(
            ClassicalSearch(
                "a walk that checks every step", 1, steps, steps, in_paper="MNRS Algorithm 2"
            )
        )
    if instance.gap_is_quick:
        with suppress(QfwalkError):
            steps = samples * math.ceil(instance.relaxation_time)
            searches.append(
                ClassicalSearch(
                    "a walk that mixes between checks",
                    1,
                    steps,
                    samples,
                    in_paper="MNRS Algorithm 1",
                )
            )
    return searches


class Calls(NamedTuple):
    setups: int
    checks: int


def amplification_calls(instance: Instance) -> Calls | None:
    """Of Grover's search on Setup alone: the quantum rival, where Setup gives √π with no walk."""
    if instance.start is not None or instance.options.setup != "direct":
        return None
    least, most = instance.fractions
    amplitude, delta = math.sqrt(least), instance.options.delta
    ways = [(1, fixed_point_rounds(amplitude, delta))]
    if least == most:
        rounds = best_rounds(amplitude)
        ways.append((tries_for(amplified(amplitude, rounds) ** 2, delta), rounds))
    return min(Calls(tries * (2 * rounds + 1), tries * (rounds + 1)) for tries, rounds in ways)


def amplification_remark(instance: Instance, plan: Plan) -> list[str]:
    calls = amplification_calls(instance)
    if calls is None:
        return []
    remark = (
        "Plain amplitude amplification of Setup needs no walk: it meets the same δ with "
        f"{counted(calls.setups, 'Setup')} and {counted(calls.checks, 'Check')}."
    )
    saved, steps = calls.setups - total_queries(plan, "setup"), total_queries(plan, "update") // 2
    if saved <= 0 or not steps:
        return [remark]
    return [f"{remark} The walk pays only if a Setup costs more than {about(steps / saved)} steps."]
