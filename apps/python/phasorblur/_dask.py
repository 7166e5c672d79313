"""Blurs a Dask array, chunk by chunk.

Each chunk is a tile of the whole image's plan. `map_overlap` would not do: a plan's low-rate grid
and borders belong to the whole image, and a halo may span many chunks.
"""

import bisect
import functools
import itertools
import math
from collections.abc import Iterator, Sequence
from typing import Any

import dask.array
import numpy as np
from dask.base import tokenize
from dask.highlevelgraph import HighLevelGraph

from . import _arrays
from ._arrays import Array
from ._job import Job, Options, job_for
from ._warnings import warn_of_non_finite

Span = tuple[int, int]  # From the first index up to the second.


def blur_lazily(array: Any, radius: float, options: Options) -> Any:
    if options.get("tuning") is not None:
        raise ValueError("a tuning is for one processor, so a Dask array takes none")
    if any(math.isnan(size) for size in array.shape):
        raise ValueError("the chunks' sizes are unknown: call compute_chunk_sizes() first")
    if options.get("threads", 0) == 0:
        options = {**options, "threads": 1}
    job = job_for(array.shape, array.dtype, radius, options)
    plan = job.plans()[0][1]
    if array.size == 0:
        return array

    # Channels go together, and a chunk with no pixels has nothing to plan for.
    sides = [tuple(filter(None, sizes)) for sizes in array.chunks[:2]]
    source = array.rechunk((*sides, *array.shape[2:]))
    tops, lefts = ([0, *itertools.accumulate(sizes)] for sizes in sides)
    name = "blur-" + tokenize(source.name, repr(job), job.kernel._file)
    tail = (0,) * (array.ndim - 2)
    tasks: dict[Any, Any] = {}

    def piece(i: int, rows: Span, j: int, columns: Span) -> tuple[Any, ...]:
        """The key of part of a chunk. Cut out by a task of its own, it lets the chunk be freed."""
        chunk = (source.name, i, j, *tail)
        if rows == (0, sides[0][i]) and columns == (0, sides[1][j]):
            return chunk
        key = (name.replace("blur", "halo", 1), i, j, *rows, *columns)
        tasks[key] = (functools.partial(_cut, rows, columns), chunk)
        return key

    for i, j in itertools.product(*(range(len(sizes)) for sizes in sides)):
        corner, size = (lefts[j], tops[i]), (sides[1][j], sides[0][i])
        x, y, width, height = plan.source_of(*corner, *size)
        across = list(_overlaps(lefts, (x, x + width)))
        grid = [
            [piece(*down, *along) for along in across] for down in _overlaps(tops, (y, y + height))
        ]
        tasks[name, i, j, *tail] = (functools.partial(_blur_tile, job, (x, y), corner, size), grid)

    graph = HighLevelGraph.from_collections(name, tasks, dependencies=[source])
    meta = np.empty((0,) * array.ndim, array.dtype)
    return dask.array.Array(graph, name, source.chunks, meta=meta).rechunk(array.chunks)


def _overlaps(starts: Sequence[int], span: Span) -> Iterator[tuple[int, Span]]:
    """The chunks that a span touches along one axis, each with its own part of the span."""
    for i in range(bisect.bisect_right(starts, span[0]) - 1, bisect.bisect_left(starts, span[1])):
        yield i, (max(span[0], starts[i]) - starts[i], min(span[1], starts[i + 1]) - starts[i])


def _cut(rows: Span, columns: Span, chunk: Array) -> Array:
    return _arrays.as_image(chunk)[slice(*rows), slice(*columns)].copy()


def _blur_tile(job: Job, origin: Span, corner: Span, size: Span, grid: list[list[Array]]) -> Array:
    first = grid[0][0]
    pieces = [[[_arrays.to_read(_arrays.as_image(part))] for part in row] for row in grid]
    source: Array = np.block(pieces)
    result = np.empty((size[1], size[0], *first.shape[2:]), first.dtype)
    with _arrays.to_write(result) as target:
        count = sum(
            plan.run_tile(source[..., group], origin, target[..., group], corner)
            for group, plan in job.plans()
        )
    warn_of_non_finite(count)
    return result
