"""Depth of field."""

import functools
import math
from typing import Literal, NamedTuple, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _foreign
from ._arguments import real, whole
from ._arrays import SAMPLES, Array
from ._axes import LAST, Axes
from ._job import Job, Options, job_for
from ._warnings import warn

# In the order of the library's MapKind.
_KINDS = ("coc", "disparity", "depth", "mask")
_LENS_MODELS = ("thin", "renderer")
_NO_RANGE = (math.inf, -math.inf)
# In the order of the library's MapDoubts.
_DOUBTS = (
    "the mask's greatest value is far from white; if it should be white, give map_range",
    (
        "the map blurs almost nothing; try invert_map or map_range. A network's relative depth "
        "is a disparity with invert_map"
    ),
    "of the map and the image, one is tall and the other wide; the map is stretched to fit",
)


class _Matte(NamedTuple):
    """The library's Matte."""

    size: tuple[int, int]
    sample: int
    scale: tuple[float, float]


class _Map(NamedTuple):
    """The library's FocusMap."""

    kind: int
    size: tuple[int, int]
    sample: int
    extremes: tuple[float, float] = _NO_RANGE
    scale: tuple[float, float] = _NO_RANGE
    inverted: bool = False
    focus: float = 0
    lens: tuple[float, ...] = ()
    lens_model: int = 0
    sharp_zone: float = 0
    matte: _Matte | None = None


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
    lens_model: Literal["thin", "renderer"] = "thin",
    map_range: tuple[float, float] | None = None,
    invert_map: bool = False,
    sharp_zone: float = 0.0,
    out: Array | None = None,
    channel_axis: int | None = LAST,
    **options: Unpack[Options],
) -> Array:
    """Blurs each pixel by as much as a map says, as a lens would.

    Give one map, or a mask and one other. Each may have any size, and is stretched over the image.
    Of two, the mask outlines a subject that stays sharp, and the arguments that describe a map
    apply to the other. The focus is then the subject's median, unless one is given.

    Args:
        array: As for `blur`, but one image with up to 4 channels.
        coc: Each pixel's blur radius, negative in front of the focus.
        disparity: In proportion to 1 / distance. It needs a focus, and a radius or a lens.
        depth: In proportion to distance. It needs the same.
        mask: Sharp where True or 1; or at full scale, in uint8 or uint16 that go above 1. Alone, it
            needs a radius.
        focus: The disparity or depth that is sharp.
        focus_at: The pixel (x, y) of the image that is sharp.
        radius: The largest blur, in pixels.
        focal_length: In millimetres: with `f_number`, a thin lens in place of `radius`.
        sensor_width: In millimetres, across the image.
        map_unit: For a lens: the metres in a depth of 1, or the reciprocal metres in a disparity of
            1. The default is 1, but 0.001 for integer depths.
        lens_model: "renderer" keeps the sensor at the focal length, as Blender's Cycles does.
        map_range: The values to plan for, in place of those found; or a mask's black and white.
        invert_map: Turns the values over within `map_range`, or else their full scale, which is 1
            for floats. `focus` is still a value as given.
        sharp_zone: From 0 to under 1. What would get up to this share of the largest blur stays
            sharp.
        out: Where to put the result. It may be `array`.
        channel_axis: None if there is none.
        options: Those of `blur`.
    """
    maps = [(kind, m) for kind, m in enumerate((coc, disparity, depth, mask)) if m is not None]
    has_matte = len(maps) == 2 and mask is not None
    if len(maps) != 1 and not has_matte:
        raise TypeError("give one map: coc, disparity, depth or mask; or mask and one other")
    kind, given = maps[0]
    if _foreign.is_dask(array) or any(_foreign.is_dask(m) for _, m in maps):
        raise TypeError("focus takes no Dask array: call its compute() first")
    _check_choices(_KINDS[kind], focus, focus_at, radius, focal_length, f_number, has_matte)

    pixels = _arrays.as_image(array)
    axes = Axes(pixels.shape, channel_axis)
    image = axes.arrange(pixels)
    if image.ndim > 3:
        raise ValueError(f"focus takes one image, but the shape {pixels.shape} is a batch")
    job = job_for(image.shape, image.dtype, 0 if radius is None else radius, options)
    result = _arrays.result_for(pixels.shape, job.dtype, out)
    if image.size == 0:
        return result
    if lens_model not in _LENS_MODELS:
        raise ValueError(f"lens_model must be 'thin' or 'renderer', not {lens_model!r}")
    values = _as_map(_KINDS[kind], given, scaled=map_range is not None)
    lens: tuple[float, ...] = ()
    if focal_length is not None:
        millimetres = depth is not None and _foreign.as_values(depth).dtype.kind in "iu"
        unit = map_unit if map_unit is not None else 0.001 if millimetres else 1
        lens = (real("focal_length", focal_length), real("f_number", f_number),
                real("sensor_width", sensor_width), real("map_unit", unit))  # fmt: skip

    subject = _as_map("mask", maps[1][1], scaled=False) if has_matte else None
    matte = None if subject is None else _surveyed_matte(subject, job)
    ends = _NO_RANGE if map_range is None else _as_range(map_range)
    asked = _Map(kind, (values.shape[1], len(values)), SAMPLES.index(values.dtype), ends, ends,
                 bool(invert_map), real("focus", focus or 0), lens,
                 _LENS_MODELS.index(lens_model), real("sharp_zone", sharp_zone), matte)  # fmt: skip
    pixel = None if focus_at is None else _as_pixel(focus_at, job)
    extremes, scale, sharp, doubts = _core.survey_map(
        asked, values, (job.width, job.height), pixel, real("radius", radius or 0),
        subject if focus is None and coc is None else None,
    )  # fmt: skip
    for doubt, message in zip(doubts, _DOUBTS, strict=True):
        if doubt:
            warn(message)
    # A mask's plan does not depend on its extremes, and so serves the next mask too.
    extremes = _NO_RANGE if _KINDS[kind] == "mask" else extremes
    plan = _plan_for(job, asked._replace(extremes=extremes, scale=scale, focus=sharp))
    with _arrays.to_write(axes.arrange(result)) as target:
        source = _arrays.safe_from(_arrays.to_read(image), target)
        if subject is not None:
            subject = _arrays.safe_from(subject, target, in_place=False)
        count = plan.run(source, _arrays.safe_from(values, target, in_place=False), subject, target)
    job.warn_of_non_finite(count)
    return result if out is None else out


