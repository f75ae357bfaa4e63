"""An algorithm bound to its instance: its plan, at the precision that the error budget asks."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from qfwalk.algorithms.base import Algorithm, Setting
from qfwalk.algorithms.plan import Plan
from qfwalk.blocks import census
from qfwalk.blocks.gradient import gradient_size
from qfwalk.blocks.precision import DEFAULT_BUDGET, MOST_ANGLE_BITS, Precision, rounding_error
from qfwalk.blocks.program import Program
from qfwalk.blocks.walks.base import Walk
from qfwalk.resources import counts
from qfwalk.resources.logical import Budget, logical_cost
from qfwalk.resources.optimizing import optimized_plan
from qfwalk.support.errors import QfwalkError

_FEWEST_ANGLE_BITS = 3
_MOST_GATES_OF_A_SMALL_JOB = 50_000


@dataclass(frozen=True)
class _Attempt:
    """The plan at one precision."""

    setting: Setting
    plan: Plan

    @property
    def precision(self) -> Precision:
        return self.setting.precision

    @cached_property
    def main(self) -> Program:
        return counts.largest(self.plan.circuits)

    @property
    def budget(self) -> Budget:
        own = 3 * self.setting.truncation if self.setting.truncation else DEFAULT_BUDGET
        return Budget(self.setting.algorithm.error_budget or own, self.plan.amplitude)

    @property
    def rounding(self) -> float:
        if self.precision.target != "toffoli":
            return 0.0
        return max(rounding_error(program.block) for program in self.plan.circuits)

    @cached_property
    def qubits(self) -> int:
        return max(program.qubits(self.precision.target) for program in self.plan.circuits)

    @property
    def fits(self) -> bool:
        most = self.setting.algorithm.max_qubits
        return most is None or self.qubits <= most

    def with_narrower_walk(self) -> Precision | None:
        precision, walks = self.precision, self.setting.walks
        step = max((census.width(walk.iterate, precision.target) for walk in walks), default=0)
        if precision.step_qubits is None or 0 < step <= precision.step_qubits:
            return replace(precision, step_qubits=step - 1)
        return None

    @property
    def may_gain_without_gradient(self) -> bool:
        """A small job may not earn back its preparation, and a narrow one may need its qubits."""
        if not self.precision.uses_gradient or not gradient_size(self.main.block):
            return False
        if not self.fits or self.precision.step_qubits is not None:
            return True
        return census.gate_counts(self.main.block, "toffoli").total() <= _MOST_GATES_OF_A_SMALL_JOB


class Planned:
    """How often a table is used decides its bits, so a job is planned more than once."""

    def __init__(
        self,
        algorithm: Algorithm,
        instance: Any,
        name: str,
        built: dict[object, Walk] | None = None,
    ) -> None:
        self.algorithm, self.instance, self.name = algorithm, instance, name
        self._built = {} if built is None else built
        self.target = algorithm.target
        best = self._cheapest()
        self.setting, self.plan, self.main = best.setting, best.plan, best.main
        if algorithm.optimize:
            self.plan = optimized_plan(self.plan, self.target)
            self.main = counts.largest(self.plan.circuits)
        self.budget = best.budget
        if best.rounding:
            self.setting.record("angle_bits", best.precision.bits, "computed")
        if best.precision.exact:
            self.setting.note(
                f"This error budget needs angles of more than {MOST_ANGLE_BITS} bits, so none is "
                "looked up. The count is for exact rotations; a file holds them only as doubles."
            )

    def _cheapest(self) -> _Attempt:
        precision = Precision(self.target, gradient=self.algorithm.phase_gradient)
        attempts = [first := self._within_qubits(precision)]
        if first.may_gain_without_gradient:
            bits = first.precision.bits
            with suppress(QfwalkError):  # a user's blocks may not fit the coin of that other walk
                attempts.append(self._within_qubits(replace(precision, bits=bits, gradient=False)))
        if not (fitting := [attempt for attempt in attempts if attempt.fits]):
            fewest = min(attempt.qubits for attempt in attempts)
            raise QfwalkError(
                f"--max-qubits is {self.algorithm.max_qubits:,}, and the narrowest circuit that "
                f"qfwalk has for this job takes {fewest:,}. Allow that many, or use a smaller job."
            )
        if len(fitting) == 1:
            return fitting[0]
        # At equal cost the later one wins, which has no gradient.
        return min(reversed(fitting), key=lambda each: logical_cost(each.main, each.budget).t)

    def _within_qubits(self, precision: Precision) -> _Attempt:
        """A plan that has at most --max-qubits, or else the narrowest.

        It gives up as few of the lookups' copies as it can, and after them the wider walks.
        """
        attempts = [self._within_budget(precision)]
        if not attempts[-1].fits and self.target == "toffoli":
            lean = self._within_budget(replace(attempts[-1].precision, spare=0))
            spare = (self.algorithm.max_qubits or 0) if lean.fits else 0
            while spare:
                if (attempt := self._within_budget(replace(lean.precision, spare=spare))).fits:
                    return attempt
                spare = spare * 3 // 4
            attempts.append(lean)
        while not attempts[-1].fits and (narrower := attempts[-1].with_narrower_walk()):
            attempts.append(self._within_budget(narrower))
        return attempts[-1] if attempts[-1].fits else min(attempts, key=lambda each: each.qubits)

    def _within_budget(self, precision: Precision) -> _Attempt:
        """The plan with the fewest bits at which all rounding stays within its third."""
        attempt = self._attempt(precision)
        may_coarsen = True  # once only: other bits may bring other constructions
        while error := attempt.rounding:
            bits = max(precision.bits + attempt.budget.missing_bits(error), _FEWEST_ANGLE_BITS)
            if bits == precision.bits or (bits < precision.bits and not may_coarsen):
                break
            if bits <= MOST_ANGLE_BITS:
                precision = replace(precision, bits=bits)
            elif not precision.exact:
                precision = replace(precision, gradient=False, exact=True)
            else:
                raise QfwalkError(
                    f"This error budget needs {bits}-bit angles, and doubles hold "
                    f"{MOST_ANGLE_BITS}. Use a larger --error-budget or --epsilon."
                )
            attempt, may_coarsen = self._attempt(precision), False
        return attempt

    def _attempt(self, precision: Precision) -> _Attempt:
        setting = Setting(self.algorithm, self.instance, precision, self._built)
        try:
            return _Attempt(setting, self.algorithm.plan(setting))
        except OverflowError:
            raise QfwalkError(
                "The parameters of this instance are beyond floating point. Use a smaller one."
            ) from None

    def require_gates(self) -> None:
        if self.setting.opaque:
            raise QfwalkError(self.setting.opaque)

    def varied(self, algorithm: Algorithm, instance: Any) -> "Planned":
        """Another plan, which shares this one's walks where it can."""
        return Planned(algorithm, instance, self.name, self._built)

    @cached_property
    def blind(self) -> "Planned":
        """The plan for somebody who does not know the answer."""
        if not self.plan.uses_answer:
            return self
        blind = self.varied(self.algorithm.blinded(), self.instance)
        if blind.plan.uses_answer:
            raise QfwalkError(f"This {self.algorithm.name} cannot be planned without its answer.")
        return blind
