"""Times a call from Python beside the same call from C++: python_call.py NATIVE_LIBRARY"""

import ctypes
import sys
import time
from statistics import median

import numpy as np

import phasorblur

WIDTH, HEIGHT = 3840, 2160
RADII = (2, 8, 16, 32, 256)
ROUNDS = 30


def main(library: str) -> None:
    native = ctypes.CDLL(library).time_native_call
    native.argtypes = [*[ctypes.c_void_p] * 2, *[ctypes.c_int] * 2, ctypes.c_double]
    native.restype = ctypes.c_double
    plane = np.random.default_rng(1).random((HEIGHT, WIDTH), dtype=np.float32)
    out = plane.copy()

    def ratio(radius: float, into: np.ndarray | None) -> float:
        start = time.perf_counter()
        phasorblur.blur(plane, radius, threads=1, out=into)
        seconds = time.perf_counter() - start
        return seconds / float(native(plane.ctypes.data, out.ctypes.data, WIDTH, HEIGHT, radius))

    print(f"| Radius | {' | '.join(map(str, RADII))} |\n| --- |" + " --: |" * len(RADII))
    for name, into in (("Python over C++", out), ("The same into a new array", None)):
        ratios = [median(ratio(radius, into) for _ in range(ROUNDS)) for radius in RADII]
        print(f"| {name} | {' | '.join(f'{value:.3f}' for value in ratios)} |")


if __name__ == "__main__":
    main(*sys.argv[1:])
