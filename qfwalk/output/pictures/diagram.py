"""The circuit at block level: a wire for each register, and a brace for each repeat."""

from dataclasses import dataclass
from itertools import groupby
from textwrap import wrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from qfwalk.blocks import census
from qfwalk.blocks.base import Block, Inverse, Leaf, Repeat, Varying
from qfwalk.blocks.composed import USER
from qfwalk.blocks.powers import DoubleStep
from qfwalk.blocks.program import Program
from qfwalk.output.pictures.canvas import BLUE, GREY, ORANGE, canvas
from qfwalk.output.values import show
from qfwalk.synthesis.gates import Controls, Target

_MOST_BOXES = 24
_BOXES = {
    "setup": "Setup",
    "coin": "V",
    "shift": "Shift",
    "reflection": "R",
    "check": "Check",
    "counter": "Prep",
    "rotation": "Rθ",
    "tally": "+1",
    "fourier": "QFT†",
    "swap_test": "Swap\ntest",
    "to_label": "Label",
}
_GROUPS = {
    "walk_step": "U",
    "reflect_pi": "R(π)",
    "FastForward": "Dᵗ",
    "ParityPolynomial": "p(D)",
    "LaurentPolynomial": "p(D)",
    "Evolution": "exp\n(−iHt)",
    "Pointer": "Pointer",
    "WalkPower": "Wᵏ",
    "PairedPower": "Wᵏ",
    "FixedPoint": "Fixed\npoint",
    "RecursiveAmplification": "RAA",
}
_COLOURS = {"Setup": ORANGE, "Check": ORANGE, "V": BLUE, "Shift": BLUE, "U": BLUE}
_SCRATCH = ("work", "hold", "spare", "entry", "answer", "control_work", "control_hold")


@dataclass(frozen=True)
class _Box:
    label: str
    registers: frozenset[str] = frozenset()
    controls: Controls = ()


_Item = _Box | int | None
"""A box; None opens a brace, and a number of repeats closes it."""


def _box(label: str, block: Block, target: Target) -> _Box:
    controls: Controls = getattr(block, "controls", ())
    used = set(census.registers(block, target)) - set(_SCRATCH)
    acted = used - {qubit.register for qubit, _ in controls}
    if not acted:  # a phase on zeros, which its other conditions control
        acted = {qubit.register for qubit, value in controls if not value} or used
    return _Box(label, frozenset(acted), tuple(c for c in controls if c[0].register not in acted))


def _leaf_label(leaf: Leaf, target: Target) -> str:
    if leaf.declared_qubits(target) is not None:
        return "Λ"
    names = {gate.name for gate in leaf.synthesise("aer")}
    if names & {"ry", "mcry", "multiplexer"}:
        return "Rθ"
    return "H" if names == {"h"} else "X" if names <= {"x", "cx", "mcx"} else "S"


def _labels(items: list[_Item]) -> list[str]:
    return [item.label for item in items if isinstance(item, _Box)]


def _items(block: Block, depth: int, target: Target) -> list[_Item]:
    original = block.original if isinstance(block, Inverse) else block
    dagger = "†" * (original is not block)
    if not set(census.registers(block, target)) - set(_SCRATCH):
        return []
    if original.name in _BOXES:
        label = _BOXES[original.name]
        return [_box(label + dagger * (label not in ("Shift", "Check")), original, target)]
    if original.name.startswith(USER):
        lines = wrap(original.name.removeprefix(USER).replace("_", " "), 7)
        return [_box("\n".join(lines[:2]) + dagger, original, target)]
    if isinstance(block, Leaf):
        return [_box(_leaf_label(block, target), block, target)]
    group = _GROUPS.get(original.name or type(original).__name__)
    if group and depth == 0:
        return [_box(group + dagger, original, target)]
    if isinstance(block, Repeat | Varying):
        block, times = next(iter(census.weighted_parts(block)))
        if isinstance(block, DoubleStep):
            block, times = block.parts[0], 2 * times
        inside = _items(block, depth, target)
        return inside if times == 1 else [None, *inside, times]
    groups = [items for part in block.parts if (items := _items(part, depth - bool(group), target))]
    merged: list[_Item] = []
    for _, run in groupby(groups, key=_labels):
        alike = list(run)
        if len(alike) > 2:
            alike[1:-1] = [[_Box("⋯")]]
        merged += [item for items in alike for item in items]
    return merged


