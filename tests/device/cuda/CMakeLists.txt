# CUDA's tests, on the stand-in driver that driver.hpp describes.
find_package(Python REQUIRED COMPONENTS Interpreter)

set(pipelines ${PROJECT_BINARY_DIR}/pipelines)
set(translated ${pipelines}/cuda_translated.cpp)
add_custom_command(
    OUTPUT ${translated}
    COMMAND ${Python_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/translate_ptx.py ${pipelines} ${translated}
    DEPENDS translate_ptx.py ${pipelines}/cuda.cpp
    COMMENT "Translating the PTX for the stand-in driver"
    VERBATIM)
add_library(cuda_translated OBJECT ${translated})
add_dependencies(cuda_translated phasorblur)
target_include_directories(cuda_translated PRIVATE .)
# In PTX, integers wrap round. The translation fuses a product with a sum only where the PTX does.
target_compile_options(cuda_translated PRIVATE -O2 -fwrapv -ffp-contract=off)
set_target_properties(cuda_translated PROPERTIES UNITY_BUILD OFF)

add_executable(cuda_frames_test frames_test.cpp)
target_link_libraries(cuda_frames_test PRIVATE phasorblur_test_main phasorblur_test_reference)
target_compile_options(cuda_frames_test PRIVATE -O0)
set_target_properties(cuda_frames_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${test_folder})

# The library notices a reset in one way before CUDA 12, and in another from then on.
foreach(major 11 12)
    set(driver cuda_${major}_stand_in)
    set(folder ${CMAKE_CURRENT_BINARY_DIR}/${major})
    add_library(${driver} SHARED driver.cpp)
    target_link_libraries(${driver} PRIVATE cuda_translated)
    target_compile_definitions(${driver} PRIVATE DRIVER_VERSION=${major}000)
    target_compile_options(${driver} PRIVATE -O2)
    set_target_properties(${driver} PROPERTIES OUTPUT_NAME cuda SOVERSION 1 LIBRARY_OUTPUT_DIRECTORY ${folder})
    set(environment LD_LIBRARY_PATH=${folder} PHASORBLUR_TEST_CUDA_VERSION=${major}000)
    add_device_test(cuda_${major}_frames_test cuda cuda_frames_test)
endforeach()

# The tests for every device run on the later driver, with fewer random cases because it is slow.
list(APPEND environment PHASORBLUR_TEST_THINNING=12)
target_link_libraries(cuda_frames_test PRIVATE ${driver})
add_device_tests(cuda "~[opencl]")
