"""Between the NumPy arrays that people have and those that the library takes."""

import contextlib
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _foreign

Array = NDArray[Any]

# In the order of the library's Sample.
SAMPLES: tuple[np.dtype[Any], ...] = tuple(map(np.dtype, ("u1", "u2", "f2", "f4", "i2")))


def working_dtype(dtype: DTypeLike) -> np.dtype[Any]:
    """What the library takes in place of this dtype: itself, if it can."""
    given = np.dtype(dtype)
    native = (
        np.dtype("f4") if given.char == "d" else given if given.isnative else given.newbyteorder()
    )
    if native not in SAMPLES:
        raise TypeError(
            f"the dtype must be uint8, uint16, int16, float16, float32 or float64, not {given}"
        )
    return native


def check_unmasked(array: object) -> None:
    if "numpy.ma" in sys.modules and np.ma.is_masked(array):
        raise TypeError(
            'a mask would be ignored: only blur() with missing="skip" leaves out what it hides. '
            "Otherwise choose a value for that, with array.filled(value)"
        )


def as_image(array: ArrayLike) -> Array:
    check_unmasked(array)
    image = _foreign.as_array(array)
    working_dtype(image.dtype)
    return image


def with_channels(image: Array) -> Array:
    return image[..., np.newaxis] if image.ndim == 2 else image


def to_read(image: Array) -> Array:
    """One image as the library takes it. Only float64 and swapped bytes are copied."""
    dtype = working_dtype(image.dtype)
    # The library reports what becomes infinite, and an image that is too faint.
    try:
        with np.errstate(over="ignore", under="raise"):
            return with_channels(image.astype(dtype, copy=False))
    except FloatingPointError:  # It could not report one that had become all 0.
        with np.errstate(over="ignore", under="ignore"):
            narrow = image.astype(dtype)
        narrow[(narrow == 0) & (image != 0)] = np.finfo(dtype).tiny
        return with_channels(narrow)


@contextlib.contextmanager
def to_write(result: Array) -> Iterator[Array]:
    """An array that the library can fill, and whose values end up in `result`."""
    dtype = working_dtype(result.dtype)
    work = result if result.dtype == dtype else np.empty_like(result, dtype)
    yield with_channels(work)
    if work is not result:
        result[...] = work


def result_for(shape: tuple[int, ...], dtype: np.dtype[Any], out: Any) -> Array:
    if out is None:
        return np.empty(shape, dtype)
    result = _foreign.as_out(out)
    if result.dtype != dtype:
        raise TypeError(f"out has the dtype {result.dtype}, but the result has {dtype}")
    if result.shape != shape:
        raise ValueError(f"out has the shape {result.shape}, but the array has {shape}")
    if not result.flags.writeable:
        raise ValueError("out is read-only")
    return result


def safe_from(source: Array, target: Array, *, in_place: bool = True) -> Array:
    """`source`, or a copy if writing `target` could overwrite it."""
    if not np.may_share_memory(source, target):
        return source
    same = (source.ctypes.data, source.strides, source.dtype) == (
        target.ctypes.data, target.strides, target.dtype,
    )  # fmt: skip
    return source if same and in_place else source.copy()
