"""A blur's checked settings, and the plans made from them."""

import functools
import sys
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _kernel, _shape
from ._arguments import choice, real, whole
from ._arrays import SAMPLES, Array, to_read, to_write, working_dtype
from ._axes import MOST_CHANNELS
from ._files import PathName
from ._kernel import Kernel
from ._tuning import read_tuning
from ._warnings import warn

Border = Literal["clamp", "mirror", "zero", "wrap-x"]
Alpha = Literal["auto", "none", "straight", "premultiplied"]
Transfer = Literal["srgb", "linear", "pq", "hlg"] | float
Aperture = Literal["circle"] | int | ArrayLike
Missing = Literal["zero", "skip"]
Device = Literal["cpu", "opencl", "vulkan", "cuda"]
Bits = Literal[8, 16, "half", "float"]

UNKNOWN_HEIGHT = -1
_DEVICES = ("cpu", "opencl", "vulkan", "cuda")
_BITS = {"8": "u1", "16": "u2", "half": "f2", "float": "f4"}


class Options(TypedDict, total=False):
    """The keywords that `focus`, `Stream` and `VideoFilter` share with `blur`."""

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
    aperture: Aperture | None
    rotation: float
    roundness: float
    softness: float
    psf: ArrayLike | None
    missing: Missing | None
    no_data: float | None
    bits: Bits | None
    dither: bool
    device: Device
    live: bool
    steady: float


class Coding(NamedTuple):
    """The fields of the library's Format that only video sets."""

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
    transfer: float | str
    dtype: np.dtype[Any]  # Of the result.
    no_data: float | None
    kernel: Kernel | _shape.Shape
    fields: tuple[tuple[str, object], ...]  # Of the library's Options, by name.
    coding: Coding | None = None

    def layout(self, channels: int) -> _core.Layout:
        output = SAMPLES.index(working_dtype(self.dtype))
        return _core.Layout(
            self.width, self.height, channels, self.sample, self.alpha, self.transfer, output,
            self.no_data, self.coding,
        )  # fmt: skip

    def options(self, **changes: float) -> _core.Options:
        return _core.Options(**dict(self.fields, **changes))

    def plans(self) -> list[tuple[slice, _core.Plan]]:
        """One for each group of channels."""
        firsts = range(0, self.channels, MOST_CHANNELS)
        groups = [slice(first, min(first + MOST_CHANNELS, self.channels)) for first in firsts]
        return [(group, plan_for(self, group.stop - group.start)) for group in groups]

    def run(self, images: Array, results: Array) -> None:
        """Blurs whole images. Both arrays are (..., H, W, C)."""
        plans = self.plans()
        count = 0
        for index in np.ndindex(images.shape[:-3]):
            source = to_read(images[index])
            with to_write(results[index]) as target:
                count += sum(plan.run(source[..., part], target[..., part]) for part, plan in plans)
        self.warn_of_non_finite(count)

    def warn_of_non_finite(self, count: int) -> None:
        if count > 0 and not dict(self.fields)["missing"]:
            warn(f"{count} NaN or infinite sample{'s' * (count > 1)} counted as 0")


@functools.lru_cache(maxsize=32)
def plan_for(job: Job, channels: int) -> _core.Plan:
    return _core.Plan(job.kernel._native, job.layout(channels), job.options())


