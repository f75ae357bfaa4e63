"""Phases that are a sum over the bits of one register, each depending on a small second register.

A bit b gets the turn f(d) if it is 1, where d is the second register's value. In Walsh terms f is
a sum of c·(−1)^p over parities p of d, and b·(−1)^p = (b ⊕ p) − p. So each term is a phase on one
parity. Turns are exact fractions of a whole one, so that they can be multiplied by any count.
"""

import math
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import pairwise

from qfwalk.synthesis.bits import set_bits
from qfwalk.synthesis.gates import Gate, Qubit, Qubits, around, on

_LAST_BIT = Qubit("parity", 0)


def turn(share: Fraction, qubit: Qubit) -> list[Gate]:
    """That share of a whole turn, if the qubit is 1."""
    share -= round(share)
    return [Gate("u1", (qubit,), 2 * math.pi * float(share))] if share else []


def _walsh(turns: Sequence[Fraction]) -> list[Fraction]:
    if len(turns) == 1:
        return list(turns)
    pairs = list(
        zip(_walsh(turns[: len(turns) // 2]), _walsh(turns[len(turns) // 2 :]), strict=True)
    )
    return [(low + high) / 2 for low, high in pairs] + [(low - high) / 2 for low, high in pairs]


class Kicks:
    """For each bit, its turn at each value of the `selector`.

    A term takes two CX. If the bits are `chained`, each holds its parity with the one before, so
    that one CX leads from a term to the next. That pays from three bits on, if it is done often.
    """

    def __init__(
        self, selector: Qubits, turns: Mapping[Qubit, Sequence[Fraction]], uses: int
    ) -> None:
        self.selector = selector
        self.alone: dict[Qubit, Fraction] = defaultdict(Fraction)
        """The turns that no selector changes. The caller applies them, for all uses at once."""
        self.terms: dict[int, dict[Qubit, Fraction]] = defaultdict(dict)
        for bit, table in turns.items():
            forms = (
                _walsh(table),
                _walsh([share - math.ceil(share - Fraction(1, 2)) for share in table]),
            )
            shares = min(forms, key=lambda form: sum((2 * share) % 1 != 0 for share in form[1:]))
            for mask, share in enumerate(shares):
                if mask and (2 * share) % 1:
                    self.terms[mask][bit] = share
                else:
                    self.alone[bit] += share
        self.bits = [bit for bit in turns if any(bit in own for own in self.terms.values())]
        saved = sum(2 * len(own) - len(self.bits) - 1 for own in self.terms.values())
        self.chained = len(self.bits) > 2 and saved * uses > 2 * len(self.bits)

    def chaining(self) -> list[Gate]:
        """Runs before the first use, and is undone after the last."""
        links = list(pairwise([*self.bits, _LAST_BIT]))
        return [on("cx", *link) for link in reversed(links)] if self.chained else []

    def gates(self) -> list[Gate]:
        """In the opposite order they do the same."""
        gates = []
        for mask, shares in self.terms.items():
            carrier, *others = (self.selector[bit] for bit in set_bits(mask))
            inner = turn(-sum(shares.values(), Fraction()), carrier)
            if self.chained:
                for bit in (*self.bits, _LAST_BIT):
                    inner += [on("cx", bit, carrier), *turn(shares.get(bit, Fraction()), carrier)]
            else:
                for bit, share in shares.items():
                    inner += around([on("cx", bit, carrier)], turn(share, carrier))
            gates += around([on("cx", other, carrier) for other in others], inner)
        return gates
