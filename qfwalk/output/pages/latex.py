"""A page as a LaTeX article that pdfLaTeX can set."""

from collections.abc import Sequence
from typing import Any

from qfwalk.output.pages.sections import Listing, Paragraph, Picture, Section, is_numeric
from qfwalk.output.values import show

_LATEX = {character: "\\" + character for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "`": r"\textasciigrave{}",
    "[": "{[}",
    "*": "{*}",
    "-": "-{}",
    "–": "--",
    "…": r"\ldots{}",
}
_GREEK = {"ε": "varepsilon", "π": "pi", "δ": "delta", "λ": "lambda", "γ": "gamma", "θ": "theta"}
_GREEK |= {"σ": "sigma", "µ": "mu", "Ω": "Omega", "Υ": "Upsilon", "Φ": "Phi", "Π": "Pi"}
_SIGNS = {"√": "surd", "≤": "le", "≥": "ge", "×": "times", "·": "cdot", "‖": "|", "→": "to"}
_MATHEMATICS = {character: "\\" + name for character, name in (_GREEK | _SIGNS).items()}
_MATHEMATICS |= {"−": "-", "⟩": r"\rangle", "ᵗ": "{}^t", "²": "{}^2", "₂": "{}_2"}


def _latex(value: Any) -> str:
    def letter(character: str) -> str:
        if character in _MATHEMATICS:
            return f"${_MATHEMATICS[character]}$"
        if character.isascii() or character in _LATEX or "À" <= character <= "ÿ":
            return _LATEX.get(character, character)
        return f"{{[}}U+{ord(character):04X}]"  # pdfLaTeX has no font for it

    return "".join(map(letter, show(value)))


def latex_page(title: str, sections: Sequence[Section]) -> str:
    parts = [
        r"\documentclass[a4paper]{article}",
        r"\usepackage[T1]{fontenc}\usepackage[utf8]{inputenc}\usepackage{graphicx,longtable}",
        r"\setlength{\parindent}{0pt}\setlength{\parskip}{6pt}\setlength{\LTleft}{0pt}\raggedright",
        rf"\begin{{document}}\section*{{{_latex(title)}}}",
    ]
    for section in sections:
        if isinstance(section, Paragraph):
            parts.append(_latex(section.text))
            continue
        parts.append(rf"\subsection*{{{_latex(section.title)}}}")
        if isinstance(section, Listing):
            lines = (rf"\texttt{{{_latex(line)}}}" for line in section.text.splitlines() if line)
            parts.append("\\newline\n".join(lines))
        elif isinstance(section, Picture):
            parts.append(rf"\includegraphics[width=\linewidth]{{{section.file}}}")
        else:
            columns = range(len(section.rows[0]))
            long = [max(len(show(row[k])) for row in section.rows) > 36 for k in columns]
            spec = (
                r"p{0.56\linewidth}" if long[k] else "lr"[is_numeric(section, k)] for k in columns
            )
            rows = [" & ".join(map(_latex, row)) + r" \\" for row in section.rows]
            head = (
                [" & ".join(map(_latex, section.header)) + r" \\ \hline"] if section.header else []
            )
            table = [rf"\begin{{longtable}}{{{''.join(spec)}}}", *head, *rows, r"\end{longtable}"]
            parts.append("\n".join(table))
    return "\n\n".join([*parts, r"\end{document}"]) + "\n"
