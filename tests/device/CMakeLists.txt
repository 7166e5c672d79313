add_executable(device_test device_test.cpp)
target_include_directories(device_test PRIVATE ${PROJECT_SOURCE_DIR}/apps ${PROJECT_SOURCE_DIR}/runtime)
target_link_libraries(device_test PRIVATE phasorblur_test_main phasorblur_test_reference Halide::Runtime)
target_compile_options(device_test PRIVATE -O0)
set_target_properties(device_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${test_folder} UNITY_BUILD ON)

# add_device_test(NAME DEVICE COMMAND...). These drivers report faults without failing, and Catch2
# does not fail when its filter selects nothing.
function(add_device_test name device)
    add_test(NAME ${name} COMMAND ${ARGN})
    set_tests_properties(${name} PROPERTIES
        FAIL_REGULAR_EXPRESSION "data race;Invalid;divergence;Validation Error;No tests ran"
        ENVIRONMENT "PHASORBLUR_TEST_DEVICE=${device};PHASORBLUR_TEST_THINNING=4;${environment}")
endfunction()

function(add_device_tests device filter)
    add_device_test(${device}_test ${device} device_test ${filter})
    add_device_test(${device}_streams_test ${device} runtime_test "[any device]")
    add_device_test(${device}_command_test ${device} ${CMAKE_CURRENT_FUNCTION_LIST_DIR}/command_test.sh
                    $<TARGET_FILE:phasorblur_command>)
endfunction()

set(validate ${CMAKE_CURRENT_SOURCE_DIR}/validate.sh)
if(PHASORBLUR_OPENCL)
    find_package(OpenCL REQUIRED)
    target_sources(device_test PRIVATE opencl_frames_test.cpp)
    target_link_libraries(device_test PRIVATE OpenCL::OpenCL)
    set(environment "POCL_DEVICES=pthread pthread")  # For a context of two.
    add_device_tests(opencl *)

    # Oclgrind interprets the kernels, and finds races and stray accesses.
    find_program(OCLGRIND oclgrind REQUIRED)
    add_device_test(oclgrind_test opencl ${OCLGRIND} --data-races $<TARGET_FILE:device_test> "[small]")
endif()
if(PHASORBLUR_VULKAN)
    # Vulkan's loader ignores a layer that is missing.
    find_file(VULKAN_VALIDATION_LAYER VkLayer_khronos_validation.json REQUIRED
              HINTS ENV VULKAN_SDK PATH_SUFFIXES share/vulkan/explicit_layer.d)
    set(environment VK_INSTANCE_LAYERS=VK_LAYER_KHRONOS_validation
        VK_LAYER_ENABLES=VK_VALIDATION_FEATURE_ENABLE_SYNCHRONIZATION_VALIDATION_EXT)
    add_device_tests(vulkan "~[opencl]")
    add_executable(vulkan_loss_test vulkan_loss_test.cpp)
    target_include_directories(vulkan_loss_test SYSTEM PRIVATE ${Vulkan_INCLUDE_DIR})
    target_link_libraries(vulkan_loss_test PRIVATE phasorblur_test_main phasorblur_test_reference ${CMAKE_DL_LIBS})
    set_target_properties(vulkan_loss_test PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${test_folder} ENABLE_EXPORTS ON)
    add_device_test(vulkan_loss_test vulkan vulkan_loss_test)
    add_test(NAME vulkan_validation_test COMMAND ${validate} vulkan ${PROJECT_BINARY_DIR}/pipelines)
endif()
if(PHASORBLUR_CUDA)
    add_subdirectory(cuda)
    add_test(NAME cuda_validation_test COMMAND ${validate} cuda ${PROJECT_BINARY_DIR}/pipelines)
endif()
