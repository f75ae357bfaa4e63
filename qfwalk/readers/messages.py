"""Wording that the readers share."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from itertools import islice

from qfwalk.support.errors import QfwalkError

_LONGEST_QUOTE = 60
_LONGEST_LIST = 12


@contextmanager
def naming(source: str) -> Iterator[None]:
    """Put the source's name before any refusal, so readers need name only the place in it."""
    try:
        yield
    except QfwalkError as error:
        raise QfwalkError(f"Cannot read {source}: {error}") from None


@contextmanager
def unless_damaged(what: str) -> Iterator[None]:
    """For libraries, which raise all sorts of errors on a damaged file."""
    try:
        yield
    except QfwalkError:
        raise
    except Exception as error:
        reason = " ".join(str(error).split())[:200]
        raise QfwalkError(f"it is not a sound {what} ({reason}). Save or fetch it again.") from None


def chosen_part(names: list[str], part: str | None, what: str) -> str:
    """The one of several things in a file that --part names, or the only one."""
    if part in names or (part is None and len(names) == 1):
        return part or names[0]
    if not names:
        raise QfwalkError(f"it holds no {what}. Give a file that holds one.")
    raise QfwalkError(
        f"it holds {len(names)} {what}{'' if part is None else f', but not {part!r}'}. "
        f"Choose with --part one of {listed(names)}."
    )


def listed(names: Iterable[object]) -> str:
    first = list(islice(names, _LONGEST_LIST + 1))
    return ", ".join(map(quoted, first[:_LONGEST_LIST])) + ", …" * (len(first) > _LONGEST_LIST)


def quoted(value: object) -> str:
    text = str(value)
    return repr(text if len(text) <= _LONGEST_QUOTE else text[:_LONGEST_QUOTE] + "…")


def counted(count: int, noun: str) -> str:
    """In full at any size, since a refusal may set two counts side by side."""
    return f"{count} {noun}{'' if count == 1 else 's'}"


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1
