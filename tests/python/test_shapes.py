import pickle

import dask.array as da
import numpy as np
import pytest

from phasorblur import Stream, blur, focus

LAMP = np.pad(np.ones((1, 1), "f4"), 30)


def test_a_point_draws_the_psf_as_given(noise):
    psf = noise(5, 8, 3) - 0.1
    got = blur(np.dstack([LAMP] * 3), psf=psf)
    np.testing.assert_allclose(got[28:33, 26:34], psf / psf.sum((0, 1)), atol=1e-6)


def test_an_aperture_has_blades_or_a_picture():
    square = blur(LAMP, 10 * np.sqrt(4 / np.pi), aperture=4, rotation=45, softness=0, exact=True)
    picture = blur(LAMP, 10, aperture=np.ones((7, 7), bool), softness=0, exact=True)
    np.testing.assert_allclose(square, picture, atol=1e-6)
    assert picture[30, 30] == pytest.approx(1 / 400)
    circle = blur(LAMP, 9, aperture="circle")
    np.testing.assert_allclose(blur(LAMP, 9, aperture=3, roundness=1), circle, atol=2e-5)
    turned = focus(LAMP, coc=np.full((1, 1), -8.0), aperture=3)
    np.testing.assert_allclose(turned, blur(LAMP, 8, aperture=3, rotation=180), atol=2e-4)


@pytest.mark.parametrize("border", ["clamp", "mirror", "zero", "wrap-x"])
@pytest.mark.parametrize("size", [(4, 9), (70, 41)])
def test_chunks_and_streams_match_the_whole_image_for_a_lopsided_psf(noise, size, border):
    image, psf = noise(130, 170), noise(*size) * np.arange(size[1])
    whole = blur(image, psf=psf, border=border)
    lazy = pickle.loads(pickle.dumps(blur(da.from_array(image, (37, 50)), psf=psf, border=border)))
    np.testing.assert_allclose(lazy.compute(), whole, rtol=0, atol=1e-6)
    stream = Stream((None, 170), "f4", psf=psf, border=border)
    rows = [stream.push(image[:50]), stream.push(image[50:]), stream.finish()]
    np.testing.assert_allclose(np.vstack(rows), whole, rtol=0, atol=1e-6)


def test_a_grid_of_psfs_is_an_array_of_rows_and_columns(noise):
    psfs, lamps = noise(2, 3, 5, 7), np.zeros((22, 45), "f4")
    lamps[5::11, 7::15] = 1  # The centres of the cells.
    got = blur(lamps, psf=psfs)
    for j, i in np.ndindex(2, 3):
        drawn = got[11 * j + 3 : 11 * j + 8, 15 * i + 4 : 15 * i + 11]
        np.testing.assert_allclose(drawn, psfs[j, i] / psfs[j, i].sum(), atol=1e-6)
    np.testing.assert_array_equal(blur(lamps, psf_grid=psfs), got)
    np.testing.assert_array_equal(blur(lamps, psf=np.hstack(np.hstack(psfs)), psf_grid="3x2"), got)


@pytest.mark.parametrize("name", ["grid", "eyes"])
def test_chunks_of_a_changing_kernel_give_the_whole_image(noise, name):
    image = noise(130, 170, 3)
    options = {
        "grid": {"psf": noise(3, 4, 9, 6, 3)},
        "eyes": {"radius": 21, "cats_eye": 1, "fringe": 0.1},
    }[name]
    lazy = pickle.loads(pickle.dumps(blur(da.from_array(image, (37, 50, 2)), **options)))
    np.testing.assert_allclose(lazy.compute(), blur(image, **options), rtol=0, atol=1e-6)


def test_a_ramp_of_radii_is_a_tilt_shift(noise):
    image = noise(200, 90)
    detail = focus(image, coc=np.linspace(24, -24, 256)[:, None]).std(1)
    assert detail[99] > 0.9 * image[99].std() and max(detail[40], detail[160]) < detail[99] / 8


def test_a_changed_psf_is_another_kernel():
    psf = np.array([[1.0, 0, 0]])
    lazy = da.from_array(LAMP)
    before = blur(lazy, psf=psf)
    psf[0] = [0, 0, 1]
    assert blur(lazy, psf=psf).name != before.name
    assert (before[30, 29].compute(), blur(LAMP, psf=psf)[30, 31]) == pytest.approx((1, 1))


@pytest.mark.parametrize(
    ("error", "cause", "arguments"),
    [
        (TypeError, "give radius, or psf", {}),
        (ValueError, "no radius", {"radius": 3, "psf": LAMP}),
        (ValueError, "sums to 0", {"psf": [[1, -1]]}),
        (ValueError, "psf must have the shape", {"psf": [1, 2]}),
        (ValueError, "column 2 and row 1 .* empty", {"psf": [[[[1]], [[0]]]]}),
        (ValueError, "does not divide", {"psf": LAMP, "psf_grid": "2x1"}),
        (ValueError, "each from 1 to 64", {"psf": np.ones((65, 1, 1, 1))}),
        (ValueError, "whole grid already", {"psf": np.ones((2, 1, 1, 1)), "psf_grid": "1x2"}),
        (TypeError, "cats_eye cannot go with psf", {"psf": LAMP, "cats_eye": 1}),
        (ValueError, "from 3 to 16", {"radius": 3, "aperture": 2}),
        (ValueError, "must be circle", {"radius": 3, "aperture": "heart.png"}),
        (TypeError, "rotation needs aperture", {"radius": 3, "rotation": 5}),
        (
            TypeError,
            "kernel cannot go with aperture",
            {"radius": 3, "aperture": 6, "kernel": "ring"},
        ),
    ],
)
def test_bad_shapes_are_named(error, cause, arguments):
    with pytest.raises(error, match=cause):
        blur(LAMP, **arguments)
