"""What candidates are timed on, and which of those jobs run each stage."""

import json
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import groupby

PIXELS = ("grey-f32", "grey-u8", "rgb-u8", "rgba-u8", "rgba-f16", "nv12")

# Between them, these run every stage that a default plan can take: the direct passes, the spectral
# passes at full and low rates and with complex taps, and the Fourier passes. Only `exact` runs the
# phasor passes.
SUITE = (
    ("blur", "grey-f32", ("2", "4", "8", "16", "24", "48", "128")),
    ("blur", "rgb-u8", ("8", "64")),
    ("blur", "rgba-u8", ("32",)),
    ("blur", "nv12", ("8", "64")),
    ("exact", "grey-f32", ("4", "16")),
    ("hexagon", "grey-f32", ("24",)),
    ("pentagon", "grey-f32", ("12", "40")),
    ("live", "nv12", ("8", "24")),
    ("live-portrait", "nv12", ("8", "24")),
    ("live-portrait", "rgba-u8", ("24",)),
    ("portrait", "nv12", ("8", "24")),
    ("scene", "rgb-u8", ("24",)),
)
MODES = tuple(dict.fromkeys(mode for mode, _, _ in SUITE))
LARGEST_EXACT_RADIUS = 32


@dataclass(frozen=True)
class Job:
    mode: str
    pixels: str
    size: str
    radius: str

    def __str__(self) -> str:
        """As phasorblur-trial takes it."""
        return f"{self.mode}:{self.pixels}:{self.size}:{self.radius}"


def choose(
    modes: Sequence[str], pixels: str | None, size: str | None, radii: Sequence[str]
) -> list[Job]:
    """The suite, with whatever is given in place of its own."""
    modes = modes or (("blur", "exact") if pixels or radii else MODES)
    jobs = []
    for mode, own_pixels, own_radii in SUITE:
        samples = pixels or own_pixels
        # One plane must be this large to come from memory, as a frame of colour does.
        sides = size or ("3840x2160" if samples.startswith("grey") else "1920x1080")
        for radius in radii or own_radii:
            if mode in modes and (mode != "exact" or float(radius) <= LARGEST_EXACT_RADIUS):
                jobs.append(Job(mode, samples, sides, radius))
    return list(dict.fromkeys(jobs))


def summary(jobs: Sequence[Job]) -> list[str]:
    return [
        f"{mode}, {size} {pixels}, at radius {', '.join(job.radius for job in alike)}"
        for (mode, size, pixels), alike in groupby(jobs, lambda j: (j.mode, j.size, j.pixels))
    ]


def stages_of(job: Job, explained: str) -> set[str]:
    """Those that take a fair share of its time, by their names in schedules/parameters.cpp."""
    plan = json.loads(explained)
    if "layer_radii" in plan:
        return {"pyramid", "live" if plan["live"] else "focus"}
    # A method's stage has the method's own name. The Fourier passes count as spectral.
    stages = {stage["method"] for stage in plan["stages"] if "method" in stage}
    stages = {"spectra" if stage == "fourier" else stage for stage in stages}
    if job.mode == "exact":
        return stages
    if any(stage["stage"] == "decimate" for stage in plan["stages"]):
        stages.add("resampling")
    if job.pixels.startswith(("nv12", "rgba")):
        stages.add("colours")
    return stages | {"samples", "all", "runtime"}
