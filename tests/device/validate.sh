#!/usr/bin/env bash
# Checks the compiled kernels with their API's own tool: validate.sh vulkan|cuda FOLDER
set -euo pipefail
api=$1 folder=$2

need() {
    command -v "$1" >/dev/null && return
    echo "$1 is not on the PATH; ./dev test gpu installs it" >&2
    exit 1
}

validate_vulkan() {
    need spirv-val
    for module in "$folder"/vulkan_*.spv; do spirv-val "$module"; done
}

# Each kernel must assemble, and keep its values in registers.
validate_cuda() {
    need ptxas
    for module in "$folder"/cuda_*.ptx; do
        ptxas --gpu-name sm_75 --warn-on-spills --warn-on-local-memory-usage --warning-as-error \
            --output-file "${module%.ptx}.cubin" "$module"
    done
}

"validate_$api"
