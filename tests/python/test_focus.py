import dask.array as da
import numpy as np
import pytest

from phasorblur import blur, focus

LEFT = np.broadcast_to(np.arange(120) < 60, (60, 120))
NEAR, FAR = np.s_[:, :40], np.s_[:, 90:]


def test_a_constant_map_is_a_blur(noise):
    image = noise(60, 120, 3, dtype=np.float64)
    got = focus(image, coc=np.full((60, 120), 6), border="mirror", exact=True)
    assert got.dtype == image.dtype
    np.testing.assert_allclose(got, blur(image, 6, border="mirror", exact=True), atol=1e-5)


@pytest.mark.parametrize(
    "arguments",
    [
        {"mask": LEFT, "radius": 8},
        {"mask": LEFT.astype(np.uint8), "radius": 8},
        {"mask": LEFT[::2, ::2] * np.uint8(255), "radius": 8},
        {"mask": LEFT[:20].repeat(3, axis=1), "radius": 8},
        {"mask": ~LEFT, "invert_map": True, "radius": 8},
        {"mask": LEFT * 100, "map_range": (0, 100), "radius": 8},
        {"coc": np.where(LEFT, 0.0, 8.0)[..., None]},
        {"disparity": np.where(LEFT, 0.1, 0.9), "invert_map": True, "focus": 0.1, "radius": 8},
        {"disparity": np.where(LEFT, 9, 5), "map_range": (5, 17), "focus": 9, "radius": 16},
        {"disparity": np.where(LEFT, 9, 2), "focus": 9, "radius": 8},
        {
            "disparity": np.where(LEFT, np.arange(60)[:, None] / 30 + 8, 2),
            "mask": LEFT,
            "radius": 8,
        },
        {"coc": np.full((2, 2), 8), "mask": LEFT.astype(np.uint8)},
        {"coc": np.where(LEFT, 2, 8), "sharp_zone": 0.25},
        {"depth": np.where(LEFT, 1.0, 5.0), "focus_at": (3, 50), "radius": 8},
        # 50² / 0.4386 · (1/1000 - 1/5000) / (1 - 50/1000) mm is 16 of 120 pixels across 36 mm.
        {
            "depth": np.where(LEFT, 1000, 5000),
            "focus": 1000,
            "focal_length": 50,
            "f_number": 0.4386,
        },
        {
            "depth": np.where(LEFT, 1.0, 5.0),
            "focus": 1,
            "focal_length": 50,
            "f_number": 0.4386 * 0.95,
            "lens_model": "renderer",
        },
    ],
    ids=lambda arguments: "-".join(arguments),
)
def test_each_kind_of_map_keeps_the_subject_and_blurs_the_rest(noise, arguments):
    image = noise(60, 120)
    got = focus(image, **arguments)
    np.testing.assert_allclose(got[NEAR], image[NEAR], atol=1e-3)
    np.testing.assert_allclose(got[FAR], blur(image, 8)[FAR], atol=1e-3)


def test_focus_in_a_hole_is_the_nearest_value(noise):
    image, depth = noise(60, 120), np.where(LEFT, 1.0, 5.0)
    depth[20:30, 20:30] = np.nan
    wanted = focus(image, depth=depth, focus=1, radius=8)
    np.testing.assert_array_equal(focus(image, depth=depth, focus_at=(25, 25), radius=8), wanted)
    hidden = np.ma.masked_equal(np.nan_to_num(depth, nan=9999).astype(np.uint16), 9999)
    np.testing.assert_array_equal(focus(image, depth=hidden, focus=1, radius=8), wanted)


def test_a_speck_does_not_set_the_range(noise):
    image, depth = noise(60, 120), np.where(LEFT, 1.0, 5.0)
    wanted = focus(image, depth=depth, focus=1, radius=8)
    depth[2, 2] = 0.05
    np.testing.assert_array_equal(focus(image, depth=depth, focus=1, radius=8), wanted)


@pytest.mark.parametrize(
    ("cure", "mask"),
    [
        ("map_range", LEFT / 4),
        ("almost nothing", LEFT | True),
        ("tall", LEFT.T),
        ("map_range 0:255", LEFT * 255),
    ],
)
def test_a_map_in_doubt_is_warned_of(noise, cure, mask):
    with pytest.warns(Warning, match=cure):
        focus(noise(60, 120), mask=mask, radius=8)


