"""Small files, read and written whole."""

import contextlib
import os
import shutil
import uuid
from collections.abc import Iterator
from pathlib import Path
from typing import TextIO

PathName = str | os.PathLike[str]


def read(path: PathName, most_bytes: int) -> bytes:
    with open(os.fspath(path), "rb") as file:
        contents = file.read(most_bytes + 1)
    if len(contents) > most_bytes:
        raise ValueError(f"{os.fspath(path)}: the file is longer than {most_bytes} bytes")
    return contents


@contextlib.contextmanager
def blamed(path: PathName) -> Iterator[None]:
    """Prefixes the file's name to an error about its contents."""
    try:
        yield
    except ValueError as error:
        raise ValueError(f"{os.fspath(path)}: {error}") from None


@contextlib.contextmanager
def replacing(path: PathName) -> Iterator[TextIO]:
    """A file that appears whole or not at all. A pipe or a device is written directly."""
    if os.path.exists(path) and not os.path.isfile(path):
        with open(path, "w", encoding="utf-8") as file:
            yield file
        return
    target = Path(path).resolve()
    draft = target.with_name(f".phasorblur-{uuid.uuid4().hex}.part")
    try:
        with draft.open("x", encoding="utf-8") as file:
            yield file
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise OSError(error.errno, error.strerror, os.fspath(path)) from None
    finally:
        draft.unlink(missing_ok=True)
