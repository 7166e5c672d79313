"""Depth of field."""

import functools
from typing import Literal, Unpack

from numpy.typing import ArrayLike

from . import _arrays, _core, _foreign, _maps
from ._arrays import Array
from ._axes import LAST, Axes
from ._job import Job, Options, job_for
from ._survey import survey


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
    if _foreign.is_dask(array):
        raise TypeError("focus takes no Dask array: call its compute() first")
    pixels = _arrays.as_image(array)
    axes = Axes(pixels.shape, channel_axis)
    image = axes.arrange(pixels)
    if image.ndim > 3:
        raise ValueError(f"focus takes one image, but the shape {pixels.shape} is a batch")
    job = job_for(image.shape, image.dtype, 0 if radius is None else radius, options)
    result = _arrays.result_for(pixels.shape, job.dtype, out)
    if image.size == 0:
        return result

    maps = _maps.read(
        coc=coc, disparity=disparity, depth=depth, mask=mask, focus=focus, focus_at=focus_at,
        radius=radius, focal_length=focal_length, f_number=f_number, sensor_width=sensor_width,
        map_unit=map_unit, lens_model=lens_model, map_range=map_range, invert_map=invert_map,
        sharp_zone=sharp_zone,
    )  # fmt: skip
    plan = _plan_for(job, survey(maps, (job.width, job.height)))
    with _arrays.to_write(axes.arrange(result)) as target:
        source = _arrays.safe_from(_arrays.to_read(image), target)
        count = plan.run(source, *maps.safe_from([target]), target)
    job.warn_of_non_finite(count)
    return result if out is None else out


@functools.lru_cache(maxsize=8)
def _plan_for(job: Job, surveyed: _maps.Map) -> _core.FocusPlan:
    return _core.FocusPlan(job.kernel._native, job.layout(job.channels), job.options(), surveyed)
