add_executable(device_test device_test.cpp)
target_link_libraries(device_test PRIVATE phasorblur_test_main phasorblur_test_reference)
target_compile_options(device_test PRIVATE -O0)
set_target_properties(device_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)

function(add_device_test name device)
    add_test(NAME ${name} COMMAND ${ARGN})
    set_tests_properties(${name} PROPERTIES ENVIRONMENT PHASORBLUR_TEST_DEVICE=${device})
endfunction()

if(PHASORBLUR_OPENCL)
    find_package(OpenCL REQUIRED)
    target_sources(device_test PRIVATE opencl_frames_test.cpp)
    target_link_libraries(device_test PRIVATE OpenCL::OpenCL)
    add_device_test(opencl_test opencl device_test)

    # Oclgrind interprets the kernels, and reports races and stray accesses without failing.
    find_program(OCLGRIND oclgrind REQUIRED)
    add_device_test(oclgrind_test opencl ${OCLGRIND} --data-races $<TARGET_FILE:device_test> "[small]")
    set_tests_properties(oclgrind_test PROPERTIES FAIL_REGULAR_EXPRESSION "data race;Invalid;divergence")
endif()
if(PHASORBLUR_VULKAN)
    add_device_test(vulkan_test vulkan device_test "~[opencl]")
endif()
if(PHASORBLUR_VULKAN AND PHASORBLUR_CUDA)
    add_test(NAME validate_devices
             COMMAND ${CMAKE_CURRENT_SOURCE_DIR}/validate.sh $<TARGET_FILE:phasorblur-generate>
                     $<TARGET_FILE:phasorblur-generate-device> ${PROJECT_SOURCE_DIR}/schedules
                     ${PROJECT_BINARY_DIR}/validated)
endif()
