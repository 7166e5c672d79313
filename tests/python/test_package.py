import importlib.util
import inspect
import pydoc
import re
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import phasorblur
from phasorblur import _options


def test_the_wheel_needs_only_numpy():
    assert importlib.util.find_spec("halide") is None
    assert [need for need in metadata.requires("phasorblur") if "extra" not in need] == [
        "numpy>=1.24"
    ]
    assert phasorblur.__version__ == metadata.version("phasorblur")
    script = "import phasorblur, sys; assert 'dask' not in sys.modules"
    subprocess.run([sys.executable, "-c", script], check=True)


def test_the_stub_names_all_that_the_extension_has():
    folder = Path(phasorblur.__file__).parent
    assert (folder / "py.typed").exists()
    stubbed = set(re.findall(r"(?:def|class) ([A-Za-z]\w*)", (folder / "_core.pyi").read_text()))
    members = vars(phasorblur._core)
    classes = [vars(member) for member in members.values() if isinstance(member, type)]
    assert stubbed == {name for names in (members, *classes) for name in names if name[0] != "_"}


def test_each_of_the_library_s_options_has_a_type_and_help():
    typed = _options.FocusOptions.__annotations__.keys() - _options.ArrayOptions.__annotations__
    assert typed == _options.SPECS.keys()
    assert _options.Options.__annotations__.keys() & typed == _options.BLUR_KEYWORDS - {"radius"}
    assert inspect.signature(phasorblur.focus).parameters["sensor_width"].default == 36
    assert "border: What lies outside the image (clamp, mirror" in phasorblur.blur.__doc__


def test_the_manual_runs(tmp_path):
    manual = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    examples = re.findall(r"```python\n(.*?)```", manual, re.DOTALL)
    assert len(examples) > 3
    subprocess.run(
        [sys.executable, "-Werror::RuntimeWarning", "-c", "\n".join(examples)],
        cwd=tmp_path,
        check=True,
    )


def test_help_opens_with_names_and_not_with_types():
    for name in phasorblur.__all__:
        text = pydoc.render_doc(getattr(phasorblur, name))
        assert "numpy._" not in text and max(map(len, text.splitlines())) < 800, name
