"""Translates PTX to C++ for the stand-in driver: translate_ptx.py FOLDER OUTPUT

Each FOLDER/cuda_*.ptx has one kernel. It becomes a function that runs one thread as far as its next
barrier, in the terms of machine.hpp. An instruction that is not listed here is an error.
"""

import re
import sys
from pathlib import Path

TYPES = {
    "pred": "bool", "f32": "float",
    "s32": "std::int32_t", "u32": "std::uint32_t", "b32": "std::uint32_t",
    "s64": "std::int64_t", "u64": "std::uint64_t", "b64": "std::uint64_t",
}  # fmt: skip

# By the opcode without its last suffix, which is the type of the operands.
EXPRESSIONS = {
    "mov": "{0}",
    "cvta.to.global": "{0}",
    "cvt.u32": "std::uint32_t({0})",
    "cvt.u64": "std::uint64_t({0})",
    "cvt.rn.f32": "float({0})",
    "cvt.rzi.u32": "truncated({0})",
    "add": "{0} + {1}",
    "sub": "{0} - {1}",
    "neg": "-{0}",
    "abs": "std::abs({0})",
    "mul": "{0} * {1}",
    "mul.lo": "{0} * {1}",
    "mul.wide": "widened({0}) * {1}",
    "mad.lo": "{0} * {1} + {2}",
    "fma.rn": "std::fma({0}, {1}, {2})",
    "div": "quotient({0}, {1})",
    "rem": "{0} - quotient({0}, {1}) * {1}",
    "div.rn": "{0} / {1}",
    "rcp.rn": "1 / {0}",
    "min": "least({0}, {1})",
    "max": "greatest({0}, {1})",
    "and": "{0} & {1}",
    "or": "{0} | {1}",
    "xor": "{0} ^ {1}",
    "not": "bits_flipped({0})",
    "shl": "shifted_left({0}, {1})",
    "shr": "shifted_right({0}, {1})",
    "bfe": "bit_field({0}, {1}, {2})",
    "selp": "selected({0}, {1}, {2})",
    "setp.eq": "{0} == {1}",
    "setp.ne": "{0} < {1} || {0} > {1}",  # False for NaN.
    "setp.lt": "{0} < {1}",
    "setp.le": "{0} <= {1}",
    "setp.gt": "{0} > {1}",
    "setp.ge": "{0} >= {1}",
}
LOADS = {"ld.global.nc.b32": "load_global", "ld.shared.b32": "load_shared"}
STORES = {"st.global.b32": "store_global", "st.shared.b32": "store_shared"}


class Translation:
    """The statements of one kernel, and the registers and barriers that they use."""

    def __init__(self, ptx: str) -> None:
        self.registers: dict[str, int] = {}
        self.barriers = 0
        text = re.sub(r"//.*", "", ptx)
        (self.entry,) = re.findall(r"\.entry (\w+)", text)
        lines = [line.strip() for line in text[text.index("{") + 1 : text.rindex("}")].splitlines()]
        self.statements = [self.statement(line) for line in lines if line and line[0] != "."]

    def bits(self, operand: str) -> str:
        if index := re.fullmatch(r"%(tid|ctaid)\.([xyz])", operand):
            owner = "thread" if index[1] == "tid" else "group"
            return f"{owner}.index[{'xyz'.index(index[2])}]"
        if re.fullmatch(r"%(p|r|rd)\d+", operand):
            return f"registers[{self.registers.setdefault(operand, len(self.registers))}]"
        if operand.startswith("0f"):
            return f"0x{operand[2:]}U"
        return f"{int(operand) % 2**64}U"

    def address(self, operand: str) -> str:
        base, _, offset = operand.strip("[]").partition("+")
        return f"{self.bits(base)} + {offset or 0}"

    def statement(self, line: str) -> str:
        if line.endswith(":"):
            return line.removeprefix("$") + ";"
        if guard := re.fullmatch(r"@(!?)(%p\d+)\s+(.*)", line):
            return f"if ({guard[1]}{self.bits(guard[2])}) {{ {self.statement(guard[3])} }}"
        opcode, *operands = re.split(r"[\s,]+", line.removesuffix(";"))
        return self.instruction(opcode, operands) + ";"

    def instruction(self, opcode: str, operands: list[str]) -> str:
        if opcode == "ret":
            return "return finished"
        if opcode in ("bra", "bra.uni"):
            return "goto " + operands[0].removeprefix("$")
        if opcode == "bar.sync":
            self.barriers += 1
            return f"return {self.barriers}; after_barrier_{self.barriers}:"
        if opcode in STORES:
            return f"group.{STORES[opcode]}({self.address(operands[0])}, {self.bits(operands[1])})"
        return f"{self.bits(operands[0])} = bits_of({self.value(opcode, operands[1:])})"

    def value(self, opcode: str, sources: list[str]) -> str:
        operation, _, suffix = opcode.rpartition(".")
        if opcode in LOADS:
            return f"group.{LOADS[opcode]}({self.address(sources[0])})"
        if operation == "ld.param":
            number = sources[0].strip("[]").rpartition("_")[2]
            return f"*static_cast<const {TYPES[suffix]}*>(group.arguments[{number}])"
        if operation not in EXPRESSIONS or suffix not in TYPES:
            sys.exit(f"{Path(__file__).name} does not know the instruction {opcode}")
        values = [f"as<{TYPES[suffix]}>({self.bits(source)})" for source in sources]
        return EXPRESSIONS[operation].format(*values)

    def function(self, name: str) -> str:
        resumptions = [
            f"if (barrier == {number}) goto after_barrier_{number};"
            for number in range(1, self.barriers + 1)
        ]
        return "\n".join([
            f"static int {name}(Group& group, Thread& thread, [[maybe_unused]] int barrier) {{",
            "std::uint64_t* __restrict registers = thread.registers.data();",
            *resumptions,
            *self.statements,
            "}",
        ])  # fmt: skip


def main(folder: str, output: str) -> None:
    functions, rows = [], []
    for path in sorted(Path(folder).glob("cuda_*.ptx")):
        ptx = path.read_text().rstrip("\0")
        kernel = Translation(ptx)
        functions.append(kernel.function(path.stem))
        rows.append(
            f'{{R"ptx({ptx})ptx", "{kernel.entry}", {len(kernel.registers)}, {path.stem}}},'
        )
    lines = ['#include "machine.hpp"', "namespace stand_in {", *functions]
    lines += ["const std::vector<Kernel> kernels = {", *rows, "};", "}", ""]
    Path(output).write_text("\n".join(lines))


if __name__ == "__main__":
    main(*sys.argv[1:])
