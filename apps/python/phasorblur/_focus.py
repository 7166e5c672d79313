"""Depth of field."""

import functools
from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core
from ._arguments import real, whole
from ._arrays import SAMPLES, Array
from ._job import Job, Options, job_for
from ._warnings import warn_of_non_finite

# In the order of the library's MapKind.
_KINDS = ("coc", "disparity", "depth", "mask")
_FARTHEST_PROBE = 32  # In the map's pixels.


def focus(
    array: ArrayLike,
    *,
    coc: ArrayLike | None = None,
    disparity: ArrayLike | None = None,
    depth: ArrayLike | None = None,
    mask: ArrayLike | None = None,
    focus: float | None = None,
    focus_at: tuple[int, int] | None = None,
    radius: float | None = None,
    focal_length: float | None = None,
    f_number: float | None = None,
    sensor_width: float = 36.0,
    map_unit: float | None = None,
    out: Array | None = None,
    **options: Unpack[Options],
) -> Array:
    """Blurs each pixel by as much as a map says, as a lens would.

    Give one map. It has the image's height and width, or less in the same proportions.

    Args:
        array: As for `blur`, with up to 4 channels.
        coc: Each pixel's blur radius, negative in front of the focus.
        disparity: In proportion to 1 / distance. It needs a focus, and a radius or a lens.
        depth: In proportion to distance. It needs the same.
        mask: Sharp where True or 1; or at full scale, in uint8 or uint16 that go above 1. It needs
            a radius.
        focus: The disparity or depth that is sharp.
        focus_at: The pixel (x, y) of the image that is sharp.
        radius: The largest blur, in pixels.
        focal_length: In millimetres: with `f_number`, a thin lens in place of `radius`.
        sensor_width: In millimetres, across the image.
        map_unit: For a lens: the metres in a depth of 1, or the reciprocal metres in a disparity of
            1. The default is 1, but 0.001 for integer depths.
        out: Where to put the result. It may be `array`.
        options: Those of `blur`.
    """
    maps = [(kind, m) for kind, m in enumerate((coc, disparity, depth, mask)) if m is not None]
    if len(maps) != 1:
        raise TypeError("give one map: coc, disparity, depth or mask")
    kind, given = maps[0]
    if _arrays.is_dask(array) or _arrays.is_dask(given):
        raise TypeError("focus takes no Dask array: call its compute() first")
    _check_choices(_KINDS[kind], focus, focus_at, radius, focal_length, f_number)

    image = _arrays.as_image(array)
    result = _arrays.result_for(image, out)
    job = job_for(image.shape, image.dtype, 0 if radius is None else radius, options)
    if image.size == 0:
        return result
    values = _as_map(_KINDS[kind], given)
    if values.shape[0] > job.height or values.shape[1] > job.width:
        raise ValueError(
            f"the map's shape {values.shape[:2]} exceeds the image's {image.shape[:2]}"
        )
    sample = SAMPLES.index(values.dtype)
    extremes = (0.0, 1.0) if mask is not None else _core.map_range(kind, sample, values)
    if extremes[0] > extremes[1]:
        raise ValueError(f"{_KINDS[kind]} has nothing but holes")
    if focus_at is not None:
        focus = _value_at(focus_at, job, kind, values)
    lens = None
    if focal_length is not None:
        millimetres = depth is not None and np.asarray(depth).dtype.kind in "iu"
        unit = map_unit if map_unit is not None else 0.001 if millimetres else 1
        lens = (real("focal_length", focal_length), real("f_number", f_number),
                real("sensor_width", sensor_width), real("map_unit", unit))  # fmt: skip

    size = values.shape[1], values.shape[0]
    plan = _plan_for(job, kind, size, sample, extremes, real("focus", focus or 0), lens)
    with _arrays.to_write(result) as target:
        source = _arrays.safe_from(_arrays.to_read(image), target)
        count = plan.run(source, _arrays.safe_from(values, target, in_place=False), target)
    warn_of_non_finite(count)
    return result


@functools.lru_cache(maxsize=8)
def _plan_for(
    job: Job,
    kind: int,
    size: tuple[int, int],
    sample: int,
    extremes: tuple[float, float],
    sharp: float,
    lens: tuple[float, ...] | None,
) -> _core.FocusPlan:
    blurs = job.kernel._native, job.layout(job.channels), job.options()
    return _core.FocusPlan(*blurs, kind, size, sample, extremes, sharp, lens)


def _check_choices(
    name: str, value: object, pixel: object, radius: object, length: object, f_number: object
) -> None:
    if (length is None) != (f_number is None):
        raise TypeError("focal_length and f_number go together")
    if name in ("disparity", "depth"):
        if (value is None) == (pixel is None):
            raise TypeError(f"{name} needs either focus or focus_at")
        if (radius is None) == (length is None):
            raise TypeError(f"{name} needs either radius, or focal_length and f_number")
    elif any(argument is not None for argument in (value, pixel, length)):
        raise TypeError(f"a focus or a lens has no meaning with {name}")
    elif (radius is None) == (name == "mask"):
        raise TypeError("mask needs radius" if radius is None else "radius has no meaning with coc")


def _as_map(name: str, given: ArrayLike) -> Array:
    values = np.asarray(given)
    if values.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {values.dtype}")
    if values.shape[2:] not in ((), (1,)) or values.ndim < 2 or values.size == 0:
        raise ValueError(f"{name} must have the shape (H, W), not {values.shape}")
    is_code = values.dtype.char in "BH"
    if name == "mask":
        top = values.max(where=np.isfinite(values), initial=0)
        if top >= 2 and not is_code:
            raise ValueError(f"a mask of {values.dtype} must run from 0 to 1, but reaches {top}")
        is_code = is_code and top != 1  # A segmenter's 0 and 1.
    if np.ma.is_masked(given):
        white = np.iinfo(values.dtype).max if name == "mask" and is_code else 1
        values = np.where(np.ma.getmaskarray(np.asanyarray(given)), np.nan, values / white)
    elif not is_code and values.dtype.char not in "efd":
        values = values.astype(np.float32)
    return _arrays.to_read(values)


def _value_at(pixel: tuple[int, int], job: Job, kind: int, values: Array) -> float:
    """In a hole, it is the farther of the nearest values."""
    if np.shape(pixel) != (2,):
        raise TypeError(f"focus_at must be (x, y), not {pixel!r}")
    x = int((whole("focus_at's x", pixel[0], 0, job.width - 1) + 0.5) * values.shape[1] / job.width)
    y = int((whole("focus_at's y", pixel[1], 0, job.height - 1) + 0.5) * len(values) / job.height)
    for reach in range(_FARTHEST_PROBE + 1):
        square = values[max(y - reach, 0) : y + reach + 1, max(x - reach, 0) : x + reach + 1]
        least, greatest = _core.map_range(kind, SAMPLES.index(values.dtype), square)
        if least <= greatest:
            return greatest if _KINDS[kind] == "depth" else least
    raise ValueError(f"there are only holes within {_FARTHEST_PROBE} pixels of focus_at")
