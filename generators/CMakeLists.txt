# The program that compiles the pipelines. It runs once an instruction set, so it is built for a
# quick compile: unoptimised, and as one unit that reads Halide.h once.
add_executable(phasorblur-generate
    box_passes.cpp light.cpp main.cpp phasor_passes.cpp resample.cpp samples.cpp yuv.cpp
    ../schedules/cpu.cpp ../schedules/parameters.cpp)
target_include_directories(phasorblur-generate PRIVATE ../schedules ../runtime)
target_link_libraries(phasorblur-generate PRIVATE Halide::Halide)
target_compile_options(phasorblur-generate PRIVATE -O0)
set_target_properties(phasorblur-generate PROPERTIES UNITY_BUILD ON)
