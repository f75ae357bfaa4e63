"""The rows of a sweep, as a CSV file that a spreadsheet can open safely."""

import csv
import io
import json
from pathlib import Path
from typing import Any

from qfwalk.readers import read_text
from qfwalk.support.errors import QfwalkError
from qfwalk.support.files import write_atomically

Row = dict[str, str]


def cell_of(value: Any) -> str:
    """A spreadsheet runs text that starts like a formula, unless an apostrophe comes first."""
    if isinstance(value, str):
        return "'" + value if value.lstrip(" ")[:1] in tuple("=+-@\t\r'") else value
    return "" if value is None else json.dumps(value, default=str)


def cells_of(prefix: str, value: Any) -> Row:
    if not isinstance(value, dict):
        return {prefix: cell_of(value)}
    return {
        k: v for key, item in value.items() for k, v in cells_of(f"{prefix}.{key}", item).items()
    }


def read_rows(path: Path) -> dict[str, Row]:
    if not path.exists() or (path.is_file() and not path.stat().st_size):
        return {}
    reader = csv.DictReader(io.StringIO(read_text(path)))
    if not {"point", "status"} <= set(reader.fieldnames or ()):
        raise QfwalkError(f"{path} exists and is not the output of a sweep. Give another -o.")
    return {row["point"]: {key: cell for key, cell in row.items() if cell} for row in reader}


def write_rows(path: Path, rows: list[Row], leading: list[str]) -> None:
    first, last = [*leading, "status"], ["message", "point"]
    middle = sorted({key for row in rows for key in row} - {*first, *last})
    buffer = io.StringIO()
    writer = csv.DictWriter(buffer, first + middle + last, lineterminator="\n")
    writer.writeheader()
    writer.writerows(rows)
    write_atomically(path, buffer.getvalue())
