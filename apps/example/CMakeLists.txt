# A project of its own: cmake -S . -B build -Dphasorblur_ROOT=SDK
cmake_minimum_required(VERSION 3.18)
project(phasorblur_examples LANGUAGES C)
find_package(phasorblur REQUIRED)
foreach(name blur_nv12 portrait_nv12)
    add_executable(${name} ${name}.c)
    target_link_libraries(${name} PRIVATE phasorblur::phasorblur)
endforeach()
