if(NOT TARGET Eigen3::Eigen)  # The Python build brings both from PyPI.
    find_package(Eigen3 REQUIRED NO_MODULE)
    find_package(nlohmann_json 3.9 REQUIRED)
endif()

# -O3 only takes longer to compile.
add_compile_options($<$<CONFIG:Release>:-O2>)
if(WIN32)  # Its interface is not marked for export.
    set(BUILD_SHARED_LIBS OFF)
endif()

# The plots need these too, and a shared library does not export them.
add_library(phasorblur_design_basics OBJECT target.cpp text.cpp)
target_include_directories(phasorblur_design_basics PRIVATE include)
target_link_libraries(phasorblur_design_basics PRIVATE phasorblur::phasorblur)

add_library(phasorblur_design
    algebra.cpp equiripple.cpp export_taps.cpp fit.cpp fourier.cpp kernel_file.cpp newton.cpp
    profiles.cpp refine.cpp table.cpp table_profile.cpp $<TARGET_OBJECTS:phasorblur_design_basics>)
add_library(phasorblur::design ALIAS phasorblur_design)
set_target_properties(phasorblur_design PROPERTIES EXPORT_NAME design)
target_include_directories(phasorblur_design
    PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(phasorblur_design
    PUBLIC phasorblur::phasorblur
    PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen> $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)

add_library(phasorblur_plot STATIC
    plot/axes.cpp plot/kernel_plot.cpp plot/lettering.cpp plot/pixels.cpp plot/svg.cpp
    plot/taps_plot.cpp
    $<TARGET_OBJECTS:phasorblur_design_basics>)
target_link_libraries(phasorblur_plot PUBLIC phasorblur::design phasorblur_apps_headers)
