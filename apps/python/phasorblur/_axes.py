"""Which of an array's axes are its image, its channels and its batch."""

from typing import Any

from ._arguments import whole
from ._warnings import warn

MOST_CHANNELS = 4  # In one plan.


class _Unsaid(int):
    """Tells the default from a -1 that was given."""


LAST: int = _Unsaid(-1)


def _ends_in_an_image(shape: tuple[Any, ...]) -> bool:
    """A spectral image has few bands beside its height and width."""
    slices, rows, columns = shape[-3:]
    could_be_image = slices > 0 and min(rows, columns) > MOST_CHANNELS
    return bool(could_be_image and (columns >= slices or 2 * columns >= rows))


class Axes:
    """Converts NumPy or Dask arrays of one shape to (..., H, W, C) and back, with no copy."""

    def __init__(self, shape: tuple[Any, ...], channel_axis: int | None) -> None:
        count = len(shape)
        if count < 2:
            raise ValueError(f"the shape must be (H, W) or (..., H, W, C), not {shape}")
        if channel_axis is LAST and count > 2 and _ends_in_an_image(shape):
            warn(
                f"the shape {shape} looks like a stack, or channels-first, but is taken to have "
                f"{shape[-1]} channels, so the blur runs across its slices. Give channel_axis=None "
                "for a stack, -3 for channels-first, or -1 if this is right"
            )
        axis = None
        if channel_axis is not None:
            axis = whole("channel_axis", channel_axis, -count, count - 1)
        if count == 2 and axis not in (None, -1):
            raise ValueError(f"channel_axis is {axis}, but the shape {shape} has no third axis")
        self._order: list[int] | None = None
        if axis is not None and count > 2:
            self._order = sorted(range(count), key=lambda other: other == axis % count)

    def arrange(self, array: Any) -> Any:
        return array[..., None] if self._order is None else array.transpose(self._order)

    def restore(self, images: Any) -> Any:
        if self._order is None:
            return images[..., 0]
        return images.transpose([self._order.index(axis) for axis in range(images.ndim)])
