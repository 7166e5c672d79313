"""Runs programs that may fail, crash or hang."""

import contextlib
import os
import signal
import subprocess
from collections.abc import Sequence
from pathlib import Path

from parameters import Fault


def run(command: Sequence[str | Path], seconds: float, doing: str) -> str:
    """Returns what the command prints. Raises Fault, having ended all that it started."""
    try:
        process = subprocess.Popen(
            command,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            errors="replace",
            start_new_session=True,
        )
    except OSError as error:
        raise Fault(f"{doing} failed: {command[0]}: {error.strerror}") from error
    with process:
        try:
            output, errors = process.communicate(timeout=seconds)
        except subprocess.TimeoutExpired:
            raise Fault(f"{doing} hung, and was ended after {seconds:.0f} s") from None
        finally:
            if process.returncode is None:
                with contextlib.suppress(ProcessLookupError):
                    os.killpg(process.pid, signal.SIGKILL)
    if process.returncode < 0:
        raise Fault(f"{doing} crashed: {signal.strsignal(-process.returncode)}")
    if process.returncode != 0:
        said = " ".join((errors or output).removeprefix(f"{command[0]}:").split())
        cause = said[:300] or f"exit status {process.returncode}"
        raise Fault(f"{doing} failed: {cause}")
    return output
