find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json 3.9 REQUIRED)

add_library(phasorblur_design
            algebra.cpp equiripple.cpp fit.cpp fourier.cpp kernel_file.cpp newton.cpp profiles.cpp
            refine.cpp table.cpp table_profile.cpp target.cpp text.cpp)
add_library(phasorblur::design ALIAS phasorblur_design)
set_target_properties(phasorblur_design PROPERTIES EXPORT_NAME design)
target_include_directories(phasorblur_design
                           PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(phasorblur_design
                      PUBLIC phasorblur::phasorblur
                      PRIVATE $<BUILD_INTERFACE:Eigen3::Eigen>
                              $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
# -O3 takes half as long again to compile Eigen, and searches no faster.
target_compile_options(phasorblur_design PRIVATE $<$<CONFIG:Release>:-O2>)
