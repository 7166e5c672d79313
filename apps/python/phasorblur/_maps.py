"""The arguments that describe a depth of field, checked."""

import math
from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _arrays, _foreign
from ._arguments import real
from ._arrays import SAMPLES, Array

# In the order of the library's MapKind.
_KINDS = ("coc", "disparity", "depth", "mask")
_LENS_MODELS = ("thin", "renderer")
MASK = _KINDS.index("mask")
NO_RANGE = (math.inf, -math.inf)


class Matte(NamedTuple):
    """The library's Matte."""

    size: tuple[int, int]
    sample: int
    scale: tuple[float, float] = NO_RANGE


class Map(NamedTuple):
    """The library's FocusMap."""

    kind: int
    size: tuple[int, int]
    sample: int
    extremes: tuple[float, float] = NO_RANGE
    scale: tuple[float, float] = NO_RANGE
    inverted: bool = False
    focus: float = 0
    lens: tuple[float, ...] = ()
    lens_model: int = 0
    sharp_zone: float = 0
    matte: Matte | None = None


class Maps(NamedTuple):
    """What was given for one image."""

    asked: Map  # Before any look at the values.
    values: Array
    subject: Array | None  # The matte's values.
    radius: float | None  # None where a lens or the map gives the radii.
    focus_at: tuple[int, int] | None
    focuses_on_subject: bool

    def safe_from(self, targets: Sequence[Array]) -> tuple[Array, Array | None]:
        """The values and the subject, copied if writing the targets could spoil them."""
        values, subject = self.values, self.subject
        for target in targets:
            values = _arrays.safe_from(values, target, in_place=False)
            if subject is not None:
                subject = _arrays.safe_from(subject, target, in_place=False)
        return values, subject


def read(
    *,
    coc: ArrayLike | None,
    disparity: ArrayLike | None,
    depth: ArrayLike | None,
    mask: ArrayLike | None,
    focus: float | None,
    focus_at: tuple[int, int] | None,
    radius: float | None,
    focal_length: float | None,
    f_number: float | None,
    sensor_width: float,
    map_unit: float | None,
    lens_model: Literal["thin", "renderer"],
    map_range: tuple[float, float] | None,
    invert_map: bool,
    sharp_zone: float,
) -> Maps:
    """The arguments are those of `focus`."""
    maps = [(kind, m) for kind, m in enumerate((coc, disparity, depth, mask)) if m is not None]
    has_matte = len(maps) == 2 and mask is not None
    if len(maps) != 1 and not has_matte:
        raise TypeError("give one map: coc, disparity, depth or mask; or mask and one other")
    kind, given = maps[0]
    if any(_foreign.is_dask(m) for _, m in maps):
        raise TypeError("focus takes no Dask array: call its compute() first")
    _check_choices(_KINDS[kind], focus, focus_at, radius, focal_length, f_number, has_matte)
    if lens_model not in _LENS_MODELS:
        raise ValueError(f"lens_model must be 'thin' or 'renderer', not {lens_model!r}")
    if focus_at is not None and np.shape(focus_at) != (2,):
        raise TypeError(f"focus_at must be (x, y), not {focus_at!r}")

    values = _as_map(_KINDS[kind], given, scaled=map_range is not None)
    lens: tuple[float, ...] = ()
    if focal_length is not None:
        millimetres = depth is not None and _foreign.as_values(depth).dtype.kind in "iu"
        unit = map_unit if map_unit is not None else 0.001 if millimetres else 1
        lens = (real("focal_length", focal_length), real("f_number", f_number),
                real("sensor_width", sensor_width), real("map_unit", unit))  # fmt: skip
    subject = _as_map("mask", maps[1][1], scaled=False) if has_matte else None
    matte = None if subject is None else Matte(*_size_and_sample(subject))
    ends = NO_RANGE if map_range is None else _as_range(map_range)
    asked = Map(kind, *_size_and_sample(values), ends, ends, bool(invert_map),
                real("focus", focus or 0), lens, _LENS_MODELS.index(lens_model),
                real("sharp_zone", sharp_zone), matte)  # fmt: skip
    on_subject = has_matte and focus is None and focus_at is None and coc is None
    radius = None if radius is None else real("radius", radius)
    return Maps(asked, values, subject, radius, focus_at, on_subject)


def _size_and_sample(values: Array) -> tuple[tuple[int, int], int]:
    return (values.shape[1], len(values)), SAMPLES.index(values.dtype)


def _check_choices(
    name: str,
    value: object,
    pixel: object,
    radius: object,
    length: object,
    f_number: object,
    has_matte: bool,
) -> None:
    if (length is None) != (f_number is None):
        raise TypeError("focal_length and f_number go together")
    if name in ("disparity", "depth"):
        if (value is None) == (pixel is None) and not (has_matte and value is None):
            raise TypeError(f"{name} needs either focus or focus_at")
        if (radius is None) == (length is None):
            raise TypeError(f"{name} needs either radius, or focal_length and f_number")
    elif any(argument is not None for argument in (value, pixel, length)):
        raise TypeError(f"a focus or a lens has no meaning with {name}")
    elif (radius is None) == (name == "mask"):
        raise TypeError("mask needs radius" if radius is None else "radius has no meaning with coc")


def _as_map(name: str, given: ArrayLike, *, scaled: bool) -> Array:
    values = _foreign.as_values(given)
    if values.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {values.dtype}")
    if values.shape[2:] not in ((), (1,)) or values.ndim < 2 or values.size == 0:
        raise ValueError(f"{name} must have the shape (H, W), not {values.shape}")
    is_code = values.dtype.char in "BH"
    white = 1
    if name == "mask" and not scaled:
        top = values.max()
        if not np.isfinite(top):
            top = values.max(where=np.isfinite(values), initial=0)
        if top >= 2 and not is_code:
            raise ValueError(f"a mask of {values.dtype} must run from 0 to 1, but reaches {top}")
        white = np.iinfo(values.dtype).max if top >= 2 else 1
    if np.ma.is_masked(given):
        values = np.where(np.ma.getmaskarray(np.asanyarray(given)), np.nan, values / white)
    elif not is_code and values.dtype.char not in "efd":
        values = values.astype(np.float32)
    return _arrays.to_read(values)


def _as_range(ends: tuple[float, float]) -> tuple[float, float]:
    if np.shape(ends) != (2,):
        raise TypeError(f"map_range must be (low, high), not {ends!r}")
    low, high = (real("map_range", end) for end in ends)
    if not low < high:
        raise ValueError(f"map_range must rise, but is {ends!r}")
    return low, high
