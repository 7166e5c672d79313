"""PyAV's video frames as arrays. PyAV is never imported."""

import sys
from typing import Any, NamedTuple

import numpy as np

from ._arrays import Array
from ._pixel_formats import PixelFormat

# The numbers of ITU-T H.273, which ffmpeg uses.
_MATRICES = {1: 709, 5: 601, 6: 601, 9: 2020}
_TRANSFERS = {16: "pq", 18: "hlg"}
_FULL_RANGE = 2
_KEPT = ("pts", "time_base", "colorspace", "color_range", "color_trc", "color_primaries")


class Tags(NamedTuple):
    """What a frame says of its colours, if anything."""

    matrix: int | None = None
    full_range: bool = False
    transfer: str | None = None


def is_frame(given: object) -> bool:
    av = sys.modules.get("av")
    return av is not None and isinstance(given, av.VideoFrame)


def tags_of(frame: Any) -> Tags:
    matrix, span, curve = (
        getattr(frame, name, 0) for name in ("colorspace", "color_range", "color_trc")
    )
    return Tags(_MATRICES.get(matrix), span == _FULL_RANGE, _TRANSFERS.get(curve))


def planes_of(frame: Any, pixels: PixelFormat) -> list[Array]:
    """Views, without the padding of the rows."""
    planes = []
    shapes = pixels.plane_shapes(frame.width, frame.height)
    for plane, shape in zip(frame.planes, shapes, strict=True):
        if plane.line_size < 0:
            raise ValueError("the frame's rows are stored bottom up: reformat it first")
        size = pixels.dtype.itemsize
        strides = (plane.line_size, *((size * shape[2], size) if shape[2:] else (size,)))
        planes.append(np.ndarray(shape, pixels.dtype, plane, strides=strides))
    return planes


def empty_like(frame: Any) -> Any:
    result = type(frame)(frame.width, frame.height, frame.format.name)
    for name in _KEPT:
        if getattr(frame, name, None) is not None:
            setattr(result, name, getattr(frame, name))
    return result
