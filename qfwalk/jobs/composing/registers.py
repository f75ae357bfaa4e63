"""Registers, and the qubits that the blocks of one `Walk` share."""

from collections import Counter
from collections.abc import Iterator

from qfwalk.blocks.base import union
from qfwalk.blocks.composed import USER
from qfwalk.blocks.walks.base import Walk
from qfwalk.jobs.composing.arguments import expected, whole_number
from qfwalk.support.errors import QfwalkError
from qfwalk.synthesis.gates import Controls, Qubit, Qubits, equals, register

_MOST_QUBITS = 4096


class Space:
    """The qubits of one `Walk`: those of its circuit `walk`, and the registers added since."""

    def __init__(self, walk: Walk, target: str) -> None:
        self.walk, self.target = walk, target
        self._sizes: dict[str, int] = {}
        self._made: Counter[str] = Counter()

    def named(self, name: str, size: int) -> Qubits:
        if size > _MOST_QUBITS:
            raise QfwalkError(f"A register cannot have {size:,} qubits. Use up to {_MOST_QUBITS}.")
        if self._sizes.setdefault(name, size) != size:
            raise QfwalkError(
                f"This walk has a register {name.removeprefix(USER)!r} of {self._sizes[name]} "
                "qubit(s) already. Give another name, or that size."
            )
        return register(name, size)

    def fresh(self, stem: str, size: int) -> Qubits:
        """Qubits that no other block has."""
        self._made[stem] += 1
        return self.named(stem if self._made[stem] == 1 else f"{stem}_{self._made[stem]}", size)

    def whole(self, qubits: Qubits) -> Qubits:
        """All of each added register that these qubits lie in."""
        names = dict.fromkeys(name for name, _ in qubits if name in self._sizes)
        return union(*(register(name, self._sizes[name]) for name in names))

    def require_same(self, other: "Space") -> None:
        if other is not self:
            raise QfwalkError(
                "These belong to different Walk objects, whose qubits and node codes need not "
                "match. Make every block and register from one Walk."
            )

    def on(self, walk: Walk, qubits: Qubits, *, all_zero: bool = True) -> Qubits:
        """The same qubits in a walk made for another target, as `estimate` may ask for."""
        own = self.walk
        for old, new in ((own.flags, walk.flags), (own.system, walk.system)):
            if old == new or set(old).isdisjoint(qubits):
                continue
            if not all_zero or not set(old) <= set(qubits):
                raise QfwalkError(
                    "This circuit names single qubits of the walk, and another target has other "
                    'qubits. Make the Walk with target="toffoli".'
                )
            qubits = new + tuple(qubit for qubit in qubits if qubit not in old)
        return qubits


class Register:
    """Qubits in order, the least significant first.

    Get one from `Walk.register`, `Walk.node_register`, `Walk.coin_register` or `Block.flags`.
    `+` joins registers, and an index or a slice takes a part.

    >>> import qfwalk
    >>> w = qfwalk.Walk("cycle:8")
    >>> w.coin_register + w.register("clock", 3)[1:]
    Register(coin[0], user_clock[1], user_clock[2])
    """

    def __init__(self, space: Space, qubits: Qubits) -> None:
        self._space, self._qubits = space, qubits

    def __len__(self) -> int:
        return len(self._qubits)

    def __getitem__(self, index: int | slice) -> "Register":
        taken = self._qubits[index]
        return Register(self._space, (taken,) if isinstance(taken, Qubit) else taken)

    def __iter__(self) -> Iterator["Register"]:
        return (self[index] for index in range(len(self)))

    def __add__(self, other: "Register") -> "Register":
        """A qubit that is in both counts once."""
        return Register(self._space, union(self._qubits, qubits_of(other, self._space)))

    def __repr__(self) -> str:
        return f"Register({', '.join(f'{name}[{offset}]' for name, offset in self._qubits)})"


def as_register(given: object) -> Register:
    cure = "Get one from `Walk.register`, `Walk.node_register` or `Walk.coin_register`."
    return expected(given, Register, "A set of qubits", cure)


def qubits_of(given: object, space: Space) -> Qubits:
    register = as_register(given)
    space.require_same(register._space)
    return register._qubits


class Condition:
    """That a register holds a value; with none, that it is all 1."""

    def __init__(self, register: Register, value: int | None) -> None:
        self.space, self.qubits = as_register(register)._space, register._qubits
        most = 2 ** len(register) - 1
        self.value = most if value is None else whole_number(value, "A register's value")
        if self.value > most:
            raise QfwalkError(f"{len(register)} qubit(s) cannot hold {value}. Give 0 to {most}.")

    def on(self, walk: Walk) -> Controls:
        return equals(self.space.on(walk, self.qubits, all_zero=not self.value), self.value)
