"""What an annealing run found, set beside classical annealing on the same schedule."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from qfwalk.algorithms.answers import Answer, Measured
from qfwalk.algorithms.sampling.anneal_options import AnnealOptions
from qfwalk.chains import annealing
from qfwalk.chains.ground import ground_states
from qfwalk.chains.ising import Ising
from qfwalk.support.data import Fact, Inline
from qfwalk.support.wording import about, counted, percent

_OBJECTIVES = {"energy": "energy", "qubo": "value", "qubo-max": "value", "cut": "cut weight"}


class AnnealAnswer(Answer):
    measured: Inline[Measured]
    found: Annotated[str | None, Fact("state found")]
    """The sample, or the best state of all runs; null if no run succeeded."""
    found_value: Annotated[float | None, Fact("its value")]
    """Its energy, or its value as a QUBO or a cut."""
    best_value: Annotated[float, Fact("best value of any state")]
    """The same for a ground state."""
    ground_probability: Annotated[float, Fact("ground probability")]
    """The chance of a ground state, given success."""
    classical_ground_probability: Annotated[float, Fact("ground probability, classical")]
    """The same after as many Metropolis steps on this schedule."""
    gibbs_distance: Annotated[float, Fact("total variation from Gibbs")]
    """The total variation distance of `distribution` from the Gibbs distribution."""
    time_to_solution: Annotated[float | None, Fact("time to solution")]
    """The walk steps that find a ground state except with chance δ."""
    classical_time_to_solution: Annotated[float | None, Fact("time to solution, classical")]
    """The same in Metropolis steps, on this schedule."""
    best_classical_time_to_solution: Annotated[float, Fact("time to solution, best classical")]
    """The same on the best of the schedules that were tried."""
    best_classical_steps: Annotated[int, Fact("length of that classical schedule")]
    """That schedule's length."""


def answer_of(
    options: AnnealOptions,
    model: Ising,
    measured: Measured,
    found: int | None,
    cost: int,
    runs: int,
) -> AnnealAnswer:
    """`found` is the state that was kept, of so many `runs` of `cost` walk steps each."""
    chances = measured.distribution.values
    ground = min(float(chances[ground_states(model)].sum()), 1.0)
    classical = annealing.classical_ground_probability(model, options.steps)
    best = annealing.best_classical_schedule(model, options.delta, {options.steps: classical})
    solved = ground * measured.success_probability
    answer = AnnealAnswer(
        summary="",
        measured=measured,
        found=None if found is None else measured.distribution.labels[found],
        found_value=None if found is None else model.objective_value(float(model.energies[found])),
        best_value=model.objective_value(float(model.energies.min())),
        ground_probability=ground,
        classical_ground_probability=classical,
        gibbs_distance=float(np.abs(chances - model.stationary()).sum() / 2),
        time_to_solution=annealing.time_to_solution(cost, solved, options.delta),
        classical_time_to_solution=annealing.time_to_solution(
            options.steps, classical, options.delta
        ),
        best_classical_time_to_solution=best.time_to_solution,
        best_classical_steps=best.steps,
    )
    return replace(answer, summary=_in_words(options, answer, _OBJECTIVES[model.objective], runs))


def _in_words(options: AnnealOptions, answer: AnnealAnswer, objective: str, runs: int) -> str:
    outcome = f"None of {counted(runs, 'run')} was accepted."
    if answer.found is not None:
        which = (
            f"The best of {about(runs)} runs" if options.wants_ground and runs > 1 else "The sample"
        )
        outcome = (
            f"{which} is state {answer.found}, of {objective} {answer.found_value:.10g}; a "
            f"ground state has {answer.best_value:.10g}."
        )
    ground = f"{percent(answer.ground_probability)} of runs end in a ground state"
    if options.method == "zeno":
        ground = (
            f"Every projection succeeds in {percent(answer.measured.success_probability)} of "
            f"runs, and {percent(answer.ground_probability)} of those end in a ground state"
        )
    time = answer.time_to_solution
    cost = "cannot be done" if time is None else f"takes {counted(time, 'walk step')}"
    return (
        f"{outcome} {ground}, against {percent(answer.classical_ground_probability)} after "
        f"{counted(options.steps, 'Metropolis step')}. Finding one with chance "
        f"{percent(1 - options.delta)} {cost}, against "
        f"{about(answer.best_classical_time_to_solution)} for classical annealing at the best "
        "length tried."
    )
