# The part of ./dev for Android, macOS, Windows and the browser. See docs/platforms.md.
# shellcheck shell=bash disable=SC2154

playwright_wheel=playwright==1.66.1

install_zig() {
    install_python ziglang==0.14.1 # Its libc++ is before 20, as Apple's and Android's are.
    local folder=("$PWD"/.venv/lib/python*/site-packages/ziglang)
    PATH=${folder[0]}:$PATH
}

# Copies the libraries that are only headers to build/headers, away from those of Linux.
gather_headers() {
    local root=build/headers
    mkdir -p $root
    cp -ru --parents -t $root /usr/include/{CLI,nlohmann,eigen3,catch2,vulkan,vk_video} \
        /usr/{share/{eigen3,cmake/{CLI11,nlohmann_json}},lib/{cmake/Catch2,libCatch2WithMain.a}}
}

# configure_platform NAME: sets up build/NAME, and installs its tools.
configure_platform() {
    local options=(--toolchain "$PWD/cmake/toolchains/$1.cmake" "${without_codecs[@]}"
        -DCMAKE_{FIND_ROOT,PREFIX}_PATH="$PWD/build/headers/usr")
    case $1 in
    windows)
        prepare "${test_packages[@]}" g++-mingw-w64-x86-64-posix
        options+=(-DBUILD_SHARED_LIBS=ON -DPHASORBLUR_TESTS=ON)
        ;;
    macos)
        prepare "${test_packages[@]}"
        install_zig
        ;;
    wasm)
        prepare emscripten
        export NODE_PATH=/usr/share/nodejs # A Node that is not Debian's does not look there.
        options=(--toolchain "$(em-config EMSCRIPTEN_ROOT)/cmake/Modules/Platform/Emscripten.cmake"
            -DPHASORBLUR_APPS=OFF)
        ;;
    esac
    [[ $1 == wasm ]] || gather_headers
    compile_generator
    configure "build/$1" -DPHASORBLUR_PIPELINES_FROM="$PWD/build" "${options[@]}"
}

build_platform() {
    configure_platform "$1"
    if [[ $1 == wasm ]]; then
        compile build/wasm
    else
        compile "build/$1" phasorblur_command
    fi
}

test_platform() {
    local wheels=("${test_wheels[@]}" "$numpy_wheel")
    case $1 in
    android)
        prepare g++-aarch64-linux-gnu
        compile_generator
        ;;
    macos) build_platform macos ;;
    windows)
        install_debian wine wine64
        build_platform windows
        compile build/windows {runtime,c_{focus,heap,interface}}_test
        export WINEPREFIX=$PWD/build/wine WINEDEBUG=-all LC_ALL=C.UTF-8
        [[ -e $WINEPREFIX/system.reg ]] || wineboot --init &>/dev/null
        PHASORBLUR_TEST_THINNING=3 run_tests build/windows \
            --tests-regex '^(runtime|c_(focus|heap|interface))'
        ;;
    wasm)
        install_debian chromium
        wheels+=("$playwright_wheel")
        build_platform wasm
        ;;
    esac
    [[ $1 =~ android|macos ]] || compile build phasorblur_command
    install_python "${wheels[@]}"
    run_pytest "tests/platforms/test_$1.py"
}

bench_wasm() {
    install_debian chromium
    build_platform wasm
    install_wheel "$playwright_wheel"
    "$fresh/bin/python" apps/bench/browser.py build/wasm/phasorblur.mjs
}
