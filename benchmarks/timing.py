"""What the benchmarks share."""

import os
import subprocess
import sys
import time
from collections.abc import Callable, Iterable


def seconds(action: Callable[[], object], repeats: int = 3) -> float:
    """The best of several runs, since other work on the machine only ever adds time."""
    best = float("inf")
    for _ in range(repeats):
        began = time.perf_counter()
        action()
        best = min(best, time.perf_counter() - began)
    return best


def command(arguments: str, repeats: int = 3) -> tuple[float, float]:
    """The seconds and the peak MiB of a whole `qfwalk` command, start-up included."""
    peaks = []

    def run() -> None:
        words = [sys.executable, "-m", "qfwalk", *arguments.split()]
        child = subprocess.Popen(words, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(child.pid, 0)
        if status:
            raise RuntimeError(f"qfwalk {arguments} failed")
        peaks.append(usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))

    return seconds(run, repeats), min(peaks)


def row(*cells: object) -> None:
    def text(cell: object) -> str:
        if isinstance(cell, float):
            return f"{cell:,.0f}" if cell >= 100 else f"{cell:.3g}"
        return f"{cell:,}" if isinstance(cell, int) else "–" if cell is None else str(cell)

    print("| " + " | ".join(map(text, cells)) + " |", flush=True)


def header(cells: Iterable[str]) -> None:
    cells = list(cells)
    print()
    row(*cells)
    print("|---|" + "--:|" * (len(cells) - 1))
