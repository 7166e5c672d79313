"""Kernels as Python values."""

from __future__ import annotations  # help() would spell out NumPy's long aliases.

import functools
import json
import os
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _core, _files
from ._arguments import real, whole

DEFAULT_COMPONENTS = 5
_MOST_BYTES = 1 << 20


class Component(NamedTuple):
    """exp(-envelope x²) (cos · cos(phasor x²) + sin · sin(phasor x²))"""

    envelope: float
    phasor: float
    cos: float
    sin: float


class Kernel:
    """A round kernel: a sum of Gaussian phasors in x = distance · edge / radius. Immutable.

    Each of `components` is (envelope, phasor, cos, sin). `edge` is the x that a person sees as the
    radius, and from `support` on the profile counts as 0. `ripple` sets how far a blur that is not
    exact may stray; if absent, the largest value beyond `support` is measured.
    """

    def __init__(
        self,
        components: Iterable[Iterable[float]],
        *,
        edge: float,
        support: float,
        ripple: float | None = None,
        name: str = "custom",
    ) -> None:
        rows = [[real("a component's value", value) for value in row] for row in components]
        if any(len(row) != len(Component._fields) for row in rows):
            raise ValueError("each component must be (envelope, phasor, cos, sin)")
        fields = {"edge": real("edge", edge), "support": real("support", support)}
        if ripple is not None:
            fields["ripple"] = real("ripple", ripple)
        if not np.isfinite([*fields.values(), *np.ravel(rows)]).all():
            raise ValueError("a kernel's numbers must be finite")
        entries = [Component(*row)._asdict() for row in rows]
        self.__setstate__(json.dumps({"format": 1, "name": name, "components": entries, **fields}))

    @staticmethod
    def named(name: str, components: int = DEFAULT_COMPONENTS) -> Kernel:
        """A built-in kernel, such as "disc" or "ring". More components are flatter and slower."""
        if not isinstance(name, str):
            raise TypeError(f"name must be a str, not {type(name).__name__}")
        return _named(name, whole("components", components))

    @staticmethod
    def built_in() -> list[Kernel]:
        """Every built-in kernel. Each is named NAME-COMPONENTS, such as "disc-5"."""
        return list(_built_in().values())

    @staticmethod
    def load(path: _files.PathName) -> Kernel:
        """Reads a kernel file."""
        contents = _files.read(path, _MOST_BYTES)
        with _files.blamed(path):
            return _parsed(contents)

    def save(self, path: _files.PathName) -> None:
        """Writes a kernel file, whole or not at all."""
        with _files.replacing(path) as file:
            file.write(self._file)

    @property
    def name(self) -> str:
        return str(self._fields.get("name", ""))

    @property
    def components(self) -> tuple[Component, ...]:
        return tuple(Component(**entry) for entry in self._fields["components"])

    @property
    def edge(self) -> float:
        return float(self._fields["edge"])

    @property
    def support(self) -> float:
        return float(self._fields["support"])

    @property
    def ripple(self) -> float:
        """The worst deviation from the wanted shape, relative to its peak."""
        return float(self._fields["ripple"])

    def profile(self, x: ArrayLike) -> NDArray[np.float64]:
        """The radial profile at each x."""
        xs = np.asarray(x, dtype=np.float64)
        return np.reshape(self._native.profile(xs.ravel().tolist()), xs.shape)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Kernel) and self._file == other._file

    def __hash__(self) -> int:
        return hash(self._file)

    def __repr__(self) -> str:
        return f"<phasorblur.Kernel {self.name!r} with ripple {self.ripple:.2g}>"

    def __getstate__(self) -> str:
        return self._file

    def __setstate__(self, file: str) -> None:
        self._hold(_parsed(file.encode())._native)

    def _hold(self, native: _core.Kernel) -> None:
        self._native: _core.Kernel = native
        self._file: str = native.format()
        self._fields: dict[str, Any] = json.loads(self._file)


def wrap(native: _core.Kernel) -> Kernel:
    kernel = Kernel.__new__(Kernel)
    kernel._hold(native)
    return kernel


@functools.lru_cache(maxsize=32)
def _parsed(file: bytes) -> Kernel:
    return wrap(_core.Kernel.parse(file))


@functools.lru_cache(maxsize=32)
def _named(name: str, components: int) -> Kernel:
    return wrap(_core.Kernel.named(name, components))


@functools.cache
def _built_in() -> dict[str, Kernel]:
    return {kernel.name: kernel for kernel in map(wrap, _core.Kernel.built_in())}


def means_a_file(choice: _files.PathName) -> bool:
    """Built-in names have neither a dot nor a slash, so a stray file cannot change their sense."""
    return not isinstance(choice, str) or "." in choice or os.sep in choice


def name_or_kernel(choice: object) -> Kernel | str:
    """What the argument `kernel` stands for."""
    if isinstance(choice, Kernel):
        return choice
    if not isinstance(choice, str | os.PathLike):
        raise TypeError(f"kernel must be a name, a path or a Kernel, not {type(choice).__name__}")
    return Kernel.load(choice) if means_a_file(choice) else str(choice)
