import subprocess
import sys
from pathlib import Path

import dask.array as da
import numpy as np
import pytest

from phasorblur import blur

EXAMPLE = Path(__file__).parents[2] / "apps" / "demo" / "cluster.py"


@pytest.mark.parametrize("radius", [7, 90])
@pytest.mark.parametrize("border", ["clamp", "mirror", "zero", "wrap-x", "wrap"])
@pytest.mark.parametrize(
    "chunks", [-1, (128, 200), (37, 41), ((1, 2, 0, 296, 1), (3, 400, 5, 0, 2))], ids=str
)
def test_any_chunks_give_the_whole_image(noise, radius, border, chunks):
    image = noise(300, 410)
    lazy = da.from_array(image, chunks)
    got = blur(lazy, radius, border=border)
    assert got.chunks == lazy.chunks
    np.testing.assert_allclose(got.compute(), blur(image, radius, border=border), rtol=0, atol=1e-6)


@pytest.mark.parametrize(("channels", "dtype"), [(4, "u1"), (3, "f2"), (6, "f8")])
def test_channels_may_be_chunked_too(noise, channels, dtype):
    image = noise(21, 26, channels, dtype=dtype)
    lazy = da.from_array(image, (5, 3, 2))
    got = blur(lazy, 7, aspect=1.5)
    assert (got.dtype, got.chunks) == (image.dtype, lazy.chunks)
    # Tiles agree to 1e-6 before they are rounded, which tips a rare sample to its neighbour.
    whole = blur(image, 7, aspect=1.5)
    apart = abs(got.compute().astype("f8") - whole)
    step = 1 if dtype == "u1" else np.spacing(whole)
    assert np.all(apart <= np.maximum(step, 1e-6)) and np.mean(apart > 1e-6) < 0.005


def test_only_the_chunks_that_are_needed_are_ever_made():
    made = set()

    def make(chunk, block_id):
        made.add(block_id)
        return chunk

    source = da.ones((500, 500), chunks=100).map_blocks(make, meta=np.empty((0, 0)))
    lazy = blur(source, 7)
    assert not made
    np.testing.assert_allclose(lazy[:50, :50].compute(), 1, atol=1e-6)
    assert made == {(0, 0), (0, 1), (1, 0), (1, 1)}


def test_different_blurs_do_not_share_tasks(noise):
    image = noise(40, 40)
    lazy = da.from_array(image, 16)
    options = [{"radius": 3}, {"radius": 4}, {"radius": 3, "kernel": "ring"}]
    assert blur(lazy, 3).name == blur(lazy, 3).name
    for got, own in zip(da.compute(*(blur(lazy, **own) for own in options)), options, strict=True):
        np.testing.assert_allclose(got, blur(image, **own), rtol=0, atol=1e-6)


def test_faults_are_raised_before_anything_is_computed():
    lazy = da.ones((9, 9), chunks=3)
    with pytest.raises(ValueError, match="radius"):
        blur(lazy, -1)
    with pytest.raises(TypeError, match="int64"):
        blur(lazy.astype(np.int64), 1)
    with pytest.raises(ValueError, match="compute_chunk_sizes"):
        blur(lazy[lazy[:, 0] > 0], 1)
    with pytest.raises(TypeError, match="out has no meaning"):
        blur(lazy, 1, out=np.ones((9, 9)))


def test_a_cluster_blurs_more_than_its_memory(tmp_path):
    run = subprocess.run(
        [sys.executable, EXAMPLE, tmp_path],
        capture_output=True,
        text=True,
        timeout=600,
        check=False,
    )
    assert run.returncode == 0, run.stderr
    assert float(run.stdout.split()[-1]) <= 1e-6


def test_a_live_blur_takes_whole_frames(noise):
    clip = noise(5, 40, 64, 3, dtype=np.uint8)
    lazy = da.from_array(clip, (2, -1, -1, 1))
    got = blur(lazy, 12, live=True)
    assert got.chunks == lazy.chunks
    np.testing.assert_array_equal(got.compute(), blur(clip, 12, live=True))
    with pytest.raises(ValueError, match="have no tiles"):
        blur(lazy.rechunk({1: 20}), 12, live=True)