def _surveyed_matte(values: Array, job: Job) -> _Matte:
    mask = _Map(_KINDS.index("mask"), (values.shape[1], len(values)), SAMPLES.index(values.dtype))
    _, scale, _, doubts = _core.survey_map(mask, values, (job.width, job.height), None, 0, None)
    off_scale, _, lies_across = doubts
    if off_scale:
        warn("the mask's greatest value is far from white; if it should be white, scale it first")
    if lies_across:
        warn(_DOUBTS[2])
    return _Matte(mask.size, mask.sample, scale)


@functools.lru_cache(maxsize=8)
def _plan_for(job: Job, surveyed: _Map) -> _core.FocusPlan:
    return _core.FocusPlan(job.kernel._native, job.layout(job.channels), job.options(), surveyed)


def _check_choices(
    name: str,
    value: object,
    pixel: object,
    radius: object,
    length: object,
    f_number: object,
    has_matte: bool,
) -> None:
    if (length is None) != (f_number is None):
        raise TypeError("focal_length and f_number go together")
    if name in ("disparity", "depth"):
        if (value is None) == (pixel is None) and not (has_matte and value is None):
            raise TypeError(f"{name} needs either focus or focus_at")
        if (radius is None) == (length is None):
            raise TypeError(f"{name} needs either radius, or focal_length and f_number")
    elif any(argument is not None for argument in (value, pixel, length)):
        raise TypeError(f"a focus or a lens has no meaning with {name}")
    elif (radius is None) == (name == "mask"):
        raise TypeError("mask needs radius" if radius is None else "radius has no meaning with coc")


def _as_map(name: str, given: ArrayLike, *, scaled: bool) -> Array:
    values = _foreign.as_values(given)
    if values.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {values.dtype}")
    if values.shape[2:] not in ((), (1,)) or values.ndim < 2 or values.size == 0:
        raise ValueError(f"{name} must have the shape (H, W), not {values.shape}")
    is_code = values.dtype.char in "BH"
    white = 1
    if name == "mask" and not scaled:
        top = values.max(where=np.isfinite(values), initial=0)
        if top >= 2 and not is_code:
            raise ValueError(f"a mask of {values.dtype} must run from 0 to 1, but reaches {top}")
        white = np.iinfo(values.dtype).max if top >= 2 else 1
    if np.ma.is_masked(given):
        values = np.where(np.ma.getmaskarray(np.asanyarray(given)), np.nan, values / white)
    elif not is_code and values.dtype.char not in "efd":
        values = values.astype(np.float32)
    return _arrays.to_read(values)


def _as_range(ends: tuple[float, float]) -> tuple[float, float]:
    if np.shape(ends) != (2,):
        raise TypeError(f"map_range must be (low, high), not {ends!r}")
    low, high = (real("map_range", end) for end in ends)
    if not low < high:
        raise ValueError(f"map_range must rise, but is {ends!r}")
    return low, high


def _as_pixel(pixel: tuple[int, int], job: Job) -> tuple[int, int]:
    if np.shape(pixel) != (2,):
        raise TypeError(f"focus_at must be (x, y), not {pixel!r}")
    x = whole("focus_at's x", pixel[0], 0, job.width - 1)
    return x, whole("focus_at's y", pixel[1], 0, job.height - 1)
