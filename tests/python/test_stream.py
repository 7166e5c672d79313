import numpy as np
import pytest

from phasorblur import Stream, blur


@pytest.mark.parametrize("radius", [0, 6, 45])
@pytest.mark.parametrize("height", [None, 200])
@pytest.mark.parametrize(("channels", "dtype"), [((), "f8"), ((4,), "u1"), ((6,), "f4")])
def test_pieces_add_up_to_the_whole_again_and_again(noise, radius, height, channels, dtype):
    stream = Stream((height, 70, *channels), dtype, radius, border="mirror")
    for cuts in ([1, 1, 2, 30, 199], range(7, 200, 7)):
        image = noise(200, 70, *channels, dtype=dtype)
        parts, taken = [], 0
        for rows in np.split(image, cuts):
            parts.append(stream.push(rows))
            taken += len(rows)
            assert sum(map(len, parts)) >= taken - stream.delay_rows
        got = np.concatenate([*parts, stream.finish()])
        assert got.dtype == image.dtype
        np.testing.assert_allclose(got, blur(image, radius, border="mirror"), rtol=0, atol=1e-6)


def test_a_refused_call_loses_nothing(noise):
    image = noise(30, 20)
    stream = Stream(image.shape, image.dtype, 4)
    stream.push(image[:9] + 5)
    stream.reset()
    top = stream.push(image[:25])
    with pytest.raises(ValueError, match="only 25 of 30 rows"):
        stream.finish()
    with pytest.raises(ValueError, match="has only 30 rows"):
        stream.push(image)
    with pytest.raises(ValueError, match=r"shape \(N, 20\)"):
        stream.push(image[25])
    with pytest.raises(TypeError, match="dtype float32"):
        stream.push(image[25:].astype(np.float16))
    got = np.vstack([top, stream.push(image[25:]), stream.finish()])
    np.testing.assert_array_equal(got, blur(image, 4))


def test_memory_does_not_depend_on_the_height():
    sizes = {
        Stream((height, 500), "u1", 20, threads=1).nbytes for height in (None, 1000, 2**31 - 1)
    }
    assert len(sizes) == 1


def test_no_rows_give_none_and_non_finite_ones_a_warning():
    stream = Stream((None, 5), np.float32, 2)
    assert stream.finish().shape == (0, 5)
    stream.push(np.full((1, 5), np.nan, np.float32))
    with pytest.warns(RuntimeWarning, match="5 NaN"):
        stream.finish()


def test_an_unknown_option_is_named():
    with pytest.raises(TypeError, match="'boarder'"):
        Stream((5, 5), np.uint8, 2, boarder="zero")
