"""Other libraries' images and tensors as NumPy arrays. None of those libraries is imported."""

import os
import sys
import types
from typing import Any

import numpy as np
from numpy.typing import NDArray

_DLPACK_CPU = 1
# Modes whose numbers are not grey or RGB with a straight alpha.
_PIL_CONVERSIONS = {"1": "L", "La": "LA", "RGBa": "RGBA", "PA": "RGBA"} | dict.fromkeys(
    ("CMYK", "HSV", "LAB", "RGBX", "YCbCr"), "RGB"
)


def is_dask(array: object) -> bool:
    dask = sys.modules.get("dask.array")
    return dask is not None and isinstance(array, dask.Array)


def as_array(given: Any) -> NDArray[Any]:
    """It shares the memory where it can."""
    if given is None or isinstance(given, str | os.PathLike):
        raise TypeError(f"expected an array of pixels, not {given!r}: read the file first")
    if _is_pil(given):
        return _pixels_of(given)
    if hasattr(given, "__dlpack__") and not hasattr(given, "__array__"):
        return shared_with(given)
    return np.asarray(given)


def as_values(given: Any) -> NDArray[Any]:
    """For a map: the indices of a palette in colour are labels or measurements, and so stay."""
    if _is_pil(given) and given.mode == "P":
        colours = np.asarray(given.convert("RGB"))
        return colours[..., 0] if (colours == colours[..., :1]).all() else np.asarray(given)
    return as_array(given)


def shared_with(tensor: Any) -> NDArray[Any]:
    if tensor.__dlpack_device__()[0] != _DLPACK_CPU:
        raise TypeError("the array is on another device: copy it to the CPU first")
    return np.from_dlpack(tensor)


def as_out(out: Any) -> NDArray[Any]:
    """The memory of an array or a tensor, which is writable if its owner allows that."""
    if isinstance(out, np.ndarray):
        return np.asarray(out)
    if not hasattr(out, "__dlpack__"):
        raise TypeError(f"out must be a NumPy array or a tensor, not {type(out).__name__}")
    try:
        shared = shared_with(out)
        if shared.flags.writeable:
            return shared
        # Older NumPy makes every tensor read-only, and any NumPy does so for DLPack before 1.0.
        # That has no flag for it, so a read-only tensor must refuse to be exported that way.
        out.__dlpack__()
    except BufferError as error:
        raise ValueError(f"out is read-only, or cannot be shared: {error}") from error
    # JAX exports its immutable arrays all the same.
    if hasattr(out, "__array__") and not np.asarray(out).flags.writeable:
        return shared
    interface = shared.__array_interface__ | {"data": (shared.ctypes.data, False)}
    return np.asarray(types.SimpleNamespace(__array_interface__=interface, owner=shared))


def _is_pil(given: object) -> bool:
    pil = sys.modules.get("PIL.Image")
    return pil is not None and isinstance(given, pil.Image)


def _pixels_of(image: Any) -> NDArray[Any]:
    if image.mode == "P":
        has_alpha = "transparency" in image.info or image.palette.mode == "RGBA"
        return np.asarray(image.convert("RGBA" if has_alpha else "RGB"))
    if image.mode in _PIL_CONVERSIONS:
        return np.asarray(image.convert(_PIL_CONVERSIONS[image.mode]))
    pixels = np.asarray(image)
    if image.mode != "I":
        return pixels
    # Pillow opens many 16-bit files as 32-bit integers.
    narrow = pixels.astype(np.uint16)
    return narrow if np.array_equal(narrow, pixels) else pixels.astype(np.float32)
