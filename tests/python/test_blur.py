import multiprocessing
import sys
import threading
import tracemalloc

import numpy as np
import pytest

import phasorblur
from phasorblur import Kernel, blur

DTYPES = [np.uint8, np.uint16, np.float16, np.float32, np.float64]


def convolved(image, radius, mode):
    """Directly, with taps that are the profile's mean over each pixel."""
    kernel = Kernel.named("disc")
    scale = radius / kernel.edge
    half = int(np.ceil(kernel.support * scale - 0.5))
    nodes, weights = np.polynomial.legendre.leggauss(12)
    at = (np.arange(-half, half + 1)[:, None] + nodes / 2).ravel()
    fine = kernel.profile(np.hypot(at[:, None], at) / scale)
    taps = np.einsum("aibj,i,j", fine.reshape(2 * half + 1, 12, -1, 12), weights, weights)
    windows = np.lib.stride_tricks.sliding_window_view(np.pad(image, half, mode), taps.shape)
    return np.einsum("yxij,ij->yx", windows, taps / taps.sum())


@pytest.mark.parametrize(
    ("border", "mode"), [("clamp", "edge"), ("mirror", "reflect"), ("zero", "constant")]
)
def test_exact_is_the_convolution(noise, border, mode):
    image = noise(40, 71)
    got = blur(image, 5.3, exact=True, border=border)
    np.testing.assert_allclose(got, convolved(image, 5.3, mode), rtol=0, atol=2e-5)


def test_wrap_x_joins_the_sides(noise):
    image = noise(20, 90)
    turned = blur(np.roll(image, 31, axis=1), 6, border="wrap-x")
    np.testing.assert_allclose(
        np.roll(blur(image, 6, border="wrap-x"), 31, axis=1), turned, atol=1e-6
    )


@pytest.mark.parametrize("dtype", [*DTYPES, ">u2", ">f4", ">f8"])
@pytest.mark.parametrize("channels", [(), (1,), (3,), (9,)])
def test_every_dtype_comes_back_and_every_channel_is_blurred(noise, dtype, channels):
    image = noise(30, 70, *channels, dtype=dtype)
    got = blur(image, 4, transfer="linear")
    assert (got.dtype, got.shape) == (image.dtype, image.shape)
    step = 0.51 if image.dtype.kind == "u" else 5e-4 if dtype is np.float16 else 1e-6
    for c in range(np.atleast_3d(image).shape[2]):
        plane = np.atleast_3d(image)[..., c].astype(np.float32)
        np.testing.assert_allclose(np.atleast_3d(got)[..., c], blur(plane, 4), rtol=1e-6, atol=step)


def test_integers_are_filtered_in_linear_light():
    stripes = np.tile(np.array([0, 255], np.uint8), (40, 40))
    assert blur(stripes, 9)[20, 40] in (187, 188)
    assert blur(stripes, 9, transfer="linear")[20, 40] in (127, 128)
    assert blur(stripes, 9, transfer=2.0)[20, 40] in (180, 181)
    assert blur(stripes, 9, transfer="pq")[20, 40] in (236, 237)
    assert blur(stripes, 9, transfer="hlg")[20, 40] in (222, 223)


def test_alpha_is_straight_for_integers_and_plain_for_floats():
    image = np.zeros((20, 20, 4), np.uint8)
    image[:, :10] = (255, 0, 0, 255)
    image[:, 10:] = (0, 255, 0, 0)
    assert blur(image, 5)[10, 10, 1] == 0
    assert blur(image, 5, alpha="none")[10, 10, 1] > 100
    assert blur(image / 255, 5)[10, 10, 1] > 0.4
    assert blur(image / 255, 5, alpha="straight")[10, 10, 1] == 0


def test_aspect_and_highlights():
    point = np.zeros((61, 61), np.float32)
    point[30, 30] = 1
    wide = blur(point, 10, aspect=2)
    assert wide[30, 47] > wide[30, 30] / 2 > wide[43, 30]
    assert blur(point, 10, highlights=20)[30, 30] == pytest.approx(21 / (np.pi * 100), rel=0.02)


