"""A blur's settings as a value, and the plans made from them."""

import functools
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from . import _core, _options
from ._arguments import choice, real, whole
from ._arrays import SAMPLES, Array, to_read, to_write, working_dtype
from ._axes import MOST_CHANNELS
from ._picture import Picture
from ._warnings import warn_of

UNKNOWN_HEIGHT = -1
_BITS = {"8": "u1", "16": "u2", "half": "f2", "float": "f4"}


class Coding(NamedTuple):
    """The fields of the library's Format that only video sets."""

    transfer: str = "srgb"
    bits: int = 16
    shift: int = 0
    bgr: bool = False
    yuv: tuple[int, bool, int] | None = None  # The matrix, full range and subsampling.


@dataclass(frozen=True)
class Job:
    """All that a plan depends on. Enumerations are the library's numbers."""

    height: int
    width: int
    channels: int
    sample: int
    alpha: int
    dtype: np.dtype[Any]  # Of the result.
    no_data: float | None
    values: tuple[tuple[str, _options.Value], ...]  # Of the library's options, by name.
    curved_floats: bool = False  # Whether floats stand for integers, and so have their curve.

    def layout(self, channels: int, coding: Coding | None = None) -> _core.Layout:
        output = SAMPLES.index(working_dtype(self.dtype))
        samples = (self.sample, self.alpha, output, self.no_data, self.curved_floats)
        return _core.Layout(self.width, self.height, channels, *samples, coding)

    def fill(self, settings: _core.Settings) -> _core.Settings:
        for name, value in self.values:
            _options.put(settings, name, value)
        return settings

    def plans(self) -> list[tuple[slice, _core.Plan]]:
        """One for each group of channels."""
        firsts = range(0, self.channels, MOST_CHANNELS)
        groups = [slice(first, min(first + MOST_CHANNELS, self.channels)) for first in firsts]
        return [(group, plan_for(self, group.stop - group.start)) for group in groups]

    def run(self, images: Array, results: Array) -> None:
        """Blurs whole images. Both arrays are (..., H, W, C)."""
        plans = self.plans()
        reports = []
        for index in np.ndindex(images.shape[:-3]):
            source = to_read(images[index])
            with to_write(results[index]) as target:
                reports += [plan.run(source[..., g], target[..., g]) for g, plan in plans]
        self.warn_of(reports)

    def warn_of(self, reports: list[_core.Report]) -> None:
        if not all(report.is_clean() for report in reports):
            warn_of(self.fill(_core.Settings()).warnings(reports))


@functools.lru_cache(maxsize=32)
def plan_for(job: Job, channels: int) -> _core.Plan:
    return _core.Plan(job.fill(_core.Settings()), job.layout(channels))


def job_for(
    shape: tuple[int | None, ...],
    dtype: np.dtype[Any],
    options: Mapping[str, Any],
    keywords: Collection[str] = _options.BLUR_KEYWORDS,
) -> Job:
    """`shape` ends in H, W and C. An empty image counts as one pixel, so that its options are
    checked all the same."""
    values = _options.values_of(options, keywords)
    height, width, channels = shape[-3:]
    channels = max(1, whole("the number of channels", channels, 0))
    sample = SAMPLES.index(working_dtype(dtype))
    # Resolved now, as a cached plan can outlive a change of the process's affinity.
    values["threads"] = values.get("threads") or _core.available_processors()
    no_data = options.get("no_data")
    if no_data is not None:
        values.setdefault("missing", "skip")

    alpha = choice(
        "alpha", options.get("alpha", "auto"), ("none", "straight", "premultiplied", "auto")
    )
    if alpha == 3:  # As in files: PNG's alpha is straight, and OpenEXR's needs nothing done.
        alpha = int(channels in (2, 4) and dtype.kind == "u")
    if channels > MOST_CHANNELS:
        _check_many_channels(channels, alpha, values)

    return Job(
        height=UNKNOWN_HEIGHT if height is None else max(1, whole("the height", height, 0)),
        width=max(1, whole("the width", width, 0)),
        channels=channels,
        sample=sample,
        alpha=alpha,
        dtype=_result_dtype(dtype, options.get("bits")),
        no_data=None if no_data is None else real("no_data", no_data),
        values=tuple(values.items()),
    )


def _check_many_channels(channels: int, alpha: int, values: Mapping[str, object]) -> None:
    """They are blurred four at a time, so none may depend on another."""
    if alpha or any(map(values.get, ("highlights", "lamps", "grain"))):
        raise ValueError(
            f"alpha, highlights, lamps and grain need at most 4 channels, but there are {channels}"
        )
    if values.get("fringe"):
        raise ValueError(f"a fringe needs at most 4 channels, but there are {channels}")
    if isinstance(psf := values.get("psf"), Picture) and psf.shape[2] > 2:
        raise ValueError(f"a psf in colour needs 3 or 4 channels, but there are {channels}")


def _result_dtype(dtype: np.dtype[Any], bits: object) -> np.dtype[Any]:
    if bits is None:
        return dtype
    if str(bits) not in _BITS:
        raise ValueError(f"bits is {bits!r}, but must be one of 8, 16, 'half', 'float'")
    return np.dtype("i2" if str(bits) == "16" and dtype.kind == "i" else _BITS[str(bits)])
