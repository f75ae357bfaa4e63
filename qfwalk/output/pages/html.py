"""A page as HTML, for a notebook or as a file."""

import base64
import html
from collections.abc import Sequence
from typing import Any

from qfwalk.output.pages.sections import Listing, Paragraph, Picture, Section, is_numeric
from qfwalk.output.values import show


def as_html(sections: Sequence[Section]) -> str:
    def cell(tag: str, value: Any, right: bool) -> str:
        side = "right" if right else "left"
        return f'<{tag} style="text-align:{side}">{html.escape(show(value))}</{tag}>'

    parts = []
    for section in sections:
        if isinstance(section, Paragraph):
            parts.append(f"<p>{html.escape(show(section.text))}</p>")
            continue
        title = html.escape(show(section.title))
        parts.append(f"<h3>{title}</h3>")
        if isinstance(section, Listing):
            parts.append(f"<pre>{html.escape(section.text)}</pre>")
        elif isinstance(section, Picture):
            data = base64.b64encode(section.png).decode()
            parts.append(f'<img alt="{title}" src="data:image/png;base64,{data}">')
        else:
            rows = [("th", section.header), *(("td", row) for row in section.rows)]
            lines = (
                "".join(cell(tag, value, is_numeric(section, k)) for k, value in enumerate(row))
                for tag, row in rows
                if row
            )
            parts.append("<table>" + "".join(f"<tr>{line}</tr>" for line in lines) + "</table>")
    # These classes keep Jupyter from reading a label between dollar signs as mathematics.
    return '<div class="tex2jax_ignore mathjax_ignore">\n' + "\n".join(parts) + "\n</div>"


_STYLE = (
    "body{font:15px/1.5 system-ui,sans-serif;max-width:52em;margin:2em auto;padding:0 1em;"
    "color:#1c2330}h3{margin:1.6em 0 .4em}table{border-collapse:collapse}img{max-width:100%}"
    "td,th{padding:.2em .8em;border-bottom:1px solid #dde;vertical-align:top;"
    "font-variant-numeric:tabular-nums}td:first-child{white-space:nowrap}"
    "pre{background:#f4f5f8;padding:1em;overflow:auto}"
)


def html_page(title: str, sections: Sequence[Section]) -> str:
    title = html.escape(show(title))
    return (
        f'<!doctype html>\n<html lang="en"><head><meta charset="utf-8"><title>{title}</title>'
        f"<style>{_STYLE}</style></head>\n<body><h1>{title}</h1>\n{as_html(sections)}</body></html>\n"
    )
