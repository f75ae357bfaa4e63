"""Multi-controlled gates. No gate is dropped for its angle, so counts never depend on angles."""

import math
from collections.abc import Callable, Sequence

from qfwalk.synthesis.gates import (
    Controls,
    Gate,
    Qubit,
    Qubits,
    Target,
    around,
    flip_zeros,
    on,
    ry,
    work,
)


def work_needed(controls: int, target: Target) -> int:
    """An upper bound on the scratch qubits of any gate here with that many controls."""
    if target == "aer" or controls < 2:
        return 0
    return controls - 1 if target == "toffoli" else int(controls > 2)


def _gathered(qubits: Qubits, keep: int, target: Target) -> tuple[list[Gate], Qubits]:
    """Gates after which the conjunction of `qubits` is that of at most `keep` qubits."""
    if len(qubits) <= keep:
        return [], qubits
    if target == "cx":
        return _gathered_on_one_qubit(qubits)
    gates, last = [], qubits[0]
    scratch = work(len(qubits) - keep)
    for qubit, result in zip(qubits[1:], scratch, strict=False):
        gates.append(on("and", last, qubit, result))
        last = result
    return gates, (last, *qubits[len(scratch) + 1 :])


def _gathered_on_one_qubit(qubits: Qubits) -> tuple[list[Gate], Qubits]:
    """Khattar and Gidney's ladder: a pair already found to be 1 serves as clean scratch."""

    def store(first: Qubit, second: Qubit, known_one: Qubit) -> list[Gate]:
        return [on("x", known_one), on("and", first, second, known_one)]

    (scratch,) = work(1)
    gates = [on("and", qubits[0], qubits[1], scratch)]
    results = []
    for k in range(2, len(qubits) - 1, 2):
        gates += store(qubits[k], qubits[k + 1], qubits[k - 1])
        results.append(qubits[k - 1])
    if len(qubits) % 2:
        results.append(qubits[-1])
    last = results.pop()
    while results:
        spare = qubits[2 * len(results) - 2]
        gates += store(last, results.pop(), spare)
        last = spare
    return gates, (scratch, last)


def _under(controls: Controls, body: Callable[[Qubits], list[Gate]]) -> list[Gate]:
    return around(flip_zeros(controls), body(tuple(qubit for qubit, _ in controls)))


def _three_qubit_phase(qubits: Qubits, turn: Callable[[int, Qubit], Gate]) -> list[Gate]:
    a, b, c = qubits
    return [
        *(turn(1, qubit) for qubit in qubits),
        *(on("cx", b, c), turn(-1, c), on("cx", a, c), turn(1, c)),
        *(on("cx", b, c), turn(-1, c), on("cx", a, c)),
        *(on("cx", a, b), turn(-1, b), on("cx", a, b)),
    ]


def _t_gate(sign: int, qubit: Qubit) -> Gate:
    return on("t" if sign > 0 else "tdg", qubit)


def toffoli(first: Qubit, second: Qubit, result: Qubit, target: Target) -> list[Gate]:
    if target != "cx":
        return [on("ccx", first, second, result)]
    return around([on("h", result)], _three_qubit_phase((first, second, result), _t_gate))


def flip(controls: Controls, qubit: Qubit, target: Target) -> list[Gate]:
    def body(qubits: Qubits) -> list[Gate]:
        if len(qubits) < 2:
            return [on("cx" if qubits else "x", *qubits, qubit)]
        if target == "aer":
            return [on("mcx", *qubits, qubit)]
        gather, (first, second) = _gathered(qubits, 2, target)
        return around(gather, toffoli(first, second, qubit, target))

    return _under(controls, body)


def conjunction(controls: Controls, result: Qubit) -> list[Gate]:
    """Write whether the controls hold onto a clean qubit, by ANDs that `inverted` takes back.

    Until then the first len(controls) − 2 scratch qubits are in use, and open controls are flipped.
    """
    gather, rest = _gathered(tuple(qubit for qubit, _ in controls), 2, "toffoli")
    return [*flip_zeros(controls), *gather, on(("x", "cx", "and")[len(rest)], *rest, result)]


