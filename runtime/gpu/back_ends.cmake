# GPU back ends. Drivers are loaded when first asked for, so none is needed to build or to start.
option(PHASORBLUR_OPENCL "Build the OpenCL back end" OFF)
option(PHASORBLUR_VULKAN "Build the Vulkan back end" OFF)
option(PHASORBLUR_CUDA "Build the CUDA back end" OFF)

target_sources(phasorblur PRIVATE gpu/back_ends.cpp gpu/device_blur.cpp)
# Compiled apart, so that switching a back end on rebuilds little.
set_source_files_properties(gpu/back_ends.cpp gpu/opencl.cpp gpu/vulkan.cpp gpu/cuda.cpp
                            PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
set(features_opencl opencl)
set(features_vulkan vulkan)
set(features_cuda cuda-cuda_capability_50)
foreach(api opencl vulkan cuda)
    string(TOUPPER PHASORBLUR_${api} switch)
    if(${switch})
        phasorblur_add_device_pipelines(phasorblur ${api} ${halide_platform}-${features_${api}})
        target_sources(phasorblur PRIVATE gpu/${api}.cpp)
        set_property(SOURCE gpu/back_ends.cpp APPEND PROPERTY COMPILE_DEFINITIONS ${switch})
        target_link_libraries(phasorblur PRIVATE ${CMAKE_DL_LIBS})
    endif()
endforeach()
