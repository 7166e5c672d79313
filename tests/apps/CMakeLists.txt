add_library(phasorblur_test_sandbox STATIC sandbox.cpp)
add_dependencies(phasorblur_test_sandbox phasorblur_command)
target_include_directories(phasorblur_test_sandbox INTERFACE .)
target_link_libraries(phasorblur_test_sandbox PUBLIC phasorblur_jobs phasorblur_test_main)
target_compile_definitions(phasorblur_test_sandbox
    PRIVATE COMMAND_FOLDER="$<TARGET_FILE_DIR:phasorblur_command>")
target_compile_options(phasorblur_test_sandbox PRIVATE -O0)

set(sources
    command_failure_test.cpp command_test.cpp conversion_test.cpp exif_test.cpp
    focus_command_test.cpp formats_test.cpp io_test.cpp manners_test.cpp map_file_test.cpp
    netpbm_test.cpp phone_files.cpp tune_test.cpp focus_video_test.cpp video_test.cpp
    compressed_video_test.cpp sequence_test.cpp)
foreach(codec PNG JPEG WEBP HEIF TIFF OPENEXR LCMS)
    if(PHASORBLUR_WITH_${codec})
        string(TOLOWER ${codec} name)
        list(APPEND sources ${name}_test.cpp)
    endif()
endforeach()
if(PHASORBLUR_WITH_JPEG AND PHASORBLUR_WITH_PNG AND PHASORBLUR_WITH_EXPAT)
    list(APPEND sources portrait_test.cpp)
endif()
if(PHASORBLUR_WITH_TIFF)
    list(APPEND sources measurements_test.cpp)
endif()

phasorblur_add_test(apps_test SOURCES ${sources} LIBRARIES phasorblur_test_sandbox thin_lens)
target_compile_options(apps_test PRIVATE -O0)
target_compile_definitions(apps_test PRIVATE MANUAL_FOLDER="${PROJECT_SOURCE_DIR}/docs")
set_target_properties(apps_test PROPERTIES UNITY_BUILD ON)
set_property(TEST apps_test APPEND PROPERTY ENVIRONMENT
    LSAN_OPTIONS=suppressions=${CMAKE_CURRENT_SOURCE_DIR}/leaks.supp:print_suppressions=0)
