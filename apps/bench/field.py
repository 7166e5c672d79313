"""Times kernels that change across the frame, on one thread.

A grid of point spread functions runs beside deepinv and PyLops, and cat's eyes beside the same
jobs without them.
"""

import argparse
import functools
import os
import time
from collections.abc import Callable
from importlib.metadata import version
from statistics import median
from typing import Any

import numpy as np

import phasorblur

WIDTH, HEIGHT = 3840, 2160
GRID, SIDE = 8, 31
CELL = (HEIGHT // GRID, WIDTH // GRID)
ROUNDS = 3
RADII = (4, 8, 12, 16, 24, 32, 64, 128)
CATS_EYE = 0.6
# The peers put their nodes on whole pixels, half a pixel from the centres of the cells.
TOLERANCE = 2e-4

Blur = Callable[[], Any]


def by_deepinv(plane: Any, psfs: Any) -> Blur:
    """Its tiled operator mixes the results. The adjoint mixes the sources, by flipped filters."""
    import torch
    from deepinv.physics import TiledSpaceVaryingBlur

    torch.set_num_threads(1)
    filters = torch.from_numpy(psfs[..., ::-1, ::-1].reshape(1, 1, -1, SIDE, SIDE).copy())
    operator = TiledSpaceVaryingBlur(
        filters, patch_size=(2 * CELL[0], 2 * CELL[1]), stride=CELL, blending_mode="linear"
    )
    # With half a cell all round, the middles of its patches are the centres of the cells.
    top, left = CELL[0] // 2, CELL[1] // 2
    padded = np.pad(plane, [(top - SIDE // 2,) * 2, (left - SIDE // 2,) * 2])
    sources = torch.from_numpy(padded)[None, None]
    return lambda: operator.A_adjoint(sources)[0, 0, top:-top, left:-left].numpy()


def by_pylops(plane: Any, psfs: Any) -> Blur:
    os.environ["NUMBA_NUM_THREADS"] = "1"
    from pylops.signalprocessing import NonStationaryConvolve2D

    def operator(cell: tuple[int, int]) -> Any:
        nodes = [np.arange(GRID) * size + size // 2 for size in cell]
        shape = (GRID * cell[0], GRID * cell[1])
        return NonStationaryConvolve2D(shape, psfs, *nodes, engine="numba", dtype="float32")

    operator((8, 8)) @ plane[: 8 * GRID, : 8 * GRID].copy()  # Numba compiles it.
    whole = operator(CELL)
    return lambda: whole @ plane


PEERS = {"deepinv": by_deepinv, "pylops": by_pylops}


def seconds_for(blur: Blur, calls: int) -> float:
    """The best of some calls. Ours are short enough for one interruption to count."""
    times = []
    for _ in range(calls):
        start = time.perf_counter()
        blur()
        times.append(time.perf_counter() - start)
    return min(times)


def time_grid(peers: list[str], rounds: int) -> None:
    random = np.random.default_rng(1)
    plane = random.random((HEIGHT, WIDTH), dtype=np.float32)
    psfs = random.random((GRID, GRID, SIDE, SIDE), dtype=np.float32)
    psfs /= psfs.sum((2, 3), keepdims=True)
    out = plane.copy()

    def ours(psf: Any) -> Blur:
        return lambda: phasorblur.blur(plane, psf=psf, border="zero", threads=1, out=out)

    blurs = {"phasorblur": ours(psfs), "phasorblur, with one of the PSFs": ours(psfs[0, 0])}
    wanted = ours(psfs)().copy()
    differences = {}
    for peer in peers:
        name = f"{peer} {version(peer)}"
        blurs[name] = PEERS[peer](plane, psfs)
        differences[name] = float(abs(blurs[name]() - wanted).max())
        if not differences[name] <= TOLERANCE:
            raise SystemExit(f"{name} differs from phasorblur by {differences[name]:.1e}")

    runs = [
        {name: seconds_for(blur, 1 if name in differences else 3) for name, blur in blurs.items()}
        for _ in range(rounds)
    ]
    print("| | Milliseconds | Over phasorblur's | Largest difference |\n| --- | --: | --: | --: |")
    for name in blurs:
        seconds = median(times[name] for times in runs)
        ratio = median(times[name] / times["phasorblur"] for times in runs)
        difference = f"{differences[name]:.0e}" if name in differences else ""
        print(f"| {name} | {1e3 * seconds:.0f} | {ratio:.3g} | {difference} |")


def time_cats_eyes(rounds: int) -> None:
    frame = np.random.default_rng(2).integers(0, 256, (1080, 1920, 3), np.uint8)
    out = frame.copy()
    person = np.zeros((144, 256), np.float32)
    person[40:, 90:170] = 1
    floor = np.linspace(0, 1, 144, dtype=np.float32)[:, None].repeat(256, 1)
    scene = {"disparity": np.maximum(floor, 0.8 * person), "focus": 0.8}
    jobs: dict[str, tuple[dict[str, Any], dict[str, Any]]] = {
        "Blur": ({}, {}),
        "Blur, with 5 blades": ({"aperture": 5}, {}),
        "Portrait": ({}, {"mask": person}),
        "With a depth map": ({}, scene),
        "Live blur": ({"live": True}, {}),
        "Live blur, with 5 blades": ({"live": True, "aperture": 5}, {}),
        "Live portrait": ({"live": True}, {"mask": person}),
        "Live, with a depth map": ({"live": True}, scene),
    }

    def ratio(radius: int, options: dict[str, Any], maps: dict[str, Any]) -> float:
        def job(cats_eye: float) -> Blur:
            video = phasorblur.VideoFilter("rgb", threads=1, cats_eye=cats_eye, **options)
            return functools.partial(
                video.focus if maps else video.blur, frame, radius=radius, out=out, **maps
            )

        eyes, plain = job(CATS_EYE), job(0)
        return median(seconds_for(eyes, 2) / seconds_for(plain, 2) for _ in range(rounds))

    print(f"| Case, at radius | {' | '.join(map(str, RADII))} |\n| --- |" + " --: |" * len(RADII))
    for name, job in jobs.items():
        print(f"| {name} | {' | '.join(f'{ratio(radius, *job):.1f}' for radius in RADII)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("grid", "eyes"))
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    arguments = parser.parse_args()
    if arguments.only != "eyes":
        time_grid(arguments.peers, arguments.rounds)
        print()
    if arguments.only != "grid":
        time_cats_eyes(arguments.rounds)


if __name__ == "__main__":
    main()
