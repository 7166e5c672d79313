"""A blur's checked settings, and the plans made from them."""

import functools
import sys
from dataclasses import dataclass
from typing import Any, Literal, TypedDict

import numpy as np

from . import _core, _kernel
from ._arguments import choice, real, whole
from ._arrays import SAMPLES, check_shape, working_dtype
from ._files import PathName
from ._kernel import Kernel
from ._tuning import read_tuning

Border = Literal["clamp", "mirror", "zero", "wrap-x"]
Alpha = Literal["auto", "none", "straight", "premultiplied"]
Transfer = Literal["srgb", "linear", "pq", "hlg"] | float

MOST_CHANNELS = 4  # In one plan.
UNKNOWN_HEIGHT = -1


class Options(TypedDict, total=False):
    """The keywords that `focus` and `Stream` share with `blur`."""

    kernel: Kernel | PathName
    components: int
    exact: bool
    border: Border
    threads: int
    aspect: float
    highlights: float
    transfer: Transfer
    alpha: Alpha
    isa: str | None
    tuning: PathName | None
    max_memory: int | None


@dataclass(frozen=True)
class Job:
    """All that a plan depends on. Enumerations are the library's numbers."""

    height: int
    width: int
    channels: int
    sample: int
    alpha: int
    transfer: float | str
    kernel: Kernel
    fields: tuple[tuple[str, object], ...]  # Of the library's Options, by name.

    def layout(self, channels: int) -> _core.Layout:
        return _core.Layout(
            self.width, self.height, channels, self.sample, self.alpha, self.transfer
        )

    def options(self) -> _core.Options:
        return _core.Options(**dict(self.fields))

    def plans(self) -> list[tuple[slice, _core.Plan]]:
        """One for each group of channels."""
        firsts = range(0, self.channels, MOST_CHANNELS)
        groups = [slice(first, min(first + MOST_CHANNELS, self.channels)) for first in firsts]
        return [(group, plan_for(self, group.stop - group.start)) for group in groups]


@functools.lru_cache(maxsize=32)
def plan_for(job: Job, channels: int) -> _core.Plan:
    return _core.Plan(job.kernel._native, job.layout(channels), job.options())


def job_for(
    shape: tuple[int | None, ...], dtype: np.dtype[Any], radius: float, options: Options
) -> Job:
    """An empty image counts as one pixel, so that its options are checked all the same."""
    if unknown := options.keys() - Options.__annotations__:
        raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
    check_shape(shape)
    height, width, channels = (*shape, 1)[:3]
    channels = max(1, whole("the number of channels", channels, 0))
    dtype = working_dtype(dtype)

    alpha = choice(
        "alpha", options.get("alpha", "auto"), ("none", "straight", "premultiplied", "auto")
    )
    if alpha == 3:  # As in files: PNG's alpha is straight, and OpenEXR's needs nothing done.
        alpha = int(channels in (2, 4) and dtype.kind == "u")
    fields = _fields_of(radius, options)
    if channels > MOST_CHANNELS and (alpha or fields["highlights"]):
        raise ValueError(f"alpha and highlights need at most 4 channels, but there are {channels}")
    transfer = options.get("transfer", "srgb")
    if isinstance(transfer, str):
        choice("transfer, if not a gamma,", transfer, ("srgb", "linear", "pq", "hlg"))
    else:
        transfer = real("transfer", transfer)

    return Job(
        height=UNKNOWN_HEIGHT if height is None else max(1, whole("the height", height, 0)),
        width=max(1, whole("the width", width, 0)),
        channels=channels,
        sample=SAMPLES.index(dtype),
        alpha=alpha,
        transfer=transfer,
        kernel=_kernel.resolve(
            options.get("kernel", "disc"), options.get("components", _kernel.DEFAULT_COMPONENTS)
        ),
        fields=tuple(fields.items()),
    )


def _fields_of(radius: float, options: Options) -> dict[str, object]:
    isa = options.get("isa") or ""
    if not isinstance(isa, str):
        raise TypeError(f"isa must be a str, not {type(isa).__name__}")
    border = options.get("border", "clamp")
    tuning = options.get("tuning")
    memory = options.get("max_memory")
    return {
        "radius": real("radius", radius),
        "aspect": real("aspect", options.get("aspect", 1)),
        "border": choice("border", border, ("clamp", "mirror", "zero", "wrap-x")),
        "exact": bool(options.get("exact")),
        "highlights": real("highlights", options.get("highlights", 0)),
        # Settled now, as a cached plan can outlive a change of the process's affinity.
        "threads": whole("threads", options.get("threads", 0)) or _core.available_processors(),
        "isa": isa,
        "tuning": None if tuning is None else read_tuning(tuning),
        "max_bytes": sys.maxsize if memory is None else whole("max_memory", memory, 0, sys.maxsize),
    }
