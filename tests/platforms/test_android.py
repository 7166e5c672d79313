"""A toolchain that confines every search to its sysroot, and the register that Android keeps."""

import re
import subprocess
from pathlib import Path

from tools import BUILD, ROOT, run

CONFIGURE = ["cmake", "-S", ROOT, "-G", "Ninja", "-DPHASORBLUR_APPS=OFF"]
CONFIGURE += ["--toolchain", Path(__file__).with_name("confined.cmake")]


def test_a_confined_toolchain_gets_pipelines_that_leave_x18_alone(tmp_path):
    run(*CONFIGURE, "-B", tmp_path, f"-DPHASORBLUR_PIPELINES_FROM={BUILD}")
    assert "arm-64-android" in (tmp_path / "build.ninja").read_text()
    run("ninja", "-C", tmp_path, "pipelines/neon.o")
    code = run("aarch64-linux-gnu-objdump", "-d", tmp_path / "pipelines/neon.o").decode()
    registers = set(re.findall(r"\b[xw](\d+)\b", code))
    assert {"17", "19"} <= registers and "18" not in registers


def test_a_cross_build_with_no_generator_is_told_what_to_set(tmp_path):
    result = subprocess.run(
        [*CONFIGURE, "-B", tmp_path], check=False, capture_output=True, text=True
    )
    assert result.returncode != 0 and "PHASORBLUR_PIPELINES_FROM" in result.stderr
