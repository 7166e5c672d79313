"""Each wheel, installed with no compiler into a new place outside the checkout."""

import os
import re
import sys
import tarfile

import pytest
from tools import BUILD, ROOT, run

WHEELS = BUILD / "wheel"
BINARY = ["--quiet", "--disable-pip-version-check", "--no-compile", "--only-binary=:all:"]
TRIAL = """
import platform, numpy as np, phasorblur
point = np.zeros((99, 99), np.float32)
point[49, 49] = np.pi * 20**2
disc = phasorblur.blur(point, 20)
assert abs(disc[49, 34:65] - 1).max() < 0.01 and abs(disc[49, :25]).max() < 0.01
try:
    phasorblur.blur(point, -1)
except ValueError:
    print(platform.machine())
"""


@pytest.mark.parametrize(
    "python", [sys.executable, os.environ.get("LATER_PYTHON")], ids=["own", "later"]
)
def test_the_x86_wheel(python, tmp_path):
    if not python:
        pytest.skip("there is no Python 3.12 or later")
    run(python, "-m", "venv", tmp_path)
    python = tmp_path / "bin/python"
    run(python, "-m", "pip", "install", *BINARY, "numpy", "pytest")
    run(python, "-m", "pip", "install", *BINARY, "--no-index", "-f", WHEELS, "phasorblur")
    assert run(python, "-Ic", TRIAL) == b"x86_64\n"
    # These wheels alone run the runtime and the designer with libc++.
    tests = [ROOT / f"tests/python/test_{name}.py" for name in ("blur", "kernel", "stream")]
    run(python, "-IB", "-m", "pytest", "-q", "-p", "no:cacheprovider", *tests)


def test_the_aarch64_wheel_under_qemu(tmp_path):
    system = BUILD / "arm-python"
    platforms = [f"--platform=manylinux{glibc}_aarch64" for glibc in ("2014", "_2_28")]
    target = ["--target", tmp_path, *platforms, "--python-version=3.11"]
    wheels = list(WHEELS.glob("*cp311*aarch64.whl"))
    if not wheels:
        pytest.skip("Debian's Python is 3.11, and the wheels were built with another")
    run(sys.executable, "-m", "pip", "install", *BINARY, *target, *wheels)
    python = ["qemu-aarch64", "-L", system, system / "usr/bin/python3.11"]
    assert run(*python, "-Bc", TRIAL, env=os.environ | {"PYTHONPATH": tmp_path}) == b"aarch64\n"


def test_every_wheel_is_fit_for_an_old_glibc():
    tags = [re.search(r"manylinux_2_(\d+)", wheel.name) for wheel in WHEELS.glob("*.whl")]
    assert len(tags) >= 2 and all(tag and int(tag[1]) <= 28 for tag in tags)


def test_the_source_archive_has_every_source_and_nothing_built():
    (archive,) = WHEELS.glob("*.tar.gz")
    with tarfile.open(archive) as contents:
        packed = {name.split("/", 1)[1] for name in contents.getnames()}
    assert set(run("git", "-C", ROOT, "ls-files").decode().splitlines()) <= packed
    assert not any(name.startswith(("build/", ".venv/")) for name in packed)
