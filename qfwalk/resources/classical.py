"""The cost of the classical rival, in steps of the chain."""

import math
from typing import NamedTuple

from qfwalk.algorithms.base import Plan, Setting
from qfwalk.algorithms.fields import chain_gaps
from qfwalk.algorithms.search import Search
from qfwalk.algorithms.search.instance import Instance


class ClassicalSearch(NamedTuple):
    name: str
    updates: int
    checks: int


def classical_searches(instance: Instance) -> list[ClassicalSearch]:
    """Algorithms 1 and 2 of Magniez, Nayak, Roland and Santha, each failing with chance δ."""
    tries, fraction = -math.log(instance.options.delta), instance.fraction
    # 1/gap steps between checks make each check a fresh sample, up to a constant.
    between, checks = math.ceil(instance.relaxation_time), math.ceil(2 * tries / fraction)
    # Markov's inequality: e·HT steps miss with chance at most 1/e.
    steps = math.ceil(math.e * tries * instance.commute_bound)
    return [
        ClassicalSearch("classical, MNRS Algorithm 1", checks * between, checks),
        ClassicalSearch("classical, MNRS Algorithm 2", steps, steps),
    ]


def classical_cost(setting: Setting, plan: Plan) -> tuple[int, str]:
    """The rival's steps, and what the rival is."""
    algorithm = setting.algorithm
    if plan.classical_steps is not None:
        rival = "one walk of t steps" if algorithm.name == "qff" else "collisions of random walks"
        return plan.classical_steps, rival
    if algorithm.name == "distinctness":
        return setting.options["size"] or len(setting.instance), "reading every value"
    chain = setting.chain
    if isinstance(algorithm, Search):
        scratch = Setting(algorithm, chain, setting.angle_bits)
        rival = "a walk that checks every step, for e·ln(1/δ) times the hitting time or its bound"
        return classical_searches(Instance(algorithm, scratch))[1].updates, rival
    if algorithm.name == "stationary":
        gap = chain_gaps(Setting(algorithm, chain, setting.angle_bits)).upper
        scale = math.log(chain.nodes) - math.log(setting.options["epsilon"])
        return math.ceil(scale / gap), "ln(N/ε)/gap steps, which give a sample of π and no state"
    products = math.ceil(plan.evolution_time or setting.options.get("steps") or 1)
    return products * chain.arcs, "simulating the walk: every arc at every step"
