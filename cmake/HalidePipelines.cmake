# Finds Halide and compiles the pipelines ahead of time.

set(PHASORBLUR_PIPELINES_FROM "" CACHE PATH
    "A native build tree whose generator and pipelines a cross or sanitizer build uses")
set(PHASORBLUR_COMPILED_PIPELINES "" CACHE PATH
    "A folder of pipelines, from these sources and for this platform, that need not be compiled again")

# Each pipeline is an object file for one processor. Halide's package would take the first in a list.
if(APPLE AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "^(arm64|x86_64)$"
   AND (CMAKE_OSX_ARCHITECTURES OR NOT CMAKE_SYSTEM_PROCESSOR))
    message(FATAL_ERROR
        "CMAKE_OSX_ARCHITECTURES is \"${CMAKE_OSX_ARCHITECTURES}\", but must be either arm64 or x86_64. "
        "For a universal library, build each in a folder of its own, and join them with lipo.")
endif()

# The wheel keeps its CMake packages where CMake does not look.
if(PHASORBLUR_PIPELINES_FROM AND NOT HalideHelpers_DIR)
    load_cache(${PHASORBLUR_PIPELINES_FROM} READ_WITH_PREFIX native_ HalideHelpers_DIR)
    set(HalideHelpers_ROOT ${native_HalideHelpers_DIR})
elseif(NOT Halide_DIR AND NOT HalideHelpers_DIR)
    find_package(Python QUIET COMPONENTS Interpreter)
    if(Python_FOUND)
        execute_process(
            COMMAND ${Python_EXECUTABLE} -c "import halide; print(halide.install_dir())"
            OUTPUT_VARIABLE wheel OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
        file(GLOB Halide_ROOT "${wheel}/lib*/cmake/Halide")
        file(GLOB HalideHelpers_ROOT "${wheel}/lib*/cmake/HalideHelpers")
    endif()
endif()

# Halide is a tool of this machine, so a toolchain's sysroot does not confine the search for it.
if(PHASORBLUR_PIPELINES_FROM)
    if(EMSCRIPTEN)  # The package declares its plug-ins, which CMake would refuse.
        set_property(GLOBAL PROPERTY TARGET_SUPPORTS_SHARED_LIBS TRUE)
    endif()
    find_package(HalideHelpers 21 REQUIRED GLOBAL NO_CMAKE_FIND_ROOT_PATH)
    set(phasorblur_generator ${PHASORBLUR_PIPELINES_FROM}/bin/phasorblur-generate)
    set_property(GLOBAL PROPERTY phasorblur_generator_file ${phasorblur_generator})
elseif(CMAKE_CROSSCOMPILING)
    message(FATAL_ERROR "A cross build takes its generator from a native one. Build the target "
                        "phasorblur-generate there, and set PHASORBLUR_PIPELINES_FROM to that tree.")
else()
    find_package(Halide 21 QUIET GLOBAL NO_CMAKE_FIND_ROOT_PATH)
    if(NOT Halide_FOUND)
        message(FATAL_ERROR
            "Halide 21 was not found. `pip install halide==21.0.0` brings it, but only up to Python "
            "3.13. For a later Python, install a phasorblur wheel: one that is built with 3.12 or "
            "3.13 serves them all. Or set Halide_DIR and HalideHelpers_DIR to a Halide of your own.")
    endif()
    add_subdirectory(${PROJECT_SOURCE_DIR}/generators ${PROJECT_BINARY_DIR}/generators)
    set(phasorblur_generator phasorblur-generate)
    set_property(GLOBAL PROPERTY phasorblur_generator_file $<TARGET_FILE:phasorblur-generate>)
endif()

# Such as x86-64-linux.
string(REGEX MATCH "^[a-z0-9]+-[0-9]+-[a-z]+" halide_platform "${Halide_CMAKE_TARGET}")
# Apple's linker refuses a device's objects in a program for the Simulator.
string(TOLOWER "${CMAKE_OSX_SYSROOT} ${CMAKE_CXX_COMPILER_TARGET}" apple_sdk)
if(halide_platform MATCHES "-ios$" AND apple_sdk MATCHES "simulator")
    string(APPEND halide_platform -simulator)
endif()

# Adds to `target` the pipelines for one instruction set, scheduled by schedules/<isa>.params.
function(phasorblur_add_pipelines target isa halide_target)
    set(folder ${PROJECT_BINARY_DIR}/pipelines)
    if(PHASORBLUR_COMPILED_PIPELINES AND EXISTS ${PHASORBLUR_COMPILED_PIPELINES}/${isa}.o)
        set(folder ${PHASORBLUR_COMPILED_PIPELINES})
    elseif(PHASORBLUR_PIPELINES_FROM AND NOT CMAKE_CROSSCOMPILING AND halide_platform STREQUAL Halide_HOST_TARGET)
        set(folder ${PHASORBLUR_PIPELINES_FROM}/pipelines)
    else()
        set(parameters ${PROJECT_SOURCE_DIR}/schedules/${isa}.params)
        file(MAKE_DIRECTORY ${folder})
        add_custom_command(
            OUTPUT ${folder}/${isa}.o ${folder}/${isa}.h ${folder}/${isa}.cpp
            COMMAND ${phasorblur_generator} ${isa} ${halide_target} ${parameters} ${folder}
            DEPENDS ${phasorblur_generator} ${parameters}
            COMMENT "Compiling the ${isa} pipelines"
            VERBATIM)
    endif()
    target_sources(${target} PRIVATE ${folder}/${isa}.o ${folder}/${isa}.cpp)
    set_source_files_properties(${folder}/${isa}.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
    if(NOT MSVC)  # A linker can then drop the table of depth of field, and with it the pipelines.
        set_source_files_properties(${folder}/${isa}.cpp PROPERTIES COMPILE_OPTIONS -fdata-sections)
    endif()
    set_property(GLOBAL APPEND PROPERTY phasorblur_isas "\"${isa}\": \"${halide_target}\"")
    set_property(GLOBAL PROPERTY phasorblur_pipelines_folder ${folder})
endfunction()

# Adds to `target` the pipelines for one GPU API.
function(phasorblur_add_device_pipelines target api halide_target)
    set(folder ${PROJECT_BINARY_DIR}/pipelines)
    file(MAKE_DIRECTORY ${folder})
    add_custom_command(
        OUTPUT ${folder}/${api}.o ${folder}/${api}.h ${folder}/${api}.cpp
        COMMAND ${phasorblur_generator}-device ${api} ${halide_target} ${folder}
        DEPENDS ${phasorblur_generator}-device
        COMMENT "Compiling the ${api} pipelines"
        VERBATIM)
    target_sources(${target} PRIVATE ${folder}/${api}.o ${folder}/${api}.cpp)
endfunction()
