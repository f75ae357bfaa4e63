"""A list of values, for `distinctness`."""

import os
import re
from collections.abc import Hashable, Iterable, Sequence
from decimal import Decimal, InvalidOperation
from typing import Any

import numpy as np

from qfwalk.readers.arrays import as_table, opened_numbers
from qfwalk.readers.messages import listed, quoted
from qfwalk.readers.text.numerals import counts_rows, is_number, number_in
from qfwalk.readers.text.rows import Row, Table, lines_of, rows_of
from qfwalk.support.errors import QfwalkError, did_you_mean, warn

_UNUSED_SEPARATOR = "\x1f"


def read_values(source: Any, column: str | None = None) -> list[int]:
    """Each value as a small code. In a file of numbers alone, 1 and 1.0 are the same value.

    `column` is the name of a table's column, or its number from 1.
    """
    values: Sequence[Any]
    if isinstance(source, str | os.PathLike):
        with opened_numbers(source) as opened:
            values = _numbers_or_text(_value_cells(opened, column))
    elif column is not None:
        raise QfwalkError("--column chooses a column of a file. Give a file, or drop --column.")
    else:
        values = list(source) if isinstance(source, Iterable) else []
    if len(values) < 2:
        raise QfwalkError("distinctness needs two values or more. Give a file with one a line.")
    if not all(isinstance(value, Hashable) for value in values):
        raise QfwalkError("These values cannot be told apart by hashing. Give numbers or strings.")
    return _codes(values)


def _codes(values: Sequence[Any]) -> list[int]:
    codes: dict[Any, int] = {}
    return [codes.setdefault(value, len(codes)) for value in values]


def _value_cells(opened: str | Table | np.ndarray, column: str | None) -> list[str]:
    table = as_table(opened)
    rows = list(table.rows())
    if isinstance(opened, str):
        if hashed := re.search(r"^#[^\s#].*", opened, re.MULTILINE):
            warn(f"{quoted(hashed[0])} is read as a comment. Put such a value in double quotes.")
        if column is None and (cells := _running_values(rows)):
            return cells
        if column is None and not table.is_matrix and _one_value_a_line(table, rows):
            rows = list(rows_of(table.text, _UNUSED_SEPARATOR))
    if len(rows) == 1 and column is None:
        return rows[0].filled
    return _column(rows, column) if rows else []


def _running_values(rows: list[Row]) -> list[str]:
    """Numbers that run on from line to line, or fill one line below a title. Otherwise none."""
    titled = len(rows) == 2 and len(rows[0].filled) == 1 and _is_word(rows[0], 0)
    lines = [row.filled for row in rows[titled:]]
    widths = [len(cells) for cells in lines]
    wrapped = len(set(widths[:-1])) == 1 and widths[-1] < widths[0]
    if not (titled or wrapped) or widths[0] < 3 or counts_rows([cells[0] for cells in lines]):
        return []
    if all(is_number(" ".join(cells)) for cells in lines):  # 1 234 567 is one number
        return []
    values = [cell for cells in lines for cell in cells]
    return values if all(map(is_number, values)) else []


def _one_value_a_line(table: Table, rows: list[Row]) -> bool:
    """Whether what parts the cells belongs to the values, as in 2,5 or 12:30 or Ann Lee."""
    if len(rows) < 2 or table.separator not in (None, ",", ":"):
        return False
    if any(
        counts_rows([row.cells[0] for row in body if row.cells[1:]]) for body in (rows, rows[1:])
    ):
        return len({len(row.cells) for row in rows[1:]}) > 1
    if table.separator == ",":
        lines = [row.cells[0].strip() for row in lines_of(table.text)]
        return all(map(is_number, lines[1:])) and (is_number(lines[0]) or "," not in lines[0])
    numbers = all(is_number(cell) for row in rows[1:] for cell in row.cells)
    grouped = all(is_number(" ".join(row.cells)) for row in rows[1:])
    header, width = rows[0], len(rows[0].cells)
    headed = all(len(row.cells) == width > 1 for row in rows) and any(
        _is_word(header, k) and all(is_number(row.cell(k)) for row in rows[1:])
        for k in range(width)
    )
    return table.separator == ":" or grouped or not (numbers or headed)


def _column(rows: list[Row], column: str | None) -> list[str]:
    while rows[1:] and len(rows[0].filled) == 1 < len(rows[1].filled) and _is_word(rows[1], 1):
        rows = rows[1:]  # a title
    first, rest = rows[0], rows[1:]
    width = max(len(row.cells) for row in rows)
    names = [""] * (width - len(first.cells) == 1) + first.cells  # R does not name its row names
    folded = [name.casefold() for name in names]
    numbers = [k for k in range(width) if all(is_number(row.cell(k)) for row in rest)]
    headed = not names[0] or any(_is_word(Row(0, names), k) for k in numbers)
    if column is not None and column.casefold() in folded and (headed or not column.isdecimal()):
        chosen, headed = folded.index(column.casefold()), True
    elif column is not None and column in map(str, range(1, width + 1)):
        chosen = int(column) - 1
    else:
        used = [k for k in range(width) if any(row.cell(k) for row in rows)]
        if headed and len(used) > 1:
            used = [k for k in used if not counts_rows([row.cell(k) for row in rest])]
        elif len(used) == 2 < len(rest) and counts_rows([row.cell(0) for row in rows]):
            used = used[1:]  # as pandas prints a series
        if column is not None or len(used) != 1:
            hint = did_you_mean(column, names) if column else ""
            raise QfwalkError(
                f"it has the columns {listed(names)}{f', and no {column!r}' if column else ''}."
                f"{hint} Choose one with --column, by its name or its number from 1."
            )
        chosen = used[0]
    if headed and column is None and width == 1:
        warn(
            f"Line {first.line}, {first.shown}, is read as a header. Positions count from the next."
        )
    body = rest if headed else rows
    if gap := next((row for row in body if not row.cell(chosen)), None):
        raise QfwalkError(f"line {gap.line} has no value. Fill it in, or remove the line.")
    return [row.cells[chosen] for row in body]


def _is_word(row: Row, column: int) -> bool:
    return bool(row.cell(column)) and not is_number(row.cell(column))


def _numbers_or_text(cells: list[str]) -> Sequence[Any]:
    """One decimal mark holds for the whole list. Where either fits, it must not matter."""
    readings = [[_exact(cell, mark) for cell in cells] for mark in ("point", "comma")]
    fitting = [values for values in readings if None not in values]
    if len(fitting) == 2 and "," in "".join(cells) and _codes(fitting[0]) != _codes(fitting[1]):
        raise QfwalkError("its commas may mark decimals or thousands. Write the numbers without.")
    if fitting:
        return fitting[0]
    either = [point if point is not None else comma for point, comma in zip(*readings, strict=True)]
    return cells if None in either else either


def _exact(cell: str, mark: str) -> Decimal | None:
    """Long numbers that differ only in their last digits stay apart, as floats would not."""
    if (value := number_in(cell, mark)) is None:
        return None
    digits = cell.replace(",", "") if mark == "point" else cell.replace(".", "").replace(",", ".")
    try:
        number = Decimal(digits.replace(" ", ""))
    except InvalidOperation:
        number = Decimal(repr(value))
    return number if number.is_finite() else None
