"""Atomic writes: a file is either whole or as it was."""

import os
import uuid
from pathlib import Path

from qfwalk.support.errors import QfwalkError

PathLike = str | os.PathLike[str]


def write_atomically(path: PathLike, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    given = Path(path)
    draft = None
    try:
        if given.exists() and not given.is_file() and not given.is_dir():
            given.write_bytes(data)  # a pipe or a device must not be replaced
            return
        target = given.resolve()
        draft = target.with_name(f".{uuid.uuid4().hex}.part")
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        draft.replace(target)
    except OSError as error:
        raise QfwalkError(
            f"Cannot write {path}: {error.strerror}. Choose a file in a folder that exists "
            "and that you can write to."
        ) from error
    finally:
        if draft is not None and draft.parent.is_dir():
            draft.unlink(missing_ok=True)
