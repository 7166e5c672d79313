# Compiles for `zig_target` with Zig, which must be on the path.
find_program(zig zig REQUIRED NO_CMAKE_FIND_ROOT_PATH)
set(CMAKE_C_COMPILER ${zig} cc -target ${zig_target} -g0)
set(CMAKE_CXX_COMPILER ${zig} c++ -target ${zig_target} -g0)
foreach(language C CXX)
    set(CMAKE_${language}_COMPILER_ID_FLAGS_ALWAYS -c)
    set(CMAKE_${language}_ARCHIVE_CREATE "${zig} ar qcs <TARGET> <OBJECTS>")
    set(CMAKE_${language}_ARCHIVE_FINISH "")
endforeach()
# No trial links, here or above, as Zig would then compile its libc++ once more.
set(CMAKE_TRY_COMPILE_TARGET_TYPE STATIC_LIBRARY)
set(CMAKE_LINK_DEPENDS_USE_LINKER OFF)
