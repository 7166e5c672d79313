# Any Linux with glibc 2.28, for the wheels: on this kind of processor, or on $WHEEL_ARCH.
# Zig links libc++ statically.
set(arch ${CMAKE_HOST_SYSTEM_PROCESSOR})
if(DEFINED ENV{WHEEL_ARCH} AND NOT arch STREQUAL "$ENV{WHEEL_ARCH}")
    set(arch $ENV{WHEEL_ARCH})
    set(CMAKE_SYSTEM_NAME Linux)
    set(CMAKE_SYSTEM_PROCESSOR ${arch})
endif()
set(zig_target ${arch}-linux-gnu.2.28)
include(${CMAKE_CURRENT_LIST_DIR}/zig.cmake)
set(CMAKE_MODULE_LINKER_FLAGS_INIT -s)
