"""Searches for the quickest schedule parameters on one processor. See docs/tuning.md."""

import argparse
import math
import re
import shlex
import sys
import time
from pathlib import Path
from statistics import geometric_mean, median

import parameters
import workloads
from builder import SOURCE, Builder, Toolchain, digest, link
from device import Access, Device, Times
from duel import Verdict, duel
from parameters import Fault, Parameter, Values
from search import Journal, Search
from workloads import MODES, PIXELS, Job

COMPARISON_ROUNDS = 10


def positive(text: str) -> float:
    try:
        if 0 < float(text) <= 1e6:
            return float(text)
    except ValueError:
        pass
    raise argparse.ArgumentTypeError(f"{text!r} is not a number above 0, up to 1000000")


def size(text: str) -> str:
    if re.fullmatch(r"[1-9]\d{0,4}x[1-9]\d{0,4}", text):
        return text
    raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 1920x1080")


def radii(text: str) -> tuple[str, ...]:
    if any(positive(word) > 4096 for word in text.split(",")):
        raise argparse.ArgumentTypeError("a radius is at most 4096")
    return tuple(dict.fromkeys(f"{float(word):g}" for word in text.split(",")))


def modes(text: str) -> list[str]:
    if unknown := set(text.split(",")) - set(MODES):
        raise argparse.ArgumentTypeError(f"{unknown.pop()!r} is not one of {', '.join(MODES)}")
    return text.split(",")


def parser() -> argparse.ArgumentParser:
    result = argparse.ArgumentParser(prog="./dev tune [ARCH]", description=__doc__)
    add = result.add_argument
    add("--tree", type=Path, default=SOURCE / "build", help=argparse.SUPPRESS)
    add("--isa", help="whose parameters to search (default: the best that the device runs)")
    add("--budget", type=positive, default=900, metavar="SECONDS", help="default: 900")
    add("--candidates", type=positive, default=math.inf, metavar="N", help="end after this many")
    add("--start", type=Path, metavar="FILE", help="default: schedules/ISA.params")
    add("-o", "--output", type=Path, metavar="FILE", help="default: schedules/ISA.params")
    add("--stages", default="", metavar="NAME,...", help="those to search (default: all)")
    add("--hold", default="", metavar="NAME,...", help="parameters to leave as they are")
    add("--compare", type=Path, nargs="+", metavar="FILE", help="only time these parameter files")
    add("--patience", type=positive, default=300, metavar="SECONDS", help="then a step has hung")
    add = result.add_argument_group(
        "the workload",
        "By default it is a suite of every mode, in several formats and radii. With --pixels or"
        " --radii, the default modes are blur and exact.",
    ).add_argument
    add("--modes", type=modes, default=[], metavar="NAME,...", help=", ".join(MODES))
    add("--pixels", choices=PIXELS)
    add("--size", type=size, metavar="WxH", help="default: 3840x2160 for grey, else 1920x1080")
    add("--radii", type=radii, default=(), metavar="R,...")
    add = result.add_argument_group("another device").add_argument
    add("--runner", type=shlex.split, default="", metavar="PREFIX", help="such as 'ssh board'")
    add("--copy", type=shlex.split, default="", metavar="COMMAND", help="as 'scp {} board:/tmp'")
    add("--remote-folder", default="/tmp", metavar="PATH", help="where --copy puts files")
    return result


def say(text: str) -> None:
    print(text, file=sys.stderr, flush=True)


class Bench:
    """Builds parameters into libraries that are known to be right, and times them."""

    def __init__(self, options: argparse.Namespace) -> None:
        self.tools = Toolchain(options.tree.resolve())
        self.folder = options.tree.resolve() / "tune" / self.tools.fingerprint()
        self.folder.mkdir(parents=True, exist_ok=True)
        self.jobs = workloads.choose(options.modes, options.pixels, options.size, options.radii)
        if not self.jobs:
            raise Fault(f"--radii: an exact blur takes up to {workloads.LARGEST_EXACT_RADIUS}")
        access = Access(options.runner, options.copy, options.remote_folder)
        self._reference = link(self.tools, self.folder / "reference.so", [], options.patience)
        device = Device(self.tools.trial, access, options.patience)
        self.processor, isas = device.describe(self._reference)
        self.isa: str = options.isa or isas[0]
        if self.isa not in self.tools.targets:
            raise Fault(f"--isa: this tree builds {', '.join(self.tools.targets)}, not {self.isa}")
        self._device = device
        self._builder = Builder(self.tools, self.isa, self.folder / self.isa, options.patience)
        self._checked: set[Path] = set()
        plans = device.explain(self.isa, self.jobs, self._reference)
        self._stages = dict(zip(self.jobs, map(workloads.stages_of, self.jobs, plans), strict=True))

    def jobs_that_run(self, *stages: str) -> list[Job]:
        return [job for job in self.jobs if self._stages[job].intersection(stages)]

    def library(self, described: list[Parameter], values: Values, fresh: str = "") -> Path:
        library = self._builder.build(described, values, fresh)
        if library not in self._checked:
            self._device.check(self.isa, self._reference, library)
            self._checked.add(library)
        return library

    def check_device(self) -> None:
        """A lost connection ends the search, where it would otherwise condemn every candidate."""
        self._device.reconnect()
        self._device.describe(self._reference)

    def time(self, libraries: list[Path], jobs: list[Job], rounds: int) -> Times:
        return self._device.time(self.isa, jobs, libraries, rounds)

    def table(self, libraries: dict[str, Path], jobs: list[Job]) -> str:
        """Each one's time over the first's, in Markdown."""
        first, *others = libraries
        rows = {
            job: [
                median(row[i] / (row[0] if i else 1) for row in rounds)
                for i in range(len(libraries))
            ]
            for job, rounds in self.time([*libraries.values()], jobs, COMPARISON_ROUNDS).items()
        }
        rows["Mean"] = [geometric_mean(column) for column in zip(*rows.values(), strict=True)]
        lines = [["Job", f"{first}, ns", *others], ["---"] + ["--:"] * len(libraries)]
        lines += [[job, *(f"{cell:.2f}" for cell in cells)] for job, cells in rows.items()]
        return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def compare(bench: Bench, files: list[Path]) -> None:
    libraries = {}
    for file in files:
        say(f"building {file}")
        libraries[str(file)] = bench.library(*parameters.read(bench.tools.generator, file))
    print(bench.table(libraries, bench.jobs))


