"""The uniform blur."""

from typing import Any

from numpy.typing import ArrayLike

from . import _arrays
from ._files import PathName
from ._job import Alpha, Border, Options, Transfer, job_for
from ._kernel import Kernel
from ._warnings import warn_of_non_finite


def blur(
    array: ArrayLike,
    radius: float,
    *,
    kernel: Kernel | PathName = "disc",
    components: int = 5,
    exact: bool = False,
    border: Border = "clamp",
    threads: int = 0,
    out: _arrays.Array | None = None,
    aspect: float = 1.0,
    highlights: float = 0.0,
    transfer: Transfer = "srgb",
    alpha: Alpha = "auto",
    isa: str | None = None,
    tuning: PathName | None = None,
    max_memory: int | None = None,
) -> Any:
    """Convolves an image with a round kernel, and returns the same shape and dtype.

    Args:
        array: (H, W) or (H, W, C), of uint8, uint16, float16, float32 or float64. Floats are linear
            light, and are not clamped. A Dask array gives a lazy one.
        radius: In pixels, from 0 to 4096: where a disc falls to half height.
        kernel: A built-in kernel's name, a kernel file, or a Kernel.
        components: Of a built-in kernel. More are flatter and slower.
        exact: Takes no shortcuts. Otherwise they stay within the kernel's ripple.
        border: What lies outside: "clamp", "mirror", "zero", or "wrap-x" for panoramas.
        threads: 0 uses every processor, but only one for each chunk of a Dask array.
        out: Where to put the result. It may be `array`.
        aspect: The kernel's width over its height. The radius is vertical.
        highlights: A clipped light counts as 1 + highlights times white, and so blooms. Try 20.
        transfer: How integers map to light: "srgb", "linear", "pq", "hlg" or a gamma.
        alpha: What the last channel is. "auto" is "straight" for integers with 2 or 4 channels,
            and otherwise "none", which filters all channels alike.
        isa: An instruction set, such as "avx2", in place of the best.
        tuning: A file from `tune`.
        max_memory: Bytes for the working rows of every four channels. A leaner plan runs if it
            must, and MemoryError is raised if none fits.

    NaN and infinite samples count as 0, with a RuntimeWarning.
    """
    options = Options(
        kernel=kernel, components=components, exact=exact, border=border, threads=threads,
        aspect=aspect, highlights=highlights, transfer=transfer, alpha=alpha, isa=isa,
        tuning=tuning, max_memory=max_memory,
    )  # fmt: skip
    if _arrays.is_dask(array):
        from ._dask import blur_lazily

        if out is not None:
            raise TypeError("out has no meaning for a Dask array: use the result's store()")
        return blur_lazily(array, radius, options)

    image = _arrays.as_image(array)
    result = _arrays.result_for(image, out)
    plans = job_for(image.shape, image.dtype, radius, options).plans()
    if image.size > 0:
        with _arrays.to_write(result) as target:
            source = _arrays.safe_from(_arrays.to_read(image), target)
            count = sum(plan.run(source[..., group], target[..., group]) for group, plan in plans)
        warn_of_non_finite(count)
    return result