def test_out_may_hold_the_image_and_the_map(noise):
    image = noise(60, 120) * 5
    wanted = focus(image, coc=image)
    np.testing.assert_array_equal(focus(image, coc=image, out=image), wanted)


@pytest.mark.parametrize(
    ("error", "cause", "arguments"),
    [
        (TypeError, "give one map", {}),
        (TypeError, "give one map", {"coc": LEFT, "depth": LEFT}),
        (ValueError, "sharp_zone is 1", {"coc": LEFT, "sharp_zone": 1}),
        (TypeError, "mask needs radius", {"mask": LEFT}),
        (TypeError, "radius cannot go with coc", {"coc": LEFT, "radius": 2}),
        (TypeError, "either focus or focus_at", {"depth": LEFT, "radius": 2}),
        (TypeError, "needs f_number", {"depth": LEFT, "focus": 1, "focal_length": 50}),
        (ValueError, "120 x 60 image", {"depth": LEFT, "focus_at": (120, 0), "radius": 2}),
        (ValueError, "must be a rising range", {"coc": LEFT, "map_range": (3, 1)}),
        (ValueError, "nothing but holes", {"coc": LEFT * np.nan}),
        (ValueError, "thin, renderer", {"coc": LEFT, "lens_model": "thick"}),
        (ValueError, r"shape \(H, W\)", {"coc": np.ones((60, 120, 5))}),
    ],
)
def test_bad_arguments_are_named(noise, error, cause, arguments):
    with pytest.raises(error, match=cause):
        focus(noise(60, 120), **arguments)


@pytest.fixture
def depths():
    """Of three images, with three ranges."""
    return np.array([np.where(LEFT, near, far) for near, far in ((1.0, 5), (2, 3), (9, 0.5))])


def test_each_image_of_a_batch_comes_out_as_it_would_alone(noise, depths):
    images = noise(2, 3, 60, 120, 3, dtype="u1")
    how = {"focus_at": (3, 3), "radius": 6}
    wanted = np.array([[focus(row[i], depth=depths[i], **how) for i in range(3)] for row in images])
    for maps in (depths[None], np.array([depths, depths])[..., None]):
        np.testing.assert_array_equal(focus(images, depth=maps, **how), wanted)
    for one_map in (depths[1], depths[1, ..., None]):
        np.testing.assert_array_equal(focus(images[:, 1], depth=one_map, **how), wanted[:, 1])
    first = focus(np.moveaxis(images[0], -1, 1), depth=depths[:, None], channel_axis=1, **how)
    np.testing.assert_array_equal(np.moveaxis(first, 1, -1), wanted[0])
    with pytest.raises(ValueError, match=r"batch's \(3,\), not \(2, 60, 120\)"):
        focus(images[0], depth=depths[:2], **how)


def test_out_may_hold_later_images_and_maps(noise):
    stack = noise(3, 60, 120) * 5
    wanted = focus(stack, coc=stack, channel_axis=None)
    np.testing.assert_array_equal(
        focus(stack, coc=stack, channel_axis=None, out=stack[::-1]), wanted
    )


@pytest.mark.parametrize("chunks", [(1, -1, -1, -1), (2, -1, -1, -1), (1, 25, 50, 1), None])
def test_dask_makes_only_the_frames_that_are_needed(noise, depths, chunks):
    clip, made = noise(3, 60, 120, 3), set()

    def make(chunk, block_id):
        made.add(block_id[0])
        return chunk

    holed = np.ma.masked_equal(np.where(noise(60, 120) < 0.01, 99, depths), 99)
    maps = da.from_array(holed, (1, 40, -1)).map_blocks(make, meta=holed[:0, :0, :0])
    how = {"mask": LEFT, "radius": 6, "map_range": (0.5, 9)}
    lazy = da.from_array(clip, chunks) if chunks else clip
    got = focus(lazy, depth=maps, **how)
    assert not made and (not chunks or got.chunks == lazy.chunks)
    wanted = focus(clip, depth=holed, **how)
    np.testing.assert_array_equal(got[2].compute(), wanted[2])
    assert made == {2}
    np.testing.assert_array_equal(got.compute(), wanted)
    assert got.name != focus(lazy, disparity=maps, **how).name
    with pytest.raises(TypeError, match="mask needs radius"):
        focus(da.from_array(clip), mask=LEFT)
