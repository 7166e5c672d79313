from collections.abc import Sequence
from typing import Any

from numpy.typing import NDArray

def version() -> str: ...
def available_processors() -> int: ...

class Kernel:
    @staticmethod
    def parse(file: bytes) -> Kernel: ...
    @staticmethod
    def named(name: str, components: int) -> Kernel: ...
    @staticmethod
    def built_in() -> list[Kernel]: ...
    @staticmethod
    def aperture(
        blades: int,
        rotation: float,
        roundness: float,
        softness: float,
        layout: Layout | None,
        picture: NDArray[Any] | None,
    ) -> Kernel: ...
    @staticmethod
    def psf(layout: Layout, taps: NDArray[Any]) -> Kernel: ...
    def format(self) -> str: ...
    def profile(self, xs: Sequence[float]) -> list[float]: ...

def profile_names() -> list[str]: ...
def design(
    name: str,
    table: bytes | None,
    transition: float,
    inner: float,
    components: int,
    ripple: float | None,
    non_negative: bool,
    fourier: bool,
    seed: int,
    budget: float,
) -> Kernel: ...
def tuning_warning(file: bytes) -> str: ...
def tune(budget: float) -> str: ...

class Layout:
    def __init__(
        self,
        width: int,
        height: int,
        channels: int,
        sample: int,
        alpha: int,
        transfer: float | str,
        output_sample: int,
        no_data: float | None,
        coding: tuple[Any, ...] | None = None,
    ) -> None: ...

class Options:
    def __init__(self, **fields: object) -> None: ...

class Plan:
    def __init__(self, kernel: Kernel, layout: Layout, options: Options) -> None: ...
    def run(self, input: NDArray[Any], output: NDArray[Any]) -> int: ...
    def run_tile(
        self,
        input: NDArray[Any],
        input_at: Sequence[int],
        output: NDArray[Any],
        output_at: Sequence[int],
    ) -> int: ...
    def source_of(self, x: int, y: int, width: int, height: int) -> list[int]: ...
    def bytes(self) -> int: ...
    def delay_rows(self) -> int: ...

class Pump:
    def __init__(self, plan: Plan) -> None: ...
    def feed(self, input: NDArray[Any], output: NDArray[Any], last: bool) -> int: ...
    def non_finite(self) -> int: ...
    def reset(self) -> None: ...

def survey_map(
    map: tuple[Any, ...],
    values: NDArray[Any],
    image: tuple[int, int],
    focus_at: tuple[int, int] | None,
    radius: float | None,
    subject: NDArray[Any] | None,
) -> tuple[tuple[float, float], tuple[float, float], float, tuple[bool, bool, bool]]: ...
def follow_map(
    so_far: tuple[Any, ...], surveyed: tuple[Any, ...]
) -> tuple[tuple[float, float], tuple[float, float]]: ...

class FocusPlan:
    def __init__(
        self, kernel: Kernel, layout: Layout, options: Options, map: tuple[Any, ...]
    ) -> None: ...
    def run(
        self,
        input: NDArray[Any],
        map: NDArray[Any],
        matte: NDArray[Any] | None,
        output: NDArray[Any],
    ) -> int: ...

class BlurVideo:
    def __init__(self, plan: Plan) -> None: ...
    def run(
        self,
        input: Sequence[NDArray[Any]],
        output: Sequence[NDArray[Any]],
        new_radius: float | None,
    ) -> int: ...

class FocusVideo:
    def __init__(self, plan: FocusPlan) -> None: ...
    def refocus(self, map: tuple[Any, ...], radius: float) -> None: ...
    def run(
        self,
        input: Sequence[NDArray[Any]],
        map: NDArray[Any],
        matte: NDArray[Any] | None,
        output: Sequence[NDArray[Any]],
    ) -> int: ...

def leak(video: BlurVideo | FocusVideo) -> None: ...