def job_for(
    shape: tuple[int | None, ...], dtype: np.dtype[Any], radius: float | None, options: Options
) -> Job:
    """`shape` ends in H, W and C. An empty image counts as one pixel, so that its options are
    checked all the same."""
    if unknown := options.keys() - Options.__annotations__:
        raise TypeError(f"unexpected keyword argument {unknown.pop()!r}")
    height, width, channels = shape[-3:]
    channels = max(1, whole("the number of channels", channels, 0))
    sample = SAMPLES.index(working_dtype(dtype))
    if radius is None and options.get("psf") is None:
        raise TypeError("give a radius, or a psf")

    alpha = choice(
        "alpha", options.get("alpha", "auto"), ("none", "straight", "premultiplied", "auto")
    )
    if alpha == 3:  # As in files: PNG's alpha is straight, and OpenEXR's needs nothing done.
        alpha = int(channels in (2, 4) and dtype.kind == "u")
    fields = _fields_of(0 if radius is None else radius, options)
    if channels > MOST_CHANNELS and (alpha or fields["highlights"]):
        raise ValueError(f"alpha and highlights need at most 4 channels, but there are {channels}")
    transfer = options.get("transfer", "srgb")
    if isinstance(transfer, str):
        choice("transfer, if not a gamma,", transfer, ("srgb", "linear", "pq", "hlg"))
    else:
        transfer = real("transfer", transfer)
    no_data = options.get("no_data")

    return Job(
        height=UNKNOWN_HEIGHT if height is None else max(1, whole("the height", height, 0)),
        width=max(1, whole("the width", width, 0)),
        channels=channels,
        sample=sample,
        alpha=alpha,
        transfer=transfer,
        dtype=_result_dtype(dtype, options.get("bits")),
        no_data=None if no_data is None else real("no_data", no_data),
        kernel=_kernel_of(options, channels),
        fields=tuple(fields.items()),
    )


def _result_dtype(dtype: np.dtype[Any], bits: object) -> np.dtype[Any]:
    if bits is None:
        return dtype
    if str(bits) not in _BITS:
        raise ValueError(f"bits is {bits!r}, but must be one of 8, 16, 'half', 'float'")
    return np.dtype("i2" if str(bits) == "16" and dtype.kind == "i" else _BITS[str(bits)])


def _kernel_of(options: Options, channels: int) -> Kernel | _shape.Shape:
    kernel = options.get("kernel", "disc")
    components = options.get("components", _kernel.DEFAULT_COMPONENTS)
    aperture, psf = options.get("aperture"), options.get("psf")
    rim = (
        options.get("rotation", 0),
        options.get("roundness", 0),
        options.get("softness", _shape.DEFAULT_SOFTNESS),
    )
    if aperture is None and rim != (0, 0, _shape.DEFAULT_SOFTNESS):
        raise TypeError("rotation, roundness and softness need an aperture")
    if aperture is None and psf is None:
        return _kernel.resolve(kernel, components)
    if (kernel, components) != ("disc", _kernel.DEFAULT_COMPONENTS) or not (
        aperture is None or psf is None
    ):
        raise TypeError("give only one of kernel or components, aperture, and psf")
    if psf is None:
        return _shape.aperture_of(aperture, *rim)
    shape = _shape.psf_of(psf)
    if channels > MOST_CHANNELS and shape.picture and shape.picture.shape[2] > 2:
        raise ValueError(f"a psf in colour needs 3 or 4 channels, but there are {channels}")
    return shape


def _fields_of(radius: float, options: Options) -> dict[str, object]:
    isa = options.get("isa") or ""
    if not isinstance(isa, str):
        raise TypeError(f"isa must be a str, not {type(isa).__name__}")
    border = options.get("border", "clamp")
    tuning = options.get("tuning")
    memory = options.get("max_memory")
    missing = options.get("missing") or ("zero" if options.get("no_data") is None else "skip")
    return {
        "radius": real("radius", radius),
        "max_radius": 0.0,
        "aspect": real("aspect", options.get("aspect", 1)),
        "border": choice("border", border, ("clamp", "mirror", "zero", "wrap-x")),
        "exact": bool(options.get("exact")),
        "highlights": real("highlights", options.get("highlights", 0)),
        # Settled now, as a cached plan can outlive a change of the process's affinity.
        "threads": whole("threads", options.get("threads", 0)) or _core.available_processors(),
        "missing": choice("missing", missing, ("zero", "skip")),
        "dither": bool(options.get("dither")),
        "live": bool(options.get("live")),
        "steady": real("steady", options.get("steady", 0)),
        "isa": isa,
        "device": _DEVICES[choice("device", options.get("device", "cpu"), _DEVICES)],
        "tuning": None if tuning is None else read_tuning(tuning),
        "max_bytes": sys.maxsize if memory is None else whole("max_memory", memory, 0, sys.maxsize),
    }
