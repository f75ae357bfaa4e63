"""Is anything marked? Szegedy's test and Belovs' (Apers, Gilyén and Jeffery, Theorems 8 and 12).

Marked nodes absorb the walk, and a filter lets only eigenvalues near 1 through. With nothing
marked, the start overlaps the stationary state and passes. Otherwise its weight within g of
eigenvalue 1 is at most g times the hitting time, and it does not.
"""

import itertools
import math
from collections import Counter
from dataclasses import replace

import numpy as np

from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.search.attempts import SearchAnswer
from qfwalk.algorithms.search.floors import stated_floor
from qfwalk.algorithms.search.held import held, pendant_of
from qfwalk.algorithms.search.instance import Instance
from qfwalk.algorithms.search.mnrs import filters_for
from qfwalk.blocks.base import product
from qfwalk.blocks.program import Program
from qfwalk.blocks.walks.wrappers import Lazy
from qfwalk.support.errors import QfwalkError

_WRONG = 0.2
_LEAK = 0.3
_NEAR_WEIGHT = 0.1
_LEAST_CONTRAST = 0.1


def _votes(if_empty: float, if_marked: float, delta: float) -> tuple[int, int]:
    """The fewest shots, and the passes among them that mean "empty", for these chances to pass."""
    from scipy.special import bdtr, bdtrc

    if if_empty - if_marked < _LEAST_CONTRAST:
        raise QfwalkError("This error budget hides what detect looks for. Use a smaller one.")
    for votes in itertools.count(1):
        fewer = np.arange(votes)
        wrong = np.maximum(bdtr(fewer, votes, if_empty), bdtrc(fewer, votes, if_marked))
        if wrong.min() <= delta:
            break
    return votes, int(wrong.argmin()) + 1


def detect(instance: Instance) -> Plan:
    setting, delta, commute = instance.setting, instance.options.delta, instance.commute_bound
    # This hold puts 4/5 of the stationary weight on the pendant nodes.
    start_hold = 4 * (commute + 1)
    pendant = pendant_of(instance, commute, start_hold)
    start, absorbing = held(instance, instance.walk, [math.inf], pendant)
    from_pi = instance.start is None
    gap = _NEAR_WEIGHT / (2 * (commute if from_pi else 2 * start_hold))
    setting.note("The absorbing walk was made lazy, so that no eigenvalue is near −1.")
    filters = filters_for(setting, Lazy(absorbing), gap, instance.options.reflection)
    program = Program(product(start, filters(_LEAK, "")), absorbing.nodes)
    floor, if_empty = (
        stated_floor(instance.options, ideal, 1, instance.setup_error)
        for ideal in (1 - _WRONG, 1 if from_pi else 1 - _WRONG)
    )
    votes, needed = _votes(if_empty, 1 - floor, delta)
    setting.record("passes_for_empty", needed, "computed")

    def drive(runner: Runner) -> SearchAnswer:
        (counts, shots), unmarked = runner.take(program, votes), ~instance.check.mask
        runner.confirmations += int(counts.sum())
        passing = min(float(runner.outcome(program).probabilities @ unmarked), 1.0)
        passes = int(counts @ unmarked)
        # A device takes its own number of shots, which is split midway between the two chances.
        enough = needed if shots == votes else shots * (if_empty + 1 - floor) / 2
        verdict = "empty" if passes >= enough else "marked"
        if verdict == "empty" and passing > 1 - floor:
            instance.doubt_promises()
        measured = runner.describe(program, instance.chain.labels)
        right = passing if unmarked.all() else 1 - passing
        claim = f"{'no' if verdict == 'empty' else 'some'} node is marked"
        summary = (
            f"{passes:,} of {shots:,} shots passed, which suggests that {claim}. Noise fails a "
            "shot as a marked node does, so no bound on the chance of error holds."
            if runner.measures
            else f"{claim.capitalize()}. This test is wrong with chance at most {delta:g}, and "
            "names no node."
        )
        return SearchAnswer(
            summary=summary,
            measured=replace(measured, success_probability=right),
            verdict=verdict,
            pass_probability=passing,
        )

    instructions = (
        "A shot passes if every flag reads 0 and its node is not marked. Nothing is marked if at "
        f"least {needed} of {votes} shots pass."
    )
    return Plan(
        Counter({program: votes}), drive, instructions, uses_answer=False, success_floor=floor
    )