def misaligned(image):
    records = np.zeros(image.shape, [("pad", "u1"), ("value", image.dtype)])
    records["value"] = image
    return records["value"]


VIEWS = {
    "fortran": np.asfortranarray,
    "backwards": lambda image: image[::-1, ::-1, ::-1],
    "gapped": lambda image: image[3::2, 1::2, :2],
    "planar": lambda image: image.transpose(2, 0, 1).copy().transpose(1, 2, 0),
    "one channel": lambda image: image[..., 1],
    "misaligned": misaligned,
}


@pytest.mark.parametrize("dtype", DTYPES)
@pytest.mark.parametrize("view", VIEWS.values(), ids=VIEWS)
def test_any_view_can_be_read_and_written(noise, dtype, view):
    image = view(noise(50, 150, 3, dtype=dtype))
    wanted = blur(np.ascontiguousarray(image), 7)
    np.testing.assert_array_equal(blur(image, 7), wanted)
    assert blur(image, 7, out=image) is image
    np.testing.assert_array_equal(image, wanted)


def test_read_only_and_broadcast_arrays(noise):
    image = np.broadcast_to(noise(1, 80), (30, 80))
    np.testing.assert_array_equal(blur(image, 3), blur(image.copy(), 3))
    with pytest.raises(ValueError, match="read-only"):
        blur(image, 3, out=image)


@pytest.mark.parametrize("target", [np.s_[20:], np.s_[89::-1]])
def test_out_may_overlap_the_array(noise, target):
    both = noise(110, 90)
    wanted = blur(both[:90], 3)
    np.testing.assert_array_equal(blur(both[:90], 3, out=both[target]), wanted)


@pytest.mark.parametrize("dtype", DTYPES[:4])
def test_nothing_is_copied(noise, dtype):
    image = np.asfortranarray(noise(1000, 500, dtype=dtype))
    out = np.empty_like(image)
    tracemalloc.start()
    blur(image, 3, out=out)
    blur(image, 3, out=image)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < image.nbytes / 10


@pytest.mark.parametrize("shape", [(0, 5), (5, 0, 3), (5, 5, 0)])
def test_an_empty_array_stays_empty(shape):
    assert blur(np.empty(shape, np.uint8), 3).shape == shape


def test_non_finite_samples_count_as_zero_with_a_warning():
    image = np.zeros((9, 9))
    image[0, :3] = np.nan, -np.inf, 1e300
    with pytest.warns(RuntimeWarning, match="3 NaN or infinite samples") as caught:
        assert not blur(image, 2).any()
    assert [warning.filename for warning in caught] == [__file__]


FLAT = np.ones((8, 8), np.float32)


@pytest.mark.parametrize(
    ("error", "cause", "arguments"),
    [
        (TypeError, "not int64", {"array": FLAT.astype(np.int64)}),
        (TypeError, "not bool", {"array": FLAT > 0}),
        (TypeError, "read the file first", {"array": "photo.png"}),
        (TypeError, "mask would be ignored", {"array": np.ma.masked_greater(FLAT, 0)}),
        (ValueError, r"\(H, W\) or", {"array": FLAT[0]}),
        (ValueError, "width is 2000000", {"array": np.broadcast_to(FLAT[0, 0], (1, 2_000_000))}),
        (ValueError, "radius is -1, but must be a number from 0 to 4096", {"radius": -1}),
        (ValueError, "radius is nan", {"radius": float("nan")}),
        (TypeError, "radius must be a number", {"radius": "3"}),
        (ValueError, "one of clamp, mirror", {"border": "reflect"}),
        (ValueError, "there are disc", {"kernel": "square"}),
        (TypeError, "kernel must be", {"kernel": FLAT}),
        (FileNotFoundError, "absent.json", {"kernel": "absent.json"}),
        (ValueError, "components", {"components": 17}),
        (TypeError, "components must be an integer", {"components": 2.5}),
        (ValueError, "the kernel has 3", {"kernel": "disc-3", "components": 4}),
        (ValueError, "threads is -1", {"threads": -1}),
        (ValueError, "threads is", {"threads": 10**30}),
        (ValueError, "mmx", {"isa": "mmx"}),
        (ValueError, "at most 4 channels", {"array": np.ones((3, 3, 5)), "highlights": 1}),
        (ValueError, "alpha needs", {"alpha": "straight"}),
        (ValueError, "out has the shape", {"out": FLAT[1:].copy()}),
        (TypeError, "out has the dtype", {"out": FLAT.astype(np.float64)}),
    ],
)
def test_bad_arguments_are_named(error, cause, arguments):
    with pytest.raises(error, match=cause):
        blur(**{"array": FLAT, "radius": 2, **arguments})


