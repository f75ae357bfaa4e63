"""The config that makes a job again."""

import json
from typing import Any

from qfwalk.algorithms import is_built_in
from qfwalk.chains.chain import Chain
from qfwalk.resources.planning import Planned
from qfwalk.support.options import Options, plain

CONFIG_SCHEMA = 1


def _toml(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{_toml(key)} = {_toml(item)}" for key, item in value.items()) + "}"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", "\\u007f")


def config_text(settings: dict[str, Any]) -> str:
    lines = {"schema": CONFIG_SCHEMA} | settings
    return "".join(f"{key} = {_toml(value)}\n" for key, value in lines.items() if value is not None)


def recipe(planned: Planned, command: Options) -> str | None:
    """None for a job of the user's own blocks, which no config describes."""
    algorithm, chain = planned.algorithm, planned.instance
    if not is_built_in(algorithm):
        return None
    settings: dict[str, Any] = {"algorithm": algorithm.name}
    if isinstance(chain, Chain):
        settings |= {"chain": f"<{chain.name}>"} | chain.recipe | {"walk": chain.walk}
    elif algorithm.source_of(chain) is not None:
        settings["chain"] = planned.name
    settings |= plain(algorithm.stated)
    own = command.model_dump(exclude_defaults=True, exclude={"report", "plot", "figure"})
    return config_text(settings | own)
