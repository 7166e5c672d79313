"""Between the video frames that people have and the planes that the library takes."""

import contextlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from . import _arrays, _foreign, _pixel_formats, _pyav
from ._arrays import Array
from ._pixel_formats import PixelFormat


class Frame:
    """One array, a sequence of planes, or a frame of PyAV's."""

    def __init__(self, given: Any, pixels: PixelFormat | None) -> None:
        self.given = given
        self.tags = _pyav.Tags()
        if _pyav.is_frame(given):
            own = _pixel_formats.named(given.format.name)
            if pixels not in (None, own):
                raise ValueError(f"the frame is {own.name}, but the filter is for {pixels.name}")
            pixels, self.tags = own, _pyav.tags_of(given)
            self.arrays = _pyav.planes_of(given, pixels)
        elif pixels is None:
            raise TypeError("an array does not say its format: give one, as in VideoFilter('bgr')")
        else:
            self.arrays = [_arrays.as_image(array) for array in _listed(given)]
        self.pixels: PixelFormat = pixels
        self.components = pixels.components(self.arrays)
        self.dtype = self.arrays[0].dtype
        height, width, channels = self.components[0].shape
        self.shape: tuple[int, int, int] = (height, width, 3 if pixels.subsampling else channels)

    def result(self, out: Any) -> "Frame":
        """Where the result goes: `out`, or a new frame of the same form."""
        if out is None and _pyav.is_frame(self.given):
            return Frame(_pyav.empty_like(self.given), self.pixels)
        if out is None:
            arrays = tuple(np.empty(array.shape, array.dtype) for array in self.arrays)
            return Frame(arrays if _is_sequence(self.given) else arrays[0], self.pixels)

        shared = out if _pyav.is_frame(out) else [_foreign.as_out(own) for own in _listed(out)]
        target = Frame(shared, self.pixels)
        target.given = out
        if (target.shape, target.dtype) != (self.shape, self.dtype):
            raise ValueError(
                f"out holds {target.shape} of {target.dtype}, "
                f"but the frame {self.shape} of {self.dtype}"
            )
        if not all(array.flags.writeable for array in target.arrays):
            raise ValueError("out is read-only")
        if not all(_touches(plane, target.arrays) for plane in target.components):
            raise ValueError("out must be contiguous, as its planes lie one after another")
        if _strides_differ(target.components):
            raise ValueError("out must have the same strides for Cb and Cr")
        return target

    def to_read(self, target: "Frame") -> list[Array]:
        """The components, copied if writing `target` could overwrite them."""
        planes = [_arrays.to_read(plane) for plane in self.components]
        in_place = all(map(_is_same, planes, target.components))
        overlaps = not in_place and any(_touches(plane, target.arrays) for plane in planes)
        return [plane.copy() for plane in planes] if overlaps or _strides_differ(planes) else planes

    @contextlib.contextmanager
    def to_write(self) -> Iterator[list[Array]]:
        with _arrays.to_write(self.components[0]) as first:
            yield [first, *self.components[1:]]


def source_and_target(frame: Any, out: Any, pixels: PixelFormat | None) -> tuple[Frame, Frame]:
    if _pyav.is_frame(out):
        out.make_writable()  # This copies the pixels if a decoder still refers to them.
    source = Frame(frame, pixels)
    return source, source.result(out)


def _is_sequence(given: object) -> bool:
    return isinstance(given, tuple | list)


def _listed(given: Any) -> list[Any]:
    return list(given) if _is_sequence(given) else [given]


def _touches(plane: Array, arrays: list[Array]) -> bool:
    return any(np.may_share_memory(plane, array) for array in arrays)


def _is_same(one: Array, other: Array) -> bool:
    return (one.ctypes.data, one.strides) == (other.ctypes.data, other.strides)


def _strides_differ(components: list[Array]) -> bool:
    """The library's view has one pair of strides for both planes of chroma."""
    return len({plane.strides[:2] for plane in components[1:]}) > 1
