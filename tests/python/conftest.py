import numpy as np
import pytest


@pytest.fixture
def noise():
    random = np.random.default_rng(1)

    def make(*shape, dtype=np.float32):
        if np.dtype(dtype).kind == "u":
            return random.integers(0, np.iinfo(dtype).max + 1, shape).astype(dtype)
        return random.random(shape).astype(dtype)

    return make
