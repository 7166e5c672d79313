cmake_minimum_required(VERSION 3.16)
project(consumer CXX)

# A project that asks for an earlier release must still find this one.
find_package(phasorblur 0.1 REQUIRED)
add_executable(consumer main.cpp)
target_link_libraries(consumer PRIVATE phasorblur::phasorblur phasorblur::design)
