"""What the platforms' tests share."""

import subprocess
from pathlib import Path

import numpy as np

ROOT = Path(__file__).resolve().parents[2]
BUILD = ROOT / "build"


def run(*command, feed=b"", **settings):
    words = [str(word) for word in command]
    return subprocess.run(words, input=feed, stdout=subprocess.PIPE, check=True, **settings).stdout


def noise(*shape):
    return np.random.default_rng(1).integers(0, 256, shape, np.uint8)


def as_pam(pixels):
    height, width, depth = pixels.shape
    kind = {1: "GRAYSCALE", 3: "RGB", 4: "RGB_ALPHA"}[depth]
    header = f"P7\nWIDTH {width}\nHEIGHT {height}\nDEPTH {depth}\nMAXVAL 255\nTUPLTYPE {kind}\n"
    return f"{header}ENDHDR\n".encode() + pixels.tobytes()


def codes_apart(one, other):
    one, other = (np.frombuffer(bytes(data), np.uint8).astype(int) for data in (one, other))
    assert one.size == other.size > 0
    return abs(one - other).max()


def native(*arguments, feed=b""):
    return run(BUILD / "bin/phasorblur", *arguments, feed=feed)
