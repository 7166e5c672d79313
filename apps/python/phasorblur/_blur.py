"""The uniform blur."""

from typing import Any

from numpy.typing import ArrayLike

from . import _arrays, _foreign
from ._axes import LAST, Axes
from ._files import PathName
from ._job import Alpha, Aperture, Bits, Border, Device, Missing, Options, Transfer, job_for
from ._kernel import Kernel


def blur(
    array: ArrayLike,
    radius: float | None = None,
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
    aperture: Aperture | None = None,
    rotation: float = 0.0,
    roundness: float = 0.0,
    softness: float = 0.1,
    psf: ArrayLike | None = None,
    missing: Missing | None = None,
    no_data: float | None = None,
    bits: Bits | None = None,
    dither: bool = False,
    channel_axis: int | None = LAST,
    device: Device = "cpu",
    live: bool = False,
    steady: float = 0.0,
) -> Any:
    """Convolves an image with a kernel, and returns the same shape and dtype.

    Args:
        array: (H, W) or (..., H, W, C), of uint8, uint16, int16, float16, float32 or float64.
            Floats and int16 are linear, and floats are not clamped. It may be a PIL image, or
            anything with DLPack on the CPU. A Dask array gives a lazy one.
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
        aperture: In place of `kernel`: "circle", a number of blades, or a picture.
        rotation: Of the aperture, in degrees anticlockwise.
        roundness: From 0 for straight blades to 1 for the circle.
        softness: Of the aperture's rim, from 0 to 1.
        psf: In place of `kernel` and `radius`: (H, W) taps, or (H, W, 3) for each colour its own.
        missing: What becomes of NaN, infinities and `no_data`. With "zero" they count as 0, with a
            RuntimeWarning. With "skip", the default if there is a `no_data`, they stay missing, and
            other samples are the weighted mean of those that are there.
        no_data: A value that marks a missing sample.
        bits: The result's samples in place of the array's: 8, 16, "half" or "float".
        dither: Rounds integers without bands.
        channel_axis: None if there is none. The last two other axes are the image, and any before
            them a batch.
        device: A GPU's API, in place of the processor. The array is copied there and back.
        live: Works at a low rate, for speed. Discs keep their light, colour and size, but have a
            softer rim. Each image of a Dask array must then lie in one chunk.
        steady: From 0 to under 1: the share of the last map that is kept where the picture stands
            still. Only a `VideoFilter` has a last map.
    """
    options = Options(
        kernel=kernel, components=components, exact=exact, border=border, threads=threads,
        aspect=aspect, highlights=highlights, transfer=transfer, alpha=alpha, isa=isa,
        tuning=tuning, max_memory=max_memory, aperture=aperture, rotation=rotation,
        roundness=roundness, softness=softness, psf=psf, missing=missing, no_data=no_data,
        bits=bits, dither=dither, device=device, live=live, steady=steady,
    )  # fmt: skip
    if _foreign.is_dask(array):
        from ._dask import blur_lazily

        if out is not None:
            raise TypeError("out has no meaning for a Dask array: use the result's store()")
        return blur_lazily(array, radius, channel_axis, options)

    given = _arrays.as_image(array)
    axes = Axes(given.shape, channel_axis)
    job = job_for(axes.arrange(given).shape, given.dtype, radius, options)
    job.plans()  # What cannot work is refused, even for an empty array.
    result = _arrays.result_for(given.shape, job.dtype, out)
    if given.size > 0:
        job.run(axes.arrange(_arrays.safe_from(given, result)), axes.arrange(result))
    return result if out is None else out
