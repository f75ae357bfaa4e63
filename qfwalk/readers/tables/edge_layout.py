"""Where an edge list starts, and which of its columns are source, target and weight."""

import re
from dataclasses import dataclass

from qfwalk.readers.assembly.attributes import choose_weight
from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.tables.counts import holds_counts
from qfwalk.readers.tables.preamble import (
    bare,
    check_titles,
    find_named_header,
    named_ends,
    split_preamble,
    warn_unless_directed,
)
from qfwalk.readers.tables.row_names import has_row_names
from qfwalk.readers.text.numerals import counts_rows, is_integer, is_number
from qfwalk.readers.text.rows import Row, Table
from qfwalk.support.errors import QfwalkError, warn

_NO_WEIGHT = re.compile(r"time|date|year|(^|[ _])(id|key|label|name|index|type)$", re.IGNORECASE)
_WEIGHT_NAMES = ("weight", "weights", "w", "probability", "prob", "p", "rate")
_ARROWS = {"->", "--", "-", "→", "-->", ":"}


@dataclass(frozen=True)
class EdgeLayout:
    first: Row
    width: int
    source: int
    target: int
    weight: int | None
    header: Row | None
    title: list[Row]
    """The rows of prose above the header or the first edge."""
    counts: list[Row]
    """The rows of whole numbers there."""


def find_edge_layout(table: Table, options: ReadOptions) -> EdgeLayout:
    header = find_named_header(table, options)
    if header is None:
        header, body = split_preamble(table.head, options)
    else:
        body = [row for row in table.head if row.line > header.line]
    if not body or (not header and options.header is None and _is_lone_header(body)):
        raise QfwalkError("it has a header but no edges. Export the data again.")
    if not header:
        _check_not_ragged(body, options)
    above = [row for row in table.head if row.line < (header or body[0]).line]
    counts = [row for row in above if holds_counts(row)]
    title = [row for row in above if not holds_counts(row)]
    check_titles(title, body, options)
    width = max(len(row.cells) for row in body)
    names = list(header.cells) if header else []
    if header and options.header == "yes" and holds_counts(header) and header.cells[0]:
        counts, names = [*counts, header], []
    named = named_ends(Row(0, names))
    row_names = not (named and len(names) >= width) and has_row_names(
        names, body, table.text, options
    )
    if row_names and len(names) == width - 1:
        names.insert(0, "")
    for row in body if names else ():
        if any(row.cells[max(len(names), 3) :]):
            raise too_many_cells(row)
    width = max(width, len(names))
    used = [k for k in range(width) if any(row.cell(k) for row in body)]
    used = [k for k in used if k or not (row_names or names[:1] == [""])]
    if used[2:]:
        used = used[:1] + [k for k in used[1:] if any(row.cell(k) not in _ARROWS for row in body)]
    ends = named_ends(Row(0, names)) or tuple(used[:2])
    if len(ends) < 2:
        raise QfwalkError(
            f"line {body[0].line} holds only {body[0].shown}, but an edge "
            "needs a source and a target. Give two columns, or name the format with --format."
        )
    if header and not named and {"source", "target"} & set(map(bare, names)):
        _check_half_named(names, ends, header)
    if _says_directed(body):
        warn_unless_directed(options)
    counters = [
        k for k, name in enumerate(names) if not name and counts_rows([r.cell(k) for r in body])
    ]
    others = [k for k in used if k not in (*ends, *counters)]
    if not names and others and options.format is None:
        _check_third_column(body, (ends[0], ends[1], others[0]), options)
    weight = _weight_column(names, others, body, options)
    if (
        weight is not None
        and options.read_as is None
        and "rate" in Row(0, names).cell(weight).lower()
    ):
        warn(
            "The weights are called rates, but are read as those of a graph. Pass --read-as rate "
            "for a continuous-time chain, or --read-as graph to confirm."
        )
    return EdgeLayout(body[0], width, ends[0], ends[1], weight, header, title, counts)