def _deepest_that_fits(program: Program, target: Target) -> list[_Item]:
    drawings = (_items(program.block, depth, target) for depth in range(4, -1, -1))
    for items in drawings:
        if sum(isinstance(item, _Box) for item in items) <= _MOST_BOXES:
            break
    return items


def circuit(program: Program, target: Target, title: str, ax: Axes | None = None) -> Figure:
    sizes = {name: size for name, size in program.registers(target).items() if name not in _SCRATCH}
    rows = {name: row for row, name in enumerate(sizes)}
    items = _deepest_that_fits(program, target)
    columns = sum(isinstance(item, _Box) for item in items)
    figure, (axes,) = canvas(2.4 + 0.58 * columns, 1.3 + 0.55 * len(rows), ax=ax)
    flags = {qubit.register for qubit in program.flags}
    read = {qubit.register for qubit in program.readout.qubits}
    for name, row in rows.items():
        axes.plot([-0.7, columns - 0.3], [row, row], color="black", linewidth=0.8, zorder=0)
        axes.text(
            -0.8,
            row,
            f"{name.removeprefix(USER)} ({show(sizes[name])})",
            ha="right",
            va="center",
            fontsize=9,
        )
        end = "⟨0|" if name in flags else "measure" if name in read else ""
        axes.text(columns - 0.2, row, end, va="center", fontsize=9)
    x, opened, lowest = 0, [], 0
    for item in items:
        if item is None:
            opened.append([x, 0])
        elif isinstance(item, int):
            first, level = opened.pop()
            y, lowest = len(rows) - 0.35 + 0.45 * level, max(lowest, level)
            axes.plot([first - 0.4] * 2 + [x - 0.6] * 2, [y - 0.1, y, y, y - 0.1], color=GREY)
            axes.text(
                (first + x - 1) / 2, y + 0.05, f"× {show(item)}", ha="center", va="top", size=9
            )
            if opened:
                opened[-1][1] = max(opened[-1][1], level + 1)
        else:
            _draw(axes, item, x, rows)
            x += 1
    axes.set(xlim=(-2.8, columns + 0.9), ylim=(len(rows) + 0.2 + 0.45 * lowest, -0.6), title=title)
    axes.set_axis_off()
    return figure


def _draw(axes: Axes, box: _Box, x: int, rows: dict[str, int]) -> None:
    if not box.registers:
        axes.text(x, (len(rows) - 1) / 2 - 0.25, box.label, ha="center", va="center")
        return
    acted = sorted(rows[name] for name in box.registers)
    dots = {rows[qubit.register]: value for qubit, value in box.controls if qubit.register in rows}
    axes.plot(
        [x, x], [min([*acted, *dots]), max([*acted, *dots])], color="black", linewidth=0.8, zorder=1
    )
    for row, value in dots.items():
        axes.plot(x, row, "o", color="black", markerfacecolor="black" if value else "white", ms=5)
    colour = _COLOURS.get(box.label.rstrip("†"), GREY)
    for _, run in groupby(enumerate(acted), key=lambda pair: pair[1] - pair[0]):
        span = [row for _, row in run]
        shape = ((x - 0.42, span[0] - 0.33), 0.84, len(span) - 0.34)
        axes.add_patch(
            Rectangle(*shape, facecolor="white", edgecolor=colour, linewidth=1.5, zorder=2)
        )
        size = 10 if len(box.label) < 4 else 7.5
        axes.text(x, (span[0] + span[-1]) / 2, box.label, ha="center", va="center", fontsize=size)
