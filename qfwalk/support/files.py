"""Atomic writes: a file is either whole or as it was."""

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from qfwalk.support.errors import QfwalkError

PathLike = str | os.PathLike[str]
PICTURE_SUFFIXES = (".png", ".svg", ".pdf")


def require_writable(path: object, suffixes: tuple[str, ...] = ()) -> None:
    """Catch a bad file name before the work that it would waste. None stands for no file."""
    if path is None:
        return
    if not isinstance(path, str | os.PathLike) or os.fspath(path) in ("", "-"):
        raise QfwalkError(f"{path!r} is not a file name. Give a path.")
    if suffixes and Path(path).suffix.lower() not in suffixes:
        raise QfwalkError(f"Cannot write {path}. End its name in one of {', '.join(suffixes)}.")
    if not Path(path).parent.is_dir():
        raise QfwalkError(
            f"Cannot write {path}: its folder does not exist. Create the folder first."
        )


def _draft_beside(path: Path) -> Path:
    return path.with_name(f".{uuid.uuid4().hex}.part")


def write_atomically(path: PathLike, content: str | bytes) -> None:
    data = content.encode() if isinstance(content, str) else content
    given = Path(path)
    draft = None
    try:
        if given.exists() and not given.is_file() and not given.is_dir():
            given.write_bytes(data)  # a pipe or a device must not be replaced
            return
        target = given.resolve()
        draft = _draft_beside(target)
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


def _swap_in(draft: Path, folder: Path) -> None:
    old = draft.with_suffix(".old")
    if folder.exists():
        folder.rename(old)
    try:
        draft.rename(folder)
    except OSError:
        old.rename(folder)
        raise
    shutil.rmtree(old, ignore_errors=True)


@contextmanager
def replacing_folder(folder: Path) -> Iterator[Path]:
    """An empty folder to fill, which takes the place of `folder` only if nothing goes wrong."""
    draft = _draft_beside(folder)
    try:
        draft.mkdir()
        yield draft
        _swap_in(draft, folder)
    except OSError as error:
        raise QfwalkError(f"Cannot write {folder}: {error.strerror}. Choose another -o.") from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
