"""What `--optimize` does to a plan."""

from collections import Counter
from dataclasses import replace
from functools import partial

from qfwalk.algorithms.answers import Answer
from qfwalk.algorithms.plan import Plan
from qfwalk.algorithms.runner import Runner
from qfwalk.passes import optimized
from qfwalk.synthesis.gates import Target


def optimized_plan(plan: Plan, target: Target) -> Plan:
    """The driver still asks for its own circuits, and the runner answers from the smaller ones."""
    smaller = partial(optimized, target=target, circuits=max(len(plan.circuits), 1))

    def drive(runner: Runner) -> Answer:
        runner.rewrite = smaller
        return plan.drive(runner)

    return replace(
        plan,
        circuits=Counter({smaller(each): runs for each, runs in plan.circuits.items()}),
        drive=drive,
        names={smaller(each): name for each, name in plan.names.items()},
        expected=plan.expected and {smaller(each): runs for each, runs in plan.expected.items()},
    )
