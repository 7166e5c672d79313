"""Uses the packed SDK outside the checkout, with nothing but the target's C compiler.

usage: sdk_test.py ARCHIVE CMAKE CC HALIDE_TARGET [EMULATOR...]
"""

import math
import os
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

import halide

ARCHIVE, CMAKE, CC, HALIDE_TARGET, *EMULATOR = sys.argv[1:]
HERE = Path(__file__).resolve().parent
WIDTH, HEIGHT, RADIUS = 160, 96, 24
GREY, RED = (60, 128, 128), (63, 102, 240)  # In BT.709's limited range.
LIGHT = 16  # The side of a red square in the middle.


def run(*command: object, feed: bytes = b"") -> bytes:
    words = [str(word) for word in command]
    return subprocess.run(words, input=feed, stdout=subprocess.PIPE, check=True).stdout


def offset_of(plane: int, x: int, y: int) -> int:
    if plane == 0:
        return y * WIDTH + x
    return (HEIGHT + y // 2) * WIDTH + x // 2 * 2 + plane - 1


def red_over_grey(share: float) -> tuple[float, float, float]:
    """The codes of that mixture in linear light."""
    grey = (((GREY[0] - 16) / 219 + 0.055) / 1.055) ** 2.4
    red, rest = (1.055 * ((1 - share) * grey + v) ** (1 / 2.4) - 0.055 for v in (share, 0))
    luma = 0.2126 * red + 0.7874 * rest
    return 16 + 219 * luma, 128 + 224 * (rest - luma) / 1.8556, 128 + 224 * (red - luma) / 1.5748


def check_example(program: str) -> None:
    """A small light becomes a flat disc of its own colour, and leaves the rest alone."""
    pixels = [(x, y) for y in range(HEIGHT) for x in range(WIDTH)]
    frame = bytearray(WIDTH * HEIGHT * 3 // 2)
    for x, y in pixels:
        lit = max(abs(2 * x + 1 - WIDTH), abs(2 * y + 1 - HEIGHT)) < LIGHT
        for plane, code in enumerate(RED if lit else GREY):
            frame[offset_of(plane, x, y)] = code

    two = run(*EMULATOR, program, WIDTH, HEIGHT, RADIUS, feed=bytes(frame * 2))
    assert two == two[: len(frame)] * 2
    disc = red_over_grey(LIGHT**2 / (math.pi * RADIUS**2))
    edge = LIGHT / math.sqrt(2) + RADIUS / 10 + 2
    for x, y in pixels:
        distance = math.hypot(x + 0.5 - WIDTH / 2, y + 0.5 - HEIGHT / 2)
        if abs(distance - RADIUS) > edge:
            for plane, wanted in enumerate(disc if distance < RADIUS else GREY):
                assert abs(two[offset_of(plane, x, y)] - wanted) <= 1, (plane, x, y)


def check_portrait(program: str) -> None:
    """Stripes stay sharp under the mask's white half, and the rest ends up flat."""
    frames = 13
    luma = bytes(60 + x % 2 * 100 for x in range(WIDTH)) * HEIGHT
    frame = luma + bytes([128]) * (WIDTH * HEIGHT // 2)
    Path("masks").write_bytes((bytes([255]) * 128 + bytes(128)) * 144 * frames)
    clip = run(*EMULATOR, program, WIDTH, HEIGHT, 8, "masks", feed=frame * frames)
    row = clip[-len(frame) :][:WIDTH]
    assert row[:70] == luma[:70]
    assert max(row[95:145]) - min(row[95:145]) <= 1


def loaded_bytes(program: str) -> int:
    """Its code and data. The file has up to 64 KiB more, since the linker pads it to a page."""
    text, data, *_ = run("size", program).splitlines()[1].split()
    return int(text) + int(data)


def check_only_what_is_called(blur: str, portrait: str) -> None:
    """Words that the library's parts have in their symbols or their messages."""
    blur_bytes, portrait_bytes = Path(blur).read_bytes(), Path(portrait).read_bytes()
    for focus in (b"_focus_trace_depth", b"_focus_steady_map", b"the map's range is empty"):
        assert focus in portrait_bytes and focus not in blur_bytes, focus
    (library,) = Path.cwd().glob("phasorblur-*/**/*.a")
    fields = (b"_field_convolve_cell", b"cell passes", b"node passes")
    for unused in (b"the aperture reaches", b"Fourier passes", b"phb_tuning_measure", *fields):
        assert unused in library.read_bytes(), unused
        assert unused not in blur_bytes and unused not in portrait_bytes, unused
    if HALIDE_TARGET.startswith("arm-64"):
        assert loaded_bytes(blur) <= 450_000, loaded_bytes(blur)


def compile_own_pipeline() -> None:
    """One that allocates and uses threads, with the whole of Halide's runtime."""
    hl: Any = halide
    x, square, odd = hl.Var(), hl.Func(), hl.Func()
    square[x] = x * x
    odd[x] = square[x + 1] - square[x]
    square.compute_root().parallel(x)
    odd.compile_to_object("odd_numbers.o", [], "odd_numbers", hl.Target(HALIDE_TARGET))


def main() -> None:
    run(CMAKE, "-E", "tar", "xf", ARCHIVE)
    (sdk,) = Path.cwd().iterdir()
    (library,) = sdk.rglob("*.a")
    if HALIDE_TARGET.startswith("arm-64"):
        assert library.stat().st_size < 1_500_000, library.stat().st_size
    example = sdk / "share/phasorblur/example"

    os.environ["PKG_CONFIG_PATH"] = str(library.parent / "pkgconfig")
    flags = run("pkg-config", "--cflags", "--libs", "phasorblur").decode().split()
    strict = ["-std=c99", "-pedantic", "-Wall", "-Wextra", "-Werror"]
    run(CC, *strict, example / "blur_nv12.c", *flags, "-o", "with-pkg-config")
    check_example("./with-pkg-config")

    run(CMAKE, "-S", example, "-B", "b", f"-DCMAKE_C_COMPILER={CC}", f"-Dphasorblur_ROOT={sdk}")
    run(CMAKE, "--build", "b")
    check_example("b/blur_nv12")
    check_portrait("b/portrait_nv12")
    for blur in ("with-pkg-config", "b/blur_nv12"):
        check_only_what_is_called(blur, "b/portrait_nv12")

    compile_own_pipeline()
    for order in (["odd_numbers.o", *flags], [*flags, "odd_numbers.o"]):
        run(CC, *strict, HERE / "own_halide.c", *order, "-ldl", "-o", "own_halide")
        run(*EMULATOR, "./own_halide")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.chdir(scratch)
        main()
