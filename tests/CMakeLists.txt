find_package(Catch2 2.13 REQUIRED)

# Windows looks for the DLL beside the program.
set(test_folder ${PROJECT_BINARY_DIR}/$<IF:$<BOOL:${WIN32}>,bin,tests>)

add_library(phasorblur_test_main STATIC main.cpp)
target_link_libraries(phasorblur_test_main PUBLIC Catch2::Catch2)
target_compile_definitions(phasorblur_test_main PUBLIC CATCH_CONFIG_FAST_COMPILE)
# Catch2's runner is slow to optimise, and gains nothing from it.
target_compile_options(phasorblur_test_main PRIVATE -O0 -fno-sanitize=undefined)

# phasorblur_add_test(NAME SOURCES ... LIBRARIES ...) makes the program NAME, which CTest runs.
function(phasorblur_add_test name)
    cmake_parse_arguments(PARSE_ARGV 1 arg "" "" "SOURCES;LIBRARIES")
    add_executable(${name} ${arg_SOURCES})
    target_link_libraries(${name} PRIVATE phasorblur_test_main ${arg_LIBRARIES})
    target_compile_options(${name} PRIVATE -O1)
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${test_folder})
    add_test(NAME ${name} COMMAND ${name})
    # ThreadSanitizer would sleep for a second each time the command exits.
    set_property(TEST ${name} PROPERTY ENVIRONMENT TSAN_OPTIONS=atexit_sleep_ms=0)
endfunction()

# Makes a program of C99, as the header promises to be, into a test.
function(phasorblur_add_c_test name)
    target_link_libraries(${name} PRIVATE phasorblur::phasorblur m)
    target_compile_options(${name} PRIVATE -pedantic)
    set_target_properties(${name} PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF
                          RUNTIME_OUTPUT_DIRECTORY ${test_folder})
    add_test(NAME ${name} COMMAND ${name})
endfunction()

add_subdirectory(runtime)
if(NOT BUILD_SHARED_LIBS)  # A shared library hides its stages.
    add_subdirectory(stages)
endif()
add_test(NAME layers_test COMMAND ${CMAKE_COMMAND} -DROOT=${PROJECT_SOURCE_DIR}
                                  -P ${CMAKE_CURRENT_SOURCE_DIR}/layers.cmake)
add_subdirectory(c)
if(PHASORBLUR_DEVICE_TESTS)
    add_subdirectory(device)
endif()
if(NOT PHASORBLUR_SANITIZE STREQUAL thread)  # The designer has no threads.
    add_subdirectory(design)
endif()
add_subdirectory(apps)
add_subdirectory(focus)
add_subdirectory(release)
if(PHASORBLUR_GSTREAMER)
    add_subdirectory(gstreamer)
endif()
if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_CROSSCOMPILING)
    add_subdirectory(install)
endif()
if(TARGET sdk AND NOT PHASORBLUR_SANITIZE)
    add_subdirectory(sdk)
endif()
if(PHASORBLUR_FUZZERS)
    add_subdirectory(fuzz)
endif()
