// Scripts as they were written for the releases, with every flag and every named value.
#include <catch2/catch.hpp>

#include "sandbox.hpp"

namespace phasorblur::testing {
namespace {

constexpr const char* preamble = R"(
set -e
{ printf 'P5 16 12 255\n'; head -c 192 /dev/zero | tr '\0' d; } >in.pgm
)";

/// After `base COMMAND...`, `keeps OPTION...` and `changes OPTION...` add options to that command.
constexpr const char* comparisons = R"sh(
set -e
{ printf 'P5 32 24 255\n'; seq 999 | tr '0-9\n' '\001\377\040\300\020\377\100\240\060\340\200' | head -c 768; } >in.pgm
ramp() { for _ in {1..24}; do printf "$(printf '\\%o' {7..255..8})"; done; }
{ printf 'P5 32 24 255\n'; ramp; } >map.pgm
base() { words=("$@"); phasorblur "$@" >base; }
again() { phasorblur "${words[@]}" "$@" >again; }
keeps() { again "$@"; cmp base again; }
changes() { again "$@"; ! cmp -s base again || { echo "$* changes nothing" >&2; false; }; }
)sh";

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

TEST_CASE_METHOD(Sandbox, "released flags of a blur keep their defaults and their effects") {
    succeed(std::string(comparisons) + R"(
        base blur in.pgm -o - --format pam -r 4
        keeps --kernel disc --components 5 --border clamp --aspect 1 --highlights 0 --threads 0 \
            --transfer auto --missing zero --bits 8 --device cpu --max-memory 4G
        keeps --transfer srgb
        for option in --kernel=ring --components=2 --border={mirror,zero,wrap-x} --aspect={0.0625,16} \
            --highlights=1000 --transfer={linear,pq,hlg,0.1,10} --bits=16 --dither \
            --aperture={circle,3,16,in.pgm}; do
            changes $option
        done
        base blur in.pgm --output - --format pam --radius 4 --aperture 5
        keeps --rotation 0 --roundness 0 --softness 0.1
        for option in --rotation=-20 --roundness=1 --softness={0,1}; do changes $option; done
        base blur in.pgm - --format pam -r 0
        keeps --threads 1024

        printf 'P5 1 1 255\nd' >point.pgm
        phasorblur blur in.pgm - --format pam --psf point.pgm | cmp - base
        printf 'Pf 2 1 -1\n\0\0\300\177\0\0\200\77' >hole.pfm
        base blur hole.pfm - --format pfm -r 2
        keeps --bits float
        changes --missing skip
        phasorblur blur --help | grep -e '--bits.*half'
        phasorblur blur in.pgm -o folder -r 1
        test -s folder/in.pgm
    )");
}

TEST_CASE_METHOD(Sandbox, "released flags of depth of field keep their defaults and effects") {
    succeed(std::string(comparisons) + R"(
        base focus in.pgm -o - --format pam --mask map.pgm -r 4
        keeps --map-orientation upright
        keeps --map-orientation stored --map-range 0:255 --missing zero --device cpu --max-memory 1G
        for option in --invert-map --map-range=100:200 --aperture=3 --highlights=20 --dither \
            --bits=16 --border=zero --aspect=2 --transfer=linear; do
            changes $option
        done
        phasorblur tune --budget 0.01 -o my.tuning
        again --exact --tuning my.tuning

        base focus in.pgm - --format pam --depth map.pgm --focus 100 --focal-length 50 --f-number 2
        keeps --sensor-width 36 --map-unit 0.001 --lens-model thin
        for option in --sensor-width=24 --map-unit=1 --lens-model=renderer --map-range=50:150; do
            changes $option
        done

        { printf 'P6 2 1 255\n'; printf '\377\0\0\0\377\0'; } >colours.ppm
        base focus in.pgm - --format pam --mask colours.ppm -r 4 --map-channel R
        phasorblur focus in.pgm - --format pam --mask colours.ppm -r 4 --map-channel G >again
        cmp -s base again && exit 1

        for _ in 1 2; do tail -c 768 in.pgm; done >in.raw
        base focus in.raw - --raw gray --size 32x24 --disparity map.pgm --focus 7 -r 4
        keeps --focus-to 7 --pull-frames 0:1
        changes --focus-to 255 --pull-frames 0:1
        changes --pull-to 1 --pull-frames 0:1
        changes --range limited
    )");
}

TEST_CASE_METHOD(Sandbox, "released scripts blur video") {
    succeed(R"(
        set -e
        head -c 768 /dev/zero >in.raw
        for format in nv{12,21,16,24,42} p{0,2,4}1{0,2,6}le {yuv{420,422,444}p,gray}{,{9,10,12,14,16}le} \
            yuyv422 uyvy422 rgb24 bgr24 rgb48le rgba bgra rgba64le; do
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
        phasorblur kernel --aperture 5 --rotation 9 --roundness 0.5 --softness 0 --radius 6 --plot a.svg
        printf 'P5 3 1 255\nabc' >taps.pgm
        phasorblur kernel --psf taps.pgm --plot b.svg
        test -s a.svg -a -s b.svg
    )");
}

}  // namespace
}  // namespace phasorblur::testing