def search(bench: Bench, options: argparse.Namespace, began: float) -> None:
    shipped = SOURCE / "schedules" / f"{bench.isa}.params"
    output: Path = options.output or shipped
    if output.is_dir() or not output.resolve().parent.is_dir():
        raise Fault(f"--output: {output} cannot be a file")
    described, start = parameters.read(bench.tools.generator, options.start or shipped)
    # An older script may hold the parameters of the box passes, which are gone.
    held = [name for name in options.hold.split(",") if name and not name.startswith("box_")]
    if unknown := set(held) - set(start):
        raise Fault(f"--hold: there is no {unknown.pop()}; the parameters are {', '.join(start)}")
    known = [*dict.fromkeys(p.stage for p in described if p.stage != "target")]
    stages = options.stages.split(",") if options.stages else known
    if unknown := set(stages) - set(known):
        raise Fault(f"--stages: there is no {unknown.pop()}; the stages are {', '.join(known)}")
    free = [p for p in described if p.stage in stages and p.name not in held]
    # What no job runs is not even compiled. If the budget runs out, default plans matter most.
    free = sorted(
        (p for p in free if bench.jobs_that_run(p.stage)), key=lambda p: p.stage == "phasors"
    )

    def judge(holder: Values, rival: Values, stage: str) -> Verdict:
        # With the stage compiled for both, they differ in nothing else.
        pair = [bench.library(described, holder, stage)]
        try:
            pair.append(bench.library(described, rival, stage))
            if pair[0] == pair[1]:
                return Verdict(False, "the same code")
            jobs = bench.jobs_that_run(stage)
            return duel(lambda rounds: bench.time(pair, jobs, rounds), len(jobs))
        except Fault as fault:
            bench.check_device()
            return Verdict(False, str(fault))

    timed = bench.jobs_that_run(*stages)
    say(f"Tuning {bench.isa} on {bench.processor}, with {len(timed)} jobs.")
    first = bench.library(described, start)
    bench.time([first], bench.jobs, 1)  # A workload that cannot run is no fault of the candidates.
    conditions = repr((bench.isa, bench.processor, bench.jobs, options.runner))
    journal = Journal(bench.folder / f"{digest(conditions.encode())}.journal")
    if len(journal):
        say(f"Resuming, with {len(journal)} verdicts known.")
    climb = Search(free, start, journal)
    for count, (change, verdict) in enumerate(climb.run(judge), 1):
        spent = time.monotonic() - began
        outcome = "wins" if verdict.wins else "loses"
        say(f"{spent:4.0f} of {options.budget:.0f} s  {change} {outcome}: {verdict.reason}")
        if spent >= options.budget or count >= options.candidates:
            break
    else:
        say("Nothing is left to try.")

    comments = [f"Measured by ./dev tune on {bench.processor}, for:"]
    comments += [f"  {line}" for line in workloads.summary(timed)]
    if options.stages:
        comments.append(f"Only these stages were searched: {', '.join(stages)}.")
    if held:
        comments.append(f"Held: {', '.join(held)}.")
    parameters.write(output, climb.best, comments)
    say(f"Wrote {output}: {parameters.changes(start, climb.best) or 'no change was quicker'}.")
    if climb.best != start:
        changed = [p.stage for p in free if climb.best[p.name] != start[p.name]]
        both = {"start": first, "best": bench.library(described, climb.best)}
        print(bench.table(both, bench.jobs_that_run(*changed)))


def main() -> int:
    began = time.monotonic()
    options = parser().parse_args()
    try:
        bench = Bench(options)
        if options.compare:
            compare(bench, options.compare)
        else:
            search(bench, options, began)
    except (Fault, OSError) as fault:
        say(f"tune: {fault}")
        return 1
    except KeyboardInterrupt:
        say("tune: interrupted; the same command resumes the search")
        return 130
    return 0


if __name__ == "__main__":
    sys.exit(main())
