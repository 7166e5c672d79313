include(${PROJECT_SOURCE_DIR}/cmake/HalidePipelines.cmake)
find_package(Threads REQUIRED)

add_library(phasorblur)
# The layers, from the lowest. gpu/ lists its own sources, which depend on the options.
set(unplaced "")
foreach(layer base kernel planner machine pixels engine run graph focus api)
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
    target_sources(phasorblur PRIVATE ${unit})
    set_source_files_properties(${unit} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS "${ARGN}")
endfunction()

if(NOT MSVC)
    # With these a linker can drop each function that is not called, but they make the archive half
    # as large again. A unit that is needed whole or not at all does without.
    set(separable -ffunction-sections -fdata-sections)
    set(small $<$<CONFIG:Release>:-Os>)
    # The pixel loops are Halide's. In the code round them, copies of functions and of branches gain
    # nothing that can be measured.
    set(few_copies -fno-inline-functions -fno-partial-inlining -fno-thread-jumps -fno-tree-pre
        -fno-schedule-insns -fno-shrink-wrap -fno-align-functions -fno-align-jumps -fno-optimize-strlen
        --param=vect-epilogues-nomask=0 --param=inline-unit-growth=0
        --param=max-inline-insns-single=8 --param=early-inlining-insns=3)
    list(TRANSFORM few_copies REPLACE ".+" "$<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:\\0>")
endif()
# What only some programs need.
add_unit(tuning_file "^machine/tuning_file" ${small})  # A fuzzer instruments it alone.
add_unit(tuner "^api/(tuner|c/tuning)|^machine/identity" ${small})
add_unit(filter "^api/(filter/|c/filter)" ${small})
add_unit(survey "^api/map_survey" ${few_copies})
add_unit(focus "^focus/|^api/(focus_plan|c/focus)" ${few_copies})
add_unit(shapes "(blades|drawing|shapes?|grid_error|fourier)[.]cpp" ${few_copies})
# The calls, of which a program makes a few, and what runs once. Then what runs for every row.
add_unit(setup "^(api|machine)/|(built_in|kernel|bounds|_plan|_builder|curve|conversion)[.]cpp" ${small} ${separable})
add_unit(rows "." ${few_copies})
set_source_files_properties(gpu/back_ends.cpp PROPERTIES COMPILE_OPTIONS "${small}")
add_library(phasorblur::phasorblur ALIAS phasorblur)
target_include_directories(phasorblur
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
    PRIVATE ${CMAKE_CURRENT_SOURCE_DIR})
target_compile_features(phasorblur PUBLIC cxx_std_17)
target_compile_definitions(phasorblur PRIVATE PHASORBLUR_VERSION="${PROJECT_VERSION}")
# The pixel loops are Halide's, so -O3 would only make the library larger. Planning does gain from vectors.
phasorblur_optimise(phasorblur "$<$<CONFIG:Release>:-O2;-ftree-vectorize>")
phasorblur_optimise(phasorblur $<$<CXX_COMPILER_ID:GNU>:-freorder-blocks-algorithm=simple>)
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
    message(FATAL_ERROR "phasorblur has schedules for x86-64, ARM and WebAssembly, but not for ${halide_platform}")
endif()

include(gpu/back_ends.cmake)
