"""Blurs a 1 GiB image from Zarr to Zarr, on two worker processes that may use 400 MB each.

pip install 'dask[array]' distributed zarr
python cluster.py FOLDER
"""

import argparse
import time
from pathlib import Path

import dask.array as da
import numpy as np
from distributed import Client, LocalCluster

import phasorblur

SIDE = 16384
CHUNK = 1024
RADIUS = 90


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="gets sharp.zarr and blurred.zarr")
    folder = parser.parse_args().folder
    sharp, blurred = folder / "sharp.zarr", folder / "blurred.zarr"

    cluster = LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        memory_limit="400MB",
        host="127.0.0.1",
        dashboard_address=None,
    )
    with cluster, Client(cluster):
        noise = da.random.default_rng(1).random((SIDE, SIDE), dtype=np.float32, chunks=CHUNK)
        noise.to_zarr(sharp, compressors=None)  # Noise does not compress.

        start = time.monotonic()
        phasorblur.blur(da.from_zarr(sharp), RADIUS).to_zarr(blurred, compressors=None)
        print(f"Blurred {noise.nbytes / 2**30:g} GiB in {time.monotonic() - start:.1f} s.")

    # A corner of the image, with room for the halo, has the same result when it is blurred alone.
    side = 3 * CHUNK
    alone = phasorblur.blur(da.from_zarr(sharp)[: side + CHUNK, : side + CHUNK].compute(), RADIUS)
    difference = abs(da.from_zarr(blurred)[:side, :side].compute() - alone[:side, :side]).max()
    print(f"In nine chunks, the largest difference from one call is {difference:.1e}")


if __name__ == "__main__":
    main()
