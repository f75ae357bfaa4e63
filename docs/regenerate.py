"""Write the manual's reference pages from the declarations in the code, and draw its pictures."""

import ast
import contextlib
import inspect
import tempfile
import textwrap
import types
import typing
from collections import Counter
from functools import cache
from itertools import pairwise
from pathlib import Path
from typing import Any, Literal

import numpy as np
from matplotlib.figure import Figure
from scipy.stats import binom

import qfwalk
from qfwalk.algorithms import ALGORITHMS
from qfwalk.algorithms.answers import Answer
from qfwalk.algorithms.base import Algorithm
from qfwalk.algorithms.inspection import Inspection
from qfwalk.chains.values import NodeValues
from qfwalk.cli import parser
from qfwalk.cli.usage import USAGES
from qfwalk.jobs.commands import COMMANDS
from qfwalk.jobs.composing.measuring import ComposedAnswer
from qfwalk.jobs.running import Run
from qfwalk.jobs.sweeps import Sweep
from qfwalk.output.qasm.export import Export
from qfwalk.readers.loading import ChainOptions
from qfwalk.resources.comparison import Comparison
from qfwalk.resources.estimate import Estimate
from qfwalk.support.data import Data, Declared, declared
from qfwalk.support.options import flag

FOLDER = Path(__file__).parent
NOTICE = "<!-- Written by docs/regenerate.py. Change the declarations, and run that. -->\n"
PLAIN = {int: "integer", float: "number", bool: "boolean", str: "text", type(None): "null"}


def _cell(text: str) -> str:
    return " ".join(text.split()).replace("|", "\\|").replace("*", "\\*")


def _options(title: str, fields: parser.Fields, about: str | None = None) -> str:
    rows = []
    for name, field in fields.items():
        values = ", ".join(f"`{choice}`" for choice in parser.choices(field.annotation))
        rows.append(f"| `{flag(name)}` | {values} | {_cell(parser.meaning(field))} |\n")
    intro = f"{about}\n\n" if about else ""
    return f"### {title}\n\n{intro}| Option | Values | Meaning |\n|---|---|---|\n{''.join(rows)}"


def options_page() -> str:
    commands = {**COMMANDS, **parser.OTHER_COMMANDS}
    parts = [
        f"# Options\n\n{NOTICE}\nA config key or a Python keyword is the option's name without its "
        "dashes in front: `--marked-fraction` is `marked_fraction`. See "
        "[commands, configs and JSON](interface.md) for the rest.\n",
        "## Commands\n",
        *(
            _options(f"qfwalk {name} {form}", commands[name].model_fields, f"To {what}.")
            for name, (form, what) in USAGES.items()
        ),
        "## Shared options\n",
        _options("Reading the chain", ChainOptions.model_fields),
        _options("Every algorithm", Algorithm.model_fields),
        "## Algorithms\n",
        *(_options(name, parser.own_fields(m), m.__doc__) for name, m in ALGORITHMS.items()),
    ]
    return "\n".join(parts)


@cache
def _docstrings(model: type) -> dict[str, str]:
    """Python keeps no string that stands below a field, so these are read from the source."""
    (declaration,) = ast.parse(textwrap.dedent(inspect.getsource(model))).body
    return {
        line.target.id: below.value.value
        for line, below in pairwise(declaration.body)
        if isinstance(line, ast.AnnAssign) and isinstance(below, ast.Expr)
    }


def _meaning(model: type, field: Declared) -> str:
    """The field's docstring, which every field must have."""
    owner = next(each for each in model.__mro__ if field.name in inspect.get_annotations(each))
    return _cell(_docstrings(owner)[field.name])


def _inline_parts(model: type) -> dict[str, type]:
    inline = (field for field in declared(model) if "inline" in field.marks)
    return {field.name: getattr(field.kind, "__args__", [field.kind])[0] for field in inline}


