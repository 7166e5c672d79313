"""The schedule parameters, as the generator describes them, and their files."""

import os
import subprocess
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

Values = Mapping[str, str]


class Fault(Exception):
    """Something failed. For a candidate that is its end; otherwise it is the search's."""


@dataclass(frozen=True)
class Parameter:
    name: str
    stage: str  # See schedules/parameters.cpp.
    legal: tuple[str, ...]

    @property
    def is_scheduler(self) -> bool:
        return self.name.endswith("_scheduler")


def read(generator: str, path: Path) -> tuple[list[Parameter], dict[str, str]]:
    """Every parameter, and its value in this file."""
    run = subprocess.run([generator, path.resolve()], capture_output=True, text=True, check=False)
    if run.returncode != 0:
        raise Fault(f"{path}: {run.stderr.removeprefix(generator + ': ').strip()}")
    lines = [line.split() for line in run.stdout.splitlines()]
    parameters = [Parameter(name, stage, tuple(legal)) for name, stage, _, *legal in lines]
    return parameters, {name: value for name, _, value, *_ in lines}


def as_text(values: Values, comments: Iterable[str] = ()) -> str:
    lines = ["# " + "".join(c if c.isprintable() else " " for c in line) for line in comments]
    lines += [f"{name} = {value}" for name, value in values.items() if value != "manual"]
    return "\n".join(lines) + "\n"


def write(path: Path, values: Values, comments: Iterable[str]) -> None:
    """The file appears whole or not at all."""
    path = path.resolve()
    draft = path.with_name(f".{path.name}.part")
    draft.write_text(as_text(values, comments), encoding="utf-8")
    os.replace(draft, path)


def changes(before: Values, after: Values) -> str:
    return ", ".join(f"{name} = {value}" for name, value in after.items() if value != before[name])
