"""The DLL's exports, and the command under Wine beside the native one."""

import re
import subprocess

import numpy as np
import pytest
from tools import BUILD, ROOT, as_pam, codes_apart, native, noise, run

FOLDER = BUILD / "windows/bin"
COMMAND = ["wine", FOLDER / "phasorblur.exe"]
# Noise holds every byte that a text pipe would change: line ends, and Ctrl-Z.
IMAGE = as_pam(noise(60, 90, 3))


@pytest.fixture(autouse=True)
def in_a_new_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="module")
def blurred():
    return native("blur", "-", "-", "--format", "pam", "-r", 7, feed=IMAGE)


def failure(*arguments):
    result = subprocess.run([*COMMAND, *arguments], check=False, capture_output=True)
    return result.returncode, result.stderr.decode()


def test_the_dll_exports_the_interface_and_needs_only_windows():
    tables = run("x86_64-w64-mingw32-objdump", "-p", FOLDER / "libphasorblur.dll").decode()
    exports = set(re.findall(r"^\s+\[ *\d+\] (\w+)$", tables, re.MULTILINE))
    headers = "".join(path.read_text() for path in ROOT.glob("runtime/include/phasorblur/*.h"))
    declared = set(re.findall(r"^PHB_API [^(]*?(\w+)\(", headers, re.MULTILINE))
    assert {name for name in exports if not re.match("_Z[A-Z]*10phasorblur", name)} == declared
    assert set(re.findall(r"DLL Name: (\S+)", tables)) == {"KERNEL32.dll", "msvcrt.dll"}


def test_pipes_are_binary(blurred):
    piped = run(*COMMAND, "blur", "-", "-", "--format", "pam", "-r", 7, feed=IMAGE)
    assert codes_apart(piped, blurred) <= 1


def test_a_format_that_seeks_goes_through_pipes():
    floats = native("blur", "-", "-", "--format", "pfm", "-r", 0, feed=IMAGE)
    again = run(*COMMAND, "blur", "-", "-", "--format", "pfm", "-r", 0, feed=floats)
    assert np.allclose(*(np.frombuffer(data[-60 * 90 * 12 :], "<f4") for data in (floats, again)))


def test_names_may_be_unicode_and_patterns(tmp_path, blurred):
    names = ["Ωμέγα.pam", "写真 🌃.pam"]
    for name in names:
        (tmp_path / name).write_bytes(IMAGE)
    run(*COMMAND, "blur", "*.pam", "-o", "flöu\\", "-r", 7)
    assert sorted(path.name for path in (tmp_path / "flöu").iterdir()) == names
    assert codes_apart((tmp_path / "flöu" / names[1]).read_bytes(), blurred) <= 1
    status, message = failure("blur", "нет.pam", "out.pam", "-r", "7")
    assert status == 1 and "нет.pam: cannot open: No such file" in message


def test_a_path_that_starts_with_a_slash_is_no_option(tmp_path, blurred):
    (tmp_path / "in.pam").write_bytes(IMAGE)
    run(*COMMAND, "blur", tmp_path / "in.pam", tmp_path / "out.pam", "-r", 7)
    assert codes_apart((tmp_path / "out.pam").read_bytes(), blurred) <= 1


def test_the_output_may_be_the_input(tmp_path, blurred):
    (tmp_path / "a.pam").write_bytes(IMAGE)
    run(*COMMAND, "blur", "a.pam", "a.pam", "-r", 7)
    assert [path.name for path in tmp_path.iterdir()] == ["a.pam"]
    assert codes_apart((tmp_path / "a.pam").read_bytes(), blurred) <= 1


def test_a_failure_leaves_the_earlier_output_and_nothing_else(tmp_path):
    (tmp_path / "short.pam").write_bytes(IMAGE[:-100])
    (tmp_path / "out.pam").write_bytes(b"earlier")
    status, message = failure("blur", "short.pam", "out.pam", "-r", "7")
    assert status == 1 and "ends too soon" in message
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out.pam", "short.pam"]
    assert (tmp_path / "out.pam").read_bytes() == b"earlier"


def test_a_device_is_written_directly(tmp_path):
    run(*COMMAND, "blur", "-", "NUL", "--format", "pam", "-r", 7, feed=IMAGE)
    assert not list(tmp_path.iterdir())