class FieldTables:
    """A table for each result. A part that is nested, or that several share, gets its own."""

    def __init__(self, results: list[type]) -> None:
        uses, waiting = Counter[type](), list(results)
        for model in waiting:
            waiting += [part for part in _inline_parts(model).values() if part not in waiting]
            uses.update(_inline_parts(model).values())
        self.shared = {part for part, count in uses.items() if count > 1}
        self.parts: list[type] = []

    def link(self, part: type) -> str:
        if part not in self.parts:
            self.parts.append(part)
        return f"[{part.__name__}](#{part.__name__.lower()})"

    def kind(self, kind: Any) -> str:
        origin, inner = typing.get_origin(kind), typing.get_args(kind)
        if origin in (typing.Union, types.UnionType):
            return " or ".join(map(self.kind, inner))
        if origin is Literal:
            return " or ".join(f"`{word}`" for word in inner)
        if origin in (NodeValues, dict):
            return f"{self.kind(inner[-1])} by {'node' if origin is NodeValues else 'name'}"
        if origin in (list, tuple):
            return f"list of {self.kind(inner[0])}"
        is_part = isinstance(kind, type) and issubclass(kind, Data)
        return self.link(kind) if is_part else PLAIN.get(kind, "any")

    def rows(self, model: type, part_is_optional: bool = False) -> list[str]:
        rows, inline = [], _inline_parts(model)
        for field in declared(model):
            optional = field.optional or part_is_optional
            if field.name == "summary" and issubclass(model, Answer):
                continue  # listed once, under `run`
            if (part := inline.get(field.name)) in self.shared:
                rows.append(f"| the fields of {self.link(part)}{' †' * optional} | | |")
            elif part is not None:
                rows += self.rows(part, optional)
            else:
                kind = self.kind(field.kind)
                kind = f"{kind.removesuffix(' or null')} †" if optional else kind
                rows.append(f"| `{field.name}` | {kind} | {_meaning(model, field)} |")
        return rows

    def table(self, title: str, model: type) -> str:
        head = [f"### {title}", "", "| Field | Type | Meaning |", "|---|---|---|"]
        return "\n".join([*head, *self.rows(model), ""])


def results_page() -> str:
    commands = {"inspect": Inspection, "run": Run, "compile": Export, "estimate": Estimate}
    commands |= {"compare": Comparison, "sweep": Sweep}
    names: dict[type, list[str]] = {}
    for name, algorithm in ALGORITHMS.items():
        names.setdefault(algorithm.answer, []).append(name)
    names[ComposedAnswer] = ["Your own blocks"]
    tables = FieldTables([*commands.values(), *names])
    parts = [
        f"# Result fields\n\n{NOTICE}\nThese are the fields of `--json`, which are also the keys "
        "and attributes of a result in Python. A field with † is left out where it does not apply. "
        "[Concepts](concepts.md) explains the terms, and [resource estimates](resources.md) what "
        "is counted.\n",
        "## Commands\n",
        *(tables.table(f"qfwalk {name}", model) for name, model in commands.items()),
        "## What each algorithm adds to a run\n",
        *(tables.table(", ".join(users), answer) for answer, users in names.items()),
        "## Parts\n",
    ]
    # A part's table can name further parts, which join the list while it is read.
    parts += (tables.table(part.__name__, part) for part in tables.parts)
    return "\n".join(parts)


def pages() -> dict[str, str]:
    return {"reference.md": options_page(), "results.md": results_page()}


def spreading() -> Figure:
    """A quantum walk beside the classical one on a line, and a quantum walk on a torus."""
    figure = Figure(figsize=(10, 3), layout="constrained")
    line, plane = figure.subplots(1, 2, width_ratios=[3, 2])
    options = {"coin": "hadamard", "shift": "persistent", "coin_state": [1, 1j]}
    walked = qfwalk.coined("cycle:256", start=128, steps=100, **options).run(engine="sparse")
    places = np.arange(-100, 101, 2)
    line.plot(places, [walked.distribution[128 + x] for x in places], label="quantum")
    line.plot(places, binom.pmf((places + 100) // 2, 100, 0.5), "--", label="classical")
    line.set(title="100 steps on a line", xlabel="position (even ones only)", ylabel="probability")
    line.legend(frameon=False, loc=(0.56, 0.78))
    on_torus = qfwalk.walk("torus:128x128", start=64 * 128 + 64, steps=60).run(engine="sparse")
    on_torus.plot(ax=plane)
    plane.set_title("60 quantum steps on a torus")
    return figure


def friends() -> Figure:
    """The walk of the guide to simulating, on the file that the guide shows."""
    guide = (FOLDER / "guides" / "simulate.md").read_text("utf-8")
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        Path("friends.csv").write_text(guide.split('"friends.csv"\n')[1].split("```")[0])
        return qfwalk.walk("friends.csv", start="Ada", steps=4).run(engine="sparse").plot()


if __name__ == "__main__":
    for file, content in pages().items():
        (FOLDER / file).write_text(content, encoding="utf-8")
    spreading().savefig(FOLDER / "spreading.png", dpi=110)
    friends().savefig(FOLDER / "guides" / "friends.png", dpi=100)
    job = qfwalk.qff("karate", start=0, steps=100, epsilon=1e-3)
    job.run(engine="sparse").plot(FOLDER / "karate.png")
    job.plot(FOLDER / "qff-circuit.png")
