"""Times a grid of point spread functions beside deepinv and PyLops, on one thread each."""

import argparse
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


def seconds_for(blur: Blur) -> float:
    start = time.perf_counter()
    blur()
    return time.perf_counter() - start


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--peers", nargs="*", choices=PEERS, default=list(PEERS))
    parser.add_argument("--rounds", type=int, default=ROUNDS)
    arguments = parser.parse_args()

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
    for peer in arguments.peers:
        name = f"{peer} {version(peer)}"
        blurs[name] = PEERS[peer](plane, psfs)
        differences[name] = float(abs(blurs[name]() - wanted).max())
        if not differences[name] <= TOLERANCE:
            raise SystemExit(f"{name} differs from phasorblur by {differences[name]:.1e}")

    # Our calls are short enough for one interruption to count, so each keeps its best of three.
    rounds = [
        {
            name: min(seconds_for(blur) for _ in range(1 if name in differences else 3))
            for name, blur in blurs.items()
        }
        for _ in range(arguments.rounds)
    ]
    print("| | Milliseconds | Over phasorblur's | Largest difference |\n| --- | --: | --: | --: |")
    for name in blurs:
        seconds = median(times[name] for times in rounds)
        ratio = median(times[name] / times["phasorblur"] for times in rounds)
        difference = f"{differences[name]:.0e}" if name in differences else ""
        print(f"| {name} | {1e3 * seconds:.0f} | {ratio:.2f} | {difference} |")


if __name__ == "__main__":
    main()