def _is_lone_header(body: list[Row]) -> bool:
    """What R and pandas write for a table with no rows."""
    first = body[0]
    words = len(first.filled) > 1 and not any(map(is_number, first.filled))
    return len(body) == 1 and words and (not first.cells[0] or first.filled[:2] == ["V1", "V2"])


def _check_not_ragged(body: list[Row], options: ReadOptions) -> None:
    widths = {len(row.cells) for row in body}
    one_line_a_node = len({row.cells[0] for row in body}) == len(body) > 1
    numbered = all(is_integer(cell) for row in body for cell in row.cells)
    doubtful = len(widths) > 1 and one_line_a_node and numbered and options.format is None
    if len(widths - {1}) > 2:
        raise QfwalkError(
            "its lines differ in length, as in an adjacency list or prose. Pass --format adjlist, "
            "or give one edge a line and put labels that hold the separator in double quotes."
        )
    if doubtful and max(widths) > 2 and options.header is None:
        raise QfwalkError(
            "its lines differ in length. Pass --format adjlist if each lists the neighbours of a "
            "node, or --format edges if only some edges have a weight."
        )


def _check_third_column(
    body: list[Row], columns: tuple[int, int, int], options: ReadOptions
) -> None:
    """With no header it is the weight, unless it looks like nodes."""
    firsts, seconds, thirds = ({row.cell(k) for row in body} - {""} for k in columns)
    if not any(map(is_number, thirds)) and not options.unweighted and options.weight is None:
        raise QfwalkError(
            f"line {body[0].line} holds {body[0].shown}, with words where weights belong. Pass "
            "--unweighted to ignore them, --format adjlist if they are further neighbours, or "
            "--format sif if the second column is a kind of interaction."
        )
    between = all(map(is_integer, firsts | thirds)) and not any(map(is_number, seconds))
    if between and firsts & thirds and 2 * len(seconds) <= max(len(body), 8):
        raise QfwalkError(
            f"line {body[0].line} holds {body[0].shown}, a word between two numbers. Pass "
            "--format sif if the numbers are the nodes, or --format edges if the last is a weight."
        )


def too_many_cells(row: Row) -> QfwalkError:
    return QfwalkError(
        f"line {row.line} has {len(row.cells)} cells, more than the lines above it. Give each "
        "line the same columns, and put a cell that holds the separator in double quotes."
    )


def _check_half_named(names: list[str], ends: tuple[int, ...], header: Row) -> None:
    if any(bare(names[end]) in _WEIGHT_NAMES for end in ends if end < len(names)):
        raise QfwalkError(
            f"the header on line {header.line} names only one end of an edge. "
            "Give both a source and a target column."
        )


def _says_directed(body: list[Row]) -> bool:
    return all({"Directed", "directed", "->", "-->", "→"} & set(row.cells[1:]) for row in body)


def _weight_column(
    names: list[str], others: list[int], body: list[Row], options: ReadOptions
) -> int | None:
    numeric = {k for k in others if any(is_number(row.cell(k)) for row in body)}
    columns = {Row(0, names).cell(k) or str(k + 1): k for k in others}
    usual = list(_WEIGHT_NAMES)
    usual += [name.casefold() for name in columns if re.match(r"(edge.)?weight\b", name, re.I)]
    named = {name: k for k, name in enumerate(names) if name.casefold() in _WEIGHT_NAMES[:2]}
    if names:
        # As without a header, a lone third column is the weight, unless it is plainly not one.
        lone = [name for name, k in columns.items() if k in numeric and len(others) == 1]
        usual += [name.casefold() for name in lone if not _NO_WEIGHT.search(name)]
    elif others:
        usual = [str(others[0] + 1)]
    columns |= named
    unused = [name for name, k in columns.items() if k in numeric]
    chosen = choose_weight(columns, unused, options, usual)
    return None if chosen is None else columns[chosen]
