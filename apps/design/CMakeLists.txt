find_package(nlohmann_json 3.9 REQUIRED)

add_library(phasorblur_design kernel_file.cpp text.cpp)
add_library(phasorblur::design ALIAS phasorblur_design)
set_target_properties(phasorblur_design PROPERTIES EXPORT_NAME design)
target_include_directories(phasorblur_design
                           PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
target_link_libraries(phasorblur_design
                      PUBLIC phasorblur::phasorblur
                      PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
