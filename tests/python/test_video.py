import os
import signal
from fractions import Fraction

import av
import numpy as np
import pytest

from phasorblur import VideoFilter, blur, focus

HEIGHT, WIDTH = 60, 120
LEFT = np.broadcast_to(np.arange(WIDTH) < 60, (HEIGHT, WIDTH))
NEAR, FAR = np.s_[:, :40], np.s_[:, 90:]
DEPTH = np.where(LEFT, 1.0, 5.0)


@pytest.fixture
def image(noise):
    return noise(HEIGHT, WIDTH, 3, dtype=np.uint8)


def codes_apart(one, other):
    assert one.shape == other.shape
    return abs(one.astype(int) - other).max()


def planes_of(noise, across=2, down=2, bits=8, size=(HEIGHT, WIDTH)):
    """Luma, Cb and Cr, whose colours lie inside the RGB cube."""
    chroma = (-(-size[0] // down), -(-size[1] // across))
    dtype = np.uint8 if bits == 8 else np.uint16
    return tuple(
        ((0.4 + 0.2 * noise(*own)) * 2**bits).astype(dtype) for own in (size, *[chroma] * 2)
    )


def stacked(y, *chroma):
    return np.concatenate([y, np.concatenate([own.ravel() for own in chroma]).reshape(-1, WIDTH)])


def pairs(one, other):
    return np.stack([one, other], -1)


def packed(y, u, v):
    return pairs(y, pairs(u, v).reshape(y.shape))


@pytest.mark.parametrize("live", [False, True])
@pytest.mark.parametrize(("channels", "dtype"), [(3, "u1"), (4, "u1"), (3, "f8")])
def test_a_first_frame_is_as_a_still_image(noise, channels, dtype, live):
    image = noise(HEIGHT, WIDTH, channels, dtype=dtype)
    options = {"live": live, "highlights": 5, "aperture": 6}
    video = VideoFilter("rgb", **options)
    assert video.blur(image, 9).dtype == image.dtype
    np.testing.assert_array_equal(video.blur(image, 9), blur(image, 9, **options))
    got, wanted = (
        video.focus(image, mask=LEFT, radius=9),
        focus(image, mask=LEFT, radius=9, **options),
    )
    np.testing.assert_allclose(got, wanted, atol=1 if dtype == "u1" else 1e-3)


def test_blue_may_come_first(image):
    psf = np.stack([np.eye(5), np.eye(5)[::-1], np.ones((5, 5))], -1)
    got = VideoFilter("bgr", psf=psf).blur(image[..., ::-1].copy())
    assert codes_apart(got[..., ::-1], blur(image, psf=psf)) == 0


@pytest.mark.parametrize(
    ("name", "planar", "cell", "bits", "arrange"),
    [
        ("I420", "yuv420p", (2, 2), 8, stacked),
        ("nv12", "yuv420p", (2, 2), 8, lambda y, u, v: stacked(y, pairs(u, v))),
        ("nv12", "yuv420p", (2, 2), 8, lambda y, u, v: (y, pairs(u, v).reshape(-1, WIDTH))),
        ("nv21", "yuv420p", (2, 2), 8, lambda y, u, v: (y, pairs(v, u))),
        ("P010", "yuv420p10le", (2, 2), 10, lambda y, u, v: stacked(y, pairs(u, v)) << 6),
        ("yuv422p", "yuv422p", (2, 1), 8, stacked),
        ("yuyv422", "yuv422p", (2, 1), 8, packed),
        ("uyvy422", "yuv422p", (2, 1), 8, lambda *planes: packed(*planes)[..., ::-1].copy()),
        ("yuv444p", "yuv444p", (1, 1), 8, lambda *planes: np.stack(planes)),
        ("p410le", "yuv444p10le", (1, 1), 10, lambda y, u, v: (y << 6, pairs(u, v) << 6)),
    ],
)
def test_each_arrangement_of_yuv_gives_the_same_planes(noise, name, planar, cell, bits, arrange):
    planes = planes_of(noise, *cell, bits)
    result = VideoFilter(planar).focus(planes, mask=LEFT, radius=8)
    assert codes_apart(result[0][NEAR], planes[0][NEAR]) <= 1
    assert all(
        own[:, -10:].std() < given.std() / 3 for own, given in zip(result, planes, strict=True)
    )
    frame, wanted = arrange(*planes), arrange(*result)
    video = VideoFilter(name)
    np.testing.assert_equal(video.focus(frame, mask=LEFT, radius=8), wanted)
    assert video.focus(frame, mask=LEFT, radius=8, out=frame) is frame
    np.testing.assert_equal(frame, wanted)


@pytest.mark.parametrize(
    ("options", "width", "red", "blue"),
    [
        ({}, WIDTH, 0.299, 0.114),
        ({}, 1280, 0.2126, 0.0722),
        ({"matrix": 2020, "full_range": True}, WIDTH, 0.2627, 0.0593),
    ],
)
def test_yuv_is_blurred_as_the_light_that_it_stands_for(options, width, red, blue):
    def encoded(rgb):
        r, g, b = np.moveaxis(rgb / 65535, -1, 0)
        y = red * r + (1 - red - blue) * g + blue * b
        black, white, span = (0, 255, 255) if options else (16, 235, 224)
        cb, cr = 128 + span * (b - y) / (2 - 2 * blue), 128 + span * (r - y) / (2 - 2 * red)
        return np.round([black + (white - black) * y, cb, cr]).astype(np.uint8)

    rgb = np.full((HEIGHT, width, 3), 6000, np.uint16)
    rgb[::6, :, 0] = rgb[:, ::8, 1] = 60000
    got = VideoFilter("yuv444p", **options).blur(encoded(rgb), 6)
    assert codes_apart(got, encoded(blur(rgb, 6))) <= 1


def test_planes_may_be_odd_padded_and_overlap_the_result(noise):
    y, u, v = planes_of(noise, size=(31, 45))
    video = VideoFilter("yuv420p")
    wanted = video.blur((y, u, v), 5)
    np.testing.assert_equal(video.blur([y, np.pad(u, 3)[3:-3, 3:-3], v], 5), wanted)
    np.testing.assert_equal(video.blur((y, u, v), 5, out=(y[::-1], v, u)), wanted)


@pytest.mark.parametrize("name", ["yuv420p", "nv12", "p010le", "yuv422p10le", "yuyv422", "bgr24"])
def test_a_frame_of_pyav_keeps_its_format_tags_and_time(image, name):
    frame = av.VideoFrame.from_ndarray(image // 2 + 64).reformat(format=name)
    frame.pts, frame.time_base = 7, Fraction(1, 30)
    video = VideoFilter()
    result = video.focus(frame, mask=LEFT, radius=8)
    assert (result.format.name, result.pts, result.time_base) == (name, 7, frame.time_base)
    assert (result.colorspace, result.color_range) == (frame.colorspace, frame.color_range)
    before, after = (own.to_ndarray(format="gray") for own in (frame, result))
    assert codes_apart(after[NEAR], before[NEAR]) <= 1 and after[FAR].std() < before.std() / 5
    video.focus(frame, mask=LEFT, radius=8, out=frame)
    assert codes_apart(frame.to_ndarray(format="gray"), after) == 0


def test_the_tags_of_pyav_are_followed(noise):
    array = stacked(*(2 * own - 128 for own in planes_of(noise)))
    frame = av.VideoFrame.from_ndarray(array, format="yuv420p")
    frame.colorspace, frame.color_range, frame.color_trc = 9, 2, 16
    tagged = VideoFilter("i420", matrix=2020, full_range=True, transfer="pq").blur(array, 4)
    assert codes_apart(VideoFilter().blur(frame, 4).to_ndarray(), tagged) == 0
    assert codes_apart(VideoFilter("i420").blur(array, 4), tagged) > 1


@pytest.mark.parametrize("options", [{}, {"max_radius": 50}, {"live": True}], ids=str)
def test_the_radius_and_the_size_may_change(image, options):
    video, live = VideoFilter("rgb", **options), "live" in options
    for radius, frame in ((4, image), (9, image), (0, image), (50, image), (3, image[:40])):
        assert codes_apart(video.blur(frame, radius), blur(frame, radius, live=live)) <= 1
        wanted = focus(frame, mask=LEFT, radius=radius, live=live)
        assert codes_apart(video.focus(frame, mask=LEFT, radius=radius), wanted) <= 1


def test_a_focus_is_held_at_its_distance_until_another_is_asked_for(image):
    video, holes = VideoFilter("rgb"), np.full_like(DEPTH, np.nan)

    def sharp_sides(depth, **where):
        got = video.focus(image, depth=depth, radius=8, **where)
        return [codes_apart(got[side], image[side]) <= 1 for side in (NEAR, FAR)]

    with pytest.raises(ValueError, match="nothing but holes"):
        sharp_sides(holes, focus=1)
    assert sharp_sides(DEPTH, focus_at=(3, 3)) == [True, False]
    assert sharp_sides(holes, focus_at=(3, 3)) == [False, False]
    assert sharp_sides(DEPTH[:, ::-1], focus_at=(3, 3)) == [False, True]
    assert sharp_sides(DEPTH[:, ::-1], focus_at=(4, 3)) == [True, False]
    assert sharp_sides(DEPTH, focus=5) == [False, True]


def test_the_range_follows_slowly(image):
    video = VideoFilter("rgb")
    first = video.focus(image, disparity=np.where(LEFT, 9, 1), focus=9, radius=8)
    assert codes_apart(first[FAR], blur(image, 8)[FAR]) <= 1
    # Alone, this map would have the whole radius. It has half of the first one's range.
    second = video.focus(image, disparity=np.where(LEFT, 9, 5), focus=9, radius=8)
    wanted = focus(image, disparity=np.where(LEFT, 9, 5), focus=9, radius=8, map_range=(1.1, 9))
    assert codes_apart(second, wanted) <= 1


@pytest.mark.parametrize("depth", [{}, {"coc": np.full((2, 2), 8)}], ids=["mask", "matte"])
def test_an_empty_room_stays_hidden_and_labels_still_work(image, noise, depth):
    video = VideoFilter("rgb", max_radius=8)
    room = (noise(HEIGHT, WIDTH) < 0.3).astype(np.uint8)

    def shown(mask):
        got = video.focus(image, mask=mask, **(depth or {"radius": 8}))
        return got[NEAR].std() / image.std()

    with pytest.warns(RuntimeWarning, match="far from white"):
        assert shown(room) < 0.15
    assert shown(LEFT.astype(np.uint8)) > 0.95
    assert shown(LEFT * np.uint8(255)) > 0.95
    assert shown(LEFT.astype(np.uint8)) < 0.15  # White is now known to be 255.


def test_a_lens_blurs_up_to_max_radius(image):
    lens = {"depth": DEPTH, "focus": 1, "focal_length": 50, "f_number": 0.4386}
    for most, radius in ((None, 8), (20, 8), (5, 5)):
        got = VideoFilter("rgb", max_radius=most).focus(image, **lens)
        assert codes_apart(got[FAR], blur(image, radius)[FAR]) <= 1


@pytest.mark.filterwarnings("ignore:This process.*fork")
def test_a_filter_works_on_both_sides_of_a_fork(noise):
    image = noise(200, 1200, 3, dtype=np.uint8)
    video = VideoFilter("rgb", threads=2)
    wanted = video.blur(image, 6), video.focus(image, mask=LEFT, radius=6)

    def works():
        return np.array_equal(
            (video.blur(image, 6), video.focus(image, mask=LEFT, radius=6)), wanted
        )

    if (child := os.fork()) == 0:
        status = 1
        try:
            signal.alarm(60)
            status = int(not works())
        finally:
            os._exit(status)
    assert os.waitpid(child, 0)[1] == 0 and works()


GREY, TALL = np.zeros((6, 8), np.uint8), np.zeros((12, 8), np.uint8)


@pytest.mark.parametrize(
    ("error", "cause", "call"),
    [
        (ValueError, "'yv12', but must be one of rgb", lambda: VideoFilter("yv12")),
        (ValueError, "601, 709 or 2020", lambda: VideoFilter("nv12", matrix=700)),
        (ValueError, "live plan cannot be exact", lambda: VideoFilter(live=True, exact=True)),
        (ValueError, "steady is 1", lambda: VideoFilter(steady=1)),
        (TypeError, "bits has no meaning", lambda: VideoFilter(bits=16)),
        (TypeError, "does not say its format", lambda: VideoFilter().blur(GREY, 2)),
        (TypeError, "give radius", lambda: VideoFilter("gray").blur(GREY)),
        (TypeError, "'live'", lambda: VideoFilter("gray").focus(GREY, coc=GREY, live=True)),
        (ValueError, "max_radius is 3", lambda: VideoFilter("gray", max_radius=3).blur(GREY, 4)),
        (ValueError, r"\(H, W, 3 or 4\), not \(6, 8\)", lambda: VideoFilter("bgr").blur(GREY, 2)),
        (ValueError, r"\(3H/2, W\).*not \(5, 8\)", lambda: VideoFilter("nv12").blur(GREY[1:], 2)),
        (ValueError, r"two of \(H/2, W/2\)", lambda: VideoFilter("i420").blur([GREY] * 3, 2)),
        (TypeError, "must be uint16, not uint8", lambda: VideoFilter("p010").blur(GREY, 2)),
        (ValueError, "out holds", lambda: VideoFilter("nv12").blur(GREY, 2, out=GREY[3:])),
        (
            ValueError,
            "out must be contiguous",
            lambda: VideoFilter("i420").blur(TALL[:, :4], 2, out=TALL[:, 4:]),
        ),
        (
            ValueError,
            "the frame is yuv420p, but the filter is for nv12",
            lambda: VideoFilter("nv12").blur(av.VideoFrame(8, 8), 2),
        ),
    ],
)
def test_bad_arguments_are_named(error, cause, call):
    with pytest.raises(error, match=cause):
        call()


def test_a_filter_goes_on_after_a_bad_frame(image):
    video = VideoFilter("rgb")
    wanted = video.focus(image, depth=DEPTH, focus=1, radius=8)
    for bad in ({"radius": -1}, {"radius": 8, "sharp_zone": 2}, {"radius": 1e5}):
        with pytest.raises(ValueError, match="radius|sharp_zone"):
            video.focus(image, depth=DEPTH, focus=1, **bad)
        assert codes_apart(video.focus(image, depth=DEPTH, focus=1, radius=8), wanted) == 0


@pytest.mark.parametrize("live", [False, True])
def test_steady_calms_a_flickering_mask_while_the_radius_moves(image, live):
    def flicker(steady):
        video = VideoFilter("rgb", live=live, steady=steady, max_radius=16)
        frames = [
            video.focus(image, mask=LEFT * (0.6 if i % 2 else 1.0), radius=12 + i / 100)
            for i in range(12)
        ]
        return abs(frames[-1].astype(int) - frames[-2])[NEAR].mean()

    assert flicker(0.8) < flicker(0) / 3


@pytest.mark.parametrize("how", [{}, {"live": True}, {"transfer": "linear"}], ids=str)
def test_frames_wrap_both_ways_as_the_radius_moves(noise, how):
    planes = [noise(64 // cell, 96 // cell, dtype="u1") // 4 + 96 for cell in (1, 2, 2)]
    for plane in planes:
        plane[:4] = 170

    def rolled(frame):
        return tuple(np.roll(plane, len(plane) // 2, (0, 1)) for plane in frame)

    video = VideoFilter("yuv420p", border="wrap", **how)
    for radius in (5, 12, 9):
        wanted = rolled(video.blur(planes, radius))
        for got, plane in zip(video.blur(rolled(planes), radius), wanted, strict=True):
            np.testing.assert_allclose(got, plane, atol=1)
