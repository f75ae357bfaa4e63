"""The parts of a page. Whatever form it is written in, all their content is text."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Table:
    title: str
    header: Sequence[str]
    rows: Sequence[Sequence[Any]]


@dataclass(frozen=True)
class Paragraph:
    text: str


@dataclass(frozen=True)
class Listing:
    title: str
    text: str


@dataclass(frozen=True)
class Picture:
    title: str
    png: bytes
    file: str
    """The name under which formats that cannot embed it expect to find it."""


Section = Table | Paragraph | Listing | Picture


_NUMERAL = re.compile(r"-?[\d,]+(\.\d+)?(e-?\d+)?")


def is_numeric(table: Table, column: int) -> bool:
    """Whether a column is aligned to the right, as numbers are.

    A list of names and values is so only if they are all counts. Under a header, numbers may be
    text, and have single words among them; but a first column of such text holds labels.
    """
    cells = [row[column] for row in table.rows]
    if not table.header:
        return all(isinstance(cell, int) for cell in cells)
    words = [cell for cell in cells if not isinstance(cell, int | float | None)]
    if not words:
        return True
    if column == 0 or any(" " in str(word) for word in words):
        return False
    return len(words) < len(cells) or any(_NUMERAL.fullmatch(str(word)) for word in words)
