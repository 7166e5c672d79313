"""Blurring row by row."""

from __future__ import annotations  # help() would spell out NumPy's long aliases.

from typing import Unpack

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _arrays, _core, _foreign
from ._job import job_for
from ._one_at_a_time import OneAtATime
from ._options import Options


class Stream:
    """Blurs an image from top to bottom, in memory that does not depend on its height.

    `shape` is the whole image's, (H, W) or (H, W, C), and H may be None if it is not known. The
    options are those of `blur`. What `push` and `finish` return adds up to what `blur` would.
    """

    def __init__(
        self,
        shape: tuple[int | None, ...],
        dtype: DTypeLike,
        radius: float | str | None = None,
        **options: Unpack[Options],
    ) -> None:
        self._shape = tuple(shape)
        self._dtype = np.dtype(dtype)
        if len(self._shape) not in (2, 3):
            raise ValueError(f"the shape must be (H, W) or (H, W, C), not {self._shape}")
        self._job = job_for((*self._shape, 1)[:3], self._dtype, {"radius": radius, **options})
        self._plans = self._job.plans()
        if 0 in self._shape:
            raise ValueError(f"a stream needs pixels, but the shape is {self._shape}")
        self._streams = [(group, _core.RowStream(plan)) for group, plan in self._plans]
        self._busy = OneAtATime("stream")
        self._taken = self._given = 0

    @property
    def delay_rows(self) -> int:
        """Row y has been returned once row y + delay_rows has been pushed."""
        return self._plans[0][1].delay_rows()

    @property
    def nbytes(self) -> int:
        """The most working memory that the stream takes."""
        return sum(plan.bytes() for _, plan in self._plans)

    def push(self, rows: ArrayLike) -> _arrays.Array:
        """Takes any number of next rows, and returns the rows of the result that are then ready."""
        given = rows if isinstance(rows, np.ndarray) else _foreign.as_array(rows)
        if given.shape[1:] != self._shape[1:]:
            wanted = ", ".join(map(str, ("N", *self._shape[1:])))
            raise ValueError(f"the rows must have the shape ({wanted}), not {given.shape}")
        if given.dtype != self._dtype:
            raise TypeError(f"the rows must have the dtype {self._dtype}, not {given.dtype}")
        with self._busy:
            if self._shape[0] is not None and self._taken + len(given) > self._shape[0]:
                raise ValueError(f"the image has only {self._shape[0]} rows: call finish()")
            return self._feed(_arrays.as_image(given), last=False)

    def finish(self) -> _arrays.Array:
        """Returns the rest of the result, and makes ready for another image."""
        with self._busy:
            if self._shape[0] not in (None, self._taken):
                raise ValueError(f"only {self._taken} of {self._shape[0]} rows have been pushed")
            rest = self._feed(self._empty(0, self._dtype), last=True)
            reports = [stream.report() for _, stream in self._streams]
            self._restart()
        self._job.warn_of(reports)
        return rest

    def reset(self) -> None:
        """Abandons the image, and makes ready for another."""
        with self._busy:
            self._restart()

    def _restart(self) -> None:
        for _, stream in self._streams:
            stream.reset()
        self._taken = self._given = 0

    def _empty(self, rows: int, dtype: DTypeLike) -> _arrays.Array:
        return np.empty((rows, *(size or 0 for size in self._shape[1:])), dtype)

    def _feed(self, rows: _arrays.Array, *, last: bool) -> _arrays.Array:
        source = _arrays.to_read(rows)
        room = self._taken + len(rows) - self._given
        target = np.empty((room, *source.shape[1:]), _arrays.working_dtype(self._job.dtype))
        for group, stream in self._streams:
            count = stream.feed(source[..., group], target[..., group], last)
        self._taken += len(rows)
        self._given += count
        # A view would keep alive the room for rows that have yet to come.
        result = self._empty(count, self._job.dtype)
        _arrays.with_channels(result)[...] = target[:count]
        return result
