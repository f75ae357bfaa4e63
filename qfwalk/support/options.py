"""Options are declared once, as fields; flags, config keys and the reference derive from them."""

import os
from collections.abc import Mapping
from typing import Annotated, Any, Literal, TypeVar, get_args, get_origin

import numpy as np
from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError
from pydantic_core import ErrorDetails

from qfwalk.support import spelling
from qfwalk.support.errors import QfwalkError, did_you_mean


class Options(BaseModel):
    """A frozen set of options. A field's docstring is its help text."""

    model_config = ConfigDict(
        frozen=True,
        extra="forbid",
        allow_inf_nan=False,
        arbitrary_types_allowed=True,
        use_attribute_docstrings=True,
        defer_build=True,
    )

    @property
    def stated(self) -> dict[str, Any]:
        """The options that were given, and not left at their defaults."""
        return {name: value for name, value in self if name in self.model_fields_set}

    @classmethod
    def __pydantic_init_subclass__(cls, **settings: Any) -> None:
        super().__pydantic_init_subclass__(**settings)
        for name, field in cls.model_fields.items():
            spelling.WORDS.setdefault(name, set()).update(choices(field.annotation))
            if field.annotation is bool:
                spelling.SWITCHES.add(name)


def _whole_number(value: Any) -> Any:
    """Accept 1e12 as well as 1000000000000, but not True."""
    if isinstance(value, bool):
        raise ValueError("input should be a whole number")
    if isinstance(value, str | float):
        from decimal import Decimal, InvalidOperation

        try:
            number = Decimal(str(value))
        except InvalidOperation:
            return value
        if number.is_finite() and number.adjusted() < 300 and number == int(number):
            return int(number)
    return value


Whole = Annotated[int, BeforeValidator(_whole_number)]
Model = TypeVar("Model", bound=Options)

INPUT_FILE = "input file"
"""Marks an option that may name a file. A config finds that file beside itself, a sweep notices
when it changes, and no output may overwrite it."""
InputFile = Annotated[Any, INPUT_FILE]


def choices(annotation: Any) -> list[str]:
    """The words that an option of this type takes."""
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for inner in get_args(annotation) for choice in choices(inner)]


def file_options(*models: type[Options]) -> dict[str, list[str]]:
    """The options that may name a file, each with the words that it takes in place of one."""
    fields = (item for model in models for item in model.model_fields.items())
    return {name: choices(f.annotation) for name, f in fields if INPUT_FILE in f.metadata}


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def validated(model: type[Model], values: dict[str, Any]) -> Model:
    try:
        return model(**values)
    except ValidationError as error:
        problems = sorted(error.errors(), key=lambda problem: problem["type"] != "extra_forbidden")
        raise QfwalkError(_explain(model, problems[0])) from None


def _explain(model: type[Options], problem: ErrorDetails) -> str:
    reason = problem["msg"].removeprefix("Value error, ")
    if not problem["loc"]:  # a rule about several options, which says it all
        return reason
    name = str(problem["loc"][0])
    if problem["type"] == "extra_forbidden":
        hint = did_you_mean(name, model.model_fields)
        return f"Unknown option {name!r}.{hint or ' Use: ' + ', '.join(model.model_fields) + '.'}"
    meaning = " ".join((model.model_fields[name].description or "").split())
    if problem["type"] == "missing":
        return f"{flag(name)} is required. {meaning}"
    return (
        f"{flag(name)} cannot be {problem['input']!r}: {reason[0].lower()}{reason[1:]}. {meaning}"
    )


def plain(value: Any) -> Any:
    """An option's value as JSON holds it."""
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | set | frozenset | range):
        return [plain(item) for item in value]
    if isinstance(value, complex):
        return str(value).strip("()")
    if value is None or isinstance(value, str | int | float):
        return value
    return os.fspath(value) if isinstance(value, os.PathLike) else f"<{type(value).__name__}>"
