"""Video, frame by frame."""

from __future__ import annotations  # help() would spell out NumPy's long aliases.

import os
import weakref
from collections.abc import Mapping
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _maps, _options, _pixel_formats
from ._frames import Frame, source_and_target
from ._job import Coding, job_for
from ._one_at_a_time import OneAtATime
from ._options import MapOptions, Options
from ._warnings import warn_of

_MATRICES = (709, 601, 2020)  # In the order of the library's Matrix.


class VideoFilter:
    """Blurs the frames of one video, and keeps its plan, threads and state from each to the next.

    Args:
        format: How arrays hold the pixels: "rgb" or "bgr", with or without alpha; or one of
            ffmpeg's names, such as "yuv420p", "nv12", "p010le" or "yuyv422". PyAV's frames say
            their own.
        matrix: Of YUV: 601, 709 or 2020. The default is the frame's tag, or else 709 from 1280
            columns or 577 rows, and 601 below.
        full_range: Of YUV. The default is the frame's tag, or else limited range.
        options: Those of `blur`, but for `bits`. `live` and `steady` are made for video. A radius
            that outgrows the plan brings a new one, which forgets the steadied map; `max_radius`
            makes room in advance.
    """

    def __init__(
        self,
        format: str | None = None,
        *,
        matrix: Literal[601, 709, 2020] | None = None,
        full_range: bool | None = None,
        **options: Unpack[Options],
    ) -> None:
        self._pixels = None if format is None else _pixel_formats.named(format)
        if matrix not in (None, *_MATRICES):
            raise ValueError(f"matrix is {matrix!r}, but must be 601, 709 or 2020")
        if options.get("bits") is not None:
            raise TypeError("a frame keeps its format, so bits has no meaning")
        self._job = job_for((1, 1, 4), np.dtype("u1"), {"radius": 0, **options})
        self._job.plans()  # What cannot work is refused now.
        self._matrix, self._full_range = matrix, full_range
        self._samples = {"alpha": options.get("alpha", "auto"), "no_data": options.get("no_data")}
        self._begin()
        _filters.add(self)

    def _begin(self) -> None:
        self._filter = _core.Filter()
        self._job.fill(self._filter.settings())
        self._described: object = None
        self._busy = OneAtATime("filter")

    def blur(self, frame: Any, radius: float | str | None = None, *, out: Any = None) -> Any:
        """Blurs the whole of the next frame, and returns one of the same form.

        Args:
            frame: One array, a tuple of planes, or a PyAV VideoFrame.
            radius: In pixels. It may change from frame to frame.
            out: Where to put the result. It may be `frame`.
        """
        source, target = source_and_target(frame, out, self._pixels)
        with self._busy, target.to_write() as planes:
            self._prepare(source, {"radius": radius})
            self._filter.blur(source.to_read(target), planes)
            warnings = self._filter.take_warnings()
        warn_of(warnings)
        return target.given

    def focus(
        self,
        frame: Any,
        *,
        coc: ArrayLike | None = None,
        disparity: ArrayLike | None = None,
        depth: ArrayLike | None = None,
        mask: ArrayLike | None = None,
        out: Any = None,
        **options: Unpack[MapOptions],
    ) -> Any:
        """Blurs the next frame by its maps, and returns one of the same form.

        `frame` and `out` are as for the method `blur`. The rest are the radius and what describes a
        map or a lens, as for the function `focus`, and all may change from frame to frame. Without
        `map_range`, the range follows the maps slowly. `focus_at` is read when it changes, and the
        focus then stays at that distance.
        """
        source, target = source_and_target(frame, out, self._pixels)
        with self._busy, target.to_write() as planes:
            self._prepare(source, options)
            maps = _maps.read(_maps.by_kind((coc, disparity, depth, mask)), planes)
            self._filter.focus(source.to_read(target), *maps, planes)
            warnings = self._filter.take_warnings()
        warn_of(warnings)
        return target.given

    def _prepare(self, frame: Frame, options: Mapping[str, object]) -> None:
        """Gives the library's filter this frame's format, and only this frame's own options."""
        if unknown := options.keys() - MapOptions.__annotations__:
            raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
        settings = self._filter.settings()
        for keyword in MapOptions.__annotations__:
            settings.unset(_options.SPECS[keyword].name)
        for name, value in _options.values_of(options, MapOptions.__annotations__).items():
            _options.put(settings, name, value)

        description = (frame.pixels, frame.shape, frame.dtype, frame.tags)
        if description != self._described:
            job = job_for(frame.shape, frame.dtype, self._samples)
            self._filter.set_layout(job.layout(job.channels, self._coding(frame)))
            self._described = description

    def _coding(self, frame: Frame) -> Coding:
        pixels, (height, width, _) = frame.pixels, frame.shape
        transfer = frame.tags.transfer or "srgb"
        if pixels.subsampling is None:
            return Coding(transfer, bgr=pixels.packing == "bgr")
        usual = 709 if width >= 1280 or height > 576 else 601
        matrix = _MATRICES.index(self._matrix or frame.tags.matrix or usual)
        full_range = self._full_range
        if full_range is None:
            full_range = frame.tags.full_range or pixels.name.startswith("yuvj")
        yuv = (matrix, bool(full_range), pixels.subsampling_index)
        bits = 16 if pixels.bits in (None, 8) else pixels.bits
        return Coding(transfer, bits, pixels.shift, yuv=yuv)


_filters: weakref.WeakSet[VideoFilter] = weakref.WeakSet()


def _abandon_streams() -> None:
    """A child of fork has none of their threads, so its filters plan anew."""
    for video in _filters:
        _core.leak(video._filter)
        video._begin()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_abandon_streams)
