cmake_minimum_required(VERSION 3.28)
project(phasorblur VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Streaming round 2-D convolution by separable Gaussian phasors")

include(CMakeDependentOption)
include(GNUInstallDirs)

option(BUILD_SHARED_LIBS "Build shared libraries instead of static ones" OFF)
option(PHASORBLUR_APPS "Build the command and the kernel designer" ${PROJECT_IS_TOP_LEVEL})
cmake_dependent_option(PHASORBLUR_TESTS "Build the tests" OFF PHASORBLUR_APPS OFF)
cmake_dependent_option(PHASORBLUR_BENCHMARK "Build the benchmark, which links FFTW and OpenCV" OFF
                       PHASORBLUR_APPS OFF)
cmake_dependent_option(PHASORBLUR_FUZZERS "Build the fuzzers, with Clang and a sanitizer" OFF
                       PHASORBLUR_TESTS OFF)
cmake_dependent_option(PHASORBLUR_DEVICE_TESTS "Test the GPU back ends, which needs their drivers" OFF
                       PHASORBLUR_TESTS OFF)
option(PHASORBLUR_GSTREAMER "Build the GStreamer plug-in" OFF)
option(PHASORBLUR_PYTHON "Build the Python extension; pip sets this" OFF)
option(PHASORBLUR_WERROR "Treat compiler warnings as errors" OFF)
set(PHASORBLUR_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_SCAN_FOR_MODULES OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 0)
set(CMAKE_COMPILE_WARNING_AS_ERROR ${PHASORBLUR_WERROR})
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
endif()

add_compile_options(-Wall -Wextra)
if(NOT CMAKE_UNITY_BUILD)  # There, one file's local names would shadow another's.
    add_compile_options(-Wshadow)
endif()
# In a unit made of several files, GCC takes each for a header.
add_compile_options($<$<COMPILE_LANG_AND_ID:CXX,GNU>:-Wno-subobject-linkage>)
if(PHASORBLUR_SANITIZE)
    add_compile_options(-fsanitize=${PHASORBLUR_SANITIZE} -fno-sanitize-recover=all
                        -fno-omit-frame-pointer)
    add_link_options(-fsanitize=${PHASORBLUR_SANITIZE})
endif()

add_subdirectory(runtime)

if(PHASORBLUR_APPS)
    add_subdirectory(apps)
endif()
if(PHASORBLUR_PYTHON)
    add_subdirectory(apps/python)
endif()
if(PHASORBLUR_GSTREAMER)
    add_subdirectory(apps/gstreamer)
endif()
if(PROJECT_IS_TOP_LEVEL)
    include(cmake/Install.cmake)
endif()
if(PHASORBLUR_TESTS)
    enable_testing()
    add_subdirectory(tests)
endif()
