"""Messages are written with flags. Outside the command line they are shown with keywords."""

import re
import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

SWITCHES: set[str] = set()
WORDS: dict[str, set[str]] = {}
"""Every option, with the words that it takes. Declaring an option enters it in these two."""

_on_command_line = ContextVar("on_command_line", default=False)
_HELP = re.compile(r"`qfwalk (?:run )?(\w+) --help`")
_FLAG = re.compile(
    r"`[a-z][^`]*`"  # a command in backticks stays as it is
    r"|(?<![\w'\"/-])(?:--(?P<name>[a-z][a-z-]*[a-z])|-o)\b"
    r"(?: (?P<value>'[^'\n]*'|[\w.,=:+/-]*\w))?"
)
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]?\d+)?")


@contextmanager
def on_command_line() -> Iterator[None]:
    token = _on_command_line.set(True)
    try:
        yield
    finally:
        _on_command_line.reset(token)


def argument(text: str) -> str:
    """A user's own name as a flag's value. For Python, quotes tell it from a word of prose."""
    quoted = shlex.quote(text)
    if quoted != text or text.isdecimal() or _on_command_line.get():
        return quoted
    return f"'{text}'"


def _keyword(match: re.Match[str]) -> str:
    if match[0].startswith("`"):
        return match[0]
    name, value = (match["name"] or "output").replace("-", "_"), match["value"] or ""
    rest = f" {value}" if value else ""
    if name.removeprefix("no_") in SWITCHES and name not in WORDS:
        return f"{name.removeprefix('no_')}=False{rest}"
    if name not in WORDS:
        return match[0]
    if name in SWITCHES:
        return f"{name}=True{rest}"
    if value.startswith("'") or _NUMBER.fullmatch(value) or value.isupper():
        return f"{name}={value}"
    if value in WORDS[name] or re.search("[0-9:=]", value):
        return f'{name}="{value}"'
    return f"`{name}`{rest}"


def for_the_caller(message: str) -> str:
    """In Python, "--engine sparse" becomes engine="sparse"."""
    if _on_command_line.get():
        return message
    return _FLAG.sub(_keyword, _HELP.sub(r"help(qfwalk.\1)", message))
