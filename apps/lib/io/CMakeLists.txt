add_library(phasorblur_io STATIC errors.cpp input_file.cpp output_file.cpp process.cpp
            system_$<IF:$<BOOL:${WIN32}>,windows,posix>.cpp)
target_link_libraries(phasorblur_io PUBLIC phasorblur_apps_headers Threads::Threads)
target_compile_definitions(phasorblur_io PUBLIC _FILE_OFFSET_BITS=64)
set_target_properties(phasorblur_io PROPERTIES UNITY_BUILD ON)
