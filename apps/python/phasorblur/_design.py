"""Designing kernels."""

from __future__ import annotations  # help() would spell out NumPy's long aliases.

import os
import time
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _files
from ._arguments import choice, real, seconds, whole
from ._kernel import DEFAULT_COMPONENTS, Kernel, means_a_file, wrap
from ._warnings import warn

_MOST_COMPONENTS = 16
_MOST_TABLE_BYTES = 16 << 20


def design(
    profile: _files.PathName | ArrayLike = "disc",
    components: int | None = None,
    *,
    transition: float = 0.2,
    inner: float | None = None,
    ripple: float | None = None,
    non_negative: bool = False,
    method: Literal["equiripple", "fourier"] = "equiripple",
    seed: int = 0,
    budget: float = 600,
) -> Kernel:
    """Finds a kernel for a round shape.

    Args:
        profile: A built-in shape such as "disc" or "ring", or a table of radius and value: a file,
            or an array of shape (N, 2).
        components: More are flatter and slower. The default is 5, or with `ripple` up to 16.
        transition: The width of sharp edges. Wider is flatter.
        inner: A ring's inner radius over its outer one. The default is 0.5.
        ripple: Takes the fewest components that reach this ripple.
        non_negative: Never falls below 0, so that bright lights get no dark rings.
        seed: Chooses the search's random guesses.
        budget: Seconds, after which the search warns and ends with the best kernel so far.
    """
    if components is None:
        components = DEFAULT_COMPONENTS if ripple is None else _MOST_COMPONENTS
    budget = seconds("budget", budget)
    name, table = _read_profile(profile)
    if inner is not None and (name, table) != ("ring", None):
        raise TypeError('inner is only for the profile "ring"')
    start = time.monotonic()
    native = _core.design(
        name,
        table,
        real("transition", transition),
        0.5 if inner is None else real("inner", inner),
        whole("components", components),
        None if ripple is None else real("ripple", ripple),
        bool(non_negative),
        choice("method", method, ("equiripple", "fourier")) == 1,
        whole("seed", seed, 0, 2**32 - 1),
        budget,
    )
    if time.monotonic() - start > budget:
        warn("the budget ran out, so the kernel is the best so far")
    return wrap(native)


def _read_profile(profile: _files.PathName | ArrayLike) -> tuple[str, bytes | None]:
    """Its name, and its table unless it is built in."""
    if isinstance(profile, str | os.PathLike):
        if means_a_file(profile):
            name = Path(profile).stem.encode(errors="replace").decode()
            return name, _files.read(profile, _MOST_TABLE_BYTES)
        return str(profile), None
    rows = np.asarray(profile, dtype=np.float64)
    if rows.ndim != 2 or rows.shape[1] != 2:
        raise ValueError(f"a profile's table must have the shape (N, 2), not {rows.shape}")
    return "custom", "".join(f"{x:.17e}\t{value:.17e}\n" for x, value in rows).encode()
