find_package(CLI11 2.1 REQUIRED)

# What the commands do, apart from how they are asked for.
add_library(phasorblur_jobs STATIC blur_job.cpp pump.cpp sizes.cpp targets.cpp terminal.cpp)
target_link_libraries(phasorblur_jobs PUBLIC phasorblur_image)

# CLI11 is slow to compile, so the files that include it are built as one, and barely optimised.
# Their file-local names must therefore differ.
add_executable(phasorblur_command
    blur_command.cpp info_command.cpp kernel_command.cpp kernel_options.cpp main.cpp)
if(EXISTS ${CMAKE_CURRENT_SOURCE_DIR}/design_command.cpp)
    target_sources(phasorblur_command PRIVATE design_command.cpp profile_options.cpp)
    target_link_libraries(phasorblur_command PRIVATE phasorblur_plot)
    target_compile_definitions(phasorblur_command PRIVATE HAS_DESIGN_COMMAND)
endif()
set_target_properties(phasorblur_command PROPERTIES
                      OUTPUT_NAME phasorblur UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_compile_options(phasorblur_command PRIVATE -O0)
target_link_libraries(phasorblur_command PRIVATE phasorblur_jobs phasorblur::design CLI11::CLI11)
