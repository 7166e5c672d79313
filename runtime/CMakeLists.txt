include(${PROJECT_SOURCE_DIR}/cmake/HalidePipelines.cmake)
find_package(Threads REQUIRED)

add_library(phasorblur)
# The layers, from the lowest. gpu/ lists its own sources, which depend on the options.
set(unplaced "")
set(units "")
foreach(layer base kernel planner machine pixels engine run graph field focus api)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${layer}/*.cpp)
    list(APPEND unplaced ${sources})
endforeach()

# Compiles as one unit, with these options, the sources that match a pattern and are in no earlier
# unit. Each unit repeats the templates that it uses, so a few make the smallest archive.
function(add_unit name pattern)
    set(sources ${unplaced})
    list(FILTER sources INCLUDE REGEX "${pattern}")
    list(REMOVE_ITEM unplaced ${sources})
    set(unplaced ${unplaced} PARENT_SCOPE)
    list(TRANSFORM sources REPLACE ".+" "#include \"\\0\"  // NOLINT(bugprone-suspicious-include)\n")
    string(JOIN "" text ${sources})
    set(unit ${CMAKE_CURRENT_BINARY_DIR}/${name}.cpp)
    file(CONFIGURE OUTPUT ${unit} CONTENT "${text}")
    set(units ${units} ${unit} PARENT_SCOPE)
    set_source_files_properties(${unit} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "${ARGN}")
endfunction()

if(NOT MSVC)
    # With these a linker can drop each function that is not called, but they make the archive half
    # as large again. A unit that is needed whole or not at all does without.
    set(separable -ffunction-sections -fdata-sections)
    set(small $<$<CONFIG:Release>:-Os>)
endif()
# What only some programs need.
add_unit(tuning_file "^machine/tuning_file" ${small})  # A fuzzer instruments it alone.
add_unit(tuner "^api/(tuner|c/tuning)|^machine/identity" ${small})
add_unit(filter "^api/(filter/|c/filter)" ${small})
add_unit(survey "^api/map_survey")
add_unit(focus "^focus/|^api/(focus_plan|c/focus)")
add_unit(nodes "^field/node_passes")  # It makes many small calls for each row.
add_unit(field "^field/" ${small})
add_unit(shapes "(blades|drawing|shapes?|grid_error|fourier|leanest)[.]cpp")
# The calls, of which a program makes a few, and what runs once. Then what runs for every row.
set(once workers built_in kernel planner low_rate fit segments curve conversion missing_samples
         tap_grid separable planner/tolerance
         passes/phasors tiling tiles bounds blur_executor graph/graph layer_stack layer_taps _builder _plan)
list(JOIN once "|" once)
add_unit(setup "^(api|machine)/|(${once})[.]cpp" ${small} ${separable})
add_unit(rows ".")
# A linker keeps its first copy of a template, which may refer to the rest of its unit. So the units
# that every program needs come first.
list(POP_BACK units rows_unit setup_unit)
target_sources(phasorblur PRIVATE ${setup_unit} ${rows_unit} ${units})
set_source_files_properties(gpu/back_ends.cpp PROPERTIES COMPILE_OPTIONS "${small}")
add_library(phasorblur::phasorblur ALIAS phasorblur)
target_include_directories(phasorblur
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_features(phasorblur PUBLIC cxx_std_17)
target_compile_definitions(phasorblur PRIVATE PHASORBLUR_VERSION="${PROJECT_VERSION}")
# The pixel loops are Halide's, so -O3 would only make the library larger. Planning does gain from vectors.
phasorblur_optimise(phasorblur "$<$<CONFIG:Release>:-O2;-ftree-vectorize>")
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # These copies of functions and of branches gain no time that can be measured. Any less inlining
    # does cost time, and -Os in the code that runs for every row costs up to a third.
    phasorblur_optimise(phasorblur -freorder-blocks-algorithm=simple -fno-inline-functions
        -fno-partial-inlining -fno-thread-jumps -fno-schedule-insns -fno-shrink-wrap
        -fno-align-functions -fno-align-jumps -fno-align-loops --param=vect-epilogues-nomask=0
        --param=max-inline-insns-single=20)
    # Exceptions and debuggers unwind by tables. A sanitizer's quick traces do need the pointer.
    if(NOT PHASORBLUR_SANITIZE)
        phasorblur_optimise(phasorblur -fomit-frame-pointer)
    endif()
    # The SDK's one object has no groups, so what an application also defines must be weak.
    phasorblur_optimise(phasorblur -fno-gnu-unique)
endif()
# Halide::Runtime is only the header that declares halide_buffer_t.
target_link_libraries(phasorblur PRIVATE Threads::Threads $<BUILD_LOCAL_INTERFACE:Halide::Runtime>)
set_target_properties(phasorblur PROPERTIES CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON
                                            UNITY_BUILD ON UNITY_BUILD_MODE GROUP)

if(BUILD_SHARED_LIBS AND CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    # Halide gives the pipelines default visibility.
    target_link_options(phasorblur PRIVATE LINKER:--version-script=${PROJECT_SOURCE_DIR}/cmake/exports.map)
endif()

if(halide_platform MATCHES "^x86-64")
    phasorblur_add_pipelines(phasorblur avx512 ${halide_platform}-avx512_skylake)
    phasorblur_add_pipelines(phasorblur avx2 ${halide_platform}-avx2-fma-f16c)
    phasorblur_add_pipelines(phasorblur baseline ${halide_platform})
elseif(halide_platform MATCHES "^arm-64")
    phasorblur_add_pipelines(phasorblur neon ${halide_platform})
elseif(halide_platform MATCHES "^arm-32")
    phasorblur_add_pipelines(phasorblur neon32 ${halide_platform})
elseif(halide_platform MATCHES "^wasm-32")
    phasorblur_add_pipelines(phasorblur wasm ${halide_platform}-wasm_simd128)
else()
    message(FATAL_ERROR "phasorblur has schedules for x86-64, ARM and WebAssembly, but not for "
                        "${halide_platform}. In Gradle, list the others in abiFilters.")
endif()

include(gpu/back_ends.cmake)
