"""Pictures of apertures and point spread functions as values, which can be hashed and pickled."""

import hashlib
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _foreign
from ._axes import MOST_CHANNELS


@dataclass(frozen=True)
class Picture:
    """Its digest stands for its pixels."""

    shape: tuple[int, ...]
    dtype: str
    digest: str
    pixels: bytes = field(compare=False, repr=False)

    def array(self) -> _arrays.Array:
        return np.frombuffer(self.pixels, self.dtype).reshape(self.shape)

    def layout(self) -> _core.Layout:
        return layout_of(self.array())


def layout_of(values: _arrays.Array) -> _core.Layout:
    """Of an (H, W, C) array whose second or fourth channel, if that is the last, is alpha."""
    height, width, channels = values.shape
    sample = _arrays.SAMPLES.index(values.dtype)
    return _core.Layout(width, height, channels, sample, int(channels % 2 == 0), sample, None)


def readable(name: str, values: _arrays.Array) -> _arrays.Array:
    """An array of real numbers as (H, W, C), in a type that the library reads."""
    if values.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {values.dtype}")
    if values.ndim not in (2, 3) or values.size == 0 or values[0, 0].size > MOST_CHANNELS:
        raise ValueError(f"{name} must have the shape (H, W) or (H, W, C), not {values.shape}")
    return _arrays.to_read(values if values.dtype.char in "BHefd" else values.astype(np.float32))


def picture_of(name: str, given: ArrayLike) -> Picture:
    values = readable(name, _foreign.as_array(given))
    pixels = values.tobytes()
    return Picture(values.shape, values.dtype.char, hashlib.sha256(pixels).hexdigest(), pixels)


def mosaic_of(given: object) -> tuple[_arrays.Array, str]:
    """A grid of point spread functions as one picture, and its columns and rows as "CxR"."""
    grid = _foreign.as_array(given)
    if grid.ndim not in (4, 5) or grid.size == 0:
        raise ValueError(
            f"a grid of PSFs must have the shape (rows, columns, H, W) or (rows, columns, H, W, C),"
            f" not {grid.shape}"
        )
    rows, columns, height, width, *channels = grid.shape
    mosaic = grid.swapaxes(1, 2).reshape(rows * height, columns * width, *channels)
    return mosaic, f"{columns}x{rows}"
