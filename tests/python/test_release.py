"""Python as it was written for the releases. If one of these fails, fix the library."""

import pickle

import numpy as np
import pytest

import phasorblur

STORED_KERNEL = """{
  "format": 1,
  "name": "bell",
  "edge": 1,
  "support": 3,
  "ripple": 0.001,
  "components": [
    {"envelope": 1, "phasor": 0, "cos": 2, "sin": 0}
  ]
}
"""
STORED_PICKLE = (
    b"\x80\x02cphasorblur\nKernel\nq\x00)\x81q\x01X"
    + len(STORED_KERNEL).to_bytes(4, "little")
    + STORED_KERNEL.encode()
    + b"q\x02b."
)
OPTIONS = {
    "kernel": "disc", "components": 5, "exact": False, "border": "clamp", "threads": 0,
    "aspect": 1.0, "highlights": 0.0, "transfer": "srgb", "alpha": "auto", "isa": None,
    "tuning": None, "max_memory": None, "aperture": None, "rotation": 0.0, "roundness": 0.0,
    "softness": 0.1, "psf": None, "missing": None, "no_data": None, "bits": None, "dither": False,
    "device": "cpu",
}  # fmt: skip


@pytest.fixture
def lamp():
    image = np.zeros((40, 48), np.float32)
    image[20, 24] = 1
    return image


def is_disc(image, radius):
    level = image[18 + radius, 24] * np.pi * radius**2
    return abs(level - 1) < 0.03 and abs(image[20, 26 + radius]) < 1e-4


def test_blur_keeps_its_keywords_and_their_defaults(lamp, noise, tmp_path):
    assert is_disc(phasorblur.blur(array=lamp, radius=6, out=np.empty_like(lamp), **OPTIONS), 6)
    codes = noise(20, 30, 4, dtype=np.uint8)
    np.testing.assert_array_equal(phasorblur.blur(codes, 3), phasorblur.blur(codes, 3, **OPTIONS))
    straight = phasorblur.blur(codes, 3, alpha="straight")
    np.testing.assert_array_equal(phasorblur.blur(codes, 3), straight)
    phasorblur.tune(path=tmp_path / "my.tuning", budget=0.01)
    assert is_disc(phasorblur.blur(lamp, 6, tuning=tmp_path / "my.tuning"), 6)


@pytest.mark.parametrize(
    ("usual", "changes"),
    [
        ({}, {
            "kernel": ["ring"], "components": [2], "border": ["mirror", "zero", "wrap-x"],
            "aspect": [2], "highlights": [20], "transfer": ["linear", "pq", "hlg", 1.5],
            "alpha": ["none", "premultiplied"], "aperture": ["circle", 3, np.eye(5)],
            "no_data": [255], "dither": [True], "channel_axis": [None],
        }),
        ({"aperture": 5}, {"rotation": [20], "roundness": [1], "softness": [0, 1]}),
        ({"no_data": 255}, {"missing": ["zero"]}),
    ],
)  # fmt: skip
def test_the_keywords_of_a_blur_keep_their_effects(noise, usual, changes):
    codes = noise(20, 30, 4, dtype=np.uint8)
    codes[5, 5] = 255
    plain = phasorblur.blur(codes, 4, **usual)
    np.testing.assert_array_equal(plain, phasorblur.blur(codes, 4, **OPTIONS | usual))
    for name, values in changes.items():
        for value in values:
            assert (phasorblur.blur(codes, 4, **usual, **{name: value}) != plain).any(), name


