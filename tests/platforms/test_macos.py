"""Nothing here can run what is built for Apple's systems, so these read its headers."""

import re
import struct
import subprocess
from pathlib import Path

import pytest
from tools import BUILD, ROOT, run


def test_the_command_is_for_arm64_and_needs_only_the_system():
    program = (BUILD / "macos/bin/phasorblur").read_bytes()
    magic, processor, _, kind, _, size = struct.unpack_from("<6I", program)
    assert (magic, processor, kind) == (0xFEEDFACF, 0x0100000C, 2)
    assert re.findall(rb"[\w/.+]+\.dylib", program[32 : 32 + size]) == [
        b"/usr/lib/libSystem.B.dylib"
    ]


def configure_for_ios(folder, sdk, architectures):
    (folder / sdk).mkdir()
    words = ["cmake", "-S", ROOT, "-B", folder, "-G", "Ninja", "-DPHASORBLUR_APPS=OFF"]
    words += [
        "--toolchain",
        Path(__file__).with_name("ios.cmake"),
        f"-DPHASORBLUR_PIPELINES_FROM={BUILD}",
    ]
    words += [f"-DCMAKE_OSX_SYSROOT={folder / sdk}", f"-DCMAKE_OSX_ARCHITECTURES={architectures}"]
    return subprocess.run(words, check=False, capture_output=True, text=True)


@pytest.mark.parametrize(
    ("sdk", "platform"), [("iPhoneOS18.0.sdk", 2), ("iPhoneSimulator18.0.sdk", 7)]
)
def test_pipelines_are_marked_for_a_device_or_for_the_simulator(tmp_path, sdk, platform):
    configured = configure_for_ios(tmp_path, sdk, "arm64")
    assert configured.returncode == 0, configured.stderr
    generate = re.search(r"\S+generate neon \S+ \S+ \S+", (tmp_path / "build.ninja").read_text())
    run(*generate[0].split(), "direct")  # One stage shows it.
    build_version = struct.pack("<3I", 0x32, 24, platform)
    assert build_version in (tmp_path / "pipelines/neon.o").read_bytes()[:4096]


@pytest.mark.parametrize("architectures", ["arm64;x86_64", "$(ARCHS_STANDARD)", ""])
def test_anything_but_one_architecture_is_refused(tmp_path, architectures):
    configured = configure_for_ios(tmp_path, "iPhoneSimulator18.0.sdk", architectures)
    assert configured.returncode != 0 and "lipo" in configured.stderr
