set(sources
    command_failure_test.cpp command_test.cpp conversion_test.cpp exif_test.cpp formats_test.cpp
    io_test.cpp netpbm_test.cpp sandbox.cpp tune_test.cpp video_test.cpp)
foreach(codec PNG JPEG TIFF OPENEXR LCMS)
    if(PHASORBLUR_WITH_${codec})
        string(TOLOWER ${codec} name)
        list(APPEND sources ${name}_test.cpp)
    endif()
endforeach()

phasorblur_add_test(apps_test SOURCES ${sources} LIBRARIES phasorblur_jobs)
add_dependencies(apps_test phasorblur_command)
target_compile_definitions(apps_test PRIVATE COMMAND_FOLDER="$<TARGET_FILE_DIR:phasorblur_command>")
target_compile_options(apps_test PRIVATE -O0)
set_target_properties(apps_test PROPERTIES UNITY_BUILD ON)
# ThreadSanitizer would sleep for a second each time the command exits.
set_property(TEST apps_test PROPERTY ENVIRONMENT TSAN_OPTIONS=atexit_sleep_ms=0)