def sign_flip(controls: Controls, target: Target) -> list[Gate]:
    """−1 where the controls hold."""
    return _under(controls, lambda qubits: _sign_flip(qubits, target))


def _sign_flip(qubits: Qubits, target: Target) -> list[Gate]:
    if len(qubits) < 2:
        return [on("z", *qubits)] if qubits else [Gate("gphase", (), math.pi)]
    if target == "aer":
        return [on("mcz", *qubits)]
    if target == "cx" and len(qubits) == 3:
        return _three_qubit_phase(qubits, _t_gate)
    gather, (first, second) = _gathered(qubits, 2, target)
    return around([*gather, on("h", second)], [on("cx", first, second)])


def reflection(qubits: Qubits, controls: Controls, target: Target) -> list[Gate]:
    """2|0⟩⟨0| − I with its sign right, even in a language that has no global phase."""
    flat = tuple((qubit, 0) for qubit in qubits)
    if not qubits:
        return []
    if controls:
        return sign_flip(controls + flat, target) + sign_flip(controls, target)
    if len(qubits) == 1:
        return [on("z", *qubits)]
    minus_x = [on("z", qubits[0]), on("x", qubits[0]), on("z", qubits[0])]
    return minus_x + sign_flip(flat, target)[1:]


def phase(controls: Controls, angle: float, target: Target) -> list[Gate]:
    def turn(share: float, qubit: Qubit) -> Gate:
        return Gate("u1", (qubit,), angle * share)

    def body(qubits: Qubits) -> list[Gate]:
        if not qubits:
            return [Gate("gphase", (), angle)]
        if target == "aer":
            return [Gate("mcphase", qubits, angle)]
        if target == "cx" and len(qubits) == 3:
            return _three_qubit_phase(qubits, lambda sign, qubit: turn(sign / 4, qubit))
        gather, rest = _gathered(qubits, 2 if target == "cx" else 1, target)
        if len(rest) == 1:
            return around(gather, [turn(1, *rest)])
        both = around([on("cx", *rest)], [turn(-0.5, rest[1])])
        return around(gather, [turn(0.5, rest[0]), turn(0.5, rest[1]), *both])

    return _under(controls, body)


def rotation(
    controls: Controls, qubit: Qubit, angle: float, target: Target, otherwise: float | None = None
) -> list[Gate]:
    """RY(angle) where the controls hold, and RY(otherwise) elsewhere."""
    base = otherwise or 0.0

    def body(qubits: Qubits) -> list[Gate]:
        if not qubits:
            return [ry(angle, qubit)]
        if target == "aer":
            extra = Gate("mcry", (*qubits, qubit), angle - base)
            return [extra] if otherwise is None else [ry(base, qubit), extra]
        gather, rest = _gathered(qubits, 2 if target == "cx" else 1, target)
        share = (angle - base) / 2 ** len(rest)
        gates = []
        for k in range(2 ** len(rest)):
            gates.append(ry(share * (-1) ** k + (base if k == 0 else 0), qubit))
            gates.append(on("cx", rest[k % len(rest)], qubit))
        return around(gather, gates)

    return _under(controls, body)


def controlled_xor(
    control: Qubit | None, sources: Sequence[Qubit], results: Sequence[Qubit], target: Target
) -> list[Gate]:
    gates = []
    for source, result in zip(sources, results, strict=True):
        gates += toffoli(control, source, result, target) if control else [on("cx", source, result)]
    return gates


def swap(
    control: Qubit | None, left: Sequence[Qubit], right: Sequence[Qubit], target: Target
) -> list[Gate]:
    return around(
        controlled_xor(None, right, left, target), controlled_xor(control, left, right, target)
    )
