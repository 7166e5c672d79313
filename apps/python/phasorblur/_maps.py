"""Arrays as the library's maps."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _foreign, _picture
from ._arrays import Array

_KINDS = ("coc", "disparity", "depth", "mask")  # In the order of the library's MapKind.


class Map(NamedTuple):
    """The library's MapPicture."""

    kind: int
    layout: _core.Layout
    white: float | None  # Where the values no longer show their full scale.
    was_integer: bool
    values: Array


def read(given: Sequence[ArrayLike | None], targets: Sequence[Array]) -> tuple[Map, Map | None]:
    """From coc, disparity, depth and mask: the map, and any matte. Each is copied if writing the
    targets could overwrite it."""
    kinds = [kind for kind, values in enumerate(given) if values is not None]
    if len(kinds) != 1 and not (len(kinds) == 2 and given[-1] is not None):
        raise TypeError("give one map: coc, disparity, depth or mask; or mask and one other")
    maps = [
        _map_of(kind, values, targets) for kind, values in enumerate(given) if values is not None
    ]
    return maps[0], maps[1] if len(maps) == 2 else None


def _map_of(kind: int, given: ArrayLike, targets: Sequence[Array]) -> Map:
    if _foreign.is_dask(given):
        raise TypeError("focus takes no Dask array: call its compute() first")
    stored = _foreign.as_values(given)
    values, white = stored, None
    if np.ma.is_masked(given):  # Only floats can hold holes.
        values = np.where(np.ma.getmaskarray(np.asanyarray(given)), np.nan, stored)
        if stored.dtype.char in "BH" and _KINDS[kind] == "mask" and stored.max() > 1:
            white = np.iinfo(stored.dtype).max
    values = _picture.readable(_KINDS[kind], values)
    for target in targets:
        values = _arrays.safe_from(values, target, in_place=False)
    return Map(kind, _picture.layout_of(values), white, stored.dtype.kind in "iu", values)
