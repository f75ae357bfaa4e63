"""Quantum simulated annealing of an Ising model.

By projections after Somma, Boixo, Barnum and Knill, "Quantum simulations of classical annealing
processes"; or by the unitary heuristic of Lemieux et al., "Efficient quantum walk circuits for
Metropolis-Hastings algorithm".
"""

import math
from collections import Counter
from functools import partial

import numpy as np

from qfwalk.algorithms.axes import DECADES, Axis, inverse_axis, option_axis
from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.chances import tries_for
from qfwalk.algorithms.plan import Plan, Watched
from qfwalk.algorithms.promises import SLACK, broken_promise
from qfwalk.algorithms.rivals import Rival, mixing_walk
from qfwalk.algorithms.runner import Runner
from qfwalk.algorithms.sampling.anneal_answer import AnnealAnswer, answer_of
from qfwalk.algorithms.sampling.anneal_options import AnnealOptions
from qfwalk.algorithms.sampling.zeno import GAP_SAMPLES, projections
from qfwalk.blocks import census
from qfwalk.blocks.base import product
from qfwalk.blocks.primitives import each
from qfwalk.blocks.program import Program
from qfwalk.blocks.schedules import Scheduled, WalksInTurn
from qfwalk.blocks.setup import Setup
from qfwalk.blocks.walks.choose import metropolis_walks
from qfwalk.blocks.walks.spin_tables import MetropolisWalk
from qfwalk.chains import annealing
from qfwalk.chains.chain import Chain
from qfwalk.chains.ground import elimination_cost, ground_states
from qfwalk.chains.ising import MOST_LISTED_SPINS, Ising
from qfwalk.support.errors import QfwalkError
from qfwalk.support.wording import about
from qfwalk.synthesis import qsp

_LEAST_CHANCE = 1e-300
_ASSUMED_GROUND_PROBABILITY = 0.5


def _model_of(chain: Chain) -> Ising:
    if reason := Anneal.obstacles(chain)[Anneal.name]:
        raise QfwalkError(
            f"{chain.name} is {reason}. Give anneal ising:FILE, qubo:FILE or maxcut:FILE with "
            "--beta, and no --walk."
        )
    assert isinstance(chain.family, Ising)
    return chain.family


