// Scripts as they were written for the release, with every flag and every named value.
#include <catch2/catch.hpp>

#include "sandbox.hpp"

namespace phasorblur::testing {
namespace {

constexpr const char* preamble = R"(
set -e
{ printf 'P5 16 12 255\n'; head -c 192 /dev/zero | tr '\0' d; } >in.pgm
)";

TEST_CASE_METHOD(Sandbox, "released scripts blur images") {
    succeed(std::string(preamble) + R"(
        phasorblur --version
        phasorblur --help
        phasorblur info | grep 'instruction sets: '
        isa=$(phasorblur info | sed -n 's/^instruction sets:.* //p')
        phasorblur tune --budget 0.01 -o a.tuning
        phasorblur tune --budget 0.01 --output b.tuning
        flat() { phasorblur blur in.pgm out.pgm --radius 3 "$@"; cmp <(tail -c 192 in.pgm) <(tail -c 192 out.pgm); }
        flat --kernel ring --components 4 --exact --aspect 1.5 --highlights 20 --quality 90
        flat --threads 2 --isa "$isa" --device cpu --tuning a.tuning --max-memory 64M --format pgm
        flat --explain | grep '"delay_rows"'
        for border in clamp mirror wrap-x; do flat --border $border; done
        for transfer in auto srgb linear; do flat --transfer $transfer; done
        for kernel in disc disc-nonnegative bubble soft gaussian airy lowpass article ring-6; do
            flat --kernel $kernel
        done
        phasorblur blur in.pgm out.pgm --radius 3 --border zero
        phasorblur blur in.pgm out.pgm --radius 3 --half-precision 2>said || grep FP16 said
        phasorblur blur - - --radius 3 --format pfm <in.pgm | grep -ac Pf
        phasorblur blur in.pgm out.pgm folder/ --radius 3
        test -s folder/in.pgm
    )");
}

TEST_CASE_METHOD(Sandbox, "released scripts blur video") {
    succeed(R"(
        set -e
        head -c 768 /dev/zero >in.raw
        for format in nv12 nv21 p01{0,2,6}le {yuv420p,gray}{,10le,12le,16le} rgb24 bgr24 rgb48le \
            rgba bgra rgba64le; do
            phasorblur blur in.raw out.raw --radius 1 --raw $format --size 4x2
            test $(wc -c <out.raw) = 768
        done
        printf 'YUV4MPEG2 W2 H2 F25:1 C420\nFRAME\nddddddFRAME\ndddddd' >in.y4m
        for options in '--matrix 601 --range full' '--matrix 709 --range limited' '--matrix 2020' \
            '--pull-to 0 --pull-frames 0:1' '--format y4m'; do
            phasorblur blur in.y4m out.y4m --radius 1 $options
            cmp in.y4m out.y4m
        done
    )");
}

TEST_CASE_METHOD(Sandbox, "released scripts render depth of field") {
    succeed(std::string(preamble) + R"(
        { printf 'P5 16 12 255\n'; head -c 192 /dev/zero | tr '\0' '\3'; } >map.pgm
        flat() { phasorblur focus in.pgm out.pgm "$@"; cmp <(tail -c 192 in.pgm) <(tail -c 192 out.pgm); }
        flat --coc map.pgm --explain | grep layer_radii
        flat --mask map.pgm --radius 3 --kernel ring --threads 2
        flat --disparity map.pgm --focus 5 --radius 3
        flat --depth map.pgm --focus-at 2,3 --focal-length 50 --f-number 2 --sensor-width 24 --map-unit 1
        phasorblur focus --help | grep -e --map-channel
    )");
}

TEST_CASE_METHOD(Sandbox, "released scripts show and design kernels") {
    succeed(R"(
        set -e
        phasorblur kernel --list | grep disc-nonnegative
        phasorblur design --profile ring --inner 0.4 --components 2 --transition 0.3 --seed 1 \
            --method fourier --budget 60 -o ring.json
        phasorblur design --profile gaussian --ripple 0.01 --non-negative --method equiripple \
            --output bell.json
        phasorblur kernel --kernel bell.json | grep '"format": 1'
        phasorblur kernel --kernel ring.json --plot ring.svg --profile ring --inner 0.4
        for language in c glsl json; do phasorblur kernel --components 2 --export $language --radius 3; done
    )");
}

}  // namespace
}  // namespace phasorblur::testing
