"""Decides whether a rival is quicker than the holder, on a machine that may be noisy.

Only times from neighbouring moments are compared, so a slow spell hits both. A rival must be ahead
by more than its own scatter explains, in several runs of the trial, and may not be clearly slower
on any job by half of what it gains overall.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from statistics import fmean, median

from device import Times
from parameters import Fault

LEAST_GAIN = 0.01
MOST_BATCHES = 6
PAIRS_IN_A_BATCH = 16
# A search holds dozens of duels, and looks at each several times.
DEVIATIONS_TO_WIN = 3.5

# By job: the logarithm of the rival's time over the holder's, in each round.
Ratios = dict[str, list[float]]


@dataclass(frozen=True)
class Verdict:
    wins: bool
    reason: str


@dataclass(frozen=True)
class Estimate:
    value: float
    error: float  # One standard deviation.


def estimates(ratios: Ratios) -> tuple[Estimate, dict[str, Estimate]]:
    """The mean over the jobs, and each job's median."""
    middles = {job: median(logs) for job, logs in ratios.items()}
    # Neighbouring rounds differ by the scatter, whatever the middle is, and few of them are wild.
    steps = [abs(a - b) for logs in ratios.values() for a, b in pairwise(logs)]
    scatter = median(steps) / 0.954
    each = {r: Estimate(middles[r], 1.25 * scatter / math.sqrt(len(ratios[r]))) for r in ratios}
    error = math.hypot(*(estimate.error for estimate in each.values())) / len(each)
    return Estimate(fmean(middles.values()), error), each


def duel(time: Callable[[int], Times], jobs: int) -> Verdict:
    """`time` runs the holder and the rival for some rounds, on this many jobs."""
    if not jobs:
        return Verdict(False, "the workload does not use it")
    ratios: Ratios = {}
    for batch in range(1, MOST_BATCHES + 1):
        rounds = 2 * math.ceil(PAIRS_IN_A_BATCH / 2 / jobs) if ratios else 2
        for job, rows in time(rounds).items():
            ratios.setdefault(job, []).extend(math.log(rival / holder) for holder, rival in rows)
        if not ratios:
            raise Fault("the trial gave no times")
        overall, each = estimates(ratios)
        figure = f"{math.exp(overall.value):.3f} of the time"
        if overall.value - overall.error > -LEAST_GAIN:
            return Verdict(False, figure)
        sure = overall.value + DEVIATIONS_TO_WIN * overall.error < 0
        # The median of a few rounds still feels a stall, so a narrow lead takes a batch more.
        enough = batch >= (2 if overall.value < -10 * LEAST_GAIN else 3)
        if enough and sure and overall.value < -LEAST_GAIN:
            for job, own in each.items():
                if own.value > max(2.5 * own.error, -overall.value / 2):
                    return Verdict(False, f"{figure}, but slower on {job}")
            return Verdict(True, figure)
    return Verdict(False, f"{figure}, which may be noise")