def test_point_spread_functions_samples_and_limits(lamp):
    spread = phasorblur.blur(lamp, psf=[[1, 0, 3]])
    np.testing.assert_allclose(spread[20, 23:26], [0.25, 0, 0.75], atol=1e-3)
    stream = phasorblur.Stream(lamp.shape, lamp.dtype, psf=[[1, 0, 3]])
    np.testing.assert_array_equal(np.concatenate([stream.push(lamp), stream.finish()]), spread)
    for bits, dtype in {8: "u1", 16: "u2", "half": "f2", "float": "f4"}.items():
        assert phasorblur.blur(lamp, 2, bits=bits).dtype == dtype
    assert is_disc(phasorblur.blur(lamp[None], 6, channel_axis=0, max_memory=1 << 20)[0], 6)
    with pytest.raises(MemoryError):
        phasorblur.blur(lamp, 6, max_memory=1)
    holed = np.array([[-500, 9, -500]], np.int16)
    np.testing.assert_array_equal(phasorblur.blur(holed, 2, no_data=9, missing="skip"), holed)


def test_streams(lamp):
    stream = phasorblur.Stream(shape=(None, 48), dtype=np.float32, radius=6, **OPTIONS)
    assert stream.delay_rows >= 6 and stream.nbytes > 0
    stream.push(lamp[:3])
    stream.reset()
    assert is_disc(np.concatenate([stream.push(rows=lamp), stream.finish()]), 6)


@pytest.mark.filterwarnings("ignore:the map blurs almost nothing")
def test_depth_of_field(lamp):
    ones = np.ones_like(lamp)
    assert is_disc(phasorblur.focus(array=lamp, coc=7 * ones, out=ones.copy(), **OPTIONS), 7)
    assert is_disc(phasorblur.focus(lamp, mask=0 * ones, radius=7), 7)
    assert is_disc(phasorblur.focus(lamp, disparity=ones, focus=2, radius=7), 7)
    lens = {"focal_length": 50, "f_number": 2, "sensor_width": 36.0, "map_unit": 1}
    np.testing.assert_allclose(phasorblur.focus(lamp, depth=ones, focus_at=(1, 2), **lens), lamp)


@pytest.mark.filterwarnings("ignore:the map blurs almost nothing")
def test_the_keywords_of_depth_of_field_keep_their_defaults_and_effects(noise):
    image = noise(24, 32, 3)
    millimetres = np.tile(np.arange(7, 256, 8, np.uint16), (24, 1))
    usual = {"depth": millimetres, "focus": 100, "focal_length": 50, "f_number": 2}
    plain = phasorblur.focus(image, **usual)
    defaults = {
        "coc": None, "disparity": None, "mask": None, "focus_at": None, "radius": None,
        "sensor_width": 36.0, "map_unit": None, "lens_model": "thin", "map_range": None,
        "invert_map": False, "out": None, "channel_axis": -1,
    }  # fmt: skip
    np.testing.assert_array_equal(phasorblur.focus(image, **usual, **defaults, **OPTIONS), plain)
    np.testing.assert_array_equal(phasorblur.focus(image, **usual, map_unit=0.001), plain)
    for name, value in {
        "sensor_width": 24, "map_unit": 1, "lens_model": "renderer", "map_range": (50, 150),
        "invert_map": True, "aperture": 3,
    }.items():  # fmt: skip
        assert (phasorblur.focus(image, **usual, **{name: value}) != plain).any(), name


def test_kernels_and_what_was_stored_of_them(tmp_path):
    bell = phasorblur.Kernel([(1, 0, 2, 0)], edge=1, support=3, ripple=0.001, name="bell")
    (tmp_path / "bell.json").write_text(STORED_KERNEL)
    assert phasorblur.Kernel.load(path=tmp_path / "bell.json") == bell
    assert pickle.loads(STORED_PICKLE) == bell
    assert (bell.name, bell.edge, bell.support, bell.ripple) == ("bell", 1, 3, 0.001)
    assert bell.components[0].cos == bell.profile(x=0) == 2
    bell.save(path=tmp_path / "again.json")
    assert phasorblur.Kernel.named(name="ring", components=4) in phasorblur.Kernel.built_in()
    ring = phasorblur.design(
        profile="ring", components=2, transition=0.3, inner=0.4, ripple=None, non_negative=False,
        method="fourier", seed=1, budget=60,
    )  # fmt: skip
    assert len(ring.components) == 2 and phasorblur.__version__
