# These are C99, as the header promises to be.
foreach(name heap interface)
    add_executable(c_${name}_test ${name}_test.c)
    target_link_libraries(c_${name}_test PRIVATE phasorblur::phasorblur m)
    target_compile_options(c_${name}_test PRIVATE -pedantic)
    set_target_properties(c_${name}_test PROPERTIES C_STANDARD 99 C_EXTENSIONS OFF
                          RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
    add_test(NAME c_${name}_test COMMAND c_${name}_test)
endforeach()
if(PHASORBLUR_SANITIZE MATCHES "address|thread") # These have a malloc of their own.
    target_compile_definitions(c_heap_test PRIVATE SANITIZED)
endif()
