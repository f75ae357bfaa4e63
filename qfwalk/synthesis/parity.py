"""Fit a table of angles, known on K patterns only, by K parity terms.

The angle at pattern p is Σ coefficient·(−1)^popcount(mask & p). Any K independent masks can fit
K patterns, and going from one mask to the next costs a CX for each bit that changes. So the masks
are chosen as a walk on the hypercube that gains rank at every step: about one CX a pattern.
"""

import math

import numpy as np

from qfwalk.synthesis.bits import packed, set_bits

Terms = tuple[np.ndarray, np.ndarray]
"""Masks and their coefficients, in the order to emit them."""

_NEGLIGIBLE = 1e-14
_FIT_TOLERANCE = 2e-13
_WALK_PATTERNS = 160
_INDEPENDENT = 0.01
_PERIOD = 4 * math.pi


def walsh(values: np.ndarray) -> np.ndarray:
    """The unnormalised Walsh–Hadamard transform."""
    values = np.array(values, dtype=float)
    for level in range(len(values).bit_length() - 1):
        pairs = values.reshape(-1, 2, 1 << level)
        pairs[:, 0], pairs[:, 1] = pairs[:, 0] + pairs[:, 1], pairs[:, 0] - pairs[:, 1]
    return values


def dense_terms(table: np.ndarray, first: int = 0) -> Terms:
    """Every term of a full table, in Gray order."""
    counter = np.arange(len(table))
    masks = counter ^ (counter >> 1) ^ first
    return masks, walsh(table)[masks] / len(table)


def cx_count(masks: np.ndarray) -> int:
    return int(np.bitwise_count(masks ^ np.concatenate([[0], masks])[:-1]).sum())


def fit(patterns: np.ndarray, angles: np.ndarray) -> Terms:
    """Terms that give each pattern its angle, modulo 4π. Never dearer than the full table."""
    patterns = patterns.astype(np.int64)
    masks, coefficients = _solve(patterns, angles.astype(float), 0)
    bits = _varying_bits(patterns)
    if cx_count(masks) >= 2 ** len(bits):
        return _full(patterns, angles, bits, 0)
    return masks, coefficients


def _varying_bits(patterns: np.ndarray) -> list[int]:
    return set_bits(int(np.bitwise_or.reduce(patterns ^ patterns[0])))


def _signs(masks: np.ndarray, patterns: np.ndarray) -> np.ndarray:
    return 1.0 - 2.0 * (np.bitwise_count(masks[:, None] & patterns) & 1)


def _wrapped(angles: np.ndarray) -> np.ndarray:
    return angles - _PERIOD * np.trunc(angles / _PERIOD)


def _significant(masks: np.ndarray, coefficients: np.ndarray) -> Terms:
    kept = np.abs(coefficients) > _NEGLIGIBLE
    return masks[kept], _wrapped(coefficients[kept])


def _full(patterns: np.ndarray, angles: np.ndarray, bits: list[int], near: int) -> Terms:
    table = np.zeros(2 ** len(bits))
    table[packed(patterns, bits)] = angles
    short, coefficients = dense_terms(table, int(packed(np.array(near), bits)))
    masks = sum(((short >> k & 1) << bit for k, bit in enumerate(bits)), np.zeros_like(short))
    return _significant(masks, coefficients)


def _pairs(patterns: np.ndarray, bit: int) -> tuple[np.ndarray, np.ndarray]:
    """The positions of sorted patterns that differ in that bit alone."""
    low = np.flatnonzero(patterns >> bit & 1 == 0)
    partners = patterns[low] | 1 << bit
    high = np.minimum(np.searchsorted(patterns, partners), len(patterns) - 1)
    found = patterns[high] == partners
    return low[found], high[found]


def _solve(patterns: np.ndarray, angles: np.ndarray, near: int) -> Terms:
    """Terms whose first mask is close to `near`."""
    if np.ptp(angles) <= _NEGLIGIBLE:
        return _significant(np.zeros(1, dtype=np.int64), angles[:1])
    patterns, order = np.unique(patterns, return_index=True)
    angles = angles[order]
    bits = _varying_bits(patterns)
    if len(patterns) == 2 ** len(bits):
        return _full(patterns, angles, bits, near)
    pairs = {bit: _pairs(patterns, bit) for bit in bits}
    by_pairs = sorted(bits, key=lambda bit: -len(pairs[bit][0]))
    for bit in by_pairs:
        low, high = pairs[bit]
        if len(low) and np.abs(angles[low] - angles[high]).max() <= _NEGLIGIBLE:
            return _solve(patterns & ~(1 << bit), angles, near)
    if len(patterns) <= _WALK_PATTERNS and (walked := _walk(patterns, angles, bits, near)):
        return walked
    # Splitting a nearly full table on its emptiest bit leaves full tables.
    bit = by_pairs[-1 if 2 * len(patterns) > 2 ** len(bits) else 0]
    return _split(patterns, angles, bit, *pairs[bit], near)


