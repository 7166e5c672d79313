import dask.array as da
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from phasorblur import blur


@pytest.fixture
def hidden(noise):
    return noise(24, 32) < 0.2


@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize("dtype", ["u1", "u2", "i2", "f2", "f4", "f8", ">u2"])
def test_each_sample_becomes_the_mean_of_those_that_show(hidden, dtype, lazy):
    values = (np.arange(24 * 32).reshape(24, 32) * 7 % 256).astype(dtype)  # Every byte is in use.
    given = np.ma.MaskedArray(values, hidden, fill_value=42)
    box = np.ones((3, 5))
    array = da.from_array(given, (10, 13)) if lazy else given
    got = blur(array, psf=box, transfer="linear", missing="skip")
    got = got.compute() if lazy else got
    sums, counts = (
        sliding_window_view(np.pad(own, ((1, 1), (2, 2)), "edge"), box.shape).sum((2, 3), "f8")
        for own in (given.filled(0), ~hidden)
    )
    assert (got.dtype.char, got.fill_value) == (given.dtype.char, 42)
    np.testing.assert_array_equal(got.mask, hidden)
    wanted = np.where(hidden, values, sums / counts)
    np.testing.assert_allclose(got.data, wanted, atol=1e-3 if dtype in ("f4", "f8") else 0.51)


@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize("options", [{}, {"highlights": 5}, {"bits": "float"}])
def test_a_mask_does_what_no_data_does(noise, hidden, channels, options):
    codes = noise(24, 32, channels, dtype="u1") | 1
    mask = np.repeat(hidden[..., None], channels, -1)
    wanted = blur(np.where(mask, 0, codes).astype("u1"), 4, no_data=0, **options)
    atol = 1e-4 if "bits" in options else 1
    for how in ({"missing": "skip"}, {"no_data": 0}):
        got = blur(np.ma.MaskedArray(codes, mask), 4, **how, **options)
        np.testing.assert_array_equal(got.mask, mask)
        np.testing.assert_allclose(got.data[~hidden], wanted[~hidden], atol=atol)


def test_in_place_in_a_stack_and_as_zeros(noise, hidden):
    stack = np.ma.MaskedArray(noise(3, 24, 32), [hidden, ~hidden, hidden & False])
    zeros = blur(stack, 3, missing="zero", channel_axis=None)
    np.testing.assert_array_equal(zeros[0].compressed(), blur(stack[0].filled(0), 3)[~hidden])
    wanted = np.ma.stack([blur(image, 3, missing="skip") for image in stack])
    for out in (np.ma.zeros(stack.shape, "f4"), stack):
        assert blur(stack, 3, missing="skip", channel_axis=None, out=out) is out
        np.testing.assert_array_equal(out.data, wanted.data)
        np.testing.assert_array_equal(out.mask, wanted.mask)
