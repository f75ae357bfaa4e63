"""The Metropolis walk of an Ising model, by arithmetic."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
from scipy.sparse import coo_array, csr_array

from qfwalk.blocks.base import Block, Circuit, Conjugate, series
from qfwalk.blocks.gradient import PhaseBy
from qfwalk.blocks.nodes import Nodes
from qfwalk.blocks.precision import Precision, Rounded
from qfwalk.blocks.walks.local_field import UPHILL, LocalField
from qfwalk.blocks.walks.spin_tables import ACCEPT, MetropolisWalk, move_register
from qfwalk.blocks.wide import Row, arithmetic_only
from qfwalk.chains.ising import Ising
from qfwalk.chains.spin_digits import bits_of
from qfwalk.chains.whole_spins import in_whole_numbers
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis import onehot, piecewise
from qfwalk.synthesis.columns import Workings
from qfwalk.synthesis.gates import Gate, Qubit, Qubits, Target, around, on, register, ry
from qfwalk.synthesis.lookup import SINK

_EXACT_TABLE_BITS = 52
_EXACT_POLYNOMIAL_BITS = 44
_SAMPLES_PER_OCTAVE = 3


def _half_angle(rate: float, half: float, bits: int, magnitudes: np.ndarray) -> np.ndarray:
    """arcsin √a for an uphill flip, where √a = exp(−β·|f|), in units of 2π/2^bits."""
    exponent = rate * (magnitudes + half)
    angles = np.arctan2(np.exp(-exponent), np.sqrt(-np.expm1(-2 * exponent)))
    return np.asarray(angles * 2**bits / (2 * math.pi))


@dataclass(frozen=True, eq=False, repr=False)
class _ArithmeticPhase(PhaseBy):
    def synthesise(self, target: Target) -> list[Gate]:
        return [] if target == "aer" else super().synthesise(target)


class Arithmetic:
    """What the walks of a model share, from `first_beta` up to its own β: all but the angles.

    It is `exact`, to about the rounding of doubles, for the CX target and wherever the job asks
    for that and the local field has few enough values to be given a rotation each.
    """

    def __init__(
        self, model: Ising, precision: Precision, first_beta: float | None, narrow: bool = False
    ) -> None:
        self.precision, budgeted = precision, precision.target == "toffoli"
        # The angle has a square root at f = 0, so an error of δ in f can move it by √(2βδ).
        tolerance = precision.unit_error**2 / (2 * model.beta) if model.beta else math.inf
        self.whole = in_whole_numbers(model, tolerance if budgeted and not precision.exact else 0)
        self.field = LocalField(self.whole, Nodes(model.size).qubits, move_register(model), narrow)
        listed = self.field.largest <= piecewise.MOST_PIECES // 2
        self.exact = not budgeted or (precision.exact and listed)
        self.bits = precision.bits + 2
        if self.exact:
            self.bits = _EXACT_TABLE_BITS if listed else _EXACT_POLYNOMIAL_BITS
        if budgeted and self.exact:
            self.pieces = piecewise.full_table(self.field.largest, self.bits)
        else:
            self.pieces = self._fitted(first_beta or model.beta, model.beta)

    def _fitted(self, first: float, last: float) -> piecewise.Piecewise:
        betas = [last]
        if first < last:
            samples = 2 + int(_SAMPLES_PER_OCTAVE * math.log2(last / first))
            betas = np.geomspace(first, last, samples).tolist()
        pieces = piecewise.cheapest_fit([*map(self.angle, betas)], self.field.largest, self.bits)
        if pieces is None:
            raise QfwalkError(
                f"This error budget needs {self.bits}-bit acceptance angles, which doubles cannot "
                "give for these couplings. Use a larger --error-budget or --epsilon, or couplings "
                "of fewer digits."
            )
        return pieces

    def angle(self, beta: float) -> piecewise.Function:
        return partial(_half_angle, beta * self.field.unit, self.field.half, self.bits)


@dataclass(eq=False, repr=False)
class ArithmeticWalk(MetropolisWalk):
    """Adders find the energy change, and the angle is a piecewise polynomial in its size."""

    shared: Arithmetic

    def __post_init__(self) -> None:
        super().__post_init__()
        self.nodes.choices = {"acceptance": "arithmetic"}
        if self.shared.whole.rounded and not self.shared.exact:
            self.nodes.choices["coupling_precision"] = self.shared.whole.unit

    @property
    def _angle(self) -> piecewise.Function:
        return self.shared.angle(self.model.beta)

    def acceptance(self, spin: int, bits: list[np.ndarray]) -> np.ndarray:
        near = dict(zip(self.model.neighbourhood(spin), bits, strict=True))
        field = self.shared.whole.local_field(spin, near) + np.zeros(len(bits[0]), dtype=np.int64)
        magnitudes, places = np.unique(self.shared.field.reading(field), return_inverse=True)
        turns = self.shared.pieces.evaluate(self._angle, magnitudes) / 2**self.shared.bits
        uphill = (field >= 0) == (bits[0] == 0)
        return np.where(uphill, np.sin(2 * math.pi * turns[places]) ** 2, 1.0)

    @cached_property
    def _rounded(self) -> csr_array:
        self.chain.require_listable()
        return self.model.transitions(self.model.flip_chances(self.acceptance))

    def matrix(self) -> csr_array:
        return self._rounded

    def _looked_up_angle(self, hot: Qubits) -> tuple[Block, Qubits]:
        pieces, workings = self.shared.pieces, Workings("acceptance")
        sink = SINK if self.first_beta is not None else None
        numbers = pieces.coefficients(self._angle)
        coefficients = [workings.fresh(width) for width in pieces.widths]
        rows = [
            Row(hot, qubits, coo_array(bits_of(column, len(qubits))), sink)
            for qubits, column in zip(coefficients, numbers, strict=True)
        ]
        if not pieces.degree:
            return rows[0], coefficients[0]
        distance = workings.fresh(int(pieces.distances.max()).bit_length())
        rows.append(Row(hot, distance, coo_array(bits_of(pieces.distances, len(distance)))))
        angle = pieces.horner(workings, self.shared.field.magnitude, distance, coefficients)
        return series(*rows, arithmetic_only(workings.gates)), angle

    def _half_turn(self, hot: Qubits) -> tuple[Block, Block]:
        """What finds the half angle, and what then turns `accept` by it."""
        unit = 2 * math.pi / 2**self.shared.bits
        if not self.shared.pieces.degree and not self.shared.precision.uses_gradient:
            (numbers,) = self.shared.pieces.coefficients(self._angle)
            turn = onehot.turn_by_choice(hot, (unit * numbers).tolist(), ACCEPT)
            return series(), arithmetic_only(turn)
        find, angle = self._looked_up_angle(hot)
        if self.shared.precision.uses_gradient:
            about_y = arithmetic_only([on("sdg", ACCEPT), on("h", ACCEPT)])
            phase = _ArithmeticPhase((), angle, self.shared.bits + 1, ACCEPT, backwards=True)
            return find, Conjugate(about_y, phase)
        gates = [ry(unit * (2**self.shared.bits - 1) / 2, ACCEPT)]
        for k, bit in enumerate(angle):
            gates += around([on("cx", bit, ACCEPT)], [ry(-unit * 2**k / 2, ACCEPT)])
        return find, arithmetic_only(gates)

    def _weighing(self) -> Block:
        hot = register("piece", len(self.shared.pieces.starts))
        decode = onehot.decode(self.shared.field.magnitude, self.shared.pieces.starts.tolist(), hot)
        find, half_turn = self._half_turn(hot)
        # Downhill, the X between the two halves cancels them, and with the Z it is RY(π).
        downhill = [on("x", ACCEPT), on("cx", UPHILL, ACCEPT)]
        weighing = series(
            self.shared.field.compute,
            arithmetic_only(decode + around([on("h", ACCEPT)], downhill)),
            find,
            half_turn,
            arithmetic_only(downhill),
            half_turn,
            Circuit(
                lambda target: self._tables(target) if target == "aer" else [],
                lambda target: self._table_qubits(target) if target == "aer" else (),
            ),
        )
        if self.shared.exact:
            return weighing
        return Rounded(weighing, (1 + self.shared.whole.rounded) * self.shared.precision.unit_error)

    def _flip(self, control: Qubit | None, target: Target) -> list[Gate]:
        assert control is not None
        return (
            super()._flip(control, target) if target == "aer" else self.shared.field.flip(control)
        )
