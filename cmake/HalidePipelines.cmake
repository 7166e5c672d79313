# Finds Halide and compiles the pipelines ahead of time.

set(PHASORBLUR_PIPELINES_FROM "" CACHE PATH
    "A native build tree whose generator and pipelines a cross or sanitizer build uses")

# The wheel keeps its CMake packages where CMake does not look.
if(NOT Halide_DIR AND NOT HalideHelpers_DIR)
    find_package(Python QUIET COMPONENTS Interpreter)
    if(Python_FOUND)
        execute_process(
            COMMAND ${Python_EXECUTABLE} -c "import halide; print(halide.install_dir())"
            OUTPUT_VARIABLE wheel OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
        file(GLOB Halide_ROOT "${wheel}/lib*/cmake/Halide")
        file(GLOB HalideHelpers_ROOT "${wheel}/lib*/cmake/HalideHelpers")
    endif()
endif()

if(PHASORBLUR_PIPELINES_FROM)
    find_package(HalideHelpers 21 REQUIRED)
    set(phasorblur_generator ${PHASORBLUR_PIPELINES_FROM}/bin/phasorblur-generate)
else()
    find_package(Halide 21 REQUIRED)
    add_subdirectory(${PROJECT_SOURCE_DIR}/generators ${PROJECT_BINARY_DIR}/generators)
    set(phasorblur_generator phasorblur-generate)
endif()

# Such as x86-64-linux.
string(REGEX MATCH "^[a-z0-9]+-[0-9]+-[a-z]+" halide_platform "${Halide_CMAKE_TARGET}")

# Adds to `target` the pipelines for one instruction set, scheduled by schedules/<isa>.params.
function(phasorblur_add_pipelines target isa halide_target)
    set(folder ${PROJECT_BINARY_DIR}/pipelines)
    if(PHASORBLUR_PIPELINES_FROM AND NOT CMAKE_CROSSCOMPILING)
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
endfunction()
