"""Files that qfwalk itself wrote, or that follow its schema: results, tickets and configs."""

import json
from typing import Any

from qfwalk.readers.text.decoding import read_text
from qfwalk.support.errors import QfwalkError
from qfwalk.support.files import PathLike


def json_object(path: PathLike) -> dict[str, Any]:
    """Empty if the file holds anything else, so that the caller can say what it should hold."""
    try:
        fields = json.loads(read_text(path))
    except json.JSONDecodeError:
        return {}
    return fields if isinstance(fields, dict) else {}


def require_schema(path: PathLike, found: object, known: int) -> None:
    if found != known:
        raise QfwalkError(f"{path} has schema {found!r}. Upgrade qfwalk to read it.")
