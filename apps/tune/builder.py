"""Compiles candidates: each a shared library with other pipelines for one instruction set."""

import hashlib
import json
import shlex
from pathlib import Path

import processes
from parameters import Fault, Parameter, Values, as_text

SOURCE = Path(__file__).resolve().parents[2]


def digest(*pieces: bytes) -> str:
    return hashlib.sha256(b"\0".join(pieces)).hexdigest()[:16]


class Toolchain:
    """How a CMake tree builds the library."""

    def __init__(self, tree: Path) -> None:
        try:
            facts = json.loads((tree / "toolchain.json").read_text())
        except OSError as error:
            raise Fault(f"{tree} is not a build tree: {error.strerror}") from error
        self.compiler: list[str] = [facts["compiler"], *shlex.split(facts["flags"])]
        self.generator: str = facts["generator"]
        self.library = Path(facts["library"])
        self.trial = Path(facts["trial"])
        self.targets: dict[str, str] = facts["targets"]
        if self.library.suffix != ".a":
            raise Fault(f"{tree} builds a shared library, but the search needs a static one")

    def fingerprint(self) -> str:
        files = (Path(self.generator), self.library, self.trial)
        return digest(*(path.read_bytes() for path in files))


def link(tools: Toolchain, library: Path, inputs: list[str | Path], patience: float) -> Path:
    """Makes a shared library, with the tree's own pipelines wherever the inputs have none."""
    if not library.exists():
        draft = library.with_suffix(".part")
        options = ["-std=c++17", "-shared", "-fPIC", "-pthread", "-Wl,--no-undefined"]
        options += ["-Wl,-Bsymbolic,-u,phb_plan_create,-u,phb_tuning_measure"]
        command = [*tools.compiler, *options, *inputs, tools.library, "-ldl", "-o", draft]
        processes.run(command, patience, "linking")
        draft.replace(library)
    return library


class Builder:
    def __init__(self, tools: Toolchain, isa: str, folder: Path, patience: float) -> None:
        self._tools = tools
        self._isa = isa
        self._folder = folder
        self._patience = patience

    def build(self, described: list[Parameter], values: Values) -> Path:
        """Values that make the same code give the same path. Raises Fault."""

        def generate(part: str) -> Path:
            stages = ("target", "all", part)
            inputs = [values[p.name] for p in described if p.stage in stages or part == "table"]
            return self._generate(part, digest(" ".join(inputs).encode()), values)

        table = generate("table").with_suffix(".cpp")
        # Stages are compiled apart, so that a change to one leaves the others as they are.
        stages = sorted({p.stage for p in described} - {"target", "runtime"})
        parts = [generate(stage) for stage in stages]
        objects = [part.with_suffix(".o") for part in parts]
        name = digest(*(path.read_bytes() for path in (table, *objects)))
        headers = [word for part in parts for word in ("-include", str(part.with_suffix(".h")))]
        inputs: list[str | Path] = ["-I", SOURCE / "runtime", *headers, table, *objects]
        return link(self._tools, self._folder / f"{name}.so", inputs, self._patience)

    def _generate(self, part: str, key: str, values: Values) -> Path:
        """Returns the stem of the generator's files."""
        folder = self._folder / f"{part}-{key}"
        if not (folder / "done").exists():
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "params").write_text(as_text(values))
            command = [self._tools.generator, self._isa, self._tools.targets[self._isa]]
            processes.run([*command, folder / "params", folder, part], self._patience, "compiling")
            (folder / "done").touch()
        return folder / self._isa
