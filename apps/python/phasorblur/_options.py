"""The keywords. The library describes them, and only their types are written here."""

import inspect
import textwrap
from collections.abc import Callable, Collection, Mapping
from typing import Any, Literal, NamedTuple, TypedDict, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _kernel
from ._arguments import real, whole
from ._files import PathName
from ._kernel import Kernel
from ._picture import Picture, mosaic_of, picture_of
from ._tuning import read_tuning


class ArrayOptions(TypedDict, total=False):
    """What an array's samples mean. These are Python's own."""

    alpha: Literal["auto", "none", "straight", "premultiplied"]
    no_data: float | None
    bits: Literal[8, 16, "half", "float"] | None


class Options(ArrayOptions, total=False):
    kernel: Kernel | PathName
    components: int
    aperture: Literal["circle"] | int | ArrayLike | None
    rotation: float
    roundness: float
    softness: float
    psf: ArrayLike | None
    psf_grid: str | ArrayLike | None
    cats_eye: float
    fringe: float
    transfer: Literal["auto", "srgb", "linear", "pq", "hlg"] | float
    isa: str | None
    device: Literal["cpu", "opencl", "vulkan", "cuda"]
    tuning: PathName | None
    max_memory: int | None
    exact: bool
    live: bool
    steady: float
    border: Literal["clamp", "mirror", "zero", "wrap-x", "wrap"]
    aspect: float
    lamps: float
    grain: Literal["auto"] | float
    radius_percent: float | None
    highlights: float
    max_radius: float | None
    missing: Literal["zero", "skip"] | None
    dither: bool
    threads: int


class MapOptions(TypedDict, total=False):
    radius: float | str | None
    map_channel: str | None
    map_range: tuple[float, float] | None
    invert_map: bool
    invert_mask: bool
    focus: float | None
    focus_at: tuple[int, int] | None
    sharp_zone: float
    focal_length: float | None
    f_number: float | None
    sensor_width: float
    map_unit: float | None
    lens_model: Literal["thin", "renderer"]


class FocusOptions(Options, MapOptions, total=False):
    pass


class Spec(NamedTuple):
    """The library's OptionSpec."""

    name: str
    group: str
    help: str
    type: str
    initial: str
    choices: str
    takes_picture: bool
    for_blur: bool
    for_focus: bool

    def default(self) -> object:
        if self.type == "flag":
            return False
        if self.initial[:1].isdigit():
            return (int if self.type == "integer" else float)(self.initial)
        return self.initial or None


SPECS = {s.name.replace("-", "_"): s for s in map(Spec._make, _core.option_specs()) if s.group}
BLUR_KEYWORDS = frozenset(keyword for keyword, spec in SPECS.items() if spec.for_blur)

# Each can be hashed and pickled. Bytes are a tuning file.
Value = float | str | bytes | Kernel | Picture


def values_of(options: Mapping[str, object], keywords: Collection[str]) -> dict[str, Value]:
    """The library's options among these, by its own names. It checks their ranges later."""
    values = {}
    for keyword, value in _with_mosaic(options).items():
        if keyword in keywords:
            if value is not None:
                values[SPECS[keyword].name] = _value_of(keyword, SPECS[keyword], value)
        elif keyword not in ArrayOptions.__annotations__:
            raise TypeError(f"unexpected keyword argument {keyword!r}")
    if "focal-length" not in values:  # A caller may keep these while it switches the lens off.
        for name in ("sensor-width", "map-unit", "lens-model"):
            if name in values:
                put(_core.Settings(), name, values.pop(name))
    return values


def _with_mosaic(options: Mapping[str, object]) -> Mapping[str, object]:
    """Either `psf` or `psf_grid` may be a whole grid, of (rows, columns, height, width[, C])."""
    psf, grid = options.get("psf"), options.get("psf_grid")
    if psf is None and grid is not None and not isinstance(grid, str):
        psf, grid = grid, None
    elif psf is None or np.ndim(psf) < 4:  # type: ignore[arg-type]
        return options
    if grid is not None:
        raise ValueError("psf is a whole grid already, so psf_grid cannot go with it")
    mosaic, grid = mosaic_of(psf)
    return {**options, "psf": mosaic, "psf_grid": grid}


def _value_of(keyword: str, spec: Spec, value: Any) -> Value:
    if keyword == "kernel":
        return _kernel.name_or_kernel(value)
    if spec.type == "tuning":
        return read_tuning(value)
    if spec.type == "flag":
        return bool(value)
    takes_text = spec.choices or spec.type in ("text", "range", "pixel")
    if isinstance(value, str) and (takes_text or value.endswith("%")):
        return value
    if spec.type == "picture" or (spec.takes_picture and not np.isscalar(value)):
        return picture_of(keyword, value)
    if spec.type in ("range", "pixel"):
        if np.shape(value) != (2,):
            raise TypeError(f"{keyword} must be a pair of numbers, not {value!r}")
        if spec.type == "range":
            return ":".join(repr(real(keyword, end)) for end in value)
        return ",".join(str(whole(keyword, item)) for item in value)
    if spec.type in ("text", "choice"):
        raise TypeError(f"{keyword} must be a str, not {type(value).__name__}")
    return whole(keyword, value) if spec.type == "integer" else real(keyword, value)


def put(settings: _core.Settings, name: str, value: Value) -> None:
    if isinstance(value, Kernel):
        settings.set_kernel(value._native)
    elif isinstance(value, Picture):
        settings.set_picture(name, value.layout(), value.array())
    elif isinstance(value, bytes):
        settings.set_tuning(value)
    elif isinstance(value, str):
        settings.set_text(name, value)
    else:
        settings.set_number(name, value)


_Function = TypeVar("_Function", bound=Callable[..., Any])


def takes(keywords: Collection[str]) -> Callable[[_Function], _Function]:
    """Shows these keywords in a function's signature and help, in place of its **options."""

    def describe(function: _Function) -> _Function:
        own = inspect.signature(function).parameters
        added = {name: spec for name, spec in SPECS.items() if name in keywords and name not in own}
        defaults = {name: spec.default() for name, spec in added.items()}
        defaults |= {"alpha": "auto", "no_data": None, "bits": None}
        shown = [p.replace(annotation=p.empty) for p in own.values() if p.kind != p.VAR_KEYWORD]
        kind = inspect.Parameter.KEYWORD_ONLY
        shown += [inspect.Parameter(name, kind, default=value) for name, value in defaults.items()]
        function.__signature__ = inspect.Signature(shown)  # type: ignore[attr-defined]

        lines = [
            f"{name}: {spec.help}"
            + f" ({spec.choices.replace('|', ', ')})" * (spec.type == "choice")
            for name, spec in added.items()
        ]
        helps = (textwrap.fill(line + ".", 96, subsequent_indent="    ") for line in lines)
        text = inspect.cleandoc(function.__doc__ or "")
        function.__doc__ = text + "\n" + textwrap.indent("\n".join(helps), "    ")
        return function

    return describe
