"""The parts of a page. Whatever form it is written in, all their content is text."""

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


def is_numeric(table: Table, column: int) -> bool:
    """A list of names and values is aligned as numbers only if they are all counts."""
    kind = int | float | None if table.header else int
    return all(isinstance(row[column], kind) for row in table.rows)
