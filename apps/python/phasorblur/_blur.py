"""The uniform blur."""

from typing import Any, Unpack

from numpy.typing import ArrayLike

from . import _arrays, _foreign, _masked
from ._axes import LAST, Axes
from ._job import job_for
from ._options import BLUR_KEYWORDS, Options, takes


@takes(BLUR_KEYWORDS)
def blur(
    array: ArrayLike,
    radius: float | str | None = None,
    *,
    out: Any = None,
    channel_axis: int | None = LAST,
    **options: Unpack[Options],
) -> Any:
    """Convolves an image with a kernel, and returns the same shape and dtype.

    Args:
        array: (H, W) or (..., H, W, C), of uint8, uint16, int16, float16, float32 or float64.
            Floats and int16 are linear, and floats are not clamped. It may be a PIL image, or
            anything with DLPack on the CPU. A Dask array gives a lazy one. With missing="skip", a
            masked array gives a masked one, in which nothing hidden has spread.
        radius: In pixels, from 0 to 4096: where a disc falls to half height. "2%" is a percentage
            of the longer side.
        out: An array or a writable tensor for the result. It may be `array`.
        channel_axis: None if there is none, as in a stack of grey slices. The last two other axes
            are the image, and any before them a batch.
        alpha: What the last channel is. "auto" is "straight" for integers with 2 or 4 channels,
            and otherwise "none", which filters all channels alike.
        no_data: A value that marks a missing sample.
        bits: The result's samples in place of the array's: 8, 16, "half" or "float".
    """
    given_options = {"radius": radius, **options}
    if _foreign.is_dask(array):
        from ._dask import blur_lazily

        if out is not None:
            raise TypeError("out has no meaning for a Dask array: use the result's store()")
        return blur_lazily(array, channel_axis, given_options)

    given = _foreign.as_array(array)
    axes = Axes(given.shape, channel_axis)
    job = job_for(axes.arrange(given).shape, given.dtype, given_options)
    job.plans()  # What cannot work is refused, even for an empty array.
    result = _arrays.result_for(given.shape, job.dtype, out)
    if _masked.applies(array, job):
        blurred = axes.restore(_masked.blur(job, axes.arrange(array)))
        if out is None:
            return blurred
        result[...] = blurred.data
        if _masked.is_masked_array(out):
            out.mask = blurred.mask
        return out
    _arrays.check_unmasked(array)
    if given.size > 0:
        job.run(axes.arrange(_arrays.safe_from(given, result)), axes.arrange(result))
    return result if out is None else out
