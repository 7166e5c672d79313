# The programs that compile the pipelines. Each runs only a few times, so it is built for a
# quick compile: unoptimised, and as one unit that reads Halide.h once.
file(GLOB sources CONFIGURE_DEPENDS cpu/*.cpp field/*.cpp focus/*.cpp live/*.cpp ../schedules/*.cpp)
list(FILTER sources EXCLUDE REGEX "/gpu.cpp$")
add_executable(phasorblur-generate ${sources})
foreach(plugin Adams2019 Mullapudi2016)
    string(TOUPPER ${plugin} name)
    set(file ${plugin})  # A Halide without it fails only if a schedule asks for it.
    if(TARGET Halide::${plugin})
        set(file $<TARGET_FILE:Halide::${plugin}>)
    endif()
    target_compile_definitions(phasorblur-generate PRIVATE PHASORBLUR_${name}="${file}")
endforeach()

add_executable(phasorblur-generate-device EXCLUDE_FROM_ALL
    gpu/filters.cpp gpu/launches.cpp gpu/light.cpp gpu/main.cpp gpu/pixels.cpp ../schedules/gpu.cpp)

foreach(program phasorblur-generate phasorblur-generate-device)
    target_include_directories(${program} PRIVATE .. ../runtime)
    target_link_libraries(${program} PRIVATE Halide::Halide)
    phasorblur_optimise(${program} -O0)
    set_target_properties(${program} PROPERTIES UNITY_BUILD ON)
endforeach()
