phasorblur_add_test(focus_test
    SOURCES command_test.cpp lens_test.cpp map_test.cpp stream_test.cpp ../apps/sandbox.cpp
    LIBRARIES phasorblur_jobs phasorblur_test_reference)
add_dependencies(focus_test phasorblur_command)
target_compile_definitions(focus_test PRIVATE COMMAND_FOLDER="$<TARGET_FILE_DIR:phasorblur_command>")
target_compile_options(focus_test PRIVATE -O0)
set_target_properties(focus_test PROPERTIES UNITY_BUILD ON)

# The truth takes millions of rays, so it alone is optimised.
add_library(thin_lens STATIC thin_lens.cpp)
target_link_libraries(thin_lens PUBLIC phasorblur::phasorblur)
target_link_libraries(focus_test PRIVATE thin_lens)

add_executable(c_focus_test c_test.c)
target_link_libraries(c_focus_test PRIVATE phasorblur::phasorblur)
target_compile_options(c_focus_test PRIVATE -pedantic)
set_target_properties(c_focus_test PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF
                      RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
add_test(NAME c_focus_test COMMAND c_focus_test)
