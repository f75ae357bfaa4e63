"""An Ising model in whole numbers, which adders can work with."""

import math
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from scipy.sparse import csr_array

from qfwalk.chains.ising import Ising
from qfwalk.chains.matrices import with_values

_DOUBLE_ROUNDING = 2.0**-49
_MOST_EXACT_MULTIPLE = 2**40
_MOST_COUPLING_BITS = 52
_MOST_FIELD_BITS = 59


@dataclass(frozen=True, eq=False)
class WholeModel:
    """The local field of spin i is unit·(stride·Σ_j couplings[i, j]·s_j + fields[i])."""

    couplings: csr_array
    fields: np.ndarray
    stride: int
    unit: float
    rounded: bool

    @property
    def largest_field(self) -> int:
        return int((self.stride * abs(self.couplings).sum(axis=1) + np.abs(self.fields)).max())

    def local_field(self, spin: int, neighbours: dict[int, np.ndarray]) -> np.ndarray:
        """In units, given the bit of each neighbour."""
        row = slice(*self.couplings.indptr[spin : spin + 2])
        pairs = zip(self.couplings.indices[row], self.couplings.data[row], strict=True)
        pulls = (J * (1 - 2 * neighbours[j].astype(np.int64)) for j, J in pairs)
        return np.asarray(self.stride * sum(pulls) + self.fields[spin])


def common_unit(values: np.ndarray) -> float | None:
    """The largest number of which all these are multiples, as far as doubles tell."""
    sizes = np.unique(np.abs(values))
    largest = float(sizes.max(initial=0))
    if not largest:
        return None
    noise, multiple = largest * _DOUBLE_ROUNDING, 1
    while multiple <= _MOST_EXACT_MULTIPLE:
        unit = largest / multiple
        misfits = sizes[np.abs(sizes - unit * np.rint(sizes / unit)) > noise]
        if not len(misfits):
            return unit
        ratio, most = Fraction(misfits[0]) / Fraction(largest), 2
        while abs(ratio.limit_denominator(most) - ratio) > _DOUBLE_ROUNDING / 2:
            most *= 2
        multiple = math.lcm(multiple, ratio.limit_denominator(most).denominator)
    return None


def in_whole_numbers(model: Ising, tolerance: float) -> WholeModel:
    """Exactly, if a common unit is coarse enough; else with no local field off by `tolerance`.

    Nothing is kept more finely than doubles hold it.
    """
    couplings, fields = model.coupling_matrix, np.array(model.fields)
    reach = float((abs(couplings).sum(axis=1) + np.abs(fields)).max()) or 1.0
    values = np.concatenate([couplings.data, fields])
    floor = max(np.abs(values).max() / 2**_MOST_COUPLING_BITS, reach / 2**_MOST_FIELD_BITS)
    terms = int(np.diff(couplings.indptr).max()) + 1
    fine = float(np.clip(2 * tolerance / terms, floor, reach))
    step, unit = common_unit(couplings.data), common_unit(values)
    rounded = unit is None or unit < fine
    if unit is None or rounded:
        step = step if step and step >= fine else fine
        unit = step / 2 ** math.ceil(math.log2(step / fine))
    step = step or unit
    return WholeModel(
        with_values(couplings, np.rint(couplings.data / step).astype(np.int64)),
        np.rint(fields / unit).astype(np.int64),
        round(step / unit),
        unit,
        rounded and bool(values.any()),
    )
