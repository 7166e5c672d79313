"""Apertures and point spread functions as values, which can be hashed and pickled."""

import functools
import hashlib
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _foreign
from ._arguments import choice, real, whole
from ._axes import MOST_CHANNELS

_MOST_BLADES = 16
DEFAULT_SOFTNESS = 0.1


@dataclass(frozen=True)
class _Picture:
    """Its digest stands for its pixels."""

    shape: tuple[int, ...]
    sample: int
    digest: str
    pixels: bytes = field(compare=False, repr=False)

    def layout(self) -> _core.Layout:
        height, width, channels = self.shape
        alpha = int(channels % 2 == 0)
        return _core.Layout(width, height, channels, self.sample, alpha, "srgb", self.sample, None)

    def array(self) -> _arrays.Array:
        return np.frombuffer(self.pixels, _arrays.SAMPLES[self.sample]).reshape(self.shape)


@dataclass(frozen=True)
class Shape:
    """With no `aperture`, the picture is a point spread function."""

    aperture: tuple[int, float, float, float] | None  # Blades, rotation, roundness and softness.
    picture: _Picture | None

    @property
    def _native(self) -> _core.Kernel:
        return _native_of(self)


@functools.lru_cache(maxsize=4)
def _native_of(shape: Shape) -> _core.Kernel:
    picture = shape.picture
    if picture is None:
        assert shape.aperture is not None
        return _core.Kernel.aperture(*shape.aperture, None, None)
    if shape.aperture is None:
        return _core.Kernel.psf(picture.layout(), picture.array())
    return _core.Kernel.aperture(*shape.aperture, picture.layout(), picture.array())


def aperture_of(given: Any, rotation: float, roundness: float, softness: float) -> Shape:
    blades, picture = 0, None
    if isinstance(given, str):
        choice("aperture, if not a number of blades or an array,", given, ("circle",))
    elif isinstance(given, int | float | np.number):
        blades = whole("aperture", given, 3, _MOST_BLADES)
    else:
        picture = _picture_of("aperture", given)
    numbers = real("rotation", rotation), real("roundness", roundness), real("softness", softness)
    return Shape((blades, *numbers), picture)


def psf_of(given: ArrayLike) -> Shape:
    return Shape(None, _picture_of("psf", given))


def _picture_of(name: str, given: ArrayLike) -> _Picture:
    values = _arrays.with_channels(_foreign.as_array(given))
    if values.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {values.dtype}")
    if values.ndim != 3 or values.shape[2] > MOST_CHANNELS or values.size == 0:
        raise ValueError(f"{name} must have the shape (H, W) or (H, W, C), not {np.shape(given)}")
    if values.dtype.char not in "BHefd":
        values = values.astype(np.float32)
    values = _arrays.to_read(values)
    pixels = values.tobytes()
    sample = _arrays.SAMPLES.index(values.dtype)
    return _Picture(values.shape, sample, hashlib.sha256(pixels).hexdigest(), pixels)
