"""Video, frame by frame."""

import contextlib
import dataclasses
import os
import weakref
from collections.abc import Callable
from typing import Any, Generic, Literal, TypeVar, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _maps, _pixel_formats
from ._arguments import real
from ._frames import Frame, source_and_target
from ._job import Coding, Job, Options, job_for
from ._one_at_a_time import OneAtATime
from ._survey import Follower

_MATRICES = (709, 601, 2020)  # In the order of the library's Matrix.
_Video = TypeVar("_Video", _core.BlurVideo, _core.FocusVideo)


@dataclasses.dataclass
class _Kept(Generic[_Video]):
    """A stream, and what it was planned for."""

    video: _Video
    key: object
    max_radius: float  # 0 if the radius is fixed.
    setting: object  # What the stream is set to, or None if that is in doubt.


class VideoFilter:
    """Blurs the frames of one video, and keeps its plan, threads and state from each to the next.

    Args:
        format: How arrays hold the pixels: "rgb" or "bgr", with or without alpha; or one of
            ffmpeg's names, such as "yuv420p", "nv12", "p010le" or "yuyv422". PyAV's frames say
            their own.
        matrix: Of YUV: 601, 709 or 2020. The default is the frame's tag, or else 709 from 1280
            columns or 577 rows, and 601 below.
        full_range: Of YUV. The default is the frame's tag, or else limited range.
        max_radius: The largest blur that any frame gets. A lens or a `coc` needs it. Otherwise a
            radius that outgrows the plan brings a new one, which forgets the steadied map.
        options: Those of `blur`, but for `bits`. `live` and `steady` are made for video.
    """

    def __init__(
        self,
        format: str | None = None,
        *,
        matrix: Literal[601, 709, 2020] | None = None,
        full_range: bool | None = None,
        max_radius: float | None = None,
        **options: Unpack[Options],
    ) -> None:
        self._pixels = None if format is None else _pixel_formats.named(format)
        if matrix not in (None, *_MATRICES):
            raise ValueError(f"matrix is {matrix!r}, but must be 601, 709 or 2020")
        if options.get("bits") is not None:
            raise TypeError("a frame keeps its format, so bits has no meaning")
        self._max_radius = None if max_radius is None else real("max_radius", max_radius)
        if self._max_radius is not None and not self._max_radius > 0:
            raise ValueError(f"max_radius is {max_radius}, but must be more than 0")
        job_for((1, 1, 4), np.dtype("u1"), 0, options).plans()  # What cannot work is refused now.
        self._matrix, self._full_range, self._options = matrix, full_range, options
        self._described: tuple[object, Job] | None = None
        self._blur: _Kept[_core.BlurVideo] | None = None
        self._focus: _Kept[_core.FocusVideo] | None = None
        self._follower = Follower()
        self._busy = OneAtATime("filter")
        _filters.add(self)

    def blur(self, frame: Any, radius: float | None = None, *, out: Any = None) -> Any:
        """Blurs the whole of the next frame, and returns one of the same form.

        Args:
            frame: One array, a tuple of planes, or a PyAV VideoFrame.
            radius: In pixels. It may change from frame to frame.
            out: Where to put the result. It may be `frame`.
        """
        if radius is None and self._options.get("psf") is None:
            raise TypeError("give a radius, or a psf")
        size = real("radius", 0 if radius is None else radius)
        source, target = source_and_target(frame, out, self._pixels)
        with self._busy:
            job = self._job_for(source)

            def plan(max_radius: float) -> _core.BlurVideo:
                options = job.options(radius=size, max_radius=max_radius)
                return _core.BlurVideo(
                    _core.Plan(job.kernel._native, job.layout(job.channels), options)
                )

            kept = self._blur = self._keep(self._blur, job, size, size, plan, first_room=0)
            new_radius = None if kept.setting == size else size
            kept.setting = None
            with target.to_write() as planes:
                count = kept.video.run(source.to_read(target), planes, new_radius)
            kept.setting = size
        job.warn_of_non_finite(count)
        return target.given

    def focus(
        self,
        frame: Any,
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
        out: Any = None,
    ) -> Any:
        """Blurs the next frame by its maps, and returns one of the same form.

        `frame` and `out` are as for the method `blur`, and the rest as for the function `focus`.
        All may change from frame to frame. Without `map_range`, the range follows the maps slowly.
        `focus_at` is read when it changes, and the focus then stays at that distance.
        """
        maps = _maps.read(
            coc=coc, disparity=disparity, depth=depth, mask=mask, focus=focus, focus_at=focus_at,
            radius=radius, focal_length=focal_length, f_number=f_number, sensor_width=sensor_width,
            map_unit=map_unit, lens_model=lens_model, map_range=map_range, invert_map=invert_map,
            sharp_zone=sharp_zone,
        )  # fmt: skip
        if maps.radius is None and self._max_radius is None:
            raise TypeError("where a lens or coc gives the radii, the filter needs a max_radius")
        size = maps.radius or 0.0
        source, target = source_and_target(frame, out, self._pixels)
        with self._busy:
            job = self._job_for(source)
            found = self._follower.follow(maps, (job.width, job.height))

            def plan(max_radius: float) -> _core.FocusVideo:
                options = job.options(radius=size, max_radius=max_radius)
                return _core.FocusVideo(
                    _core.FocusPlan(job.kernel._native, job.layout(job.channels), options, found)
                )

            key = (job, found.kind, found.size, found.sample, maps.asked.matte)
            setting = (found, size)
            kept = self._focus = self._keep(self._focus, key, size, setting, plan, max(size, 1))
            if kept.setting != setting:
                kept.setting = None
                kept.video.refocus(found, size)
                kept.setting = setting
            with target.to_write() as planes:
                count = kept.video.run(source.to_read(target), *maps.safe_from(planes), planes)
        job.warn_of_non_finite(count)
        return target.given

    def _keep(
        self,
        kept: _Kept[_Video] | None,
        key: object,
        radius: float,
        setting: object,
        plan: Callable[[float], _Video],
        first_room: float,
    ) -> _Kept[_Video]:
        """`kept` if it can take this radius, and otherwise a new stream at this setting."""
        if self._max_radius is not None and radius > self._max_radius:
            raise ValueError(f"radius is {radius:g}, but max_radius is {self._max_radius:g}")
        if kept is not None and kept.key == key:
            if kept.setting == setting or 0 < kept.max_radius >= radius:
                return kept
            # A radius that has moved will move again, so it gets room if there is any.
            room = max(2 * radius, 32)
            with contextlib.suppress(ValueError, MemoryError):
                return _Kept(plan(room), key, room, setting)
        room = self._max_radius or first_room
        return _Kept(plan(room), key, room, setting)

    def _job_for(self, frame: Frame) -> Job:
        description = (frame.pixels, frame.shape, frame.dtype, frame.tags)
        if self._described is None or self._described[0] != description:
            options: Any = {"transfer": frame.tags.transfer or "srgb", **self._options}
            job = job_for(frame.shape, frame.dtype, 0, options)
            self._described = (description, dataclasses.replace(job, coding=self._coding(frame)))
        return self._described[1]

    def _coding(self, frame: Frame) -> Coding:
        pixels, (height, width, _) = frame.pixels, frame.shape
        if pixels.subsampling is None:
            return Coding(bgr=pixels.packing == "bgr")
        usual = 709 if width >= 1280 or height > 576 else 601
        matrix = _MATRICES.index(self._matrix or frame.tags.matrix or usual)
        full_range = self._full_range
        if full_range is None:
            full_range = frame.tags.full_range or pixels.name.startswith("yuvj")
        yuv = (matrix, bool(full_range), pixels.subsampling_index)
        return Coding(16 if pixels.bits in (None, 8) else pixels.bits, pixels.shift, yuv=yuv)


_filters: weakref.WeakSet[VideoFilter] = weakref.WeakSet()


def _abandon_streams() -> None:
    """A child of fork has none of their threads, so its filters plan anew."""
    for own in _filters:
        for kept in (own._blur, own._focus):
            if kept is not None:
                _core.leak(kept.video)
        own._blur = own._focus = None
        own._busy = OneAtATime("filter")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_abandon_streams)
