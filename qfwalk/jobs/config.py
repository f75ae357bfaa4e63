"""TOML configs. Their keys are the options' names, and their paths are relative to the file."""

import os
import tomllib
from pathlib import Path
from typing import Any

from qfwalk.algorithms import ALGORITHMS, algorithm_named
from qfwalk.jobs.commands import COMMANDS
from qfwalk.jobs.job import Job
from qfwalk.jobs.making import make_job
from qfwalk.jobs.recipe import CONFIG_SCHEMA
from qfwalk.readers import read_text
from qfwalk.readers.loading import ChainOptions, is_family, split_prefix
from qfwalk.readers.stored import require_schema
from qfwalk.support.errors import QfwalkError, did_you_mean
from qfwalk.support.files import PathLike
from qfwalk.support.options import file_options

COMMAND_KEYS = {name for model in COMMANDS.values() for name in model.model_fields}
INPUT_KEYS = {"chain": ["-"]} | file_options(*ALGORITHMS.values(), *COMMANDS.values())
"""Each with the words that it takes in place of a file."""
_PATH_KEYS: dict[str, list[str]] = INPUT_KEYS | {
    key: [] for key in ("output", "plot", "report", "submit", "ticket")
}


def _located(key: str, value: Any, folder: Path) -> Any:
    if isinstance(value, list) and key in _PATH_KEYS:
        return [_located(key, item, folder) for item in value]
    if key not in _PATH_KEYS or not isinstance(value, str) or value in _PATH_KEYS[key]:
        return value
    if folder == Path() or (key == "chain" and is_family(value)):
        return value
    prefix, path = split_prefix(value) if key == "chain" else ("", value)
    return prefix + os.path.join(folder, os.path.expanduser(path))


def _settings(table: dict[str, Any], folder: Path, path: PathLike) -> dict[str, Any]:
    known = {"algorithm", "chain", "command", *COMMAND_KEYS, *ChainOptions.model_fields}
    known |= {name for model in ALGORITHMS.values() for name in model.model_fields}
    settings = {}
    for written, value in table.items():
        key = written.replace("-", "_")
        if key not in known:
            hint = did_you_mean(key, known) or " The keys are the options' names."
            raise QfwalkError(f"{path} has the unknown key {written!r}.{hint}")
        if key in settings:
            raise QfwalkError(f"{path} gives {key!r} twice. Keep one.")
        settings[key] = _located(key, value, folder)
    return settings


def read_config(path: PathLike) -> tuple[dict[str, Any], dict[str, Any]]:
    """The settings, and the lists of a [sweep] table."""
    try:
        table = tomllib.loads(read_text(path))
    except tomllib.TOMLDecodeError as error:
        raise QfwalkError(
            f"{path} is not valid TOML: {error}. Write key = value, with text in straight quotes "
            "and / in paths."
        ) from None
    require_schema(path, table.pop("schema", CONFIG_SCHEMA), CONFIG_SCHEMA)
    grid, folder = table.pop("sweep", {}), Path(path).parent
    if not isinstance(grid, dict):
        raise QfwalkError(f"In {path}, sweep must be a table. Write [sweep] and lists under it.")
    return _settings(table, folder, path), _settings(grid, folder, path)


def job_from(settings: dict[str, Any]) -> Job[Any]:
    options = {key: value for key, value in settings.items() if key != "command"}
    if "algorithm" not in options:
        raise QfwalkError('The config names no algorithm. Add a line such as algorithm = "qff".')
    model, source = algorithm_named(options.pop("algorithm")), options.pop("chain", None)
    defaults = {key: options.pop(key) for key in options.keys() & COMMAND_KEYS}
    return make_job(model, source, options, defaults)


def from_config(path: PathLike, **overrides: Any) -> Job[Any]:
    """The job that a TOML config describes. Keywords override its keys."""
    return job_from(read_config(path)[0] | overrides)
