"""Compiles candidates: each a shared library with other pipelines for one instruction set."""

import hashlib
import json
import shlex
from pathlib import Path

import parameters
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
        self.pipelines = Path(facts["pipelines"])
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
        options += ["-Wl,-u,phb_kernel_aperture,-u,phb_stream_create,-u,phb_focus_plan_create"]
        # The tree's object has every stage, and the inputs' come first.
        options += ["-Wl,--allow-multiple-definition"]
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
        self._own = tools.pipelines / isa  # The stem of the tree's files.
        record = self._own.with_suffix(".params")
        self._own_values = parameters.read(tools.generator, record)[1] if record.exists() else {}

    def build(self, described: list[Parameter], values: Values, fresh: str = "") -> Path:
        """Compiles only the stages that differ from the tree's, and the stage `fresh`. Values that
        make the same code there give the same path. Raises Fault."""

        def inputs_of(stage: str, given: Values) -> str:
            words = [str(given.get(p.name) == "0") for p in described if p.stage == "all"]
            names = [p.name for p in described if p.stage in {"target", stage} - {"all"}]
            return " ".join(words + [given.get(name, "") for name in names])

        table = self._generate("table", " ".join(values.values()), values).with_suffix(".cpp")
        parts = [
            self._generate(stage, inputs_of(stage, values), values)
            for stage in sorted({p.stage for p in described} - {"target", "runtime"})
            if stage == fresh or inputs_of(stage, values) != inputs_of(stage, self._own_values)
        ]
        # A stage may have no pipelines of its own.
        objects = [file for part in parts if (file := part.with_suffix(".o")).exists()]
        name = digest(*(path.read_bytes() for path in (table, *objects)))
        inputs: list[str | Path] = ["-I", SOURCE / "runtime", table, *objects]
        for stem in [*parts, self._own]:
            inputs += ["-include", stem.with_suffix(".h")]
        return link(self._tools, self._folder / f"{name}.so", inputs, self._patience)

    def _generate(self, part: str, inputs: str, values: Values) -> Path:
        """Returns the stem of the generator's files."""
        folder = self._folder / f"{part}-{digest(inputs.encode())}"
        if not (folder / "done").exists():
            folder.mkdir(parents=True, exist_ok=True)
            (folder / "params").write_text(as_text(values))
            command = [self._tools.generator, self._isa, self._tools.targets[self._isa]]
            processes.run([*command, folder / "params", folder, part], self._patience, "compiling")
            (folder / "done").touch()
        return folder / self._isa
