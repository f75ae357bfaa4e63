"""A page as text for a terminal."""

import io
from collections.abc import Callable, Sequence

from qfwalk.output.pages.sections import Paragraph, Section, Table, is_numeric
from qfwalk.output.values import show


def as_text(
    sections: Sequence[Section],
    width: int = 100,
    colour: bool = False,
    spelt: Callable[[str], str] = str,
) -> str:
    """`spelt` rewrites each piece of text before it is laid out."""
    from rich import box, console, table, text

    buffer = io.StringIO()
    out = console.Console(file=buffer, width=width, force_terminal=colour, force_jupyter=False)
    for section in sections:
        if isinstance(section, Paragraph):
            out.print(text.Text(spelt(show(section.text))))
        elif isinstance(section, Table):
            headed = bool(section.header)
            grid = table.Table(box=box.SIMPLE_HEAD, show_header=headed, show_edge=False)
            for k, name in enumerate(section.header or [""] * len(section.rows[0])):
                right = is_numeric(section, k)
                grid.add_column(
                    text.Text(spelt(show(name))),
                    justify="right" if right else "left",
                    overflow="fold",
                )
            for row in section.rows:
                grid.add_row(*(text.Text(spelt(show(cell))) for cell in row))
            out.print(text.Text(spelt(show(section.title)), "bold"), grid)
        out.print()
    return "\n".join(line.rstrip() for line in buffer.getvalue().splitlines()).rstrip()
