"""The discriminant of each kind of walk, and each walk function as a polynomial in W."""

from functools import singledispatch

import numpy as np
from scipy.sparse import csr_array, diags_array, eye_array, kron

from qfwalk.blocks.pointer import Pointer
from qfwalk.blocks.powered import Powered
from qfwalk.blocks.powers import FastForward, WalkFunction, WalkPower
from qfwalk.blocks.signal import Evolution, LaurentPolynomial, ParityPolynomial
from qfwalk.blocks.walks.base import LeafWalk, Walk
from qfwalk.blocks.walks.wrappers import Diverted
from qfwalk.chains import transitions
from qfwalk.chains.matrices import tidy
from qfwalk.engines.sparse.operators import CURE, Discriminant, ListedDiscriminant
from qfwalk.support.memory import require_memory
from qfwalk.synthesis.qsp import polynomials_of


class NoShortcut(Exception):
    """No closed form covers a block. The engine catches this, and takes its general path."""


def discriminant_of(walk: Walk) -> Discriminant:
    if "_operator" not in walk.__dict__:
        walk.__dict__["_operator"] = new_discriminant(walk)
    operator: Discriminant = walk.__dict__["_operator"]
    return operator


@singledispatch
def new_discriminant(walk: Walk) -> Discriminant:
    """A kind of walk registers its rule here. `discriminant_of` keeps what that makes."""
    raise NoShortcut


@new_discriminant.register
def _leaf(walk: LeafWalk) -> Discriminant:
    return ListedDiscriminant(walk.discriminant(), walk.matrix)


@new_discriminant.register
def _diverted(walk: Diverted) -> Discriminant:
    inner = discriminant_of(walk.inner)
    keep, detours = walk.diversion(inner.size)
    roots, extra = np.sqrt(keep), transitions.discriminant(detours)
    if not isinstance(inner, ListedDiscriminant):

        def apply(vector: np.ndarray) -> np.ndarray:
            copies = (roots * vector).reshape(-1, inner.size)
            return np.asarray(roots * np.concatenate([*map(inner.apply, copies)]) + extra @ vector)

        return Discriminant(len(keep), apply)
    copies = eye_array(len(keep) // inner.size)
    require_memory(80 * copies.shape[0] * inner.matrix.nnz, "The wrapped walk", CURE)

    def matrix() -> csr_array:
        return tidy(diags_array(keep) @ kron(copies, inner.transitions, "csr") + detours)

    scaled = diags_array(roots) @ kron(copies, inner.matrix, "csr") @ diags_array(roots)
    return ListedDiscriminant(tidy(scaled + extra), matrix)


@new_discriminant.register
def _powered(walk: Powered) -> Discriminant:
    inner, weights = discriminant_of(walk.inner), chebyshev_weights(walk.series)
    return Discriminant(inner.size, lambda vector: inner.series(vector, weights)[0])


def chebyshev_weights(block: FastForward) -> np.ndarray:
    rows = block.weights.T
    weights = np.zeros((block.degree + 1, rows.shape[1]))
    weights[block.degree % 2 :: 2] = rows
    return weights


@singledispatch
def folded(block: WalkFunction) -> np.ndarray:
    """Columns f_k + f_−k and f_k − f_−k, for the block's polynomial f(W) = Σ f_k·Wᵏ."""

    def fold() -> np.ndarray:
        coefficients = _laurent(block)[0]
        degree = len(coefficients) // 2
        ahead, back = coefficients[degree:], coefficients[degree::-1]
        weights = np.column_stack([ahead + back, ahead - back])
        weights[0, 0] /= 2
        return weights

    return block.remembered("folded", fold)


@folded.register
def _folded_power(block: WalkPower) -> np.ndarray:
    """Pages of zeros that are never written take no memory, however long the walk."""
    require_memory(16 * block.steps, f"A walk of {block.steps:,} steps", CURE)
    weights = np.zeros((block.steps + 1, 2))
    weights[-1] = 1, block.steps > 0
    return weights


@singledispatch
def _laurent(block: WalkFunction) -> np.ndarray:
    """Coefficients of W^−d … W^d: one row for the signal qubit left at 0, one for it raised."""
    raise NoShortcut


@_laurent.register
def _power(block: WalkPower) -> np.ndarray:
    coefficients = np.zeros((2, 2 * block.steps + 1))
    coefficients[0, -1] = 1
    return coefficients


@_laurent.register
def _parity_polynomial(block: ParityPolynomial) -> np.ndarray:
    rows = polynomials_of(block.angles)
    coefficients = np.zeros((2, 2 * block.degree + 1))
    coefficients[:, ::2] = rows
    return coefficients


@_laurent.register
def _laurent_polynomial(block: LaurentPolynomial) -> np.ndarray:
    return np.array(polynomials_of(block.angles))


@_laurent.register
def _evolution(block: Evolution) -> np.ndarray:
    coefficients = _laurent_polynomial(block)
    if not block.quarter_turn:
        return coefficients
    return coefficients * np.array([1, 1j, -1, -1j])[np.arange(-block.degree, block.degree + 1) % 4]


@_laurent.register
def _pointer(block: Pointer) -> np.ndarray:
    """An arm's mean with its reverse is [[p, −q], [q, p]] with p, q real, which is p + iq."""
    arms = [_laurent(arm) for arm in block.arms]
    degree = sum(arm.shape[1] // 2 for arm in arms)
    size = 2 ** (2 * degree + 1).bit_length()
    response = np.ones(size, dtype=complex)
    for arm in arms:
        padded = np.pad(arm, ((0, 0), (0, size - arm.shape[1])))
        kept, raised = np.fft.fft(np.roll(padded, -(arm.shape[1] // 2), axis=1)).real
        response *= kept + 1j * raised
    coefficients = np.fft.ifft([response.real, response.imag]).real
    return coefficients[:, np.arange(-degree, degree + 1)]
