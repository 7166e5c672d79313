find_package(PkgConfig REQUIRED)
pkg_check_modules(GSTREAMER_TOOLS REQUIRED IMPORTED_TARGET
    gstreamer-app-1.0 gstreamer-check-1.0 gstreamer-controller-1.0)
phasorblur_add_test(gstreamer_test SOURCES crop_test.cpp elements_test.cpp maps_test.cpp timing_test.cpp
    ../release/gstreamer_test.cpp
    LIBRARIES phasorblur::phasorblur PkgConfig::GSTREAMER PkgConfig::GSTREAMER_TOOLS)
target_compile_options(gstreamer_test PRIVATE -O0)
add_dependencies(gstreamer_test gstphasorblur)
set_tests_properties(gstreamer_test PROPERTIES TIMEOUT 300 ENVIRONMENT
    "GST_PLUGIN_PATH=${PROJECT_BINARY_DIR}/gstreamer;GST_REGISTRY=${CMAKE_CURRENT_BINARY_DIR}/registry;G_DEBUG=fatal-criticals")
