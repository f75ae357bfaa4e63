"""Numbers as people write them: 0.5, 0,5, 50%, 1/2, 5.0D-01 and 1 234,5."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from qfwalk.readers.messages import quoted
from qfwalk.support.errors import QfwalkError

ZEROS = {"", "0", "0.0", ".", "⋅", "-", "–", "—"}
_SPELLINGS = {
    "point": re.compile(r"[+-]?(([1-9]\d{0,2}(,\d{3})+|\d+)(\.\d*)?|\.\d+)([eE][+-]?\d+)?"),
    "comma": re.compile(r"[+-]?(([1-9]\d{0,2}(\.\d{3})+|\d+)(,\d*)?|,\d+)([eE][+-]?\d+)?"),
}
_GROUPING = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")
_FORTRAN_EXPONENT = re.compile(r"(\.\d*|\d(?=.[+-]|.0$))[dDqQ](?=[+-]?\d)")
_INTEGER = re.compile(r"[+-]?[0-9]{1,100}")
_WHOLE = re.compile(r"-?(0|[1-9]\d{0,14})(\.0+)?|-?\d(\.\d+)?[eE]\+(0\d|1[0-4])")
_NOT_FINITE = re.compile(r"[+-]?(nan|inf|infinity)", re.IGNORECASE)


def is_integer(cell: str) -> bool:
    return _INTEGER.fullmatch(cell) is not None


def as_integer(cell: str) -> str:
    """7 for 7.0 and 7.000e+00, as numpy.savetxt and data frames write it. 007 stays as it is."""
    digits = unicodedata.normalize("NFKC", cell) if cell.isdecimal() else cell
    whole = _WHOLE.fullmatch(digits) and float(digits).is_integer()
    return str(int(float(cell))) if whole else cell


def number_in(cell: str, decimal: str | None = None) -> float | None:
    """The cell's value with that decimal mark (by default, either); None if it is no number."""
    if decimal is None:
        value = number_in(cell, "point")
        return number_in(cell, "comma") if value is None else value
    if _NOT_FINITE.fullmatch(cell):
        return float(cell)
    if not cell.isascii():
        if re.search(r"\d[²³¹¼-¾⁰-⁹⅐-⅞]", cell):
            return None  # 1½ and 10² would fold to 11/2 and 102
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("⁄", "/")
    cell = _FORTRAN_EXPONENT.sub(r"\1e", _GROUPING.sub("", cell))
    parts = [part.strip() for part in cell.removesuffix("%").split("/")]
    if len(parts) > 2 or not all(_SPELLINGS[decimal].fullmatch(part) for part in parts):
        return None
    thousands = "," if decimal == "point" else "."
    value, *below = (float(part.replace(thousands, "").replace(",", ".")) for part in parts)
    divisor = (below[0] if below else 1) * (100 if cell.endswith("%") else 1)
    return value / divisor if divisor else None


def is_number(cell: str) -> bool:
    return number_in(cell) is not None


def parse_weights(
    cells: Sequence[str],
    place: Callable[[int], str],
    decimal: str | None,
    signed: bool | np.ndarray = True,
) -> np.ndarray:
    """Finite numbers, negative only where `signed`. `place` says where the cell at an index is."""
    values = None if decimal == "comma" else _plain_numbers(cells)
    if values is None:
        values = _spelled_numbers(cells, place, decimal)
    if (bad := ~is_weight(values, signed)).any():
        first = int(bad.argmax())
        raise not_a_weight(place(first), cells[first])
    return values


def is_weight(values: np.ndarray, signed: bool | np.ndarray = False) -> np.ndarray:
    return np.isfinite(values) & ((values >= 0) | signed)


def check_summable(weights: np.ndarray) -> None:
    if weights.size and max(weights.max(), -weights.min()) > np.finfo(float).max / 4 / weights.size:
        raise QfwalkError("its weights are too large to add up. Divide them by a common factor.")


def not_a_weight(place: str, value: object) -> QfwalkError:
    if -np.inf < (number_in(str(value)) or 0) < 0:
        return QfwalkError(
            f"{place} holds {quoted(value)}, but a weight, probability or rate must be zero or "
            "more, never negative. Correct it, or, for a signed graph, pass --unweighted."
        )
    return QfwalkError(f"{place} holds {quoted(value)}, which is no finite number. Correct it.")


def _plain_numbers(cells: Sequence[str]) -> np.ndarray | None:
    try:
        return np.fromiter(map(float, cells), float, len(cells))
    except ValueError:
        return None


def _spelled_numbers(
    cells: Sequence[str], place: Callable[[int], str], decimal: str | None
) -> np.ndarray:
    """One decimal mark holds for the whole file, so the clear cells settle the unclear ones."""
    marks = [decimal] if decimal else list(_SPELLINGS)
    values = {cell: [number_in(cell, mark) for mark in marks] for cell in dict.fromkeys(cells)}
    for cell, readings in values.items():
        if all(reading is None for reading in readings):
            raise not_a_weight(place(cells.index(cell)), cell)
    fitting = [k for k in range(len(marks)) if all(v[k] is not None for v in values.values())]
    unclear = [cell for cell, v in values.items() if repr(v[0]) != repr(v[-1])]
    if len(fitting) == 2 and not any("," in cell for cell in unclear):
        unclear = []  # 1.234 with no comma in sight is what it is everywhere else
    if len(fitting) == 2 and unclear:
        raise QfwalkError(
            f"{place(cells.index(unclear[0]))} holds {quoted(unclear[0])}, whose comma may mark "
            "decimals or thousands. Pass --decimal comma or --decimal point."
        )
    if fitting:
        return np.array([values[cell][fitting[0]] for cell in cells], float)
    return _mixed_marks(cells, place, values)


def _mixed_marks(
    cells: Sequence[str], place: Callable[[int], str], values: dict[str, list[float | None]]
) -> np.ndarray:
    """A file typed with both marks is still clear if each cell can be read in only one way."""
    chosen = {}
    for cell, readings in values.items():
        distinct = {reading for reading in readings if reading is not None}
        if len(distinct) > 1 and not _NOT_FINITE.fullmatch(cell):
            raise QfwalkError(
                f"the file mixes decimal points and commas, so {quoted(cell)} at "
                f"{place(cells.index(cell))} is unclear. Use one decimal mark throughout."
            )
        chosen[cell] = distinct.pop()
    return np.array([chosen[cell] for cell in cells], float)


def is_text(cell: str) -> bool:
    return cell not in ZEROS and not is_number(cell)


def counts_up(cells: list[str]) -> bool:
    if len(cells) < 2 or not all(map(is_integer, cells)):
        return False
    return all(int(after) == int(before) + 1 for before, after in pairwise(cells))


def counts_rows(cells: list[str]) -> bool:
    """Whether they count up from 0 or 1, as the row numbers of a table do."""
    numbers = [as_integer(cell) for cell in cells]
    return counts_up(numbers) and numbers[0] in ("0", "1")
