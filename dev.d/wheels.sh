# The part of ./dev that makes and checks the Python wheels. See docs/python.md.
# shellcheck shell=bash disable=SC2154

# Prints the path of a Python with the stable ABI that nanobind needs, or nothing.
later_python() {
    local python own=$PWD/build/python3.12
    for python in python3.{12,13,14} "$own/bin/python"; do
        "$python" -c 'import ensurepip, os, sys, sysconfig
assert os.path.exists(sysconfig.get_path("include") + "/Python.h")
print(sys.executable)' 2>/dev/null && return
    done
    command -v micromamba >/dev/null || return 0
    say "installing Python 3.12 from conda-forge into $own"
    micromamba create --quiet --yes --prefix "$own" --channel conda-forge python=3.12 >&2
    echo "$own/bin/python"
}

# build_with PYTHON wheel|sdist FOLDER: every Python shares the build's tools in .venv.
build_with() {
    local tools=(.venv/lib/python*/site-packages)
    PYTHONPATH=$PWD/${tools[0]} "$1" -c "import sys, scikit_build_core.build as backend
backend.build_$2(sys.argv[1])" "$3" >&2
}

# build_wheel ARCH PYTHON: into build/wheel. An architecture's wheels share one build tree.
build_wheel() (
    local arch=$1 python=$2 tree=$PWD/build/wheel-$1 version
    version=$("$python" -c 'import sys; print(*sys.version_info[:2], sep="")')
    export WHEEL_ARCH=$arch _PYTHON_HOST_PLATFORM=linux-$arch CMAKE_BUILD_PARALLEL_LEVEL=$jobs
    export SETUPTOOLS_EXT_SUFFIX=.cpython-$version-$arch-linux-gnu.so
    export SKBUILD_BUILD_DIR=$tree SKBUILD_INSTALL_STRIP=false
    export SKBUILD_CMAKE_ARGS="--toolchain=$PWD/cmake/toolchains/manylinux.cmake"
    export SKBUILD_CMAKE_DEFINE="PHASORBLUR_PIPELINES_FROM=$PWD/build;PHASORBLUR_WERROR=${CI:-OFF}"
    SKBUILD_CMAKE_DEFINE+=";Vulkan_INCLUDE_DIR=$PWD/build/headers/usr/include"
    local compiled=
    if [[ -e build/$arch/build.ninja ]]; then # The cross build has the same pipelines.
        compile "build/$arch" phasorblur
        compiled=$PWD/build/$arch/pipelines
    fi
    SKBUILD_CMAKE_DEFINE+=";PHASORBLUR_COMPILED_PIPELINES=$compiled"
    rm -rf "$tree/plain"
    build_with "$python" wheel "$tree/plain"
    auditwheel repair --wheel-dir build/wheel "$tree"/plain/*.whl # It gives the tag that is true.
)

make_wheels() {
    prepare python3-dev "${test_packages[@]}"
    install_zig
    install_python scikit-build-core==1.2.1 nanobind==3.1.0 cmeel-eigen==3.4.1 \
        nlohmann-json==3.12.0 auditwheel==6.8.2 abi3audit==0.0.26 patchelf==0.19.3.0
    [[ -e build/build.ninja ]] || configure build
    compile build phasorblur phasorblur-generate-device
    gather_headers
    local arch later
    later=$(later_python)
    rm -rf build/wheel
    build_with python sdist build/wheel
    for arch in x86_64 aarch64; do
        build_wheel $arch python
        [[ -z $later ]] || build_wheel $arch "$later"
    done
    if [[ $later ]]; then
        abi3audit --strict build/wheel/*abi3*.whl
    else
        say "SKIPPED the stable-ABI wheels, which need Python 3.12 or later, or micromamba"
    fi
    ls "$PWD"/build/wheel/*
}

# Unpacks Debian's Python for AArch64 into build/arm-python, and leaves the system's lists alone.
unpack_arm_python() (
    local root=$PWD/build/arm-python package
    [[ ! -e $root/unpacked ]] || return 0
    say "unpacking Debian's Python for AArch64 into $root"
    mkdir -p "$root/lists/partial"
    cd "$root" || return
    local apt=(apt-get -qq -o APT::Architecture=arm64 -o APT::Architectures=arm64
        -o Dir::State::Lists="$root/lists" -o Dir::State::Status=/dev/null -o Dir::Cache="$root"
        -o APT::Sandbox::User="$(id -un)")
    "${apt[@]}" update || say "could not update every package list; trying those that are here"
    "${apt[@]}" download python3.11-minimal libpython3.11-{minimal,stdlib} \
        lib{c6,expat1,ffi8,gcc-s1,ssl3,stdc++6} zlib1g
    for package in *.deb; do dpkg-deb --extract "$package" .; done
    touch unpacked
)

test_wheels() {
    make_wheels
    install_debian qemu-user
    install_python "${test_wheels[@]}"
    unpack_arm_python
    LATER_PYTHON=$(later_python) run_pytest tests/platforms/test_wheels.py
}
