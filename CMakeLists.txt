cmake_minimum_required(VERSION 3.28)
project(phasorblur VERSION 0.1.0 LANGUAGES C CXX
        DESCRIPTION "Streaming round 2-D convolution by separable Gaussian phasors")

set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release)
endif()
add_compile_options(-Wall -Wextra -Wshadow)

add_subdirectory(runtime)
