"""Refuse what will not fit, before it is allocated."""

import math
from pathlib import Path

import psutil

from qfwalk.support.errors import QfwalkError

_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
_ALWAYS_FITS = 2**24


def available_bytes() -> int:
    limits = [int(psutil.virtual_memory().available)]
    for name in _CONTAINER_LIMITS:
        try:
            limits.append(int(Path(name).read_text()))
        except (OSError, ValueError):
            continue
    return min(limits)


def format_bytes(count: float) -> str:
    if count >= 2**60:
        return f"2^{math.log2(count):.0f} bytes"
    power = int(math.log2(max(count, 1))) // 10
    return f"{count / 1024**power:.4g} {('bytes', 'KiB', 'MiB', 'GiB', 'TiB', 'PiB')[power]}"


def require_memory(needed: float, what: str, cure: str) -> None:
    if needed > _ALWAYS_FITS and needed > (free := available_bytes()):
        raise QfwalkError(
            f"{what} needs {format_bytes(needed)} of memory, and {format_bytes(free)} is free. "
            + cure
        )