def test_recent_plans_are_reused(monkeypatch):
    blur(FLAT, 2.125)
    monkeypatch.setattr(phasorblur._core, "Plan", None)
    blur(FLAT + 1, 2.125)
    with pytest.raises(TypeError, match="not callable"):
        blur(FLAT, 2.375)


def test_other_threads_run_during_a_blur(noise):
    image = noise(1500, 1500)
    out = np.full_like(image, -1)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1e-4)
    worker = threading.Thread(target=lambda: blur(image, 60, exact=True, threads=1, out=out))
    worker.start()
    half_done = False
    while worker.is_alive():
        half_done |= out[0, 0] >= 0 and out[-1, -1] < 0
    sys.setswitchinterval(interval)
    assert half_done


@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_blurs_and_streams_work_after_a_fork(noise):
    image = noise(100, 900)
    wanted = blur(image, 9, threads=3)
    stream = phasorblur.Stream(image.shape, image.dtype, 9, threads=3)
    top = stream.push(image[:50])

    def go_on():
        np.testing.assert_array_equal(blur(image, 9, threads=3), wanted)
        np.testing.assert_array_equal(
            np.vstack([top, stream.push(image[50:]), stream.finish()]), wanted
        )

    child = multiprocessing.get_context("fork").Process(target=go_on, daemon=True)
    child.start()
    child.join(60)
    assert child.exitcode == 0


def test_a_tuning_is_written_used_ignored_or_refused(noise, tmp_path):
    image, file = noise(40, 40), tmp_path / "own.tuning"
    phasorblur.tune(file, budget=0.1)
    assert list(tmp_path.iterdir()) == [file]
    np.testing.assert_allclose(blur(image, 5, tuning=file), blur(image, 5), atol=2e-3)
    file.write_text(file.read_text().replace("processor = ", "processor = Not "))
    with pytest.warns(RuntimeWarning, match="own.tuning: the tuning is ignored"):
        blur(image, 5, tuning=file)
    file.write_bytes(b"\xff\x00")
    with pytest.raises(ValueError, match="own.tuning: "):
        blur(image, 5, tuning=file)


def test_max_memory_runs_a_leaner_plan_or_refuses(noise):
    image = noise(100, 3000)
    quickest = phasorblur.Stream(image.shape, image.dtype, 24).nbytes
    lean = phasorblur.blur(image, 24, max_memory=quickest - 1)
    np.testing.assert_allclose(lean, phasorblur.blur(image, 24), atol=2e-3)
    with pytest.raises(MemoryError, match="may use only 1000"):
        phasorblur.blur(image, 24, max_memory=1000)


def test_a_device_runs_or_says_why_not(noise):
    image = noise(300, 40, 3)
    with pytest.raises(ValueError, match="device"):
        phasorblur.blur(image, 3, device="abacus")
    try:
        on_device = phasorblur.blur(image, 3, exact=True, device="opencl")
    except ValueError as error:
        assert "no driver" in str(error)
        pytest.skip("this machine has no OpenCL device")
    assert abs(on_device - phasorblur.blur(image, 3, exact=True)).max() < 2e-6
    stream = phasorblur.Stream((None, 40, 3), np.float32, 3, exact=True, device="opencl")
    assert abs(np.concatenate([stream.push(image), stream.finish()]) - on_device).max() < 1e-6
