"""The binary digits of whole numbers."""

import numpy as np


def set_bits(mask: int) -> list[int]:
    return [bit for bit in range(mask.bit_length()) if mask >> bit & 1]


def packed(patterns: np.ndarray, bits: list[int]) -> np.ndarray:
    return sum(((patterns >> bit & 1) << k for k, bit in enumerate(bits)), np.zeros_like(patterns))


def trailing_zeros(number: int) -> int:
    """The place of the lowest 1."""
    return (number & -number).bit_length() - 1
