"""Nothing here can run the command, so this reads its header."""

import re
import struct

from tools import BUILD


def test_the_command_is_for_arm64_and_needs_only_the_system():
    program = (BUILD / "macos/bin/phasorblur").read_bytes()
    magic, processor, _, kind, _, size = struct.unpack_from("<6I", program)
    assert (magic, processor, kind) == (0xFEEDFACF, 0x0100000C, 2)
    assert re.findall(rb"[\w/.+]+\.dylib", program[32 : 32 + size]) == [
        b"/usr/lib/libSystem.B.dylib"
    ]
