"""Write the static types of keywords, results and functions from their declarations."""

import subprocess
import sys
import textwrap
import types
import typing
from pathlib import Path
from typing import Annotated, Any, Literal

from qfwalk.algorithms import ALGORITHMS
from qfwalk.algorithms.base import Algorithm
from qfwalk.algorithms.inspection import Inspection
from qfwalk.chains.values import NodeValues
from qfwalk.jobs import commands
from qfwalk.jobs.composing.measuring import ComposedAnswer
from qfwalk.jobs.running import Run
from qfwalk.jobs.sweeps import Sweep, SweepOptions
from qfwalk.output.qasm.export import Export
from qfwalk.readers.loading import ChainOptions
from qfwalk.resources.comparison import CompareOptions, Comparison
from qfwalk.resources.estimate import Estimate
from qfwalk.support.data import Data, flattened

FOLDER = Path(__file__).parents[1] / "qfwalk" / "jobs"
NOTICE = "# Written by tools/stubs.py. Change the declarations, and run that.\n"


def members(kind: Any) -> tuple[Any, ...]:
    is_union = typing.get_origin(kind) in (typing.Union, types.UnionType)
    return typing.get_args(kind) if is_union else (kind,)


def keyword_type(kind: Any) -> str:
    """A whole number may be written 1e6. What has no plain name is checked when it is used."""
    if len(members(kind)) > 1:
        names = dict.fromkeys(map(keyword_type, members(kind)))
        return "Any" if "Any" in names else " | ".join(names)
    if typing.get_origin(kind) is Annotated:
        return keyword_type(typing.get_args(kind)[0])
    if typing.get_origin(kind) is Literal:
        return f"Literal{list(typing.get_args(kind))}"
    return {int: "float", float: "float", bool: "bool", str: "str", type(None): "None"}.get(
        kind, "Any"
    )


def keywords(name: str, model: Any, base: str = "TypedDict", without: Any = ()) -> str:
    lines = [
        f"    {key}: {f'Required[{kind}]' if field.is_required() else kind}\n"
        for key, field in model.model_fields.items()
        if key not in without
        for kind in [keyword_type(field.annotation)]
    ]
    return f"class {name}Keywords({base}, total=False):\n{''.join(lines) or '    pass'}\n"


def keywords_stub() -> str:
    shared = {*ChainOptions.model_fields, *Algorithm.model_fields}
    parts = [
        "from typing import Any, Literal, Required, TypedDict",
        keywords("Chain", ChainOptions),
        keywords("Algorithm", Algorithm, "ChainKeywords"),
        keywords("Run", commands.RunOptions),
        keywords("Compile", commands.CompileOptions, without=["output"]),
        keywords("Estimate", commands.EstimateOptions),
        keywords("Inspect", commands.InspectOptions, "ChainKeywords"),
        keywords("Compare", CompareOptions, "ChainKeywords"),
        keywords("Sweep", SweepOptions, without=["output"]),
    ]
    for name, model in ALGORITHMS.items():
        parts.append(keywords(name.capitalize(), model, "AlgorithmKeywords", shared))
    return "\n".join(parts)


class ResultTypes:
    """Collects a class for each nested part while the results are written."""

    def __init__(self) -> None:
        self.parts: dict[str, tuple[type, str]] = {}

    def of(self, kind: Any) -> str:
        origin, arguments = typing.get_origin(kind), typing.get_args(kind)
        if len(members(kind)) > 1:
            return " | ".join(map(self.of, members(kind)))
        if origin is NodeValues:
            return f"ByLabel[{self.of(arguments[0])}]"
        if origin is dict:
            return f"Record[{self.of(arguments[1])}]"
        if origin in (list, tuple):
            return f"list[{self.of(arguments[0])}]"
        if origin is Literal:
            return f"Literal{list(arguments)}"
        if isinstance(kind, type) and issubclass(kind, Data):
            if kind.__name__ not in self.parts:
                self.parts[kind.__name__] = kind, self.declare(kind.__name__, "Fields", kind)
            assert self.parts[kind.__name__][0] is kind, f"two parts are called {kind.__name__}"
            return kind.__name__
        plain = {int: "int", float: "float", bool: "bool", str: "str", type(None): "None"}
        return plain.get(kind, "Any")

    def declare(self, name: str, base: str, model: Any) -> str:
        """A field that may be left out is typed as it is when present."""
        lines = []
        for key, field in flattened(model).items():
            kind = self.of(field.kind)
            shadows = base == "Fields" and hasattr(dict, key)
            lines.append(
                f"    {key}: {kind.removesuffix(' | None') if field.optional else kind}"
                + "  # type: ignore[assignment]" * shadows
            )
        return f"class {name}({base}):\n" + "\n".join(lines)


def results_stub() -> str:
    kinds = ResultTypes()
    general = {"Run": Run, "Compile": Export, "Estimate": Estimate, "Inspect": Inspection}
    general |= {"Compare": Comparison, "Sweep": Sweep}
    answers = {"measured": ComposedAnswer} | {name: m.answer for name, m in ALGORITHMS.items()}
    results = [kinds.declare(f"{name}Result", "Result", model) for name, model in general.items()]
    for name, answer in answers.items():
        results.append(kinds.declare(f"{name.capitalize()}Result", "RunResult", answer))
    return "\n".join(
        [
            "from typing import Any, Literal",
            "from qfwalk.algorithms.base import Algorithm",
            "from qfwalk.jobs.result import ByLabel, Record, Result",
            "class Fields(dict[str, Any]): ...",
            *(text for _, text in kinds.parts.values()),
            *results,
            "def run_result(algorithm: type[Algorithm]) -> type[RunResult]: ...",
        ]
    )


def entries_stub() -> str:
    parts = [
        "from typing import Any, Unpack",
        "from qfwalk.jobs import keywords, results",
        "from qfwalk.jobs.job import Job",
        f"__all__ = {sorted(ALGORITHMS)}",
    ]
    for name, model in ALGORITHMS.items():
        title, about = name.capitalize(), textwrap.fill(str(model.__doc__), 88)
        parts.append(
            f"def {name}(chain: Any = None, **options: Unpack[keywords.{title}Keywords])"
            f' -> Job[results.{title}Result]:\n    """{about}"""'
        )
    return "\n".join(parts)


def tidied(name: str, text: str) -> str:
    for command in (["check", "--quiet", "--fix-only"], ["format"]):
        ruff = [sys.executable, "-m", "ruff", *command, "--stdin-filename", str(FOLDER / name)]
        text = subprocess.check_output(ruff, input=text, encoding="utf-8")
    return text


def files() -> dict[str, str]:
    stubs = {
        "keywords.pyi": keywords_stub,
        "results.pyi": results_stub,
        "entries.pyi": entries_stub,
    }
    return {name: tidied(name, NOTICE + stub() + "\n") for name, stub in stubs.items()}


if __name__ == "__main__":
    for file, content in files().items():
        (FOLDER / file).write_text(content, encoding="utf-8")