def _split(
    patterns: np.ndarray, angles: np.ndarray, bit: int, low: np.ndarray, high: np.ndarray, near: int
) -> Terms:
    """angle = even(rest) ± odd(rest). Only pairs constrain `odd`; `even` takes what is left."""
    rest = patterns & ~(1 << bit)
    if not len(low):
        return _solve(rest, angles, near)
    odd_masks, odd = _solve(rest[low], (angles[low] - angles[high]) / 2, near)
    signs = 1 - 2 * (patterns >> bit & 1)
    remainder = _wrapped(angles - signs * evaluate((odd_masks, odd), rest))
    even_masks, even = _solve(rest, remainder, int(odd_masks[-1]) if len(odd) else near)
    return np.concatenate([odd_masks | 1 << bit, even_masks]), np.concatenate([odd, even])


def full_table(terms: Terms) -> tuple[list[int], np.ndarray]:
    """The bits that the terms read, and the angle for each value of those bits."""
    bits = set_bits(int(np.bitwise_or.reduce(terms[0])))
    spectrum = np.zeros(2 ** len(bits))
    spectrum[packed(terms[0], bits)] = terms[1]
    return bits, walsh(spectrum)


def evaluate(terms: Terms, patterns: np.ndarray) -> np.ndarray:
    masks, coefficients = terms
    width = int(np.bitwise_or.reduce(masks)).bit_count()
    if width <= 24 and width * 2**width < len(masks) * len(patterns):
        bits, table = full_table(terms)
        return np.asarray(table[packed(patterns, bits)])
    chunks = np.array_split(patterns, 1 + len(masks) * len(patterns) // 2**18)
    return np.concatenate([coefficients @ _signs(masks, chunk) for chunk in chunks])


def _novelty(overlaps: np.ndarray, size: int) -> np.ndarray:
    """The squared length outside the span. Rounded, so that every machine breaks ties alike."""
    return np.asarray(
        np.round(size - np.einsum("ij,ij->i", overlaps, overlaps) + 1e-5 / math.pi, 4)
    )


def _walk(patterns: np.ndarray, angles: np.ndarray, bits: list[int], near: int) -> Terms | None:
    """Step to the neighbouring mask whose signs are furthest from the span so far."""
    size = len(patterns)
    moves = np.array([1 << bit for bit in bits])
    factors = _signs(moves, patterns)
    masks = np.zeros(size, dtype=np.int64)
    masks[0] = near & int(moves.sum())
    column = _signs(masks[:1], patterns)[0]
    basis = np.zeros((size, size))
    basis[0] = column / math.sqrt(size)
    for rank in range(1, size):
        span = basis[:rank]
        options, columns = masks[rank - 1] ^ moves, factors * column
        overlaps = columns @ span.T
        novelty = _novelty(overlaps, size)
        best = int(novelty.argmax())
        if novelty[best] < _INDEPENDENT:
            # A dead end. Some neighbour of an earlier mask is new; take the nearest.
            options = np.setdiff1d(masks[:rank, None] ^ moves, masks[:rank])
            columns = _signs(options, patterns)
            overlaps = columns @ span.T
            novelty = _novelty(overlaps, size)
            distance = np.bitwise_count(options ^ masks[rank - 1])
            best = int((distance + 100 * (novelty < _INDEPENDENT) - novelty / size).argmin())
            if novelty[best] < _INDEPENDENT:
                return None
        masks[rank], column = options[best], columns[best]
        fresh = column - overlaps[best] @ span
        basis[rank] = fresh / math.sqrt(fresh @ fresh)
    signs = _signs(masks, patterns).T
    coefficients = np.linalg.solve(signs, angles)
    if np.abs(signs @ coefficients - angles).max() > _FIT_TOLERANCE:
        return None
    return _significant(masks, coefficients)
