"""Each function runs one job in one front end, and returns its RGBA picture and its warnings.

Options have the library's names. Maps and pictures are arrays of (H, W, C).
"""

import json
import os
import re
import subprocess
import warnings
from pathlib import Path

import numpy as np

import phasorblur

HERE = Path(__file__).resolve().parent
BUILD = Path(os.environ.get("PHASORBLUR_BUILD", HERE.parents[1] / "build"))
MAPS = ("coc", "disparity", "depth", "mask")


def run(*command, feed=b"", **settings):
    words = [str(word) for word in command]
    done = subprocess.run(words, input=feed, capture_output=True, check=False, **settings)
    assert done.returncode == 0, done.stderr.decode()
    return done


def as_png(path, pixels):
    height, width, channels = pixels.shape
    kind = {1: "GRAYSCALE", 3: "RGB", 4: "RGB_ALPHA"}[channels]
    most = np.iinfo(pixels.dtype).max
    header = f"P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {channels}\nMAXVAL {most}\n"
    samples = pixels.astype(pixels.dtype.newbyteorder(">")).tobytes()
    pam = f"{header}TUPLTYPE {kind}\nENDHDR\n".encode() + samples
    run(BUILD / "bin/phasorblur", "blur", "-", path, "-r0", "--transfer=linear", feed=pam)
    return path


def as_typed(folder, name, value):
    """As a user would type it."""
    if isinstance(value, np.ndarray):
        return as_png(folder / f"{name}.png", value)
    if isinstance(value, tuple):
        return (":" if name == "map-range" else ",").join(map(str, value))
    return str(value).lower()


def command(folder, image, options):
    verb = "focus" if options.keys() & MAPS else "blur"
    flags = [f"--{name}={as_typed(folder, name, value)}" for name, value in options.items()]
    source = as_png(folder / "image.png", image)
    done = run(BUILD / "bin/phasorblur", verb, source, "-", "--format=pam", *flags)
    said = re.findall(r"warning: .*?\.png: (.*)", done.stderr.decode())
    return np.frombuffer(done.stdout[-image.size :], np.uint8), said


def python(_, image, options):
    call = phasorblur.focus if options.keys() & MAPS else phasorblur.blur
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        result = call(image, **{name.replace("-", "_"): value for name, value in options.items()})
    return result, [str(warning.message) for warning in caught]


def gstreamer(folder, image, options):
    def source(name, pixels):
        height, width, channels = pixels.shape
        form = {(1, 1): "gray8", (1, 2): "gray16-le", (4, 1): "rgba"}[channels, pixels.itemsize]
        (folder / name).write_bytes(pixels.tobytes())
        return [
            "filesrc", f"location={name}", "!", "rawvideoparse", f"format={form}", f"width={width}",
            f"height={height}", f"plane-strides=<{pixels[0].nbytes}>",
            f"frame-size={pixels.nbytes}", "!",
        ]  # fmt: skip

    kinds = [kind for kind in MAPS if kind in options]
    element = ["phasorfocus", f"map-kind={kinds[0]}"] if kinds else ["phasorblur"]
    if str(options.get("radius")).endswith("%"):  # The property is a number.
        options = {**options, "radius-percent": options["radius"][:-1], "radius": 1}
    element += [f"{n}={as_typed(folder, n, v)}" for n, v in options.items() if n not in MAPS]
    pipeline = [*source("image", image), *element, "name=lens", "!", "filesink", "location=out"]
    for kind, pad in zip(kinds, ("map", "mask"), strict=False):
        pipeline += [*source(kind, options[kind]), f"lens.{pad}"]
    own = {"GST_PLUGIN_PATH": str(BUILD / "gstreamer"), "GST_REGISTRY": str(folder.parent / "gst")}
    done = run("gst-launch-1.0", *pipeline, cwd=folder, env={**os.environ, **own, "LC_ALL": "C"})
    said = re.findall(r"WARNING: from element \S+ (.*)", (done.stdout + done.stderr).decode())
    return np.fromfile(folder / "out", np.uint8), said


def javascript(_, image, options):
    def picture(pixels):
        height, width, _ = pixels.shape
        kind = f"Uint{8 * pixels.itemsize}Array"
        return {"type": kind, "data": pixels.ravel().tolist(), "width": width, "height": height}

    named = {re.sub("-(.)", lambda m: m[1].upper(), name): v for name, v in options.items()}
    job = json.dumps({"image": image, "options": named}, default=picture)
    done = run("node", HERE / "run.mjs", BUILD / "wasm/phasorblur.mjs", feed=job.encode())
    answer = json.loads(done.stdout)
    return np.array(answer["data"], np.uint8), answer["warnings"]
