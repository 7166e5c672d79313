"""The device on which candidates are tried, through phasorblur-trial."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import processes
from parameters import Fault
from workloads import Job

# By job, then round, then library: nanoseconds a sample.
Times = dict[str, list[list[float]]]


@dataclass(frozen=True)
class Access:
    runner: Sequence[str] = ()  # Goes before the trial's command.
    copy: Sequence[str] = ()  # Takes the file {} to the folder below.
    remote_folder: str = "/tmp"


class Device:
    def __init__(self, trial: Path, access: Access, patience: float) -> None:
        self._trial = trial
        self._access = access
        self._patience = patience
        self._copied: set[Path] = set()

    def reconnect(self) -> None:
        """Files will be copied again, as a device that restarted may have lost them."""
        self._copied.clear()

    def describe(self, library: Path) -> tuple[str, list[str]]:
        """The processor, and the instruction sets that it runs, best first."""
        said = self._run(["describe"], [library])
        if found := re.search(r"^processor = (.*), with (.*)", said, re.MULTILINE):
            return found[1], found[2].split()
        raise Fault(f"the trial did not name the processor: {said.strip()[:300]}")

    def check(self, isa: str, reference: Path, candidate: Path) -> None:
        """Raises Fault if the candidate's pictures are wrong."""
        # Not every runner passes on an exit status, so silence is not taken for success.
        if "agree" not in (said := self._run(["check", isa], [reference, candidate])).split():
            raise Fault(f"the trial failed: {said.strip()[:300]}")

    def explain(self, isa: str, jobs: Sequence[Job], library: Path) -> list[str]:
        """Each job's plan, as JSON."""
        said = self._run(["explain", isa, ",".join(map(str, jobs))], [library])
        plans = [line for line in said.splitlines() if line.startswith("{")]
        if len(plans) != len(jobs):
            raise Fault(f"the trial failed: {said.strip()[-300:]}")
        return plans

    def time(self, isa: str, jobs: Sequence[Job], libraries: Sequence[Path], rounds: int) -> Times:
        words = ["time", isa, str(rounds), ",".join(map(str, jobs))]
        times: Times = {}
        for line in self._run(words, libraries).splitlines():
            if re.fullmatch(rf"\S+( [0-9][0-9.e+-]*){{{len(libraries)}}}\s*", line):
                job, *row = line.split()
                times.setdefault(job, []).append([float(time) for time in row])
        return times

    def _run(self, words: list[str], libraries: Sequence[Path]) -> str:
        command = [*self._access.runner, self._place(self._trial), *words]
        return processes.run([*command, *map(self._place, libraries)], self._patience, "the trial")

    def _place(self, file: Path) -> str:
        """The file's path on the device."""
        if not self._access.copy:
            return str(file)
        if file not in self._copied:
            command = [word.replace("{}", str(file)) for word in self._access.copy]
            processes.run(command, self._patience, "copying")
            self._copied.add(file)
        return f"{self._access.remote_folder}/{file.name}"
