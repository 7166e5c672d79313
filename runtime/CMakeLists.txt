add_library(phasorblur built_in_kernels.cpp kernel.cpp)
add_library(phasorblur::phasorblur ALIAS phasorblur)
target_include_directories(phasorblur PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>)
