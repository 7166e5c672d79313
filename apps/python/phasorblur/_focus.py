"""Depth of field."""

import functools
from collections.abc import Mapping
from typing import Any, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _core, _foreign, _maps
from ._arrays import Array
from ._axes import LAST, Axes
from ._job import Job, job_for
from ._options import SPECS, FocusOptions, takes
from ._warnings import warn_of


@takes([keyword for keyword, spec in SPECS.items() if spec.for_focus])
def focus(
    array: ArrayLike,
    *,
    coc: ArrayLike | None = None,
    disparity: ArrayLike | None = None,
    depth: ArrayLike | None = None,
    mask: ArrayLike | None = None,
    out: Any = None,
    channel_axis: int | None = LAST,
    **options: Unpack[FocusOptions],
) -> Any:
    """Blurs each pixel by as much as a map says, as a lens would.

    Give one map, or a mask and one other. Each may have any size, and is stretched over the image.
    Of two, the mask outlines a subject that stays sharp, and the arguments that describe a map
    apply to the other. The focus is then the subject's median, unless one is given.

    A batch takes one map for all its images, or maps with the batch's axes in front. Each image
    comes out as it would alone, with its own map's range and its own `focus_at` or subject. For the
    frames of a clip, give `map_range` and `focus`, which all then share, or use a `VideoFilter`.
    If the array or a map is Dask's, the result is lazy, and each task takes whole images.

    Args:
        array: As for `blur`, with up to 4 channels.
        coc: Each pixel's blur radius, negative in front of the focus.
        disparity: In proportion to 1 / distance. It needs a focus, and a radius or a lens.
        depth: In proportion to distance. It needs the same.
        mask: Sharp where True or 1; or at full scale, in uint8 or uint16 that go above 1. Alone, it
            needs a radius. Of a cut-out, the alpha counts.
        out, channel_axis, alpha, no_data, bits: As for `blur`.
    """
    given = _maps.by_kind((coc, disparity, depth, mask))
    pixels: Any = array if _foreign.is_dask(array) else _arrays.as_image(array)
    axes = Axes(pixels.shape, channel_axis)
    images = axes.arrange(pixels)
    lazy = [own for own in (array, *given.values()) if _foreign.is_dask(own)]
    if lazy:
        from . import _dask

        if out is not None:
            raise TypeError("out has no meaning for a Dask array: use the result's store()")
    job = job_for(
        images.shape, images.dtype, _dask.for_tasks(options, lazy) if lazy else options, SPECS
    )
    if images.size == 0:
        empty = _arrays.result_for(pixels.shape, job.dtype, out)
        return pixels.astype(job.dtype) if _foreign.is_dask(pixels) else empty
    maps = [_maps.for_batch(kind, own, images.shape, channel_axis) for kind, own in given.items()]
    kinds = tuple(given)

    if lazy:
        job.fill(_core.Settings()).check(kinds[0], len(kinds) > 1)
        work = functools.partial(_focus_chunk, job, kinds)
        focused = axes.restore(_dask.focus_lazily(images, maps, job, work))
        return focused.rechunk(pixels.chunks) if _foreign.is_dask(pixels) else focused
    result = _arrays.result_for(pixels.shape, job.dtype, out)
    # One image's result must not overwrite a later one, or its map.
    maps = [own.copy() if np.may_share_memory(own, result) else own for own in maps]
    images = axes.arrange(_arrays.safe_from(pixels, result))
    _focus_each(job, dict(zip(kinds, maps, strict=True)), images, axes.arrange(result))
    return result if out is None else out


def _focus_chunk(job: Job, kinds: tuple[int, ...], images: Array, *maps: Array) -> Array:
    results = np.empty(images.shape, job.dtype)
    _focus_each(job, dict(zip(kinds, maps, strict=True)), _arrays.as_image(images), results)
    return results


def _focus_each(job: Job, maps: Mapping[int, Array], images: Array, results: Array) -> None:
    """All the arrays are (..., H, W, C)."""
    warnings = []
    for index in np.ndindex(images.shape[:-3]):
        lens = _core.Filter()  # One that had seen other maps would follow their range.
        job.fill(lens.settings())
        lens.set_layout(job.layout(job.channels))
        own = {
            kind: values[tuple(i % size for i, size in zip(index, values.shape, strict=False))]
            for kind, values in maps.items()
        }
        with _arrays.to_write(results[index]) as target:
            lens.focus([_arrays.to_read(images[index])], *_maps.read(own, []), [target])
        warnings += lens.take_warnings()
    warn_of(list(dict.fromkeys(warnings)))
