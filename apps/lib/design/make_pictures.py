#!/usr/bin/env python3
"""Makes the pictures of the gallery and the plots of docs/design.md again."""

from __future__ import annotations

import argparse
import json
import math
import struct
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

PICTURES = Path(__file__).resolve().parents[3] / "docs" / "images"
WIDTH, HEIGHT, RADIUS = 280, 210, 20
GALLERY = [
    "disc-1",
    "disc-3",
    "disc-5",
    "article-5",
    "disc-nonnegative-5",
    "ring-5",
    "bubble-5",
    "soft-5",
    "gaussian-1",
    "airy-3",
    "lowpass-3",
]
APERTURES = {
    "circle": "circle",
    "hard": "circle --softness 0",
    "hexagon": "6",
    "pentagon": "5 --rotation 17 --roundness 0.4",
}

Colour = tuple[float, float, float]

# A lamp's light, in pixels of white. The last one is blinding, and shows a kernel's ripples.
LAMPS: dict[tuple[int, int], Colour] = {
    (45, 48): (900, 480, 130),
    (104, 40): (120, 380, 800),
    (128, 58): (700, 110, 160),
    (62, 112): (110, 420, 200),
    (215, 85): (22000, 20000, 16000),
}


def scene_at(x: int, y: int) -> Colour:
    """Lamps in a night sky, above a lit fence whose posts get narrower."""
    for (lamp_x, lamp_y), (red, green, blue) in LAMPS.items():
        if abs(x - lamp_x) <= 1 and abs(y - lamp_y) <= 1:
            return (red / 9, green / 9, blue / 9)
    if y > 165 and math.sin(x / 22 + (x / 62) ** 2) > 0:
        return (0.45, 0.36, 0.24)
    return (0.012, 0.016, 0.04)


def heart_at(x: int, y: int) -> Colour:
    """In a square of 200 pixels."""
    u, v = (x - 99.5) / 85, (108 - y) / 85
    inside = float((u * u + v * v - 1) ** 3 < u * u * v**3)
    return (inside, inside, inside)


def coma_at(x: int, y: int) -> Colour:
    """In a square of 61 pixels: rings that grow and drift, each colour by its own amount."""

    def light(size: float) -> float:
        radii = [size * i / 40 for i in range(1, 41)]
        return sum(
            math.exp(-((math.hypot(x - 22 - 1.3 * r, y - 34 + 0.6 * r) - r) ** 2)) for r in radii
        )

    return (light(15), light(12.5), light(10))


def lattice_at(x: int, y: int) -> Colour:
    """Equal lamps all over a night sky."""
    return (450, 400, 330) if x % 56 == 28 and y % 52 == 27 else (0.012, 0.016, 0.04)


def comets_at(x: int, y: int) -> Colour:
    """A mosaic of 5 x 4 squares of 41 pixels. Their coma grows from the centre outwards."""
    across, down = (x // 41 - 2) / 2.5, (y // 41 - 1.5) / 2.5
    u, v, size = x % 41 - 20, y % 41 - 20, math.hypot(across, down)
    radii = [i / 2 for i in range(1, 17)]
    light = sum(
        math.exp(
            -((math.hypot(u - (2 * r - 8) * across, v - (2 * r - 8) * down) - r * size) ** 2) / 4
        )
        for r in radii
    )
    return (light, light, light)


def picture_file(colour_at: Callable[[int, int], Colour], width: int, height: int) -> bytes:
    """As PFM, which stores the bottom row first."""
    pixels = (colour_at(x, y) for y in reversed(range(height)) for x in range(width))
    header = f"PF\n{width} {height}\n-1\n".encode()
    return header + b"".join(struct.pack("<3f", *pixel) for pixel in pixels)


def square_wave(name: str, envelope: float) -> bytes:
    """The first five terms of a square wave in x² that falls at x = 1.1, as a kernel file."""
    fundamental = math.pi / 2 / 1.1**2
    terms = {0: 0.5} | {k: 2 / (math.pi * k) * (-1) ** (k // 2) for k in (1, 3, 5, 7)}
    components = [
        {"envelope": envelope, "phasor": k * fundamental, "cos": weight, "sin": 0}
        for k, weight in terms.items()
    ]
    kernel = {"format": 1, "name": name, "edge": 1.1, "support": 1.2, "components": components}
    return json.dumps(kernel).encode()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("command", help="the phasorblur command, such as build/bin/phasorblur")
    command = parser.parse_args().command

    def run(*words: object, given: bytes = b"") -> bytes:
        return subprocess.check_output([command, *map(str, words)], input=given)

    (PICTURES / "gallery").mkdir(exist_ok=True)
    scene = picture_file(scene_at, WIDTH, HEIGHT)
    run("blur", "-", PICTURES / "gallery/scene.jpg", "--radius", 0, given=scene)
    for name in GALLERY:
        picture = PICTURES / f"gallery/{name}.jpg"
        run("blur", "-", picture, "--radius", RADIUS, "--kernel", name, given=scene)

    with tempfile.TemporaryDirectory() as folder:
        heart, coma = Path(folder, "heart.pfm"), Path(folder, "coma.pfm")
        heart.write_bytes(picture_file(heart_at, 200, 200))
        coma.write_bytes(picture_file(coma_at, 61, 61))
        shapes = {name: words.split() for name, words in APERTURES.items()} | {
            "heart": [str(heart)]
        }
        for name, words in shapes.items():
            picture = PICTURES / f"gallery/{name}.jpg"
            run("blur", "-", picture, "--radius", RADIUS, "--aperture", *words, given=scene)
        run("blur", "-", PICTURES / "gallery/coma.jpg", "--psf", coma, given=scene)

        comets = Path(folder, "comets.pfm")
        comets.write_bytes(picture_file(comets_at, 5 * 41, 4 * 41))
        lattice = picture_file(lattice_at, WIDTH, HEIGHT)
        for name, options in {
            "cats-eye": ("--radius", RADIUS, "--aperture", "circle", "--cats-eye", 0.9),
            "fringe": ("--radius", RADIUS, "--aperture", "circle", "--fringe", 0.08),
            "psf-grid": ("--psf", comets, "--psf-grid", "5x4"),
        }.items():
            run("blur", "-", PICTURES / f"gallery/{name}.jpg", *options, given=lattice)

    for name, kernel in {
        "square-wave": square_wave("square wave", 1e-6),
        "square-wave-faded": square_wave("square wave under an envelope", 1),
        "fourier": run("design", "--method", "fourier"),
        "equiripple": run("kernel"),
    }.items():
        plot = PICTURES / f"design-{name}.svg"
        run("kernel", "--kernel", "-", "--profile", "disc", "--plot", plot, given=kernel)


if __name__ == "__main__":
    main()
