"""Flags, derived from the options' classes. Values stay text until those check them."""

import argparse
import json
import re
from collections.abc import Mapping
from typing import Any, Literal, NoReturn, get_args, get_origin

from pydantic.fields import FieldInfo

from qfwalk.algorithms import ALGORITHMS
from qfwalk.algorithms.base import PROMISES, Algorithm
from qfwalk.cli.usage import USAGES, algorithm_list, examples, wrapped
from qfwalk.jobs.collecting import CollectOptions
from qfwalk.jobs.commands import COMMANDS, InspectOptions
from qfwalk.jobs.sweeps import SweepOptions
from qfwalk.readers.loading import ChainOptions
from qfwalk.resources.comparison import CompareOptions
from qfwalk.support.errors import QfwalkError, did_you_mean
from qfwalk.support.options import Options, choices, flag

Fields = Mapping[str, FieldInfo]

OTHER_COMMANDS: dict[str, type[Options]] = {
    "inspect": InspectOptions,
    "compare": CompareOptions,
    "sweep": SweepOptions,
    "collect": CollectOptions,
}


class _Parser(argparse.ArgumentParser):
    def __init__(self, *arguments: Any, **settings: Any) -> None:
        super().__init__(*arguments, **settings)
        # -1,2 and -1e3 are values and not flags, as they are from Python 3.14 on.
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def error(self, message: str) -> NoReturn:
        raise QfwalkError(f"{message[0].upper()}{message[1:]}. See `{self.prog} --help`.")


def meaning(field: FieldInfo) -> str:
    if field.is_required():
        return f"{field.description} Required."
    silent = field.default is None or isinstance(field.default, bool)
    return f"{field.description}{'' if silent else f' Default: {field.default}.'}"


def own_fields(model: type[Algorithm]) -> Fields:
    own = {k: field for k, field in model.model_fields.items() if k not in Algorithm.model_fields}
    return dict(sorted(own.items(), key=lambda item: not item[1].is_required()))


def _key_value(text: str) -> tuple[str, Any]:
    key, _, value = text.partition("=")
    try:
        return key, json.loads(value.lower() if value in ("True", "False") else value)
    except json.JSONDecodeError:
        return key, value


def _metavar(name: str, field: FieldInfo) -> str:
    """The words that the option takes, and its name if it takes other values too."""
    kinds = (field.annotation, *get_args(field.annotation))
    only_words = get_origin(field.annotation) is Literal or all(
        kind is type(None) or get_origin(kind) is Literal for kind in kinds[1:] or kinds
    )
    return "|".join(choices(field.annotation) + [name.upper()] * (not only_words))


def _add(parser: argparse.ArgumentParser, title: str, fields: Fields) -> None:
    group = parser.add_argument_group(title)
    for name, field in fields.items():
        details: dict[str, Any] = {"metavar": _metavar(name, field)}
        if field.annotation is bool:
            details = {"action": argparse.BooleanOptionalAction if field.default else "store_true"}
        elif name == "aer":
            details = {"metavar": "KEY=VALUE", "action": "append", "type": _key_value}
        if field.default is False:  # to override a config
            hidden: dict[str, Any] = {"default": argparse.SUPPRESS, "help": argparse.SUPPRESS}
            group.add_argument(flag(f"no_{name}"), dest=name, action="store_false", **hidden)
        flags = ["-o", flag(name)] if name == "output" else [flag(name)]
        help_text = meaning(field).replace("%", "%%")
        group.add_argument(*flags, default=argparse.SUPPRESS, help=help_text, **details)


def build(
    command: str, algorithm: type[Algorithm] | None = None, *, every: bool = False
) -> _Parser:
    """With `every`, it takes the flags of all algorithms, since a config may name any of them."""
    form = USAGES[command][0]
    name = f"qfwalk {command}" + (f" {algorithm.name}" if algorithm else "")
    epilog = None
    if algorithm:
        form = form.replace("ALGORITHM CHAIN", algorithm.argument)
    elif command in COMMANDS:
        epilog = f"algorithms:\n{algorithm_list()}"
    described = algorithm or {**COMMANDS, **OTHER_COMMANDS}[command]
    about = wrapped(" ".join(str(described.__doc__).split()), "", 0)
    parser = _Parser(
        name,
        f"%(prog)s {form} [options]",
        f"{about}\n\n{examples(command, algorithm)}",
        epilog,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
        add_help=False,
    )
    if algorithm:
        _add(parser, f"options of {algorithm.name}", own_fields(algorithm))
    elif every and command in COMMANDS:
        _add(parser, "", {k: f for m in ALGORITHMS.values() for k, f in own_fields(m).items()})
    _add(parser, f"options of {command}", {**COMMANDS, **OTHER_COMMANDS}[command].model_fields)
    if command in COMMANDS:
        unused = set(PROMISES) - set(algorithm.promises) if algorithm else set()
        shared = {k: field for k, field in Algorithm.model_fields.items() if k not in unused}
        _add(parser, "options that algorithms share", shared)
    if command not in ("sweep", "collect") and (algorithm or Algorithm).argument == "CHAIN":
        _add(parser, "reading the chain", ChainOptions.model_fields)
    parser.add_argument(
        "--json", action="store_true", help="Print one JSON object and nothing else."
    )
    parser.add_argument("-h", "--help", action="store_true", help="Show this help.")
    parser.add_argument("words", nargs="*", help=argparse.SUPPRESS)
    return parser


def parse(command: str, arguments: list[str]) -> dict[str, Any]:
    parser = build(command, every=True)
    parsed, unknown = parser.parse_known_intermixed_args(arguments)
    for word in unknown:
        hint = did_you_mean(word.partition("=")[0], parser._option_string_actions)
        raise QfwalkError(f"{command} has no option {word!r}.{hint} See `qfwalk {command} --help`.")
    options = vars(parsed)
    return options | ({"aer": dict(options["aer"])} if "aer" in options else {})
