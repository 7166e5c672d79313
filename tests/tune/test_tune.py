"""Short searches from end to end, in the trees that `./dev test tune` builds. None is timed."""

import json
import shutil
import signal
import subprocess
import sys

import pytest

import builder
import parameters
import tune
from builder import SOURCE, Toolchain
from device import Access, Device

TREE = SOURCE / "build"
TUNE = [sys.executable, "-B", SOURCE / "apps" / "tune" / "tune.py", "--size", "200x90"]


def holding_all_but(tree, isa, *free):
    _, values = parameters.read(Toolchain(tree).generator, SOURCE / "schedules" / f"{isa}.params")
    return ["--hold", ",".join(name for name in values if name not in free)]


def script(path, text):
    path.write_text("#!/bin/sh\n" + text)
    path.chmod(0o755)
    return str(path)


def test_a_search_survives_its_candidates_and_an_interruption(tmp_path):
    # One candidate will not compile, and the next crashes.
    facts = json.loads((TREE / "toolchain.json").read_text())
    real = facts["generator"]
    facts["generator"] = script(
        tmp_path / "generate",
        f'grep -qs "direct_width = 4" "$3" && echo no room >&2 && exit 1\nexec "{real}" "$@"\n',
    )
    (tmp_path / "toolchain.json").write_text(json.dumps(facts))
    crashing = (
        'echo "$2" >>"$0.log"\n[ "$2 $(grep -c check "$0.log")" = "check 3" ] && kill -SEGV $$\n'
    )
    runner = script(tmp_path / "run", crashing + 'exec "$@"\n')
    start, found = tmp_path / "start.params", tmp_path / "found.params"
    # As an earlier release wrote it, with a parameter that is gone.
    start.write_text((SOURCE / "schedules" / "baseline.params").read_text() + "box_unroll = 1\n")
    command = [*TUNE, "--tree", tmp_path, "--isa", "baseline", "--radii", "3", "--runner", runner]
    command += ["--start", start, "-o", found]
    command += holding_all_but(TREE, "baseline", "direct_width", "direct_stretch")

    # A shell's background job ignores SIGINT, and its children would inherit that.
    interruptible = ["env", "--default-signal=INT", *command]
    with subprocess.Popen(interruptible, stderr=subprocess.PIPE, text=True) as first:
        lines = [first.stderr.readline() for _ in range(3)]
        first.send_signal(signal.SIGINT)
        assert "resumes" in first.stderr.read()
    assert "direct_width = 4 loses: compiling failed: no room" in lines[1]
    assert "direct_width = 2 loses: the trial crashed" in lines[2]
    assert not found.exists()

    second = subprocess.run(
        [*command, "--candidates", "1"], capture_output=True, text=True, check=True
    )
    assert "Resuming" in second.stderr and "of the time" in second.stderr
    assert "direct_width = 4" not in second.stderr
    assert found.read_text().startswith("# Measured by ./dev tune on ")
    assert parameters.read(real, found)[1]["direct_width"] == "1"


@pytest.mark.parametrize("scheduler", ["Adams2019", "Mullapudi2016"])
def test_an_autoscheduler_makes_the_right_picture(tmp_path, scheduler):
    file = tmp_path / "automatic.params"
    shipped = (SOURCE / "schedules" / "baseline.params").read_text()
    file.write_text(f"{shipped}resample_scheduler = {scheduler}\n")
    command = [*TUNE, "--isa", "baseline", "--radii", "40", "--compare", file]
    table = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    assert "| blur:nv12:200x90:40 |" in table


def test_the_suite_runs_every_stage():
    options = tune.parser().parse_args(["--size", "200x90"])
    bench = tune.Bench(options)
    described, _ = parameters.read(bench.tools.generator, SOURCE / "schedules" / "baseline.params")
    for stage in {p.stage for p in described} - {"target"}:
        assert 0 < len(bench.jobs_that_run(stage)) < len(bench.jobs), stage
    assert {job.mode for job in bench.jobs_that_run("phasors")} == {"exact"}
    assert {job.mode for job in bench.jobs_that_run("focus")} == {"portrait", "scene"}


def test_the_widest_blocks_of_live_and_depth_of_field_make_the_right_picture(tmp_path):
    shipped = SOURCE / "schedules" / "baseline.params"
    described, values = parameters.read(Toolchain(TREE).generator, shipped)
    stages = ("colours", "pyramid", "focus", "live")
    values |= {p.name: p.legal[-1] for p in described if p.stage in stages}
    parameters.write(tmp_path / "wide.params", values, [])
    command = [*TUNE, "--isa", "baseline", "--compare", tmp_path / "wide.params"]
    table = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    assert "| live-portrait:nv12:200x90:24 |" in table


def test_an_older_file_sets_the_widths_that_were_one(tmp_path):
    older = tmp_path / "older.params"
    older.write_text((SOURCE / "schedules" / "baseline.params").read_text() + "pixel_width = 2\n")
    _, values = parameters.read(Toolchain(TREE).generator, older)
    assert values["encode_width"] == values["colour_width"] == "2"


def test_a_lost_device_ends_the_search_and_rejects_no_candidate(tmp_path):
    dying = 'echo >>"$0.log"\n[ "$(wc -l <"$0.log")" -gt 4 ] && echo no route >&2 && exit 255\n'
    command = [*TUNE, "--isa", "baseline", "--radii", "12", "-o", tmp_path / "found.params"]
    command += ["--runner", script(tmp_path / "run", dying + 'exec "$@"\n')]
    command += holding_all_but(TREE, "baseline", "band_rows")
    run = subprocess.run(command, capture_output=True, text=True, check=False)
    assert run.returncode == 1
    assert run.stderr.splitlines()[1:] == ["tune: the trial failed: no route"]
    assert not (tmp_path / "found.params").exists()


def test_a_wrong_picture_is_rejected(tmp_path):
    tools, pipelines = Toolchain(TREE), TREE / "pipelines"
    table = (pipelines / "baseline.cpp").read_text().replace("_add_mixed_rows", "_mix_rows")
    (tmp_path / "table.cpp").write_text(table)
    inputs = [
        "-I",
        pipelines,
        "-I",
        SOURCE / "runtime",
        tmp_path / "table.cpp",
        pipelines / "baseline.o",
    ]
    reference = builder.link(tools, tmp_path / "reference.so", [], 300)
    wrong = builder.link(tools, tmp_path / "wrong.so", inputs, 300)
    with pytest.raises(parameters.Fault, match="the picture is wrong"):
        Device(tools.trial, Access(), 300).check("baseline", reference, wrong)


def test_a_runner_tries_candidates_on_another_processor(tmp_path):
    # A search keeps its verdicts in its tree, so a new tree has none to resume from.
    tree, found = tmp_path / "tree", tmp_path / "neon.params"
    tree.mkdir()
    shutil.copy(TREE / "aarch64" / "toolchain.json", tree)
    command = [*TUNE, "--tree", tree, "--radii", "3", "--candidates", "2", "-o", found]
    command += ["--runner", "qemu-aarch64 -L /usr/aarch64-linux-gnu"]
    command += ["--copy", f"cp {{}} {tmp_path}", "--remote-folder", tmp_path]
    command += holding_all_but(tree, "neon", "direct_width")
    said = subprocess.run(command, capture_output=True, text=True, check=True).stderr
    assert said.startswith("Tuning neon on ARM") and said.count("of the time") == 2
    assert (tmp_path / "phasorblur-trial").exists()
    assert parameters.read(Toolchain(tree).generator, found)[1]["lanes"] == "4"
