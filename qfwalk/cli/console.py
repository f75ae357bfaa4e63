"""The terminal as it really is: narrow, in a legacy encoding, closed, full, or interrupted."""

import os
import shutil
import signal
import socket
import sys
import threading
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from typing import TextIO

from qfwalk.output.pages.sections import Section
from qfwalk.output.pages.terminal import as_text
from qfwalk.output.values import printable
from qfwalk.support.errors import QfwalkError

INTERRUPTED = "Interrupted. Every file is either whole or as it was."

_WIDEST = 110
_GRACE_SECONDS = 1.2
_SIGNS = {"−": "-", "–": "-", "─": "-", "≤": "<=", "≥": ">=", "≈": "~", "→": "->", "√": "sqrt "}
_SIGNS |= {"‖": "||", "⟩": ">", "⟨": "<", "·": "*", "×": "x", "…": "...", "†": "^+", "∘": "o"}


def _in_ascii(character: str) -> str:
    name = unicodedata.name(character, "").split()
    if character in _SIGNS:
        return _SIGNS[character]
    if name[:1] == ["GREEK"] and len(name) == 4:
        letter = name[-1].lower().replace("lamda", "lambda")
        return letter.capitalize() if character.isupper() else letter
    form = unicodedata.decomposition(character).partition(" ")[0]
    simple = unicodedata.normalize("NFKC", character).replace("⁄", "/").replace("−", "-")
    if form in ("<super>", "<sub>", "<fraction>") and simple.isascii():
        return {"<super>": "^", "<sub>": "_", "<fraction>": ""}[form] + simple
    return character.encode("ascii", "backslashreplace").decode()


def spelt(text: str, stream: TextIO | None) -> str:
    """The text with whatever the stream cannot encode spelt out, as pi for π."""
    encoding = getattr(stream, "encoding", None) or "utf-8"
    if text.isascii():
        return text
    return "".join(c if c.encode(encoding, "ignore") else _in_ascii(c) for c in text)


def say(text: object) -> None:
    """A line on standard error. If nobody can hear it, the work goes on."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(spelt(printable(str(text)), sys.stderr), file=sys.stderr)


def laid_out(sections: Sequence[Section]) -> str:
    width = min(shutil.get_terminal_size((100, 24)).columns, _WIDEST)
    colour = sys.stdout is not None and sys.stdout.isatty()
    return as_text(sections, width, colour, partial(spelt, stream=sys.stdout))


def answer(text: str) -> int:
    """Print to standard output, and return the exit status."""
    cure = "Any file that was asked for is written."
    if sys.stdout is None:
        raise QfwalkError(f"Standard output is closed, so the answer cannot be printed. {cure}")
    try:
        print(spelt(text, sys.stdout), flush=True)
    except OSError as error:
        # Python flushes again as it exits, and would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 1  # the reader, such as `head`, has seen enough
        raise QfwalkError(
            f"Cannot print the answer: {error.strerror}. Send standard output elsewhere. {cure}"
        ) from None
    return 0


@contextmanager
def prompt_interrupts() -> Iterator[None]:
    """End the process soon after Ctrl-C, even inside a compiled routine that does not look up."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    heard, told = socket.socketpair()
    told.setblocking(False)
    unwound = threading.Event()

    def watch() -> None:
        with heard:
            while signals := heard.recv(16):
                if signal.SIGINT in signals and not unwound.wait(_GRACE_SECONDS):
                    say(INTERRUPTED)
                    os._exit(1)

    before = signal.set_wakeup_fd(told.fileno())
    threading.Thread(target=watch, daemon=True).start()
    try:
        yield
    finally:
        unwound.set()
        signal.set_wakeup_fd(before)
        told.close()
