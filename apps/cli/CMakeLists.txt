find_package(CLI11 2.1 REQUIRED)

# What the commands do, apart from how they are asked for.
add_library(phasorblur_jobs STATIC
    bands.cpp file_report.cpp focus_files.cpp focus_job.cpp focus_video.cpp image_job.cpp
    portrait_job.cpp row_streamer.cpp sequences.cpp settings.cpp sizes.cpp targets.cpp terminal.cpp
    video_job.cpp video_map_frames.cpp video_maps.cpp video_pairing.cpp)
target_link_libraries(phasorblur_jobs PUBLIC phasorblur_image phasorblur_video)
set_target_properties(phasorblur_jobs PROPERTIES UNITY_BUILD ON)

# CLI11 is slow to compile, so the files that include it are built as one, and barely optimised.
# Their file-local names must therefore differ.
add_executable(phasorblur_command
    blur_command.cpp design_command.cpp filter_options.cpp focus_command.cpp info_command.cpp kernel_command.cpp
    library_options.cpp main.cpp profile_options.cpp tune_command.cpp typos.cpp video_options.cpp)
set_target_properties(phasorblur_command PROPERTIES OUTPUT_NAME phasorblur UNITY_BUILD ON)
phasorblur_optimise(phasorblur_command -O0)
target_link_libraries(phasorblur_command PRIVATE
    phasorblur_jobs phasorblur_plot phasorblur::design CLI11::CLI11)
if(WIN32)
    enable_language(RC)
    target_sources(phasorblur_command PRIVATE windows/command.rc windows/wildcards.c)
    target_link_options(phasorblur_command PRIVATE "$<$<BOOL:${MSVC}>:/MANIFEST:NO;setargv.obj>")
endif()
