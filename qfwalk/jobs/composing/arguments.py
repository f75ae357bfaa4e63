"""What the public blocks are given, checked."""

import operator
import re
from numbers import Real
from typing import Any, TypeVar

from qfwalk.blocks.composed import USER
from qfwalk.support.errors import QfwalkError

T = TypeVar("T")


def whole_number(value: Any, what: str, least: int | None = 0) -> int:
    """Accepts 1e6 and numpy's integers, but not True."""
    try:
        exact = isinstance(value, float) and value.is_integer()
        number = int(value) if exact else operator.index(value)
    except TypeError:
        number = None
    if number is None or isinstance(value, bool) or (least is not None and number < least):
        bound = "" if least is None else f", {least} or more"
        raise QfwalkError(f"{what} cannot be {value!r}. Give a whole number{bound}.")
    return number


def own_name(name: object) -> str:
    if not isinstance(name, str) or not re.fullmatch(r"[A-Za-z0-9_]+", name):
        raise QfwalkError(
            f"The name {name!r} cannot stand in OpenQASM. Use only A to Z, digits and underscores."
        )
    return USER + name


def expected(value: object, kind: type[T], what: str, cure: str) -> T:
    if not isinstance(value, kind):
        raise QfwalkError(f"{what} must be a {kind.__name__}, not {type(value).__name__}. {cure}")
    return value


def fraction(value: object, what: str) -> float:
    if not isinstance(value, Real) or not 0 < float(value) < 1:
        raise QfwalkError(f"{what} cannot be {value!r}. Give a number between 0 and 1.")
    return float(value)
