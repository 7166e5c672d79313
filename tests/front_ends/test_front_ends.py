"""The same inputs give the same pictures and warnings in every front end."""

import os
import re

import front_ends
import numpy as np
import pytest

from phasorblur import _options

RANDOM = np.random.default_rng(1)
IMAGE = RANDOM.integers(0, 256, (60, 120, 4), np.uint8) | np.uint8([0, 0, 0, 255])
IMAGE[10:13, 90:93] = 255
SUBJECT = np.zeros((30, 60, 1), bool)
SUBJECT[8:, 10:30] = True
MASK = SUBJECT * np.uint8(255)
RAMP = np.tile(np.linspace(40, 240, 60).astype(np.uint8)[:, None], (30, 1, 1))
MILLIMETRES = np.where(SUBJECT, 1000, 5000).astype(np.uint16)


def painted(inside, outside, where=SUBJECT):
    return np.where(where, np.uint8(inside), np.uint8(outside))


TRIANGLE = painted([255] * 4, [0, 0, 0, 255], np.tri(20, dtype=bool)[..., None])
COMET = painted([90, 200, 255, 255], [9, 9, 9, 255], np.eye(5, 7, dtype=bool)[..., None])
NEARLY_OPAQUE = painted([255] * 4, [0, 0, 0, 255])
NEARLY_OPAQUE[0, 0, 3] = 254
FALSE_COLOUR = np.dstack([RAMP, 255 - RAMP, RAMP // 2, np.full_like(RAMP, 255)])
PORTRAIT = {"radius": 8, "mask": MASK}
LENS = {"depth": MILLIMETRES, "focus": 1000, "focal-length": 50, "f-number": 0.5}

# The options, and a phrase from each warning that they should get.
CASES = {
    "blur": ({"radius": 5, "highlights": 20, "border": "mirror", "aspect": 1.5}, []),
    "exact": ({"radius": 9, "kernel": "ring", "components": 4, "exact": True}, []),
    "named by its count": ({"radius": 6, "kernel": "disc-2", "transfer": "linear"}, []),
    "dither": ({"radius": 20, "dither": True, "missing": "skip"}, []),
    "blades": ({"radius": 9, "aperture": 5, "rotation": 9, "roundness": 0.3, "softness": 0}, []),
    "aperture picture": ({"radius": 9, "aperture": TRIANGLE, "rotation": 90}, []),
    "psf": ({"psf": COMET}, []),
    "psf grid": ({"psf": np.tile(COMET, (2, 3, 1))[:, :18], "psf-grid": "3x2"}, []),
    "cat's eyes": ({"radius": 9, "cats-eye": 0.8, "fringe": -0.2}, []),
    "live cat's eyes": ({**PORTRAIT, "cats-eye": 1, "fringe": 0.1, "live": True}, []),
    "live": ({**PORTRAIT, "radius": 16, "live": True, "steady": 0.5}, []),
    "labels": ({**PORTRAIT, "mask": SUBJECT.astype(np.uint8)}, []),
    "inverted mask": ({**PORTRAIT, "mask": ~MASK, "invert-mask": True}, []),
    "red mask": ({**PORTRAIT, "mask": painted([255, 0, 0, 255], [0, 0, 0, 255])}, ["in colour"]),
    "one alpha of 254": ({**PORTRAIT, "mask": NEARLY_OPAQUE}, []),
    "cut-out": ({**PORTRAIT, "mask": painted([9, 99, 9, 255], [200, 200, 200, 0])}, []),
    "empty cut-out": ({**PORTRAIT, "mask": painted([9, 250, 9, 0], [200, 200, 200, 0])}, []),
    "dim mask": ({**PORTRAIT, "mask": MASK // 4}, ["far from white"]),
    "mask range": ({**PORTRAIT, "mask": MASK // 4, "map-range": (0, 63)}, []),
    "rotated mask": ({**PORTRAIT, "mask": MASK.transpose(1, 0, 2).copy()}, ["on its side"]),
    "white mask": ({**PORTRAIT, "mask": MASK | 255}, ["almost nothing"]),
    "disparity": ({"radius": 9, "disparity": RAMP, "focus-at": (9, 9), "sharp-zone": 0.2}, []),
    "inverted": ({"radius": 9, "disparity": RAMP, "focus": 99, "invert-map": True}, []),
    "false colour": ({"radius": 9, "disparity": FALSE_COLOUR, "focus": 99}, ["false-colour"]),
    "channel": ({"radius": 9, "disparity": FALSE_COLOUR, "focus": 99, "map-channel": "g"}, []),
    "millimetres": (LENS, []),
    "lens": ({**LENS, "sensor-width": 24, "map-unit": 0.002, "lens-model": "renderer"}, []),
    "capped lens": ({**LENS, "max-radius": 4}, []),
    "coc": ({"coc": RAMP // 24}, []),
    "lamps": ({"radius": "8%", "lamps": 20, "grain": 3}, []),
    "measured grain": ({"radius-percent": 9, "mask": MASK, "grain": "auto", "live": True}, []),
    "matte": ({**PORTRAIT, "disparity": RAMP}, []),
}  # fmt: skip
# These cases are the portrait, however its mask was saved.
SAME_AS_PORTRAIT = ("labels", "inverted mask", "red mask", "one alpha of 254", "cut-out")
OTHERS = (front_ends.python, front_ends.gstreamer, front_ends.javascript)


def apart(one, other):
    return abs(one.ravel().astype(int) - other.ravel())


def unspelt(warnings):
    """Each front end spells the names of options in its own way."""
    return [re.sub("[-_`]", "", warning).lower() for warning in warnings]


@pytest.mark.parametrize("name", CASES)
def test_all_agree_with_the_command(name, tmp_path):
    options, phrases = CASES[name]
    wanted, warnings = front_ends.command(tmp_path, IMAGE, options)
    assert len(warnings) == len(phrases) and all(map(str.__contains__, warnings, phrases))
    assert (apart(wanted, IMAGE).max() > 50) == (name != "white mask")
    if name in SAME_AS_PORTRAIT:
        assert apart(wanted, front_ends.command(tmp_path, IMAGE, PORTRAIT)[0]).max() <= 1
    for front_end in OTHERS:
        picture, said = front_end(tmp_path, IMAGE, options)
        # Rounding may differ between instruction sets, but far less often than dither moves a code.
        codes = apart(picture, wanted)
        assert codes.max() <= 1 and codes.mean() < 0.03, front_end.__name__
        assert unspelt(said) == unspelt(warnings), front_end.__name__


def test_the_cases_use_every_option_that_changes_the_picture():
    used = {name for options, _ in CASES.values() for name in options}
    offered = {spec.name for spec in _options.SPECS.values() if spec.group != "The machine"}
    assert offered <= used


def test_each_front_end_lists_every_option():
    build = front_ends.BUILD
    plugin = build / "gstreamer/libgstphasorblur.so"
    own = {**os.environ, "GST_PLUGIN_PATH": str(plugin.parent), "PAGER": "cat"}
    properties = front_ends.run("gst-inspect-1.0", "phasorfocus", env=own).stdout.decode()
    flags = b"".join(
        front_ends.run(build / "bin/phasorblur", verb, "--help").stdout
        for verb in ("blur", "focus")
    ).decode()
    types = (build / "wasm/phasorblur.d.mts").read_text()
    for spec in _options.SPECS.values():
        assert re.search(rf"--{spec.name}\s", flags), spec.name
        assert re.search(rf"^  {spec.name} *:", properties, re.MULTILINE), spec.name
        assert (f"/** {spec.help}." in types) == (spec.group != "The machine"), spec.name
