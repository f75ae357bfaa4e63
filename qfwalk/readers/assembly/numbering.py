"""The ends of millions of edges, numbered without a Python loop."""

import numpy as np

_GOLDEN_RATIO = np.uint64(0x9E3779B97F4A7C15)


def number_nodes(ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The distinct integers in order, and each entry's position among them."""
    lowest, highest = int(ends.min()), int(ends.max())
    if lowest < 0 or highest > 8 * ends.size + 1024:
        return _number_by_hashing(ends)
    present = np.zeros(highest + 1, bool)  # a table is several times faster than a sort
    present[ends] = True
    return np.flatnonzero(present), (np.cumsum(present, dtype=np.int32) - 1)[ends]


def _number_by_hashing(ends: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """`np.unique` with its inverse, but without an indirect sort, whose time outgrows the file."""
    ordered = np.sort(ends, axis=None)
    labels = ordered[np.append(True, ordered[1:] != ordered[:-1])]
    del ordered
    bits = len(labels).bit_length() + 2

    def slots(values: np.ndarray) -> np.ndarray:
        mixed = values.astype(np.uint64)
        mixed *= _GOLDEN_RATIO
        mixed >>= 64 - bits
        return mixed.view(np.int64)

    table = np.zeros(2**bits, np.int32)
    table[slots(labels)] = np.arange(len(labels))
    positions = table[slots(ends)]
    displaced = labels[positions] != ends
    positions[displaced] = np.searchsorted(labels, ends[displaced])
    return labels, positions


def number_names(cells: np.ndarray) -> tuple[list[str], np.ndarray] | None:
    """The distinct byte strings as they first appear, and each cell's position among them.

    A dict of a million names misses the cache at every cell; this numbers their hashes. None if two
    names have the same hash.
    """
    flat = cells.ravel()
    words = flat.view(np.uint64).reshape(len(flat), -1)
    keys = words[:, 0]
    for word in words.T[1:]:
        keys = keys * _GOLDEN_RATIO
        keys ^= keys >> 32
        keys += word
    distinct, positions = number_nodes(keys.view(np.int64))
    firsts = np.full(len(distinct), len(flat), np.int32)
    np.minimum.at(firsts, positions, np.arange(len(flat), dtype=np.int32))
    if any((word[firsts][positions] != word).any() for word in words.T):
        return None
    order = firsts.argsort()
    ranks = order.argsort().astype(np.int32)
    return flat[firsts[order]].astype(str).tolist(), ranks[positions].reshape(cells.shape)
