find_package(Threads REQUIRED)

# Lets the apps name each other's headers by folder, as in "image/image.hpp".
add_library(phasorblur_apps_headers INTERFACE)
target_include_directories(phasorblur_apps_headers INTERFACE ${CMAKE_CURRENT_SOURCE_DIR})

add_subdirectory(io)
add_subdirectory(image)
add_subdirectory(video)
add_subdirectory(design)
add_subdirectory(cli)
add_subdirectory(demo)
if(PHASORBLUR_BENCHMARK)
    add_subdirectory(bench)
endif()
