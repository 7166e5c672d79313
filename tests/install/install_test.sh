#!/usr/bin/env bash
# install_test.sh CMAKE BUILD: installs a build, moves it, and uses it from outside the checkout.
set -euxo pipefail
cmake=$1 build=$2
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
cp -r "$(dirname "$0")/consumer" "$scratch"
cd "$scratch"

"$cmake" --install "$build" --prefix first-home
mv first-home moved
moved/bin/phasorblur info
if [[ -e $build/gstreamer ]]; then
    GST_REGISTRY=registry gst-inspect-1.0 moved/lib*/gstreamer-1.0/libgstphasorblur.so | grep phasorfocus
fi

"$cmake" -S consumer -B with-cmake -DCMAKE_PREFIX_PATH="$PWD/moved"
"$cmake" --build with-cmake
with-cmake/consumer

PKG_CONFIG_PATH=$(dirname "$(find moved -name phasorblur.pc)")
export PKG_CONFIG_PATH
libraries=$(pkg-config --variable=libdir phasorblur)
# shellcheck disable=SC2046,SC2086  # Both are lists of flags.
"$CXX" -std=c++17 $CXXFLAGS consumer/main.cpp -o with-pkg-config $(pkg-config --cflags --libs phasorblur-design)
LD_LIBRARY_PATH=$libraries ./with-pkg-config

# A halide_* symbol, defined or wanted, would merge with an application's own Halide runtime.
if [[ -e $libraries/libphasorblur.so ]]; then
    nm --dynamic "$libraries/libphasorblur.so" >symbols
else
    nm --extern-only "$libraries/libphasorblur.a" >symbols
fi
grep -q instruction_sets symbols
if grep -E ' (halide_|_ZN6Halide)' symbols || grep -ril halide "$libraries"/{cmake,pkgconfig}; then
    exit 1
fi