class Anneal(AnnealOptions):
    """Cool a spin model from β = 0 to --beta, for a Gibbs sample or a ground state."""

    name = "anneal"
    example = "ising:configs/ring.ising --beta 2 --steps 10"
    answer = AnnealAnswer
    promises = ("gap",)

    @classmethod
    def obstacles(cls, chain: Chain) -> dict[str, str | None]:
        plain = isinstance(chain.family, Ising) and not chain.is_lazy
        return {cls.name: None if plain else "not the Metropolis chain of a spin model"}

    def plan(self, setting: Setting) -> Plan:
        model = _model_of(setting.chain)
        self.require_consistent()
        if self.goal is None:
            setting.record("goal", "ground" if self.wants_ground else "gibbs", "default")
        walk, heralded, amplitude = self._walk(setting), None, 1.0
        schedule: Scheduled = WalksInTurn(walk, self.steps)
        if self.method == "zeno":
            schedule, heralded, amplitude = projections(setting, walk, self)
        everywhere = partial(np.full, model.size, 2 ** (-model.spins / 2))
        setup = Setup(walk.nodes, each("h", walk.system), everywhere)
        program = Program(product(setup, schedule), walk.nodes)
        chance = heralded.chance if heralded else 1.0
        instructions = "Keep the first run in which every flag reads 0: its node is the sample."
        if self.wants_ground:
            chance, heralded = chance * self._ground_weight(setting, model), None
            instructions = "Of the runs in which every flag reads 0, keep the lowest in energy."
            if chance < _LEAST_CHANCE:
                raise QfwalkError("No run of this schedule is known to succeed. Use more --steps.")
        runs = tries_for(chance, self.delta) if chance >= _LEAST_CHANCE else 1
        return Plan(
            Counter({program: runs}),
            partial(self._drive, setting, program, runs),
            instructions,
            heralded=heralded,
            amplitude=amplitude,
            success_floor=chance,
            watched=Watched("ground probability", partial(ground_states, model)),
        )

    def _walk(self, setting: Setting) -> MetropolisWalk:
        first = _model_of(setting.chain).beta / self.steps
        forms = metropolis_walks(setting.chain, setting.precision, first)
        return setting.use(setting.precision.cheapest(forms, lambda form: form.iterate))

    def _ground_weight(self, setting: Setting, model: Ising) -> float:
        actual = None
        if self.method == "zeno" and model.spins <= MOST_LISTED_SPINS:
            actual = float(model.stationary()[ground_states(model)].sum())
        elif self.method == "unitary" and self.steps <= annealing.affordable_steps(model):
            actual = annealing.heuristic_ground_probability(model, self.steps)
        if self.ground_weight:
            if actual is not None and self.ground_weight > actual * SLACK:
                quantity = "chance of a ground state is"
                raise broken_promise("--ground-weight", self.ground_weight, quantity, actual)
            return self.ground_weight
        if actual is not None and not self.blind:
            return setting.record("ground_weight", actual, "computed")
        setting.note(
            "It is assumed that half of the accepted runs end in a ground state. Nothing proves "
            "that, and the runs grow as one over the true chance. Promise one with --ground-weight."
        )
        return setting.record("ground_weight", _ASSUMED_GROUND_PROBABILITY, "assumed")

    def _drive(self, setting: Setting, program: Program, runs: int, runner: Runner) -> AnnealAnswer:
        chain, model = setting.chain, _model_of(setting.chain)
        if self.method == "zeno" and (most := setting.value("projection_steps")) > qsp.MOST_DEGREE:
            raise QfwalkError(
                f"A gap of {setting.value('gap'):.2g} asks for {about(most)} walk steps in one "
                "projection, too many to simulate. Use a smaller --beta, --projection-steps, "
                "--method unitary or `estimate`."
            )
        seen, shots = runner.take(program, min(runs, 10**15))
        runs = shots if runner.measures else runs
        found = None
        if seen.any() and self.wants_ground:
            found = int(np.where(seen > 0, model.energies, np.inf).argmin())
        elif seen.any():
            found = int(runner.rng.choice(model.size, p=seen / seen.sum()))
        measured = runner.describe(program, chain.labels)
        return answer_of(self, model, measured, found, census.walk_steps(program.block), runs)

    def rivals(self, setting: Setting, plan: Plan) -> list[Rival]:
        model = _model_of(setting.chain)
        rivals = [Rival("listing every state", model.size)]
        if cost := elimination_cost(model):
            exact = "The rival is exact, and is cheap because this model's treewidth is small."
            rivals.append(Rival("summing the spins out one by one", cost, remark=exact))
        if setting.origins.get("ground_weight") == "computed":
            best = annealing.best_classical_schedule(model, self.delta, {})
            cost = math.ceil(min(best.time_to_solution, best.untried))
            floor = "The rival's cost is a lower bound, since longer schedules were not tried."
            remark = floor if best.untried < best.time_to_solution else None
            return [*rivals, Rival("classical annealing at its best length", cost, remark=remark)]
        if self.method == "unitary":
            unknown = (
                "Neither side's chance of a ground state is computed, so the rival is given the "
                "same one. Only experiment can show that the heuristic needs a shorter schedule."
            )
            cost = self.steps * plan.circuits.total()
            return [
                *rivals,
                Rival("classical annealing on the same schedule", cost, remark=unknown),
            ]
        gap, weight = setting.value("gap"), setting.value("ground_weight")
        samples = tries_for(weight, self.delta) if weight else 1
        same = "The rival is costed with the same gap, and needs no gap to be run."
        (mixing,) = mixing_walk(setting.chain, self.epsilon, gap, same)
        cooling = math.ceil((self.steps - math.log(self.epsilon)) / gap)
        return [
            *rivals,
            Rival(
                "Metropolis at the last β, until it has mixed", samples * mixing.cost, None, same
            ),
            Rival("classical annealing, 1/gap steps at each β", samples * cooling, None, same),
        ]

    def remarks(self, setting: Setting, plan: Plan) -> list[str]:
        origins = setting.origins
        remarks = [
            f"Both sides rest on an assumed {name.replace('_', ' ')} of {setting.value(name):.3g}."
            for name, origin in origins.items()
            if origin == "assumed"
        ]
        if origins.get("ground_weight") == "computed":
            remarks.append("Both sides repeat by their exact chances, found by listing the states.")
        return [*remarks, "Parallel tempering and solvers made for a problem are not costed."]

    def axis(self, setting: Setting) -> Axis:
        model = _model_of(setting.chain)
        if self.method == "unitary" or self.projection_steps or model.spins <= max(GAP_SAMPLES):
            return option_axis("temperatures L", "steps", self.steps, setting.chain)
        places = [model.spins * decade**2 for decade in DECADES]
        return inverse_axis("1/gap", "gap", setting.value("gap"), setting.chain, places)
