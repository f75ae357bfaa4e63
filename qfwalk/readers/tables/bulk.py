"""The fast way through a regular body of text.

Each function answers None at anything irregular. The caller then goes row by row, which is slower
but handles more and can name the line at fault.
"""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import Any

import numpy as np

from qfwalk.readers.assembly.numbering import number_names
from qfwalk.readers.text.rows import COMMENT_MARKS
from qfwalk.support.progress import progress

_BLOCK_CHARACTERS = 2**18
_SHORT_NAME_BYTES = 40
_REMARK = re.compile(r"^[#%](?:[ \t].*)?$", re.MULTILINE)


def load_columns(
    text: str, offset: int, separator: str | None, kinds: str
) -> tuple[list[np.ndarray], list[str]] | None:
    """Columns, one for each letter of `kinds`, and the names that the `s` or `n` columns index.

    The kinds are `i` integer, `f` float, `s` short ASCII name, `n` any name and `-` ignored.
    """
    if "s" in kinds and not text.isascii():
        return None
    names: dict[str, int] = defaultdict(count().__next__)
    types = {"i": "i8", "f": "f8", "s": f"S{_SHORT_NAME_BYTES}", "n": "i4", "-": "U1"}
    dtype = np.dtype([(f"c{column}", types[kind]) for column, kind in enumerate(kinds)])
    converters: Any = {k: names.__getitem__ for k, kind in enumerate(kinds) if kind == "n"}
    parts = []
    with progress("Reading", len(text) - offset) as advance:
        for block in _blocks(text, offset):
            advance(len(block))
            if "#" in block or "%" in block:
                block = _REMARK.sub("", block)
            if not block.strip():
                continue
            if kinds.strip("if") and _needs_care(block):
                return None
            if "i" in kinds and _has_padded_integer(block):
                return None
            try:
                part = np.loadtxt(
                    block.split("\n"),
                    dtype,
                    comments=None,
                    delimiter=separator,
                    converters=converters or None,
                    quotechar='"',
                    ndmin=1,
                )
                fields = [part[name] for name in dtype.names or ()]
                parts.append(list(map(_narrowed, fields)) if "s" in kinds else fields)
            except ValueError:
                return None
    if not parts:
        return None
    columns = [np.concatenate(pieces) for pieces in zip(*parts, strict=True)]
    del parts
    if not (short := [k for k, kind in enumerate(kinds) if kind == "s"]):
        return columns, list(names)
    if (numbered := number_names(np.column_stack([columns[k] for k in short]))) is None:
        return None
    for k, codes in zip(short, numbered[1].T, strict=True):
        columns[k] = codes
    return columns, numbered[0]


def _narrowed(column: np.ndarray) -> np.ndarray:
    """A copy, which frees the wide rows. Names take as few 8-byte words as hold them."""
    if column.dtype.kind != "S":
        return column.copy()
    longest = int(np.char.str_len(column).max())
    if longest == _SHORT_NAME_BYTES:
        raise ValueError("a name may have been cut short")
    return column.astype(f"S{max(-(-longest // 8), 1) * 8}")


def _blocks(text: str, offset: int) -> Iterator[str]:
    while offset < len(text):
        end = text.find("\n", offset + _BLOCK_CHARACTERS) + 1 or len(text)
        yield text[offset:end]
        offset = end


def _needs_care(block: str) -> bool:
    """Columns of text would swallow comments, and quotes that span lines or follow a space."""
    if '"' in block:
        pieces = block.split('"')
        if len(pieces) % 2 == 0 or "\n" in "".join(pieces[1::2]):
            return True
        if re.search(r'[,;|\t] +"', block):
            return True
    return any(mark[0] in block and mark in block for mark in COMMENT_MARKS)


def _has_padded_integer(block: str) -> bool:
    """Whether a cell such as 007 or +7 occurs, which as a label is not the same as 7."""
    codes = np.frombuffer(f"\n{block}\n".encode(), np.uint8)
    digit = (codes - ord("0")) < 10
    starts_cell = ~digit[:-2] & (codes[:-2] != ord("."))
    for position in np.flatnonzero(starts_cell & (codes[1:-1] == ord("0")) & digit[2:]):
        if codes[position - 1] | 32 != ord("e"):  # the 05 of 1e-05 is no cell
            return True
    return "+" in block and block.count("+") != block.count("e+") + block.count("E+")
