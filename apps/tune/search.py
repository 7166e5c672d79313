"""Climbs from one set of schedule parameters to quicker ones."""

import itertools
import json
from collections.abc import Callable, Iterator
from pathlib import Path

from duel import Verdict
from parameters import Parameter, Values, changes

# Takes the holder, a rival, and the stage in which they differ.
Judge = Callable[[Values, Values, str], Verdict]
Move = tuple[str, dict[str, str]]  # A stage, and new values in it.
SHARED = ("all", "runtime")  # These "stages" affect every plan.


class Journal:
    """The verdicts so far. The search is repeatable, so replaying them resumes it."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._verdicts: dict[str, Verdict] = {}
        for line in path.read_text().splitlines() if path.exists() else []:
            try:
                key, wins, reason = json.loads(line)
            except ValueError:  # An interruption cut it short.
                continue
            self._verdicts[key] = Verdict(wins, reason)

    def __len__(self) -> int:
        return len(self._verdicts)

    def find(self, holder: Values, rival: Values) -> Verdict | None:
        return self._verdicts.get(self._key(holder, rival))

    def add(self, holder: Values, rival: Values, verdict: Verdict) -> None:
        key = self._key(holder, rival)
        self._verdicts[key] = verdict
        with self._path.open("a") as file:
            file.write("\n" + json.dumps([key, verdict.wins, verdict.reason]))

    @staticmethod
    def _key(holder: Values, rival: Values) -> str:
        return " ".join(holder.values()) + ": " + changes(holder, rival)


class Search:
    """Changes one number at a time until none helps, then tries the autoschedulers, and then pairs
    of numbers that share a stage's registers. Any win starts that again."""

    def __init__(self, parameters: list[Parameter], start: Values, journal: Journal) -> None:
        self.best = dict(start)
        self._numbers = [p for p in parameters if not p.is_scheduler]
        self._schedulers = [p for p in parameters if p.is_scheduler]
        self._journal = journal
        self._tried: set[tuple[str, ...]] = set()

    def run(self, judge: Judge) -> Iterator[tuple[str, Verdict]]:
        """Yields each new trial's changes and verdict. `best` is up to date at every yield."""
        while True:
            before = self.best
            for moves in (
                self._singles(self._numbers),
                self._singles(self._schedulers),
                self._pairs(),
            ):
                for stage, move in moves:
                    yield from self._try(judge, stage, self.best | move)
                if self.best != before:
                    break
            else:
                return

    def _try(
        self, judge: Judge, stage: str, rival: dict[str, str]
    ) -> Iterator[tuple[str, Verdict]]:
        key = self._all_that_matters(stage, rival)
        if rival == self.best or key in self._tried:
            return
        holder = self.best
        known = self._journal.find(holder, rival)
        verdict = known or judge(holder, rival, stage)
        self._tried.add(key)
        if verdict.wins:
            self.best = rival
        if not known:
            self._journal.add(holder, rival, verdict)
            yield changes(holder, rival), verdict

    def _all_that_matters(self, stage: str, rival: Values) -> tuple[str, ...]:
        """Stages hardly affect each other, so what lost is not tried again for another's change."""
        names = [p.name for p in self._schedulers if p.stage == stage]
        if all(rival[name] == "manual" for name in names):
            names += [p.name for p in self._numbers if p.stage == stage or stage in SHARED]
        return (stage, *(rival[name] for name in names))

    def _singles(self, parameters: list[Parameter]) -> Iterator[Move]:
        """Larger values come first: they are likelier to pay, and set a bar for the rest."""
        for parameter in parameters:
            for value in reversed(parameter.legal):
                yield parameter.stage, {parameter.name: value}

    def _pairs(self) -> Iterator[Move]:
        for one, other in itertools.combinations(self._numbers, 2):
            if one.stage == other.stage:
                for a, b in itertools.product(self._beside(one), self._beside(other)):
                    yield one.stage, {one.name: a, other.name: b}

    def _beside(self, parameter: Parameter) -> list[str]:
        index = parameter.legal.index(self.best[parameter.name])
        return [parameter.legal[i] for i in (index + 1, index - 1) if 0 <= i < len(parameter.legal)]
