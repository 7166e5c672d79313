#!/usr/bin/env bash
# The command streams through PHASORBLUR_TEST_DEVICE: command_test.sh COMMAND
set -euo pipefail
command=$1

bytes() { head -c "$1" <(seq 100000000); }
tall_image() { echo "P5 100 30000 255" && bytes 3000000; }

# agrees SOURCE OPTION...: no byte is more than one code from the processor's.
agrees() {
    local source=$1
    shift
    blur() { $source | "$command" blur - - --exact --radius 3 "$@"; }
    blur "$@" >"$folder/processor"
    blur "$@" --device "$PHASORBLUR_TEST_DEVICE" >"$folder/device"
    test "$(wc -c <"$folder/device")" = "$(wc -c <"$folder/processor")"
    { cmp -l "$folder"/{processor,device} || true; } | while read -r _ one other; do
        ((8#$one - 8#$other <= 1 && 8#$other - 8#$one <= 1))
    done
}

folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
agrees tall_image --format pgm --max-memory 1M
agrees "bytes $((5 * 64 * 72))" --raw nv12 --size 64x48 --pull-to 8 --pull-frames 0:4
