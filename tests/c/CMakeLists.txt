foreach(name focus heap interface)
    add_executable(c_${name}_test ${name}_test.c)
    phasorblur_add_c_test(c_${name}_test)
endforeach()
if(PHASORBLUR_SANITIZE MATCHES "address|thread") # These have a malloc of their own.
    target_compile_definitions(c_heap_test PRIVATE SANITIZED)
endif()
