"""Between the arrays that people have and those that the library takes."""

import contextlib
import os
import sys
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, DTypeLike, NDArray

Array = NDArray[Any]

# In the order of the library's Sample.
SAMPLES: tuple[np.dtype[Any], ...] = tuple(map(np.dtype, ("u1", "u2", "f2", "f4")))


def is_dask(array: object) -> bool:
    dask = sys.modules.get("dask.array")
    return dask is not None and isinstance(array, dask.Array)


def working_dtype(dtype: DTypeLike) -> np.dtype[Any]:
    """What the library takes in place of this dtype: itself, if it can."""
    given = np.dtype(dtype)
    native = (
        np.dtype("f4") if given.char == "d" else given if given.isnative else given.newbyteorder()
    )
    if native not in SAMPLES:
        raise TypeError(
            f"the dtype must be uint8, uint16, float16, float32 or float64, not {given}"
        )
    return native


def check_shape(shape: tuple[Any, ...]) -> None:
    if len(shape) not in (2, 3):
        raise ValueError(f"the shape must be (H, W) or (H, W, C), not {shape}")


def as_image(array: ArrayLike) -> Array:
    if array is None or isinstance(array, str | os.PathLike):
        raise TypeError(f"expected an array of pixels, not {array!r}: read the file first")
    if "numpy.ma" in sys.modules and np.ma.is_masked(array):
        raise TypeError("a mask would be ignored: choose what it hides with array.filled(value)")
    image = np.asarray(array)
    working_dtype(image.dtype)
    check_shape(image.shape)
    return image


def with_channels(image: Array) -> Array:
    return image[..., np.newaxis] if image.ndim == 2 else image


def to_read(image: Array) -> Array:
    """The image as the library takes it. Only float64 and swapped bytes are copied."""
    with np.errstate(over="ignore"):  # The library reports what becomes infinite.
        return with_channels(image.astype(working_dtype(image.dtype), copy=False))


@contextlib.contextmanager
def to_write(result: Array) -> Iterator[Array]:
    """An array that the library can fill, and whose values end in `result`."""
    dtype = working_dtype(result.dtype)
    work = result if result.dtype == dtype else np.empty(result.shape, dtype)
    yield with_channels(work)
    if work is not result:
        result[...] = work


def result_for(image: Array, out: Array | None) -> Array:
    if out is None:
        return np.empty(image.shape, image.dtype)
    if not isinstance(out, np.ndarray):
        raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
    if out.dtype != image.dtype:
        raise TypeError(f"out has the dtype {out.dtype}, but the array has {image.dtype}")
    if out.shape != image.shape:
        raise ValueError(f"out has the shape {out.shape}, but the array has {image.shape}")
    if not out.flags.writeable:
        raise ValueError("out is read-only")
    return out


def safe_from(source: Array, target: Array, *, in_place: bool = True) -> Array:
    """`source`, or a copy if writing `target` could spoil it."""
    if not np.may_share_memory(source, target):
        return source
    same = source.ctypes.data == target.ctypes.data and source.strides == target.strides
    return source if same and in_place else source.copy()
