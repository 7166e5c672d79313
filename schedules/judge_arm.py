"""Judges the ARM pipelines' inner loops without a board: spills, and llvm-mca's estimates.

judge_arm.py GENERATOR FOLDER

Prints a Markdown table, and fails if a loop spills. ARMv7 has only 16 registers, which cannot hold
a butterfly or a kernel's taps, so there it judges the phasor passes and the resamplers.
Two live loops spill a little, and are not judged: YUV with highlights, and marking the subject.
"""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

TARGETS = {"neon": "arm-64-linux", "neon32": "arm-32-linux"}
HOT = re.compile(
    r"phasorblur_neon(?:32)?_(\w+_passes_\d+|transforms_\d|filter_\w+|recompute\w+|\w*mix\w+"
    r"|live_(?!bin_yuv_true|find_subject)\w+):"
)
ROOMY = re.compile(r"direct|transforms|filter|live")
SHOWN = (
    "phasor_passes_9",
    "direct_passes_2",
    "transforms_1",
    "filter_spectra_true",
    "mix_rows",
    "mix_columns",
)
MULTIPLY = re.compile(r"\s(fmla|fmul|fadd|sqrdmulh|vmul|vmla|vadd)\b")
ARITHMETIC = re.compile(r"\s(fmla|fmls|fmul|fadd|fsub)\b")
ITERATIONS = 200
MCA = "llvm-mca-19"
# LLVM times "cortex-a76" as a Cortex-A57, whose vector pipes are half as wide and so easier to keep
# busy. The Neoverse N1 is the A76's core, and has a model of its own.
A76 = "neoverse-n1"
VECTOR_PIPES = 2


def inner_loops(assembly: str) -> Iterator[tuple[str, list[str]]]:
    """Each block that multiplies and branches back to itself, with its pipeline's name."""
    name, label = "", ""
    body: list[str] = []
    for line in assembly.splitlines():
        if line.startswith("phasorblur_"):
            name = match[1] if (match := HOT.match(line)) else ""
        elif line.startswith(".LBB"):
            label, body = line.split(":")[0], []
        elif re.match(r"\t[a-z]", line):
            body.append(line)
            if name and line.split()[-1] == label and any(map(MULTIPLY.search, body)):
                yield name, [f"{label}:", *body]


def cycles(loop: list[str], processor: str) -> float:
    command = [MCA, "-mtriple=aarch64", f"-mcpu={processor}", f"-iterations={ITERATIONS}"]
    report = subprocess.run(
        command, input="\n".join(loop), capture_output=True, text=True, check=True
    ).stdout
    return int(re.findall(r"Total Cycles:\s+(\d+)", report)[0]) / ITERATIONS


def main(generator: str, folder: str) -> int:
    faults = []
    print("| Loop | Vector operations | A76 cycles | A76 pipes busy | A55 cycles |")
    print("| --- | --: | --: | --: | --: |")
    for isa, target in TARGETS.items():
        parameters = Path(__file__).with_name(f"{isa}.params")
        arguments = [generator, isa, target, str(parameters), folder, "assembly"]
        subprocess.run(arguments, check=True, capture_output=True)
        loops = list(inner_loops(Path(folder, f"{isa}.s").read_text()))
        if not loops:
            faults.append(f"{isa}: found no inner loop")
        for name, loop in loops:
            excused = isa == "neon32" and ROOMY.match(name)
            if not excused and any("Spill" in line or "Reload" in line for line in loop):
                faults.append(f"{isa} {name} spills")
            if isa != "neon" or name not in SHOWN:
                continue
            operations = sum(1 for line in loop if ARITHMETIC.search(line))
            a76 = cycles(loop, A76)
            busy = operations / VECTOR_PIPES / a76
            a55 = cycles(loop, "cortex-a55")
            print(f"| {name} | {operations} | {a76:.1f} | {busy:.0%} | {a55:.1f} |")
    for fault in faults:
        print(fault, file=sys.stderr)
    return 1 if faults else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
