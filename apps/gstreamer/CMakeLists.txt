find_package(PkgConfig REQUIRED)
pkg_check_modules(GSTREAMER REQUIRED IMPORTED_TARGET GLOBAL gstreamer-video-1.0>=1.22)

add_library(gstphasorblur MODULE blur.c focus.c frames.c latency.c map_pad.c map_reader.c
            picture_file.c plugin.c settings.c)
target_link_libraries(gstphasorblur PRIVATE phasorblur::phasorblur PkgConfig::GSTREAMER)
target_compile_definitions(gstphasorblur PRIVATE PACKAGE="phasorblur" VERSION="${PROJECT_VERSION}")
set_target_properties(gstphasorblur PROPERTIES C_VISIBILITY_PRESET hidden UNITY_BUILD OFF
                      LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/gstreamer)
if(CMAKE_EXECUTABLE_FORMAT STREQUAL "ELF")
    # An application may link another version of the library.
    target_link_options(gstphasorblur PRIVATE LINKER:--exclude-libs,ALL)
endif()
