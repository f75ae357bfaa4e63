"""A page as Markdown."""

import html
import re
from collections.abc import Sequence
from typing import Any

from qfwalk.output.pages.sections import Listing, Paragraph, Picture, Section, is_numeric
from qfwalk.output.values import show


def _markdown(value: Any) -> str:
    return re.sub(r"([\\`*_\[\]|$~#])", r"\\\1", html.escape(show(value), quote=False))


def markdown_page(title: str, sections: Sequence[Section]) -> str:
    parts = [f"# {_markdown(title)}"]
    for section in sections:
        if isinstance(section, Paragraph):
            parts.append(_markdown(section.text))
            continue
        parts.append(f"## {_markdown(section.title)}")
        if isinstance(section, Listing):
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", section.text))])
            parts.append(f"{fence}toml\n{section.text.rstrip()}\n{fence}")
        elif isinstance(section, Picture):
            parts.append(f"![{_markdown(section.title)}]({section.file})")
        else:
            header = section.header or [""] * len(section.rows[0])
            rule = ["--:" if is_numeric(section, k) else "---" for k in range(len(header))]
            rows = [map(_markdown, header), rule, *(map(_markdown, row) for row in section.rows)]
            parts.append("\n".join(f"| {' | '.join(row)} |" for row in rows))
    return "\n\n".join(parts) + "\n"
