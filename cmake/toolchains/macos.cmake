# macOS on Apple's processors, with the Clang, libc++ and linker of Zig. Nothing here can run it.
set(CMAKE_SYSTEM_NAME Darwin)
set(CMAKE_SYSTEM_PROCESSOR arm64)
set(zig_target aarch64-macos)
include(${CMAKE_CURRENT_LIST_DIR}/zig.cmake)
set(CMAKE_INSTALL_NAME_TOOL false)  # CMake insists on one, though static libraries need none.
set(CMAKE_FIND_ROOT_PATH_MODE_PACKAGE ONLY)
