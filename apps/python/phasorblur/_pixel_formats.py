"""How the arrays of a video frame hold its pixels. The names are ffmpeg's."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from ._arrays import Array

# In the order of the library's Subsampling: the columns and rows that share one Cb and one Cr.
_CELLS = {"420": (2, 2), "422": (2, 1), "444": (1, 1)}


class PixelFormat(NamedTuple):
    name: str
    packing: Literal["grey", "rgb", "bgr", "planes", "cb_cr", "cr_cb", "yuyv", "uyvy"]
    subsampling: str | None = None  # Of YUV.
    bits: int | None = 8  # None takes any dtype.
    shift: int = 0  # Unused bits below those.
    channels: tuple[int, ...] = (3,)

    @property
    def dtype(self) -> np.dtype[np.unsignedinteger]:
        return np.dtype(np.uint8 if self.bits == 8 else np.uint16)

    @property
    def subsampling_index(self) -> int:
        return list(_CELLS).index(str(self.subsampling))

    def plane_shapes(self, width: int, height: int) -> list[tuple[int, ...]]:
        """Of the planes as they are stored."""
        if self.subsampling is None:
            return [(height, width, self.channels[0])]
        if self.packing in ("yuyv", "uyvy"):
            return [(height, width, 2)]
        across, down = _CELLS[self.subsampling]
        chroma = (-(-height // down), -(-width // across))
        return [(height, width), *([chroma] * 2 if self.packing == "planes" else [(*chroma, 2)])]

    def components(self, arrays: Sequence[Array]) -> list[Array]:
        """The pixels, or luma, Cb and Cr, each as (H, W, C). Where they can be, they are views."""
        for array in arrays:
            if self.bits is not None and array.dtype != self.dtype:
                raise TypeError(f"a frame of {self.name} must be {self.dtype}, not {array.dtype}")
        fits = all(array.ndim in (2, 3) and array.size > 0 for array in arrays)
        planes = self._split(arrays) if fits and arrays else None
        if planes is None:
            shapes = " and ".join(str(array.shape) for array in arrays) or "nothing"
            raise ValueError(f"a frame of {self.name} must be {self._forms()}, not {shapes}")
        return [plane if plane.ndim == 3 else plane[..., np.newaxis] for plane in planes]

    def _split(self, arrays: Sequence[Array]) -> Sequence[Array] | None:
        first = arrays[0]
        if self.subsampling is None:
            return arrays if len(arrays) == 1 and (*first.shape, 1)[2] in self.channels else None
        if self.packing in ("yuyv", "uyvy"):
            if len(arrays) > 1 or first.shape[2:] != (2,) or first.shape[1] % 2:
                return None
            luma = int(self.packing == "uyvy")
            return first[..., luma], first[:, ::2, 1 - luma], first[:, 1::2, 1 - luma]

        planes = list(arrays) if len(arrays) > 1 else self._unstack(first)
        if not planes:
            return None
        shapes = self.plane_shapes(planes[0].shape[1], len(planes[0]))
        if len(planes) == len(shapes) == 2 and planes[1].shape == (shapes[1][0], 2 * shapes[1][1]):
            planes[1] = planes[1].reshape(shapes[1])
        if [plane.shape for plane in planes] != shapes:
            return None
        if self.packing == "planes":
            return planes
        cb = int(self.packing == "cr_cb")
        return planes[0], planes[1][..., cb], planes[1][..., 1 - cb]

    def _unstack(self, array: Array) -> list[Array]:
        """The planes that lie one after another in it, or none if its shape cannot hold them."""
        if array.ndim == 3:
            return list(array) if self.subsampling == "444" and len(array) == 3 else []
        across, down = _CELLS[str(self.subsampling)]
        cells, spare_rows = divmod(len(array) * across, across * down + 2)
        if spare_rows or array.shape[1] % across:
            return []
        height = cells * down
        shapes = self.plane_shapes(array.shape[1], height)
        return [array[:height], *array[height:].reshape(len(shapes) - 1, *shapes[1])]

    def _forms(self) -> str:
        if self.subsampling is None:
            sizes = " or ".join(map(str, self.channels))
            return "one array of (H, W)" if self.packing == "grey" else f"one of (H, W, {sizes})"
        if self.packing in ("yuyv", "uyvy"):
            return "one array of (H, W, 2) with an even width"
        rows = {"420": "3H/2", "422": "2H", "444": "3H"}[self.subsampling]
        across, down = _CELLS[self.subsampling]
        chroma = f"H{'/2' * (down - 1)}, W{'/2' * (across - 1)}"
        rest = f"two of ({chroma})" if self.packing == "planes" else f"one of ({chroma}, 2)"
        return f"one array of ({rows}, W), or planes: one of (H, W) and {rest}"


def _list_formats() -> dict[str, PixelFormat]:
    formats = [
        PixelFormat("rgb", "rgb", bits=None, channels=(3, 4)),
        PixelFormat("bgr", "bgr", bits=None, channels=(3, 4)),
        PixelFormat("gray", "grey", channels=(1,)),
        PixelFormat("rgb24", "rgb"),
        PixelFormat("bgr24", "bgr"),
        PixelFormat("rgba", "rgb", channels=(4,)),
        PixelFormat("bgra", "bgr", channels=(4,)),
        PixelFormat("nv12", "cb_cr", "420"),
        PixelFormat("nv21", "cr_cb", "420"),
        PixelFormat("nv16", "cb_cr", "422"),
        PixelFormat("nv24", "cb_cr", "444"),
        PixelFormat("yuyv422", "yuyv", "422"),
        PixelFormat("uyvy422", "uyvy", "422"),
    ]
    for cell in _CELLS:
        formats += [PixelFormat(f"{yuv}{cell}p", "planes", cell) for yuv in ("yuv", "yuvj")]
        for bits in (10, 12, 16):
            formats.append(PixelFormat(f"yuv{cell}p{bits}le", "planes", cell, bits))
            formats.append(PixelFormat(f"p{cell[2]}{bits}le", "cb_cr", cell, bits, 16 - bits))
    return {own.name: own for own in formats}


_FORMATS = _list_formats()
_OTHER_NAMES = {"i420": "yuv420p", "p010": "p010le"}


def named(name: object) -> PixelFormat:
    if not isinstance(name, str):
        raise TypeError(f"the format must be a str, not {type(name).__name__}")
    try:
        return _FORMATS[_OTHER_NAMES.get(name.lower(), name.lower())]
    except KeyError:
        raise ValueError(
            f"the format is {name!r}, but must be one of {', '.join(_FORMATS)}"
        ) from None
