"""Depth of field."""

from typing import Unpack

from numpy.typing import ArrayLike

from . import _arrays, _core, _foreign, _maps
from ._arrays import Array
from ._axes import LAST, Axes
from ._job import job_for
from ._options import SPECS, FocusOptions, takes
from ._warnings import warn_of


@takes([keyword for keyword, spec in SPECS.items() if spec.for_focus])
def focus(
    array: ArrayLike,
    *,
    coc: ArrayLike | None = None,
    disparity: ArrayLike | None = None,
    depth: ArrayLike | None = None,
    mask: ArrayLike | None = None,
    out: Array | None = None,
    channel_axis: int | None = LAST,
    **options: Unpack[FocusOptions],
) -> Array:
    """Blurs each pixel by as much as a map says, as a lens would.

    Give one map, or a mask and one other. Each may have any size, and is stretched over the image.
    Of two, the mask outlines a subject that stays sharp, and the arguments that describe a map
    apply to the other. The focus is then the subject's median, unless one is given.

    Args:
        array: As for `blur`, but one image with up to 4 channels.
        coc: Each pixel's blur radius, negative in front of the focus.
        disparity: In proportion to 1 / distance. It needs a focus, and a radius or a lens.
        depth: In proportion to distance. It needs the same.
        mask: Sharp where True or 1; or at full scale, in uint8 or uint16 that go above 1. Alone, it
            needs a radius. Of a cut-out, the alpha counts.
        out: Where to put the result. It may be `array`.
        channel_axis, alpha, no_data, bits: As for `blur`.
    """
    if _foreign.is_dask(array):
        raise TypeError("focus takes no Dask array: call its compute() first")
    pixels = _arrays.as_image(array)
    axes = Axes(pixels.shape, channel_axis)
    image = axes.arrange(pixels)
    if image.ndim > 3:
        raise ValueError(f"focus takes one image, but the shape {pixels.shape} is a batch")
    job = job_for(image.shape, image.dtype, options, SPECS)
    result = _arrays.result_for(pixels.shape, job.dtype, out)
    if image.size == 0:
        return result

    lens = _core.Filter()
    job.fill(lens.settings())
    lens.set_layout(job.layout(job.channels))
    with _arrays.to_write(axes.arrange(result)) as target:
        source = _arrays.safe_from(_arrays.to_read(image), target)
        lens.focus([source], *_maps.read((coc, disparity, depth, mask), [target]), [target])
    warn_of(lens.take_warnings())
    return result if out is None else out
