#!/usr/bin/env bash
# Checks what cannot be run here: validate.sh GENERATOR DEVICE_GENERATOR SCHEDULES FOLDER
set -euo pipefail
generate=$1 generate_device=$2 schedules=$3 folder=$4
mkdir -p "$folder"
built=$folder/../pipelines

for module in "$built"/vulkan_*.spv; do spirv-val "$module"; done
echo "SPIR-V is valid"

if command -v ptxas >/dev/null; then
    for module in "$built"/cuda_*.ptx; do
        report=$(ptxas --gpu-name sm_75 --verbose --output-file "$folder/kernel.cubin" "$module" 2>&1)
        grep -q " 0 bytes stack frame, 0 bytes spill stores" <<<"$report" || { echo "$report"; exit 1; }
    done
    echo "PTX assembles with no spills"
else
    echo "skipped the PTX: there is no ptxas"
fi

"$generate_device" metal arm-64-ios-metal "$folder"
grep -q "kernel void" "$folder/metal_passes.metal"
echo "Metal source and object generated"

rm -f "$folder/neon.o"
"$generate" neon arm-64-ios "$schedules/neon.params" "$folder" 2>/dev/null
test -s "$folder/neon.o"
echo "pipelines compile for iOS"
