"""Cytoscape's SIF: a node, a kind of interaction, and further nodes."""

import re
from itertools import islice

from qfwalk.readers.assembly.found import Edges
from qfwalk.readers.formats.neighbour_lists import edges_of_lists
from qfwalk.readers.limits import check_parsed_size
from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.tables.preamble import named_ends
from qfwalk.readers.text.numerals import is_number
from qfwalk.readers.text.rows import HEAD_ROWS, Row, ragged_rows, rows_of
from qfwalk.support.errors import QfwalkError

_INTERACTIONS = {"pp", "pd", "pr", "rc", "cr", "gl", "pm", "mp"}


def looks_like_sif(start: str) -> bool:
    """Whether the second column holds a few words that are never nodes, and the rest are nodes."""
    rows = [row.cells for row in islice(ragged_rows(start), HEAD_ROWS) if len(row.cells) > 1]
    if not rows or min(map(len, rows)) < 3 or named_ends(Row(0, rows[0])):
        return False
    kinds = {cells[1] for cells in rows}
    sources, targets = {cells[0] for cells in rows}, {c for cells in rows for c in cells[2:]}
    if not all(re.match(r"[^\W\d]", kind) for kind in kinds) or kinds & (sources | targets):
        return False
    if {kind.lower() for kind in kinds} <= _INTERACTIONS:
        return True
    few = len(kinds) == 1 or 2 * len(kinds) <= len(rows)
    return few and bool(sources & targets) and not any(map(is_number, targets))


def parse_sif(text: str, options: ReadOptions) -> Edges:
    check_parsed_size(text)
    rows = _sif_rows(text)
    if short := next((row for row in rows if len(row.cells) == 2), None):
        raise QfwalkError(
            f"line {short.line} holds {short.shown}, where SIF has a node, a kind of interaction "
            "and further nodes. Complete the line, or name another format with --format."
        )
    return edges_of_lists(((row.cells[0], row.cells[2:]) for row in rows), options, "a SIF network")


def _sif_rows(text: str) -> list[Row]:
    """Tabs part the cells if there are any, and otherwise spaces. A spreadsheet may use others."""
    spaced = list(rows_of(text, None))
    if re.search(r"\S *\t+ *\S", text):
        tabbed = [row._replace(cells=row.filled) for row in rows_of(text, "\t")]
        kinds = _kinds(tabbed) | _INTERACTIONS
        typed = {row.line: row for row in spaced if row.cells[2:] and row.cells[1] in kinds}
        return [row if row.cells[2:] else typed.get(row.line, row) for row in tabbed]
    other, kinds = list(ragged_rows(text)), _kinds(spaced)
    plain = kinds and (kinds <= _INTERACTIONS or len(kinds) < len(_kinds(other)))
    return spaced if plain and all(len(row.cells) != 2 for row in spaced) else other


def _kinds(rows: list[Row]) -> set[str]:
    return {row.cells[1] for row in rows if row.cells[1:]}
