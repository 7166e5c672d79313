include(${PROJECT_SOURCE_DIR}/cmake/HalidePipelines.cmake)
find_package(Threads REQUIRED)

add_library(phasorblur)
# The layers, from the lowest. gpu/ lists its own sources, which depend on the options.
foreach(layer base kernel planner machine pixels engine run focus api)
    file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${layer}/*.cpp)
    target_sources(phasorblur PRIVATE ${sources})
    # Each unit repeats the templates that it uses, so one makes the smallest archive.
    set_source_files_properties(${sources} PROPERTIES UNITY_GROUP layers)
endforeach()
# Apart, so that a static link can leave the tuner out, and the fuzzer instrument its parser alone.
set(tuning_sources machine/tuning_file.cpp api/tuner.cpp api/c/tuning.cpp)
set_source_files_properties(${tuning_sources} PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(NOT MSVC)  # They run once.
    set_property(SOURCE ${tuning_sources} gpu/back_ends.cpp APPEND PROPERTY COMPILE_OPTIONS $<$<CONFIG:Release>:-Os>)
endif()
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
