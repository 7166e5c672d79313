"""Arrays as the library's maps."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _foreign, _picture
from ._arrays import Array
from ._axes import MOST_CHANNELS

_KINDS = ("coc", "disparity", "depth", "mask")  # In the order of the library's MapKind.


class Map(NamedTuple):
    """The library's MapPicture."""

    kind: int
    layout: _core.Layout
    white: float | None  # Where the values no longer show their full scale.
    was_integer: bool
    values: Array


def read(given: Mapping[int, ArrayLike], targets: Sequence[Array]) -> tuple[Map, Map | None]:
    """The map, and any matte. Each is copied if writing the targets could overwrite it."""
    maps = [_map_of(kind, values, targets) for kind, values in given.items()]
    return maps[0], maps[1] if len(maps) == 2 else None


def by_kind(given: Sequence[ArrayLike | None]) -> dict[int, ArrayLike]:
    """Of coc, disparity, depth and mask, those that were given. A matte comes last."""
    maps = {kind: values for kind, values in enumerate(given) if values is not None}
    if len(maps) != 1 and not (len(maps) == 2 and given[-1] is not None):
        raise TypeError("give one map: coc, disparity, depth or mask; or mask and one other")
    return maps


def for_batch(kind: int, given: Any, shape: tuple[int, ...], channel_axis: int | None) -> Any:
    """A map for images of the shape (..., H, W, C), with the same axes. Along each axis of the
    batch, it has either the batch's size or 1."""
    stays = _foreign.is_dask(given) or np.ma.is_masked(given)
    values = given if stays else _foreign.as_values(given)
    batch, own = shape[:-3], values.shape

    def follows_batch(array: Any) -> bool:
        return all(size in (1, wanted) for size, wanted in zip(array.shape, batch, strict=False))

    could_be_picture = len(own) == 3 and own[-1] <= MOST_CHANNELS
    if len(own) == len(shape) and channel_axis is not None and own[-1] > MOST_CHANNELS:
        values = np.moveaxis(values, channel_axis, -1)
    elif len(own) == len(shape) - 1 and follows_batch(values):
        is_one_picture = could_be_picture and own[:2] == shape[-3:-1]
        values = values if is_one_picture else values[..., None]
    elif len(own) == 2:
        values = values[..., None]
    if values.ndim == 3:
        values = values[(None,) * len(batch)]
    fits = values.ndim == len(shape) and follows_batch(values)
    if not fits or 0 in values.shape[-3:] or values.shape[-1] > MOST_CHANNELS:
        each = f", alone or after the batch's {batch}" if batch else ""
        raise ValueError(f"{_KINDS[kind]} must have the shape (H, W) or (H, W, C){each}, not {own}")
    return values


def _map_of(kind: int, given: ArrayLike, targets: Sequence[Array]) -> Map:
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
