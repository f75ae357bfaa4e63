"""Annealing by projections: how long each must be, and how likely it is that all succeed."""

import math

from qfwalk.algorithms.base import Setting
from qfwalk.algorithms.plan import Heralded
from qfwalk.algorithms.promises import SLACK, broken_promise
from qfwalk.algorithms.sampling.anneal_options import AnnealOptions
from qfwalk.blocks.schedules import Projections
from qfwalk.blocks.walks.spin_tables import MetropolisWalk
from qfwalk.chains import annealing
from qfwalk.chains.annealing import Stretch
from qfwalk.chains.ising import Ising
from qfwalk.chains.spectrum import SMALLEST_GAP

GAP_SAMPLES = {9: 32, 12: 8, 16: 2}
"""At how many temperatures the gap is computed, up to each number of spins."""
_LEAST_OVERLAP = 1e-6


def projections(
    setting: Setting, walk: MetropolisWalk, options: AnnealOptions
) -> tuple[Projections, Heralded, float]:
    """The block, its chance of success, and the factor by which a stage magnifies an error."""
    losses = annealing.zeno_losses(walk.model, options.steps)
    if not losses.exact:
        setting.note(
            f"All projections succeed with chance at least exp(−{losses.total:.4g}), a proven "
            "bound that may be far too low. It rises with --steps."
        )
    overlap = math.exp(-losses.worst)
    if overlap < _LEAST_OVERLAP:
        setting.note(
            f"The error bound assumes that each projection succeeds with chance "
            f"{_LEAST_OVERLAP:g} or more, which so few --steps do not ensure."
        )
    # Each projection removes what the last one let through, but for a small change of norm.
    overlap, epsilon = max(overlap, _LEAST_OVERLAP), setting.allowed_error(options.epsilon)
    leak = epsilon * overlap / (2 + 2 * math.sqrt(options.steps * losses.total))
    block = Projections(walk, options.steps, _stretches(setting, walk.model, options, leak), leak)
    most = max(each.degree for each in block.filters)
    setting.record("projection_steps", most, "given" if options.projection_steps else "computed")
    chance = math.exp(-losses.total) * (1 - epsilon)
    return block, Heralded(chance, losses.exact and epsilon < 0.01), math.sqrt(overlap)


def _stretches(
    setting: Setting, model: Ising, options: AnnealOptions, leak: float
) -> tuple[Stretch, ...]:
    samples = next((n for most, n in GAP_SAMPLES.items() if model.spins <= most), 0)
    if options.projection_steps:
        # The inverse of `filter_degree`, on the lazy chain.
        rate = math.acosh(1 / leak) / (options.projection_steps - 0.01)
        gap = setting.record("gap", 2 * math.tanh(rate) * math.tanh(rate / 2), "assumed")
        setting.note(f"Projections this long give a Gibbs sample if every gap is over {gap:.3g}.")
    elif options.gap:
        gap = options.gap
        if samples > 2 and gap > (last := annealing.visible_gap(model, model.beta)) * SLACK:
            raise broken_promise("--gap", gap, "gap 1 − λ₂ at the last β is", last)
    elif samples:
        return _computed_stretches(setting, model, options, min(samples, options.steps))
    else:
        gap = setting.record("gap", 1 / model.spins, "assumed")
        setting.note(
            f"The gap cannot be computed at this size, and 1/{model.spins} is assumed at every "
            "β: about that of free spins, so near the best case. A frustrated model's is far "
            "smaller when cold, and the cost grows as 1/√gap. Promise one with --gap."
        )
    return (Stretch(1, options.steps, gap),)


def _computed_stretches(
    setting: Setting, model: Ising, options: AnnealOptions, count: int
) -> tuple[Stretch, ...]:
    stretches = annealing.sampled_gaps(model, options.steps, count)
    least = min(stretch.gap for stretch in stretches)
    setting.record("gap", least, "computed" if least > SMALLEST_GAP else "assumed")
    if least == SMALLEST_GAP:
        setting.note(f"A gap is too small to compute, and {least:g} is assumed for it.")
    if count < options.steps:
        setting.note(
            f"The gap was computed at {count + 1} temperatures, and is assumed not to dip "
            "between them."
        )
    return stretches
