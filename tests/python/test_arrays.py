import dask.array as da
import numpy as np
import pytest
from PIL import Image

from phasorblur import Stream, VideoFilter, blur, focus


class Tensor:
    """Speaks only DLPack."""

    def __init__(self, array, device=1):
        self.array, self.device = array, device

    def __dlpack__(self, **protocol):
        return self.array.__dlpack__(**protocol)

    def __dlpack_device__(self):
        return self.device, 0


@pytest.mark.parametrize("lazy", [False, True])
def test_channel_axis_and_batches(noise, lazy):
    images = noise(2, 3, 20, 30, 4, dtype="u1")
    each = np.array([[blur(image, 3) for image in row] for row in images])

    def run(array, **options):
        return np.asarray(blur(da.from_array(array, 11) if lazy else array, 3, **options))

    np.testing.assert_allclose(run(images), each, atol=lazy)
    first = run(np.moveaxis(images, -1, 1), channel_axis=1)
    np.testing.assert_allclose(np.moveaxis(first, 1, -1), each, atol=lazy)
    planes = run(images[0, ..., 0], channel_axis=None)
    np.testing.assert_allclose(planes[2], blur(images[0, 2, ..., 0], 3), atol=lazy)


def test_an_array_that_looks_channels_first_keeps_its_meaning_with_a_warning(noise):
    image = noise(3, 20, 30)
    with pytest.warns(RuntimeWarning, match="channel_axis"):
        got = blur(image, 2)
    np.testing.assert_array_equal(got, blur(image, 2, channel_axis=-1))
    first = focus(image, coc=np.full((1, 1), 3.0), channel_axis=0)
    np.testing.assert_allclose(first[1], focus(image[1], coc=np.full((1, 1), 3.0)), atol=1e-6)


@pytest.mark.parametrize("dtype", ["u1", "i2", "f4", "f8"])
def test_columns_may_come_first_in_memory(noise, dtype):
    image = (noise(300, 70, 3) * 200).astype(dtype)
    columns = np.asfortranarray(image)
    wanted = blur(image, 4)
    np.testing.assert_allclose(blur(columns, 4), wanted, rtol=1e-6)
    np.testing.assert_allclose(blur(image, 4, out=np.empty_like(columns)), wanted, rtol=1e-6)
    np.testing.assert_allclose(blur(columns, 4, out=columns), wanted, rtol=1e-6)


def test_pil_images_are_read_by_their_mode(noise):
    rgb = Image.fromarray(noise(20, 30, 3, dtype="u1"))
    for image in (rgb.convert("CMYK"), rgb.convert("YCbCr"), rgb.quantize(9)):
        np.testing.assert_array_equal(blur(image, 2), blur(np.asarray(image.convert("RGB")), 2))
    palette = rgb.quantize(9)
    palette.info["transparency"] = 0
    assert blur(palette, 2).shape == (20, 30, 4)
    assert blur(Image.new("1", (3, 3), 1), 2).tolist() == [[255] * 3] * 3
    assert blur(Image.new("I", (3, 3), 999), 2).dtype == np.uint16


def test_dlpack_on_the_cpu(noise):
    image = noise(20, 30)
    np.testing.assert_array_equal(blur(Tensor(image), 2), blur(image, 2))
    with pytest.raises(TypeError, match="another device"):
        blur(Tensor(image, device=2), 2)


def test_gaps_are_skipped_and_stay():
    heights = np.full((9, 20), -300, "i2")
    heights[:, :5] = -9999
    np.testing.assert_array_equal(blur(heights, 4, no_data=-9999), heights)
    floats = np.where(heights == -9999, np.nan, 500)
    np.testing.assert_allclose(blur(floats, 4, missing="skip"), floats, rtol=1e-5)


def test_bits_and_dither():
    grey = np.full((64, 64), 128, "u1")
    assert blur(grey, 2, bits="float")[0, 0] == pytest.approx(0.21586, abs=1e-4)
    assert blur(da.from_array(grey), 2, bits=16).compute().dtype == np.uint16
    assert Stream(grey.shape, "u1", 2, bits="half").push(grey).dtype == np.float16
    between = np.full((64, 64), 100.25 / 255)
    rounded = blur(between, 2, transfer="linear", bits=8, dither=True)
    assert rounded.mean() == pytest.approx(100.25, abs=0.02)


@pytest.mark.parametrize("shape", [(10, 32, 32), (90, 28, 28), (6, 64, 16), (2, 50, 40, 30)])
def test_a_stack_keeps_its_meaning_with_a_warning(noise, shape):
    stack = noise(*shape)
    with pytest.warns(RuntimeWarning, match="channel_axis=None"):
        got = blur(stack, 2)
    np.testing.assert_array_equal(got, blur(stack, 2, channel_axis=-1))
    with pytest.warns(RuntimeWarning, match="channel_axis=None"):
        blur(da.from_array(stack), 2)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("shape", [(40, 50, 8), (3, 3, 3), (10, 30, 30, 3)])
def test_a_few_bands_draw_no_warning(noise, shape):
    assert blur(noise(*shape), 2).shape == shape


class OldTensor(Tensor):
    """Of DLPack before 1.0, which NumPy reads as read-only."""

    def __dlpack__(self, stream=None):
        return self.array.__dlpack__()


class Immutable(OldTensor):
    """As JAX's arrays are."""

    def __array__(self, dtype=None, copy=None):
        return np.broadcast_to(self.array, self.array.shape)


@pytest.mark.parametrize("tensor", [Tensor, OldTensor])
@pytest.mark.parametrize(
    "run",
    [
        lambda image, **out: blur(image, 3, **out),
        lambda image, **out: focus(image, coc=np.full((1, 1), 3.0), **out),
        lambda image, **out: VideoFilter("rgb").blur(image, 3, **out),
    ],
    ids=["blur", "focus", "video"],
)
def test_out_may_be_a_writable_tensor(noise, tensor, run):
    image = noise(20, 30, 3)
    memory = np.zeros((20, 60, 3), "f4")[:, ::2]
    out = tensor(memory)
    assert run(image, out=out) is out
    np.testing.assert_array_equal(memory, run(image))

    for out in (tensor(np.broadcast_to(memory, memory.shape)), Immutable(memory)):
        with pytest.raises(ValueError, match="read-only"):
            run(image, out=out)


@pytest.mark.parametrize(("dtype", "level"), [("f4", 1e-28), ("f4", -1e-40), ("f8", 1e-60)])
@pytest.mark.parametrize(
    "run",
    [
        lambda image: blur(image, 3),
        lambda image: blur(da.from_array(image), 3).compute(),
        lambda image: focus(image, coc=np.full((1, 1), 3.0)),
        lambda image: (
            (stream := Stream(image.shape, image.dtype, 3)).push(image).size + stream.finish().size
        ),
    ],
    ids=["blur", "dask", "focus", "stream"],
)
def test_an_image_that_is_too_faint_is_warned_of(run, dtype, level):
    image = np.zeros((20, 30), dtype)
    image[9, 9] = level
    with pytest.warns(RuntimeWarning, match="under 1e-20"):
        run(image)
    image[-1, -1] = 1e-19
    run(image)  # A warning would be an error.
