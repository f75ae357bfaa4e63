"""Whether the first column of an edge list only names its rows, as R and pandas write them."""

import re
from itertools import pairwise

from qfwalk.readers.reading import ReadOptions
from qfwalk.readers.text.numerals import as_integer, counts_rows, is_integer, is_number
from qfwalk.readers.text.rows import Row
from qfwalk.support.errors import QfwalkError, warn

_INDEX_NAME = re.compile(r"|unnamed: ?\d+|index|row([ _.]?(id|names?))?|(edge|link)[ _.]?(id|no)?")
_COUNTER_NAME = re.compile(r"id|idx|x|n[or]?\.?|#|\.\.\.1")


def has_row_names(names: list[str], body: list[Row], text: str, options: ReadOptions) -> bool:
    """`names` is the header, which is empty if there is none and may lack a cell for the column."""
    if options.row_names is not None:
        return options.row_names == "yes"
    width = max(len(row.cells) for row in body)
    side = [row.cells[0] for row in body]
    if width < 3 or not all(side) or len(set(side)) < len(side):
        return bool(names) and not names[0]
    corner = names[0].casefold() if len(names) == width else None
    unnamed = len(names) == width - 1
    if corner is not None and _INDEX_NAME.fullmatch(corner):
        return True
    if _is_marked_as_name(body[0], text, unnamed):
        return True
    numbered = all(map(is_integer, side))
    if unnamed and numbered and width > 3:
        return True
    if not (counts_rows(side) or (unnamed and numbered)) or not _could_be_ends(body):
        return False
    if not any(is_number(row.cell(2)) for row in body):
        return True
    return _by_shape(body, unnamed) if corner is None else _below_header(names, body)


def _below_header(names: list[str], body: list[Row]) -> bool:
    corner, second, third = (name.casefold() for name in names[:3])
    if not _COUNTER_NAME.fullmatch(corner) or (corner, second) == ("x", "y"):
        return _by_shape(body, unnamed=False)
    if second[:-1] == third[:-1] or not _is_weighted_tree(body):  # as in u, v or node1, node2
        return True
    return _with_warning(False)


def _by_shape(body: list[Row], unnamed: bool) -> bool:
    """Both the first two columns and the next two could be the edges."""
    tree, counts = _is_weighted_tree(body), counts_rows([row.cells[0] for row in body])
    path = tree and counts and _runs_along_path(body)
    # In 0 1 2, 1 2 3, 2 3 4 the last two columns are a path as well.
    path = path and any(row.cell(2) != after.cell(1) for row, after in pairwise(body))
    if unnamed and counts:
        return _with_warning(not path) if tree else True
    if unnamed:
        return _with_warning(not tree)
    if tree:
        return False if path else _with_warning(False)
    raise QfwalkError(
        f"its first column counts {body[0].cells[0]}, {body[1].cells[0]}, …, so it may number the "
        "rows and not be the source of each edge. Pass --row-names yes if it does, or "
        "--row-names no."
    )


def _with_warning(row_names: bool) -> bool:
    warn(
        "The first column may number the rows or give the source of each edge, and is read as "
        f"{'row numbers' if row_names else 'the sources'}. Pass --row-names yes if it numbers "
        "them, or --row-names no."
    )
    return row_names


def _is_weighted_tree(body: list[Row]) -> bool:
    """Each node leads to one other, as in a list of parents, a path or a cycle.

    Row numbers beside the true sources seldom do: they make loops, repeats or strangers.
    """
    ends = [(as_integer(row.cells[0]), as_integer(row.cell(1))) for row in body]
    pairs = {frozenset(pair) for pair in ends if pair[0] != pair[1]}
    roots = {target for _, target in ends} - {source for source, _ in ends}
    weighted = all(as_integer(row.cell(2)) != "0" for row in body)
    return weighted and len(pairs) == len(body) and len(roots) <= 1


def _runs_along_path(body: list[Row]) -> bool:
    """Whether each target is the next node, or each the one before. A cycle's end may differ."""
    sources, targets = ([as_integer(row.cell(k)) for row in body] for k in (0, 1))
    return targets[:-1] == sources[1:] or targets[1:] == sources[:-1]


def _is_marked_as_name(row: Row, text: str, unnamed: bool) -> bool:
    """R quotes its row numbers, though no other numbers, and data.table ends them with a colon."""
    if unnamed and re.fullmatch(r"\d+:", row.cells[0]):
        return True
    quoted = re.compile(r'"\d+"(\W\d)?').match(text, row.offset)
    return quoted is not None and (unnamed or quoted[1] is not None)


def _could_be_ends(body: list[Row]) -> bool:
    """Whether the second and third columns could be source and target, with no weight."""
    pairs = [(as_integer(row.cell(1)), as_integer(row.cell(2))) for row in body]
    if any(not cell or (is_number(cell) and not is_integer(cell)) for p in pairs for cell in p):
        return False
    seconds, thirds = map(set, zip(*pairs, strict=True))
    if not any(map(is_number, seconds | thirds)):
        return True
    loops = sum(source == target for source, target in pairs)
    return len(body) > 2 and len(thirds) > 1 and bool(seconds & thirds) and 3 * loops < len(pairs)
