"""Tuning files."""

import functools
import os

from . import _core, _files
from ._arguments import seconds
from ._warnings import warn

_MOST_BYTES = 1 << 16
_warning_of = functools.lru_cache(maxsize=8)(_core.tuning_warning)


def tune(path: _files.PathName, budget: float = 20) -> None:
    """Measures for `budget` seconds what is quickest here, and writes a file for `tuning=`."""
    budget = seconds("budget", budget)
    with _files.replacing(path) as file:
        file.write(_core.tune(budget))


def read_tuning(path: _files.PathName) -> bytes:
    contents = _files.read(path, _MOST_BYTES)
    with _files.blamed(path):
        warning = _warning_of(contents)
    if warning:
        warn(f"{os.fspath(path)}: {warning}")
    return contents
