"""Blurs a Dask array, chunk by chunk.

In a uniform blur, each chunk is a tile of the whole image's plan. `map_overlap` would not do: a
plan's low-rate grid and borders belong to the whole image, and a halo may span many chunks.
"""

import bisect
import functools
import itertools
import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any

import dask.array
import numpy as np
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph

from . import _arrays, _foreign, _masked
from ._arrays import Array
from ._axes import Axes
from ._job import Job, job_for

Span = tuple[int, int]  # From the first index up to the second.


def for_tasks(options: Mapping[str, Any], arrays: Sequence[Any]) -> Mapping[str, Any]:
    """The options that each task runs with. It refuses what cannot be done lazily."""
    if options.get("tuning") is not None:
        raise ValueError("a tuning is for one processor, so a Dask array takes none")
    if any(math.isnan(size) for array in arrays for size in array.shape):
        raise ValueError("the chunks' sizes are unknown: call compute_chunk_sizes() first")
    return {**options, "threads": 1} if options.get("threads", 0) == 0 else options


_WITHOUT_TILES = ("live", "lamps", "grain")


def blur_lazily(array: Any, channel_axis: int | None, options: Mapping[str, Any]) -> Any:
    options = for_tasks(options, [array])
    axes = Axes(array.shape, channel_axis)
    images = axes.arrange(array)
    job = job_for(images.shape, array.dtype, options)
    job.plans()  # What cannot work is refused now.
    if array.size == 0:
        return array.astype(job.dtype)
    blur = _blur_whole_images if any(map(options.get, _WITHOUT_TILES)) else _blur_chunks
    if _masked.applies(array._meta, job):
        blur = functools.partial(_blur_masked, blur)
    return axes.restore(blur(images, job)).rechunk(array.chunks)


def focus_lazily(images: Any, maps: Sequence[Any], job: Job, work: functools.partial[Array]) -> Any:
    """Each task is work(images, *maps), on whole images. The maps have the images' axes."""
    source = dask.array.asanyarray(images)
    is_split = source.numblocks[-3:] != (1, 1, 1)
    batches = source.chunks[:-3] if _foreign.is_dask(images) and not is_split else None
    if batches is None or 0 in itertools.chain(*batches):
        batches = tuple((1,) * size for size in source.shape[:-3])

    def whole(array: Any) -> Any:
        own = [
            -1 if size == 1 else sizes for size, sizes in zip(array.shape, batches, strict=False)
        ]
        return dask.array.asanyarray(array).rechunk((*own, -1, -1, -1))

    arrays = [whole(array) for array in (source, *maps)]
    name = "focus-" + str(tokenize([_name(array, job) for array in arrays], work.args[1:]))
    meta = np.empty((0,) * source.ndim, job.dtype)
    return dask.array.map_blocks(work, *arrays, chunks=arrays[0].chunks, meta=meta, name=name)


def _blur_masked(blur: Callable[[Any, Job], Any], images: Any, job: Job) -> Any:
    pixels = images.rechunk({-1: -1})
    meta = _masked.marked(job, np.empty((0,) * pixels.ndim, pixels.dtype))
    marked = pixels.map_blocks(
        functools.partial(_masked.marked, job), meta=meta, name=f"mark-{_name(pixels, job)}"
    )
    blurred = blur(marked, _masked.job_for_marked(job))
    return dask.array.map_blocks(
        functools.partial(_masked.masked_again, job),
        pixels.rechunk(blurred.chunks),
        blurred,
        meta=np.ma.MaskedArray(blurred._meta),
        name=f"mask-{blurred.name}",
    )


def _blur_whole_images(images: Any, job: Job) -> Any:
    if images.chunksize[-3:-1] != images.shape[-3:-1]:
        raise ValueError(
            "live, lamps and grain have no tiles, but the chunks split the images: rechunk them to "
            "the whole height and width, or leave those out"
        )
    whole = images.rechunk({-3: -1, -2: -1, -1: -1})
    meta = np.empty((0,) * whole.ndim, job.dtype)
    return whole.map_blocks(functools.partial(_blur_batch, job), meta=meta, name=_name(whole, job))


def _blur_batch(job: Job, chunk: Array) -> Array:
    results = np.empty(chunk.shape, job.dtype)
    job.run(_arrays.as_image(chunk), results)
    return results


def _name(source: Any, job: Job) -> str:
    kernel_file = getattr(dict(job.values).get("kernel"), "_file", None)
    return "blur-" + str(tokenize(source.name, repr(job), kernel_file))


def _blur_chunks(images: Any, job: Job) -> Any:
    # Channels go together, and a chunk with no pixels has nothing to plan for.
    *batches, heights, widths = (tuple(filter(None, sizes)) for sizes in images.chunks[:-1])
    source = images.rechunk((*batches, heights, widths, job.channels))
    tops, lefts = ([0, *itertools.accumulate(sizes)] for sizes in (heights, widths))
    name = _name(source, job)
    plan = job.plans()[0][1]
    tasks: dict[Any, Any] = {}

    def piece(batch: list[int], i: int, rows: Span, j: int, columns: Span) -> tuple[Any, ...]:
        """The key of a part of a chunk. A separate task cuts it out, so the chunk can be freed."""
        chunk = (source.name, *batch, i, j, 0)
        if rows == (0, heights[i]) and columns == (0, widths[j]):
            return chunk
        key = (name.replace("blur", "halo", 1), *batch, i, j, *rows, *columns)
        tasks[key] = (functools.partial(_cut, rows, columns), chunk)
        return key

    for *batch, i, j, _ in np.ndindex(source.numblocks):
        corner, size = (lefts[j], tops[i]), (widths[j], heights[i])
        x, y, width, height = plan.source_of(*corner, *size)
        across = list(_overlaps(lefts, (x, x + width)))
        grid = [
            [piece(batch, *down, *along) for along in across]
            for down in _overlaps(tops, (y, y + height))
        ]
        task = functools.partial(_blur_tile, job, (x, y), corner, size)
        tasks[name, *batch, i, j, 0] = (task, grid)

    graph = HighLevelGraph.from_collections(name, tasks, dependencies=[source])
    meta = np.empty((0,) * source.ndim, job.dtype)
    return dask.array.Array(graph, name, source.chunks, meta=meta)


def _overlaps(starts: Sequence[int], span: Span) -> Iterator[tuple[int, Span]]:
    """The chunks that a span touches along one axis, each with its own part of the span."""
    for i in range(bisect.bisect_right(starts, span[0]) - 1, bisect.bisect_left(starts, span[1])):
        yield i, (max(span[0], starts[i]) - starts[i], min(span[1], starts[i + 1]) - starts[i])


def _cut(rows: Span, columns: Span, chunk: Array) -> Array:
    return _arrays.as_image(chunk)[..., slice(*rows), slice(*columns), :].copy()


def _blur_tile(job: Job, origin: Span, corner: Span, size: Span, grid: list[list[Array]]) -> Array:
    images: Array = np.block([[[_arrays.as_image(part)] for part in row] for row in grid])
    results = np.empty((*images.shape[:-3], size[1], size[0], job.channels), job.dtype)
    reports = []
    for index in np.ndindex(images.shape[:-3]):
        source = _arrays.to_read(images[index])
        with _arrays.to_write(results[index]) as target:
            reports += [
                plan.run_tile(source[..., group], origin, target[..., group], corner)
                for group, plan in job.plans()
            ]
    job.warn_of(reports)
    return results
