# A project of its own: cmake -S . -B build -Dphasorblur_ROOT=SDK
cmake_minimum_required(VERSION 3.18)
project(blur_nv12 LANGUAGES C)
find_package(phasorblur REQUIRED)
add_executable(blur_nv12 blur_nv12.c)
target_link_libraries(blur_nv12 PRIVATE phasorblur::phasorblur)
