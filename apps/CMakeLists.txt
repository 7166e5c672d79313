find_package(Threads REQUIRED)

# Lets the apps name each other's headers by folder, as in "image/image.hpp".
add_library(phasorblur_apps_headers INTERFACE)
target_include_directories(phasorblur_apps_headers INTERFACE . lib)

add_subdirectory(lib/io)
add_subdirectory(lib/image)
add_subdirectory(lib/video)
add_subdirectory(lib/design)
add_subdirectory(cli)
add_subdirectory(demo)
add_subdirectory(tune)
if(PHASORBLUR_BENCHMARK)
    add_subdirectory(bench)
endif()

# Optimising these takes a sanitizer build longer than it saves their tests. The designer's search
# does need it, but has no threads, and so is not tested for races.
set(unoptimised phasorblur_image phasorblur_io phasorblur_jobs phasorblur_plot phasorblur-demo)
if(PHASORBLUR_SANITIZE STREQUAL thread)
    list(APPEND unoptimised phasorblur_design)
endif()
if(PHASORBLUR_SANITIZE)
    set_property(TARGET ${unoptimised} APPEND PROPERTY COMPILE_OPTIONS -O0)
endif()
